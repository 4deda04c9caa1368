"""Margins without headings: outer lines that are complete, and meet in a cell that is no cost.

Equal totals are the best evidence, and then a corner that holds a total. Where two readings have
the same evidence, the user is asked.
"""

from itertools import product
from typing import NamedTuple, TypeAlias

import numpy as np

from .._errors import InputError
from .._types import Array
from ._grid import BLANK, MARK, NUMBER, TEXT, Grid, is_total
from ._vocabulary import DEMAND, SUPPLY, TOTAL

CORNERS = ("bottom-right", "top-left", "top-right", "bottom-left")

Place: TypeAlias = tuple[int, int]

_ADVICE = 'head them Supply and Demand, or say where they lie, as in margins="bottom-right"'
#: Among costs below this, one is too often the sum of its neighbours by chance.
_LEAST_TELLING_TOTAL = 50


class _Evidence(NamedTuple):
    """Ordered from the weakest to the strongest."""

    balanced: bool
    total_in_corner: bool
    outer_lines: int


def find_corner(
    grid: Grid, rows: Array, columns: Array, known: tuple[int | None, int | None], told: str | None
) -> Place:
    """The row of demands and the column of supplies, among the `rows` and `columns` of numbers."""
    names: dict[Place, str] = {}
    for name in [told] if told else CORNERS:
        for place in product(
            _edge(grid, rows, name.startswith("top")) if known[0] is None else [known[0]],
            _edge(grid.T, columns, name.endswith("left")) if known[1] is None else [known[1]],
        ):
            names.setdefault(place, name)
    if not (len(rows) and len(columns)):
        raise InputError("it holds no table of numbers")
    found = {place: _weigh(grid, rows, columns, place) for place in names}
    evidence = {place: weight for place, weight in found.items() if weight is not None}
    best = [place for place in evidence if evidence[place] == max(evidence.values())]
    if told:
        return (best or list(names))[0]
    if not best:
        raise InputError(f"no complete supplies and demands were found: {_ADVICE}")
    if len(best) > 1:
        choices = " or ".join(sorted({f'margins="{names[place]}"' for place in best}))
        raise InputError(f"the supplies and demands may lie on either side: give {choices}")
    if known == (None, None) and not evidence[best[0]].balanced:
        _refuse_named_lines(grid, *best[0])
    return best[0]


def _edge(grid: Grid, rows: Array, first: bool) -> list[int]:
    """The outer row, and the next if the outer may hold numbers for names, or totals."""
    inward = (rows if first else rows[::-1])[:2].tolist()
    has_next = len(rows) > 2 and (first or grid.is_headed(inward[0], TOTAL))
    return inward if has_next else inward[:1]


def _weigh(grid: Grid, rows: Array, columns: Array, place: Place) -> _Evidence | None:
    """None if the lines that meet at `place` cannot be the margins."""
    row, column = place
    supply, demand = _margin(grid, rows, row, column), _margin(grid.T, columns, column, row)
    if supply is None or demand is None:
        return None
    with np.errstate(all="ignore"):
        balanced = is_total(supply.sum(), demand)
    kind, value = grid.kinds[place], float(grid.rough(row, column))
    has_total = is_total(value, supply) or is_total(value, demand)
    # A zero may fill the corner, but a matrix of distances has one too, between equal lines.
    is_filler = value == 0 and balanced and not np.array_equal(supply, demand)
    if kind == NUMBER and not (has_total or is_filler):
        return None
    lines = [(grid, rows, row), (grid.T, columns, column)]
    inner = [(view, k[0]) for view, k, line in lines if len(k) > 2 and line == k[1]]
    if all(len(k) > 2 and _counts_up(view, line) for view, k, line in lines):
        return None
    if not balanced:
        headed = [view.is_headed(line, SUPPLY, DEMAND, TOTAL) for view, _, line in lines]
        is_weak = kind == MARK or (kind == NUMBER and value < _LEAST_TELLING_TOTAL)
        is_weak |= min(len(supply), len(demand)) == 1
        if (
            (is_weak and not any(headed))
            or any(not h and _counts_up(v, k) for h, (v, _, k) in zip(headed, lines, strict=True))
            or not all(_counts_up(view, line) for view, line in inner)
        ):
            return None
    return _Evidence(balanced, has_total, 2 - len(inner))


def _margin(grid: Grid, rows: Array, margin: int, column: int) -> Array | None:
    """The amounts in a column, if none is missing but in rows on top that may be names."""
    rows = max(rows[rows > margin], rows[rows < margin], key=len)
    kinds = grid.kinds[rows, column]
    if not (kinds == NUMBER).any():
        return None
    first = int((kinds == NUMBER).argmax())
    if (kinds == MARK).any() or (kinds[first:] == BLANK).any():
        return None
    return np.nan_to_num(grid.rough(rows[first:], column))


def _counts_up(grid: Grid, row: int) -> bool:
    """Whether a row is 1, 2, 3 and so on, or starts likewise from 0."""
    numbers = grid.rough(row, grid.kinds[row] == NUMBER)
    return numbers[:1].tolist() in ([0], [1]) and bool((np.diff(numbers) == 1).all())


def _refuse_named_lines(grid: Grid, row: int, column: int) -> None:
    """Named lines with unequal totals may just be the last source and the last destination."""
    if all(
        (np.delete(view.kinds[line], other) == TEXT).any() and not view.is_headed(line, TOTAL)
        for view, line, other in [(grid, row, column), (grid.T, column, row)]
    ):
        places = f"{grid.T.row_name(column)} and {grid.row_name(row)}"
        raise InputError(f"it is unclear whether {places} are the supplies and demands: {_ADVICE}")
