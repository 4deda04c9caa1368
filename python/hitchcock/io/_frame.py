"""Which column of a table holds the supplies, and which row the demands.

Headings decide where there are any, and `_corner` where there are none.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .._errors import InputError
from .._types import Array
from ._corner import find_corner
from ._grid import MARK, NUMBER, TEXT, Grid
from ._vocabulary import DEMAND, SUPPLY, Match, words

_MOST_CANDIDATES = 50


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
        known = (across.column if across else None, down.column if down else None)
        row, column = find_corner(grid, rows, columns, known, corner)
        lines = [(grid.T.row_name(column), down), (grid.row_name(row), across)]
        unnamed = " and from ".join(place for place, heading in lines if not heading)
        notes.append(f"A margin without a known heading was read from {unnamed}.")
    return _side(grid, column, row, rows, down), _side(grid.T, row, column, columns, across)


def _numeric_rows(grid: Grid, columns: Array, heading: Heading | None) -> Array:
    """The rows that are mostly values, unlike titles, names and notes."""
    kinds = grid.kinds[:, columns]
    numbers, marks, texts = ((kinds == kind).sum(axis=1) for kind in (NUMBER, MARK, TEXT))
    if heading:
        numbers[heading.row] = 0
    wide = (numbers >= 2) & (numbers + marks > texts)
    if not grid.flipped and numbers.max(initial=0) >= 3 and wide.sum() >= 2:
        return np.flatnonzero(wide)
    return np.flatnonzero((numbers >= 1) & (numbers + marks >= texts))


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
