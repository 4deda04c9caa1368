"""A list of places with their coordinates, for maps."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._errors import InputError
from .._types import Array
from .._words import listing
from . import _vocabulary as terms
from ._grid import NUMBER, Grid, name_key
from ._options import Options
from ._problems import Table
from ._source import Source, opened
from ._tables import from_content
from ._values import Quantity

_AXES = {True: (terms.LATITUDE, terms.LONGITUDE), False: (terms.X, terms.Y)}
_HEADER_WITHIN, _WIDEST = 50, 200


def with_coordinates(table: Table, source: Source, **options: Any) -> Table:
    names = table.sources + table.destinations
    with opened(source) as content:
        points, geographic = from_content(
            content, Options(**options), lambda grid, options: _points(grid, names, options)
        )
    sources = len(table.sources)
    return replace(table, coordinates=(points[:sources], points[sources:]), geographic=geographic)


def _points(grid: Grid, names: tuple[str, ...], options: Options) -> tuple[Array, bool]:
    header, columns, geographic = _header(grid)
    rows = header + 1 + np.flatnonzero((grid.kinds[header + 1 :, columns] == NUMBER).any(axis=1))
    others = [k for k in range(min(grid.kinds.shape[1], _WIDEST)) if k not in columns]
    wanted = {name_key(name) for name in names}
    candidates = ([name_key(text) for text in grid.texts(rows, k)] for k in others)
    listed = max(candidates, key=lambda texts: len(wanted.intersection(texts)), default=[])
    row_of = dict(zip(listed, rows.tolist(), strict=False))
    if absent := [name for name in names if name_key(name) not in row_of]:
        raise InputError(f"it lacks {listing('place', absent)}")
    chosen = np.array([row_of[name_key(name)] for name in names])
    cells = Quantity(
        chosen[:, None],
        np.array([columns]),
        lambda k, _: f"a coordinate of {names[k]}",
        signed=True,
    )
    return options.values(grid, [cells]).array(cells).astype(float), geographic


def _header(grid: Grid) -> tuple[int, list[int], bool]:
    for row in range(min(len(grid.kinds), _HEADER_WITHIN)):
        headings = [terms.words(text) for text in grid.texts(row, slice(_WIDEST))]
        for geographic, axes in _AXES.items():
            found = [
                [k for k, heading in enumerate(headings) if term.match(heading)] for term in axes
            ]
            if all(found):
                return row, [columns[0] for columns in found], geographic
    raise InputError("it has no columns headed Latitude and Longitude, or X and Y")
