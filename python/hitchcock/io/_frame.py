"""Which column of a table holds the supplies, and which row the demands.

Headings decide where there are any. Otherwise the margins are the outer lines that are complete and
meet in a cell that is no cost: one that is empty, or holds their total.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from .._errors import InputError
from .._types import Array
from ._grid import BLANK, MARK, NUMBER, TEXT, Grid
from ._vocabulary import DEMAND, SUPPLY, TOTAL, Match, Term, words

CORNERS = ("bottom-right", "top-left", "top-right", "bottom-left")

_MOST_CANDIDATES = 50
_ADVICE = 'head them Supply and Demand, or say where they lie, as in margins="bottom-right"'


@dataclass(frozen=True)
class Heading:
    """A cell that heads a column of numbers, in the grid or in its transpose."""

    row: int
    column: int
    match: Match
    rival: int | None = None  # Another column with as good a claim.


@dataclass(frozen=True, eq=False)
class Side:
    """One direction of a table, seen as rows: the destinations are rows of the transposed grid."""

    grid: Grid
    amounts: int  # The column of supplies, or of demands.
    margin: int  # The row that holds the other side's amounts.
    rows: Array  # Where members may be, in order away from the heading.
    heading: int | None  # The row of the word "Supply", or "Demand".


def margin_matches(grid: Grid) -> tuple[Array, Array]:
    """How well each distinct cell names the supplies, and the demands; "Supply/Demand" neither."""
    supply, demand = np.zeros((2, len(grid.lexicon.cells)), dtype=np.int8)
    for code in np.flatnonzero(grid.lexicon.kinds == TEXT).tolist():
        heading = words(str(grid.lexicon.cells[code]))
        supply[code], demand[code] = SUPPLY.match(heading), DEMAND.match(heading)
    return supply * (demand == 0), demand * (supply == 0)


def find_heading(grid: Grid, matches: Array, *, either_end: bool) -> Heading | None:
    """The best of the matching cells that have a column of numbers below them."""
    if not matches.any():
        return None
    number, strengths = grid.kinds == NUMBER, matches[grid.codes]
    enough = max(1, int(number.sum(axis=0).max(initial=0)) / 3)
    for match in (Match.ALONE, Match.AMONG_OTHERS):
        found = []
        for row, column in np.argwhere(strengths == match)[-_MOST_CANDIDATES:].tolist():
            count = int(number[0 if either_end else row :, column].sum())
            is_title = match < Match.ALONE and np.count_nonzero(grid.kinds[row]) == 1
            if count >= enough and not is_title:
                found.append((-count, row, column))
        found.sort()
        if len(found) == 1 or (found and match == Match.ALONE):
            rivals = [other[2] for other in found[1:] if other[:2] == found[0][:2]]
            return Heading(*found[0][1:], match, rivals[0] if rivals else None)
    return None


def find_sides(grid: Grid, corner: str | None, notes: list[str]) -> tuple[Side, Side]:
    """The sources and the destinations. Sources may run across the top, if the headings say so."""
    supply, demand = margin_matches(grid)
    upright = _headings(grid, supply, demand)
    turned = _headings(grid, demand, supply)
    if _strength(turned) > _strength(upright):
        return _sides(grid, *turned, corner, notes)[::-1]
    return _sides(grid, *upright, corner, notes)


def _headings(grid: Grid, down: Array, across: Array) -> tuple[Heading | None, Heading | None]:
    return find_heading(grid, down, either_end=False), find_heading(grid.T, across, either_end=True)


def _strength(headings: tuple[Heading | None, Heading | None]) -> int:
    return sum(heading.match for heading in headings if heading)


def _sides(
    grid: Grid, down: Heading | None, across: Heading | None, corner: str | None, notes: list[str]
) -> tuple[Side, Side]:
    for view, heading in [(grid, down), (grid.T, across)]:
        if heading and heading.rival is not None:
            places = [view.place(heading.row, column) for column in (heading.column, heading.rival)]
            raise InputError(
                f"both {places[0]} and {places[1]} head a margin: "
                'rename one, or select the table, as in area="A1:F5"'
            )
    rows = _numeric_rows(grid, np.arange(grid.kinds.shape[1]), down)
    columns = _numeric_rows(grid.T, rows, across)
    if down and across:
        row, column = across.column, down.column
    else:
        options = [
            (across.column if across else row, down.column if down else column, name)
            for name in ([corner] if corner else CORNERS)
            for row, column in product(
                _edge(grid, rows, name.startswith("top")),
                _edge(grid.T, columns, name.endswith("left")),
            )
        ]
        if not options:
            raise InputError("it holds no table of numbers")
        row, column = options[0][:2] if corner else _choose(grid, rows, columns, options)
        if not corner and not down and not across:
            _check_unknown_headings(grid, rows, columns, (row, column))
        lines = [(grid.T.row_name(column), down), (grid.row_name(row), across)]
        places = " and from ".join(place for place, heading in lines if not heading)
        notes.append(f"A margin without a known heading was read from {places}.")
    return _side(grid, column, row, rows, down), _side(grid.T, row, column, columns, across)


def _numeric_rows(grid: Grid, columns: Array, heading: Heading | None) -> Array:
    """The rows that are mostly values, unlike titles, names and notes."""
    kinds = grid.kinds[:, columns]
    numbers, marks, texts = ((kinds == kind).sum(axis=1) for kind in (NUMBER, MARK, TEXT))
    if heading:
        numbers[heading.row] = 0
    wide = (numbers >= 2) & (numbers + marks > texts)
    if numbers.max(initial=0) >= 3 and wide.sum() >= 2:
        return np.flatnonzero(wide)
    return np.flatnonzero((numbers >= 1) & (numbers + marks >= texts))


def _edge(grid: Grid, rows: Array, first: bool) -> list[int]:
    """The outer row, and the next if the outer may hold numbers for names, or totals."""
    inward = (rows if first else rows[::-1])[:2].tolist()
    has_next = len(rows) > 2 and (first or is_headed(grid, inward[0], TOTAL))
    return inward if has_next else inward[:1]


def _counts_up(grid: Grid, row: int) -> bool:
    """Whether a row is 1, 2, 3 and so on, or starts likewise from 0."""
    numbers = grid.rough(row, grid.kinds[row] == NUMBER)
    return len(numbers) > 2 and numbers[0] in (0, 1) and bool((np.diff(numbers) == 1).all())


def is_headed(grid: Grid, row: int, term: Term) -> bool:
    texts = np.flatnonzero(grid.kinds[row] == TEXT)[:3]
    return any(term.match(grid.words(row, column)) for column in texts)


def _margin(grid: Grid, rows: Array, margin: int, column: int) -> Array | None:
    """The amounts in a column, if none is missing after those rows on top that may be names."""
    rows = max(rows[rows > margin], rows[rows < margin], key=len)
    kinds = grid.kinds[rows, column]
    if not (kinds == NUMBER).any():
        return None
    first = int((kinds == NUMBER).argmax())
    if np.isin(kinds[first:], [BLANK, MARK]).any():
        return None
    return np.nan_to_num(grid.rough(rows[first:], column))


def is_total(value: Any, amounts: Array) -> bool:
    with np.errstate(all="ignore"):
        return bool(abs(value - amounts.sum()) <= 1e-9 * abs(value))


def _balance(grid: Grid, rows: Array, columns: Array, cell: tuple[int, int]) -> bool | None:
    """Whether the margins that meet at `cell` have equal totals; None if they are no margins."""
    row, column = cell
    supply, demand = _margin(grid, rows, row, column), _margin(grid.T, columns, column, row)
    if supply is None or demand is None:
        return None
    with np.errstate(all="ignore"):
        balanced = is_total(supply.sum(), demand)
    if grid.kinds[cell] != NUMBER:
        return balanced
    value = float(grid.rough(row, column))
    # A zero may fill the corner, but a matrix of distances has one too, between equal lines.
    filler = value == 0 and balanced and not np.array_equal(supply, demand)
    if not (filler or is_total(value, supply) or is_total(value, demand)):
        return None
    # One sum may come right by chance in a matrix of small costs, so it needs a heading beside it.
    lines = [(grid, row), (grid.T, column)]
    headed = any(is_headed(*line, term) for line in lines for term in (SUPPLY, DEMAND, TOTAL))
    return balanced if balanced or headed else None


def _choose(
    grid: Grid, rows: Array, columns: Array, options: list[tuple[int, int, str]]
) -> tuple[int, int]:
    names = {(row, column): name for row, column, name in reversed(options)}
    balances = {cell: _balance(grid, rows, columns, cell) for cell in names}

    def merit(cell: tuple[int, int]) -> tuple[bool, int, int]:
        inner = [len(k) > 2 and line == k[1] for line, k in zip(cell, (rows, columns), strict=True)]
        counting = _counts_up(grid, cell[0]) + _counts_up(grid.T, cell[1])
        return bool(balances[cell]), -counting, -sum(inner)

    merits = {cell: merit(cell) for cell, balanced in balances.items() if balanced is not None}
    best = [cell for cell in merits if merits[cell] == max(merits.values())]
    if not best:
        raise InputError(f"no complete supplies and demands were found: {_ADVICE}")
    if len(best) > 1:
        choices = " or ".join(sorted({f'margins="{names[cell]}"' for cell in best}))
        raise InputError(f"the supplies and demands may lie on either side: give {choices}")
    return best[0]


def _check_unknown_headings(grid: Grid, rows: Array, columns: Array, cell: tuple[int, int]) -> None:
    """Named lines with unequal totals may just be the last source and destination."""
    lines = [(grid, cell[0]), (grid.T, cell[1])]
    named = all(
        (np.delete(view.kinds[line], other) == TEXT).any() and not is_headed(view, line, TOTAL)
        for (view, line), other in zip(lines, cell[::-1], strict=True)
    )
    if named and not _balance(grid, rows, columns, cell):
        places = f"{grid.T.row_name(cell[1])} and {grid.row_name(cell[0])}"
        raise InputError(f"it is unclear whether {places} are the supplies and demands: {_ADVICE}")


def _side(grid: Grid, amounts: int, margin: int, numeric: Array, heading: Heading | None) -> Side:
    rows = np.arange(len(grid.kinds))
    number = grid.kinds[:, amounts] == NUMBER
    if heading:
        above, below = rows[: heading.row][::-1], rows[heading.row + 1 :]
        backwards = grid.flipped and number[above].sum() > number[below].sum()
        return Side(grid, amounts, margin, above if backwards else below, heading.row)
    first = int(numeric[0]) if len(numeric) else 0
    while first > 0 and number[first - 1] and np.diff(grid.row_numbers[first - 1 : first + 1]) == 1:
        first -= 1
    return Side(grid, amounts, margin, rows[first:], None)
