"""Step A: fill the highest block of a part, and go on with the two parts that it leaves."""

from typing import Any, NamedTuple

from ..._run import Run
from .margin import Side
from .search import Divide, Part, Span


class Block(NamedTuple):
    extent: tuple[int, int, int, int]  # First row, end of the rows, and so for the columns.
    level: Any


def step_a(rows: Side, columns: Side, divide: Divide, run: Run, resolution: int = 0) -> list[Block]:
    """The positive blocks, in the order of their corners from top right to bottom left.

    A part is left empty if none of its lines has more left than one in `resolution` of its mass.
    """
    most_blocks = max(rows.groups + columns.groups - 1, 0)
    run.report("blocks", 0, most_blocks)
    found = []
    # The ceiling is the enclosing block's level, which rounding must not lift a later one above.
    parts: list[tuple[Side, Side, Any, list[Span]]] = [(rows, columns, rows.tail(0), [])]
    while parts:
        rows, columns, ceiling, spans = parts.pop()
        if not (rows.groups and columns.groups):
            continue
        if resolution and rows.is_spent(resolution) and columns.is_spent(resolution):
            continue
        part = Part(rows, columns, divide, run)
        row, column, level = part.search(spans) if run.method == "auto" else part.scan()
        if level <= 0:
            continue
        found.append(Block((*_extent(rows, row), *_extent(columns, column)), min(level, ceiling)))
        upper_rows, lower_rows = rows.split(row, level * columns.lines(column))
        left_columns, right_columns = columns.split(column, level * rows.lines(row))
        halves = [(upper_rows, right_columns), (lower_rows, left_columns)]
        smaller, larger = sorted(halves, key=lambda half: half[0].groups + half[1].groups)
        parts += [(*larger, found[-1].level, spans), (*smaller, found[-1].level, [])]
    run.report("blocks", most_blocks, most_blocks)
    return sorted(found, key=lambda block: block.extent[1] - block.extent[3])


def _extent(side: Side, cut: int) -> tuple[int, int]:
    return side.cuts[side.start].lines, side.cuts[cut].lines
