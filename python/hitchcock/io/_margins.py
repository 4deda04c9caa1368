"""Supplies and demands as two lists side by side, alone or beside a matrix of costs."""

from dataclasses import dataclass, replace

import numpy as np

from .._types import Array
from ._frame import find_heading, margin_matches
from ._grid import BLANK, MARK, NUMBER, TEXT, Grid, is_total
from ._matrix import names_in, read_body
from ._options import Options
from ._problems import Table
from ._values import Quantity
from ._vocabulary import TOTAL, Match


@dataclass(frozen=True, eq=False)
class _List:
    """Amounts down a column."""

    rows: Array
    column: int
    names: int | None = None


def read_margins(grid: Grid, options: Options) -> Table | None:
    """None unless the grid has this layout."""
    supply, demand = margin_matches(grid)
    for find in (_headed, _tagged, _bare):
        for view in (grid.T, grid):
            if lists := find(view, supply, demand):
                return _table(view, *lists, options)
    return None


def _headed(grid: Grid, supply: Array, demand: Array) -> tuple[_List, _List] | None:
    """Two parallel lines, headed Supply and Demand."""
    first, second = (_exact_heading(grid, matches) for matches in (supply, demand))
    if first is None or second is None or (first[0] != second[0] and first[1] != second[1]):
        return None
    lists = _below(grid, *first, second), _below(grid, *second, first)
    lengths = [len(found.rows) for found in lists]
    are_totals = lengths == [1, 1] and (grid.kinds == NUMBER).sum() > 2  # In a table's notes.
    return lists if all(lengths) and not are_totals else None


def _exact_heading(grid: Grid, matches: Array) -> tuple[int, int] | None:
    """A heading with a number right below it, or else the best that `find_heading` knows."""
    cells = np.argwhere(matches[grid.codes][:-1] == Match.ALONE)[:50].tolist()
    direct = [(row, k) for row, k in cells if grid.kinds[row + 1, k] == NUMBER]
    if len(direct) == 1 and not grid.T.is_headed(direct[0][1], TOTAL):
        return direct[0]
    heading = find_heading(grid, matches, either_end=False)
    return (heading.row, heading.column) if heading else None


def _below(grid: Grid, heading: int, column: int, other: tuple[int, int]) -> _List:
    end = other[0] if other[1] == column and other[0] > heading else len(grid.kinds)
    rows = np.arange(heading + 1, end)
    kinds = grid.kinds[rows, column]
    mistyped = np.array([any(map(str.isdigit, text)) for text in grid.texts(rows, column)], bool)
    rows = rows[(kinds == NUMBER) | ((kinds == TEXT) & mistyped & (np.cumsum(kinds == BLANK) == 0))]
    if len(rows) > 1 and grid.is_headed(rows[-1], TOTAL):
        rows = rows[:-1]
    return _List(rows, column, _names_beside(grid, rows, column, other[1]))


def _names_beside(grid: Grid, rows: Array, column: int, other: int) -> int | None:
    """The nearest column on the left with a different name in each row, past no other list's."""
    for names in range(column - 1, max(column - 3, -1), -1):
        kinds = grid.kinds[rows, names]
        if np.isin(kinds, [TEXT, MARK]).all() and len(set(grid.texts(rows, names))) == len(rows):
            shared = names < other < column and (grid.kinds[rows, other] == NUMBER).any()
            return None if shared else names
    return None


def _tagged(grid: Grid, supply: Array, demand: Array) -> tuple[_List, _List] | None:
    """Rows such as "supply, Tartu, 120"."""
    number = grid.kinds == NUMBER
    if grid.flipped or number.sum(axis=1).max(initial=0) != 1:
        return None
    amounts = int(number.sum(axis=0).argmax())
    for tags in range(min(grid.kinds.shape[1], 4)):
        rows = [np.flatnonzero(m[grid.codes[:, tags]] == Match.ALONE) for m in (supply, demand)]
        if all(map(len, rows)) and sum(map(len, rows)) >= number[:, amounts].sum():
            others = [k for k in range(grid.kinds.shape[1]) if k not in (tags, amounts)]
            names = others[0] if others else None
            return _List(rows[0], amounts, names), _List(rows[1], amounts, names)
    return None


def _bare(grid: Grid, supply: Array, demand: Array) -> tuple[_List, _List] | None:
    """Nothing but two lines of numbers with equal totals, the supplies first, under any names."""
    if grid.kinds.shape[1] != 2:
        return None
    kinds = grid.kinds[int((grid.kinds[0] == TEXT).all()) :]
    if not np.isin(kinds, [BLANK, NUMBER]).all() or not (kinds == NUMBER).any(axis=0).all():
        return None
    first, second = (_List(np.flatnonzero(grid.kinds[:, k] == NUMBER), k) for k in (0, 1))
    total = float(grid.rough(first.rows, 0).sum())
    return (first, second) if is_total(total, grid.rough(second.rows, 1)) else None


def _table(grid: Grid, first: _List, second: _List, options: Options) -> Table:
    sources = names_in(grid, first.rows, first.names, "source")
    destinations = names_in(grid, second.rows, second.names, "destination")
    supply = Quantity(first.rows, first.column, lambda i: f"the supply of {sources[i]}")
    demand = Quantity(second.rows, second.column, lambda j: f"the demand of {destinations[j]}")
    values = options.values(grid, [supply, demand])
    table = Table(sources, destinations, values.array(supply), values.array(demand))
    rest = replace(grid, codes=grid.codes.copy(), kinds=grid.kinds.copy())
    for found in (first, second):
        for column in {found.column, found.names} - {None}:
            rest.kinds[found.rows, column], rest.codes[found.rows, column] = BLANK, 0
    rest = rest.T if rest.flipped else rest
    unread = int((rest.kinds == NUMBER).sum())
    if unread >= max(3, len(sources), len(destinations), len(sources) * len(destinations) / 2):
        return options.filled(table, read_body(rest, table, options))
    if unread:
        options.notes.append(f"Only the margins were read, and not the {unread} other numbers.")
    return table
