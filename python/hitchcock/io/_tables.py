"""From the content of a file to a table, whatever its container and layout."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from .._errors import InputError
from .._inputs.arithmetic import approximate, total
from .._types import Data
from .._words import listing
from ._decoding import decode
from ._delimited import text_grid
from ._grid import NUMBER, Grid
from ._margins import read_margins
from ._matrix import read_body, read_matrix
from ._options import Options
from ._problems import Table
from ._route_columns import Header, find_header
from ._routes import RouteList
from ._values import DoubtfulMark
from ._workbook import is_workbook, sheet_grids

_Read = TypeVar("_Read")


def table_from(content: bytes | str, options: Options) -> Table:
    table = from_content(content, options, _table)
    return replace(table, notes=tuple(options.notes))


def matrix_from(content: bytes | str, table: Table, options: Options) -> Data:
    """One more matrix for the routes of `table`."""

    def matrix(grid: Grid, options: Options) -> Data:
        if header := find_header(grid, options):
            return RouteList(grid, header, options).matrix_for(table)
        return read_body(grid, table, options)

    return from_content(content, options, matrix)


def _table(grid: Grid, options: Options) -> Table:
    """If the cells leave the decimal mark in doubt, equal totals under just one may settle it."""
    trial = replace(options)
    try:
        table = _in_any_layout(grid, trial)
    except DoubtfulMark:
        trials = [replace(options, decimal=mark) for mark in ".,"]
        tables = [_in_any_layout(grid, trial) for trial in trials]
        balanced = [
            math.isclose(*(approximate(total(k)) for k in (t.supply, t.demand))) for t in tables
        ]
        if sum(balanced) != 1:
            raise
        table, trial = tables[balanced[1]], trials[balanced[1]]
        trial.notes.append(
            f'The totals agree only with decimal="{trial.decimal}", so that was used.'
        )
    options.notes.extend(trial.notes)
    return table


def _in_any_layout(grid: Grid, options: Options) -> Table:
    if header := find_header(grid, options):
        return (
            _routes_above_margins(grid, header, options) or RouteList(grid, header, options).table()
        )
    margins = None if options.margins else read_margins(grid, options)
    return margins or read_matrix(grid, options)


def _routes_above_margins(grid: Grid, header: Header, options: Options) -> Table | None:
    """Routes with their costs alone, then a blank line, and then the supplies and the demands."""
    rows, columns = map(np.arange, grid.kinds.shape)
    end = grid.next_gap(header.row + 1)
    if "demand" in header.columns or end == len(rows):
        return None
    if (table := read_margins(grid.part(rows[end:], columns), options)) is None:
        return None
    routes = replace(grid, codes=grid.codes[:end], kinds=grid.kinds[:end])
    return options.filled(table, RouteList(routes, header, options).matrix_for(table))


def from_content(
    content: bytes | str, options: Options, read: Callable[[Grid, Options], _Read]
) -> _Read:
    def from_grid(grid: Grid, options: Options) -> _Read:
        grid = grid.within(options.area) if options.area else grid
        if not (grid.kinds == NUMBER).any():
            raise InputError("it holds no table of numbers")
        return read(grid, options)

    if isinstance(content, bytes) and is_workbook(content):
        return _from_sheets(sheet_grids(content, options.sheet), options, from_grid)
    text = decode(content, options.encoding, options.notes)
    return from_grid(text_grid(text, options.separator), options)


def _from_sheets(
    grids: dict[str, Grid], options: Options, read: Callable[[Grid, Options], _Read]
) -> _Read:
    """The one sheet that holds a table. A faulty table does not give way to a smaller one."""
    sizes = {name: int((grid.kinds == NUMBER).sum()) for name, grid in grids.items()}
    found, faults = {}, {}
    for name in sorted(grids, key=lambda name: -sizes[name]):
        own = replace(options)
        try:
            found[name] = read(grids[name], own), own.notes
        except InputError as error:
            faults[name] = error
    if not found:
        fullest = next(iter(faults), None)
        raise InputError(f"sheet {fullest}: {faults[fullest]}" if fullest else "it has no sheets")
    first = next(iter(found))
    rivals = [name for name in grids if name in found or sizes[name] >= sizes[first] / 2]
    if len(rivals) > 1:
        raise InputError(
            f'{listing("sheet", rivals)} hold tables: choose one, as in sheet="{first}"'
        )
    result, notes = found[first]
    options.notes.extend([f"The table is on sheet {first}."] * (len(grids) > 1) + notes)
    return result
