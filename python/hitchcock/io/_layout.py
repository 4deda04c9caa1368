"""Which rows of a table are its sources, and where their names are. Likewise for the columns."""

from dataclasses import dataclass

import numpy as np

from .._errors import InputError
from .._types import Array
from .._words import listing
from ._frame import Side
from ._grid import BLANK, MARK, NUMBER, TEXT, Grid, is_total
from ._vocabulary import TOTAL

_NAMES_WITHIN = 3  # Rows between the names and the first member: units, a margin, a subheading.


@dataclass(frozen=True, eq=False)
class Members:
    """The rows of one side's members, and the row that names the other side's."""

    rows: Array
    header: int | None


def find_members(sources: Side, destinations: Side) -> tuple[Members, Members]:
    rows, columns = _with_amounts(sources), _with_amounts(destinations)
    rows, columns = _core(sources, rows, columns), _core(destinations, columns, rows)
    return _members(sources, rows, columns), _members(destinations, columns, rows)


def _with_amounts(side: Side) -> Array:
    """The rows with an amount, on the side of the margin where the table is."""
    rows = side.rows[side.grid.kinds[side.rows, side.amounts] == NUMBER]
    before, after = rows[rows < side.margin], rows[rows > side.margin]
    if side.heading is None or not (len(before) and len(after)):
        rows = max(before, after, key=len)
    else:
        rows = before if side.heading < side.margin else after
    if not len(rows):
        raise InputError(f"{side.grid.T.row_name(side.amounts)} should hold a margin, but has none")
    return np.sort(rows)


def _adjoins(grid: Grid, row: int, other: int) -> bool:
    inside = 0 <= row < len(grid.kinds)
    return inside and abs(grid.row_numbers[row] - grid.row_numbers[other]) == 1


def _core(side: Side, rows: Array, columns: Array) -> Array:
    """Without totals, and without a lone number that stands apart at either end."""
    grid = side.grid
    amounts = grid.rough(rows, side.amounts)
    filled = (grid.kinds[np.ix_(rows, columns)] != BLANK).any(axis=1)
    keep = np.ones(len(rows), dtype=bool)
    for end, inner in [(-1, -2), (0, 1)] if len(rows) > 1 else []:
        apart = filled.any() and not filled[end] and not _adjoins(grid, rows[end], rows[inner])
        total = is_total(amounts[end], np.delete(amounts, end)) or not filled[end]
        keep[end] = not (apart or (total and grid.is_headed(rows[end], TOTAL)))
    return rows[keep] if keep.any() else rows


def _members(side: Side, core: Array, columns: Array) -> Members:
    grid = side.grid
    header = _header(side, core, columns)
    has_values = (grid.kinds[:, columns] == NUMBER).any(axis=1)
    has_amount = grid.kinds[:, side.amounts] == NUMBER

    def is_member(row: int) -> bool:
        """A row with a fault counts, so that the fault is reported."""
        mistyped = any(map(str.isdigit, grid.text(row, side.amounts)))
        is_other = row in (header, side.heading, side.margin) or grid.is_headed(row, TOTAL)
        return not is_other and bool(has_values[row] or mistyped)

    first, last = min(core[0], side.margin), max(core[-1], side.margin)
    if side.heading is not None and not first < side.heading < last:
        first, last = min(first, side.heading), max(last, side.heading)
    if header is not None and header < core[0]:
        first = max(first, header)
    between = np.setdiff1d(np.arange(first, last + 1), core).tolist()
    rows = [*core.tolist(), *(row for row in between if is_member(row))]
    for edge, step in [(first, -1), (last, 1)]:
        # Past the margin, only a whole row is a member: the table may have been sorted by name.
        past_margin = edge == side.margin
        while edge not in (header, side.heading) and _adjoins(grid, edge + step, edge):
            edge += step
            if not is_member(edge) or (past_margin and not _is_whole(side, edge, core, has_amount)):
                break
            rows.append(edge)
    return Members(np.array(sorted(rows)), header)


def _is_whole(side: Side, row: int, core: Array, has_amount: Array) -> bool:
    rough = side.grid.rough
    return has_amount[row] and not is_total(rough(row, side.amounts), rough(core, side.amounts))


def _header(side: Side, core: Array, columns: Array) -> int | None:
    """The row that best names `columns`. Names may stand after the members only to their right."""
    grid = side.grid

    def best(rows: list[int]) -> int | None:
        fit = [row for row in rows if row != side.margin and _may_name(side, row, columns)]
        return max(fit, key=lambda row: _merit(side, row, columns), default=None)

    before = list(range(core[0] - 1, max(core[0] - 2 - _NAMES_WITHIN, -1), -1))
    after = list(range(core[-1] + 1, min(core[-1] + 1 + _NAMES_WITHIN, len(grid.kinds))))
    if side.heading is not None:
        near = [row for row in before if row > side.heading] if side.heading < core[0] else []
        if (row := best([side.heading, *near])) is not None and _merit(side, row, columns)[0]:
            return row
        before.append(side.heading)
    if (row := best(before)) is not None or not grid.flipped:
        return row
    return best([row for row in after if (grid.kinds[row, columns] == TEXT).all()])


def _may_name(side: Side, row: int, columns: Array) -> bool:
    kinds = side.grid.kinds[row, columns]
    if np.count_nonzero(kinds) * 2 <= len(columns):
        return False
    if row == side.heading:
        return True
    if (kinds == MARK).all() or not _merit(side, row, columns)[0]:
        return False
    numbers = side.grid.rough(row, columns[kinds == NUMBER])
    return bool((numbers == np.rint(numbers)).all())


def _merit(side: Side, row: int, columns: Array) -> tuple[bool, int, int, bool]:
    """Names differ, unlike units, and are more likely words than numbers."""
    kinds = side.grid.kinds[row, columns]
    varied = len(columns) == 1 or len(np.unique(side.grid.codes[row, columns])) > 1
    named = int(np.isin(kinds, [TEXT, MARK]).sum())
    return varied, named, int(np.count_nonzero(kinds)), row == side.heading


def check_left_out(grid: Grid, rows: Array, columns: Array, notes: list[str]) -> None:
    """Say which numbers lie outside the table's `rows` and `columns`, and refuse a second table."""
    outside = grid.kinds == NUMBER
    outside[np.ix_(rows, columns)] = False
    other_rows = np.setdiff1d(np.flatnonzero(outside.any(axis=1)), rows)
    other_columns = np.flatnonzero(outside[rows].any(axis=0))
    inside = np.count_nonzero(grid.kinds[np.ix_(rows, columns)] == NUMBER)
    for view, lines in [(grid, other_rows), (grid.T, other_columns)]:
        if not len(lines):
            continue
        noun = view.row_name(0).split()[0]
        places = listing(noun, [view.row_name(line).split()[1] for line in lines])
        if len(lines) > 1 and 2 * (view.kinds[lines] == NUMBER).sum() >= max(inside, 12):
            raise InputError(
                f"there is a second table in {places}: select one, as in " + 'area="A1:F5"'
            )
        notes.append(f"The numbers in {places} are outside the table, and were not read.")
