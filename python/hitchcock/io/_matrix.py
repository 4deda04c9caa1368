"""A table with a row for each source and a column for each destination."""

from collections.abc import Sequence

import numpy as np

from .._errors import InputError
from .._types import Array
from .._words import listing, number
from ._frame import Side, find_sides
from ._grid import BLANK, MARK, NUMBER, TEXT, Grid, is_total, name_key
from ._layout import Members, check_left_out, find_members
from ._options import Options
from ._problems import Table, numbered
from ._values import Quantity


def read_matrix(grid: Grid, options: Options) -> Table:
    down, across = find_sides(grid, options.margins, options.notes)
    grid = down.grid
    rows, columns = find_members(down, across)
    sources = names_in(grid, rows.rows, columns.header, "source")
    destinations = names_in(grid.T, columns.rows, rows.header, "destination")
    supply = Quantity(rows.rows, down.amounts, lambda i: f"the supply of {sources[i]}")
    demand = Quantity(across.amounts, columns.rows, lambda j: f"the demand of {destinations[j]}")
    body = _body(rows.rows, columns.rows, sources, destinations, options)
    _refuse_spill(*((down, rows, columns) if grid.flipped else (across, columns, rows)))
    values = options.values(grid, [supply, demand, body])
    check_left_out(grid, _used(down, rows), _used(across, columns), options.notes)
    _check_corner(grid, supply, demand, options.notes)
    has_cells = (grid.kinds[body.rows, body.columns] != BLANK).any()
    table = Table(sources, destinations, values.array(supply), values.array(demand))
    return options.filled(table, values.array(body)) if has_cells else table


def _body(
    rows: Array, columns: Array, sources: Sequence[str], targets: Sequence[str], options: Options
) -> Quantity:
    return options.body(rows[:, None], columns[None, :], lambda i, j: f"{sources[i]}/{targets[j]}")


def names_in(grid: Grid, rows: Array, column: int | None, noun: str) -> tuple[str, ...]:
    """The names in a column. Those that are missing are S1, S2, ... or D1, D2, ..."""
    defaults = numbered(noun[0].upper(), len(rows))
    if column is None:
        return defaults
    names = [text or name for text, name in zip(grid.texts(rows, column), defaults, strict=True)]
    seen: dict[str, int] = {}
    for row, name in zip(rows.tolist(), names, strict=True):
        if seen.setdefault(name, row) != row:
            raise InputError(
                f"{grid.place(row, column)}: the {noun} {name} is in "
                f"{grid.row_name(seen[name])} too: give each its own name"
            )
    return tuple(names)


def _used(side: Side, members: Members) -> Array:
    others = [row for row in (side.margin, side.heading, members.header) if row is not None]
    return np.union1d(members.rows, others)


def _refuse_spill(side: Side, columns: Members, rows: Members) -> None:
    """A row that runs past the table's last column has a separator inside one of its numbers."""
    grid, past = side.grid, int(_used(side, columns)[-1]) + 1
    if grid.separator is None or past == len(grid.kinds):
        return
    spilt = [row for row in rows.rows.tolist() if grid.kinds[past, row] == NUMBER]
    if spilt and (rows.header is None or grid.kinds[past, rows.header] == BLANK):
        raise InputError(
            f"{grid.T.row_name(spilt[0])} has more cells than the table has columns: "
            "if a number holds the separator, put it in quotes"
        )


def _check_corner(grid: Grid, supply: Quantity, demand: Quantity, notes: list[str]) -> None:
    corner = demand.rows, supply.columns
    if grid.kinds[corner] == NUMBER and (total := float(grid.rough(*corner))):
        margins = (grid.rough(cells.rows, cells.columns) for cells in (supply, demand))
        if not any(is_total(total, amounts) for amounts in margins):
            notes.append(
                f"The {number(total)} in {grid.place(*corner)} is the total of neither margin, "
                "and was not read."
            )


def read_body(grid: Grid, table: Table, options: Options) -> Array:
    """A matrix for the routes of `table`, matched by name, or by position if either has none."""
    view, rows, columns = _by_name(grid, table) or _by_position(grid, table, options)
    body = _body(rows, columns, table.sources, table.destinations, options)
    return options.values(view, [body]).array(body)


def _is_unnamed(table: Table) -> bool:
    n, m = table.shape
    return table.sources == numbered("S", n) or table.destinations == numbered("D", m)


def _by_name(grid: Grid, table: Table) -> tuple[Grid, Array, Array] | None:
    faults = []
    for view in (grid, grid.T):
        header, columns = _line_of(view, table.destinations, None)
        _, rows = _line_of(view.T, table.sources, header)
        absent = [
            listing(noun, [name for name in names if name not in found])
            for noun, names, found in [
                ("source", table.sources, rows),
                ("destination", table.destinations, columns),
            ]
            if len(found) < len(names)
        ]
        if not absent:
            in_order = [rows[name] for name in table.sources]
            return view, np.array(in_order), np.array([columns[k] for k in table.destinations])
        faults.append((-len(rows) - len(columns), " and ".join(absent)))
    is_text = grid.kinds == TEXT
    has_names = is_text.sum(axis=0).max() >= table.shape[0] > 1 or (
        is_text.sum(axis=1).max() >= table.shape[1] > 1
    )
    if has_names and not _is_unnamed(table):
        raise InputError(f"it lacks {min(faults)[1]}: rows and columns are matched by name")
    return None


def _line_of(grid: Grid, names: Sequence[str], skip: int | None) -> tuple[int, dict[str, int]]:
    """The first row with the most of `names`, and the column of each that it has."""
    wanted = {name_key(name): name for name in names} | {name: name for name in names}
    cells = [str(cell) for cell in grid.lexicon.cells]
    found = [wanted.get(cell) or wanted.get(name_key(cell)) for cell in cells]
    hits = np.array([name is not None for name in found])[grid.codes]
    if skip is not None:
        hits[:, skip] = False
    counts = [len(set(codes[hit].tolist())) for codes, hit in zip(grid.codes, hits, strict=True)]
    row = int(np.argmax(counts))
    places = [(str(found[grid.codes[row, k]]), k) for k in np.flatnonzero(hits[row]).tolist()]
    if len(dict(places)) < len(places) and (grid.kinds[row, hits[row]] == TEXT).all():
        raise InputError(f"{grid.row_name(row)} has a name twice: give each its own")
    return row, dict(reversed(places))


def _by_position(grid: Grid, table: Table, options: Options) -> tuple[Grid, Array, Array]:
    is_value, is_text = np.isin(grid.kinds, [NUMBER, MARK]), grid.kinds == TEXT
    rows = np.flatnonzero(is_value.any(axis=1) & (is_value.sum(axis=1) >= is_text.sum(axis=1)))
    columns = np.flatnonzero(is_value[rows].any(axis=0))
    shape = len(rows), len(columns)
    if shape == table.shape:
        return grid, rows, columns
    if shape[0] > table.shape[0] and shape[1] > table.shape[1]:
        down, across = find_sides(grid, options.margins, [])
        sources, destinations = find_members(down, across)
        if (shape := (len(sources.rows), len(destinations.rows))) == table.shape:
            return down.grid, sources.rows, destinations.rows
    raise InputError(
        f"it has {shape[0]} × {shape[1]} cells, but the problem has "
        f"{table.shape[0]} sources and {table.shape[1]} destinations"
    )
