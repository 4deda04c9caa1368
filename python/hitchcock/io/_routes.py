"""A list of routes, one a row, in place of a matrix."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._errors import InputError
from .._extras import require
from .._types import Array, Data
from .._words import listing
from ._grid import BLANK, MARK, NUMBER, Grid, name_key
from ._options import ABSENT, Options
from ._problems import Table, with_infinities
from ._route_columns import Header
from ._values import Quantity, Values
from ._vocabulary import TOTAL, Match

_ALWAYS_DENSE = 4_000_000
_COORDINATES = {True: ("latitude", "longitude"), False: ("x", "y")}


@dataclass(frozen=True, eq=False)
class _Places:
    """The sources or the destinations, and which of them each row names: -1 for none."""

    names: tuple[str, ...]
    of_row: Array


class RouteList:
    def __init__(self, grid: Grid, header: Header, options: Options) -> None:
        self._grid, self._options, self._columns = grid, options, dict(header.columns)
        self._rows = self._data_rows(header.row + 1)
        self._places = {end: self._named(end) for end in ("source", "destination")}
        self._sources, self._destinations = self._places.values()
        self._is_route = (self._sources.of_row >= 0) & (self._destinations.of_row >= 0)
        if (
            "capacity" in self._columns
            and "supply" not in self._columns
            and "demand" in self._columns
        ):
            self._columns["supply"] = self._columns.pop("capacity")
            options.notes.append("The capacity was read as each source's supply.")

    def table(self) -> Table:
        for margin in ("supply", "demand"):
            if margin not in self._columns:
                raise InputError(f"the list of routes has no column headed {margin.title()}")
        given = {role: self._cells(role) for role in self._columns if role not in self._places}
        values = self._options.values(self._grid, list(given.values()))
        matrices: dict[str, Any] = {
            role: self._matrix(role, given[role], values)
            for role in ("cost", "capacity", "lower", "usage")
            if role in given
        }
        if self._options.cells == "capacity" and "capacity" not in matrices:
            matrices["capacity"] = self._spread(np.full(self._is_route.sum(), math.inf), 0)
        table = Table(
            self._sources.names,
            self._destinations.names,
            self._of_each("source", "supply", given, values),
            self._of_each("destination", "demand", given, values),
            **matrices,
        )
        return self._with_coordinates(table, given, values)

    def matrix_for(self, table: Table) -> Data:
        """The one matrix that this list gives for the routes of another table."""
        for end, names in [("source", table.sources), ("destination", table.destinations)]:
            index, own = {name_key(name): k for k, name in enumerate(names)}, self._places[end]
            if unknown := [name for name in own.names if name_key(name) not in index]:
                raise InputError(f"the problem has no {end} {unknown[0]}: names must match")
            moved = np.array([*(index[name_key(name)] for name in own.names), -1])
            self._places[end] = _Places(names, moved[own.of_row])
        self._sources, self._destinations = self._places.values()
        role = self._options.field_name
        if role not in self._columns:
            raise InputError(f"the list of routes has no column headed {role.title()}")
        cells = self._cells(role)
        return self._matrix(role, cells, self._options.values(self._grid, [cells]))

    def _data_rows(self, first: int) -> Array:
        """The rows with a value, but for totals. The others are notes."""
        grid, rows = self._grid, np.arange(first, len(self._grid.kinds))
        ends = [self._columns[end] for end in ("source", "destination")]
        kinds = grid.kinds[first:, [k for k in self._columns.values() if k not in ends]]
        named = (grid.kinds[first:, ends] != BLANK).sum(axis=1)
        filled = (kinds != BLANK).any(axis=1) | (kinds.shape[1] == 0)
        keep = ((kinds == NUMBER).any(axis=1) & (named > 0)) | ((named == 2) & filled)
        keep &= ~((grid.kinds[first:, ends] == MARK).all(axis=1) & ~(kinds == NUMBER).any(axis=1))
        for k in np.flatnonzero(keep & (named == 1)).tolist():
            keep[k] = not any(TOTAL.match(grid.words(rows[k], end)) == Match.ALONE for end in ends)
        if len(skipped := rows[~keep & (kinds == NUMBER).any(axis=1)]):
            self._options.notes.append(
                f"The numbers in {grid.row_name(skipped[0])} belong to no route, and were not read."
            )
        if not keep.any():
            raise InputError("the list of routes is empty")
        return rows[keep]

    def _named(self, end: str) -> _Places:
        grid, column = self._grid, self._columns[end]
        texts = grid.texts(self._rows, column)
        role = self._options.field_name
        if role in self._columns and "" in texts:
            priced = grid.kinds[self._rows, self._columns[role]] == NUMBER
            self._fill_down(texts, priced, end)
        spelling = self._one_spelling(texts, end)
        index = {name: k for k, name in enumerate(dict.fromkeys(spelling.values()))}
        if not index:
            raise InputError(f"{grid.T.row_name(column)} names no {end}")
        of_text = {text: index[name] for text, name in spelling.items()}
        return _Places(tuple(index), np.array([of_text.get(text, -1) for text in texts]))

    def _one_spelling(self, texts: list[str], end: str) -> dict[str, str]:
        """For each name, the commonest of the ways in which it was typed."""
        counts = Counter(filter(None, texts))
        commonest = {name_key(text): text for text, _ in reversed(counts.most_common())}
        spelling = {text: commonest[name_key(text)] for text in counts}
        if others := [f"{text} as {name}" for text, name in spelling.items() if text != name]:
            self._options.notes.append(f"The list was read with {listing(end, others)}.")
        return spelling

    def _fill_down(self, texts: list[str], priced: Array, end: str) -> None:
        """A route without a name has the one above it, as under a merged cell."""
        gaps = [k for k in np.flatnonzero(priced).tolist() if not texts[k]]
        for k in gaps:
            if k == 0 or not texts[k - 1]:
                place = self._grid.place(self._rows[k], self._columns[end])
                raise InputError(f"{place}: the route has no {end}")
            texts[k] = texts[k - 1]
        if gaps:
            self._options.notes.append(
                f"A blank {end}, as in {self._grid.row_name(self._rows[gaps[0]])}, "
                "was read as the one above it."
            )

    def _name_at(self, row: Any, ends: tuple[str, ...] = ("source", "destination")) -> str:
        k = np.searchsorted(self._rows, row)
        return "/".join(self._places[end].names[self._places[end].of_row[k]] for end in ends)

    def _cells(self, role: str) -> Quantity:
        column = self._columns[role]
        end = {"supply": "source", "demand": "destination"}.get(role, role.split()[0])
        if end in self._places:
            filled = self._grid.kinds[self._rows, column] != BLANK
            rows = self._rows[filled & (self._places[end].of_row >= 0)]
            noun = role.split()[-1]
            return Quantity(
                rows,
                column,
                lambda k: f"the {noun} of {self._name_at(rows[k], (end,))}",
                signed=noun != role,
            )
        routes = self._rows[self._is_route]
        return Quantity(
            routes,
            column,
            lambda k: f"the {role} of {self._name_at(routes[k])}",
            0 if role == "lower" else math.inf,
            signed=role == "cost",
        )

    def _agreed(self, keys: Array, cells: Quantity, numbers: Array) -> tuple[Array, Array]:
        """The distinct keys and where each first appears. Rows with one key must agree."""
        distinct, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
        if (differs := numbers != numbers[first[inverse]]).any():
            later = int(differs.argmax())
            rows = cells.rows[first[inverse[later]]], cells.rows[later]
            texts = [self._grid.text(row, cells.columns) or "blank" for row in rows]
            raise InputError(
                f"{self._grid.place(rows[1], cells.columns)}: {cells.what(later)} is both "
                f"{texts[0]} (in {self._grid.row_name(rows[0])}) and {texts[1]}"
            )
        return distinct, first

    def _of_each(self, end: str, role: str, given: dict[str, Quantity], values: Values) -> Array:
        cells, places = given[role], self._places[end]
        numbers = values.array(cells)
        keys = places.of_row[np.searchsorted(self._rows, cells.rows)]
        distinct, first = self._agreed(keys, cells, numbers)
        if len(distinct) < len(places.names):
            lacking = np.setdiff1d(np.arange(len(places.names)), distinct)[0]
            row = self._rows[(places.of_row == lacking).argmax()]
            what = f"the {role.split()[-1]} of {places.names[lacking]}"
            raise InputError(f"{self._grid.place(row, cells.columns)}: {what} is missing")
        return numbers[first]

    def _route_keys(self) -> Array:
        rows, columns = (places.of_row[self._is_route] for places in self._places.values())
        return rows * len(self._destinations.names) + columns

    def _matrix(self, role: str, cells: Quantity, values: Values) -> Data:
        numbers = values.array(cells)
        self._agreed(self._route_keys(), cells, numbers)
        return self._spread(numbers, ABSENT.get(role, 0))

    def _spread(self, numbers: Array, absent: Any) -> Data:
        """A matrix with `absent` on the routes that are not listed."""
        keys, first = np.unique(self._route_keys(), return_index=True)
        numbers, shape = numbers[first], (len(self._sources.names), len(self._destinations.names))
        if len(keys) == math.prod(shape):
            return numbers.reshape(shape)
        if math.prod(shape) <= max(_ALWAYS_DENSE, 8 * len(keys)):
            matrix, unlisted = np.zeros(shape, numbers.dtype), np.ones(shape, bool)
            matrix.flat[keys], unlisted.flat[keys] = numbers, False
            return with_infinities(matrix, unlisted) if absent else matrix
        if numbers.dtype == object:
            raise InputError(f"{shape[0]:,} × {shape[1]:,} cells are too many for exact numbers")
        sparse = require("scipy.sparse", "reading a long list of routes")
        stored = numbers != absent
        return sparse.csr_array((numbers[stored], np.divmod(keys[stored], shape[1])), shape=shape)

    def _with_coordinates(self, table: Table, given: dict[str, Quantity], values: Values) -> Table:
        for geographic, axes in _COORDINATES.items():
            if all(f"{end} {axis}" in given for end in self._places for axis in axes):
                sources, destinations = (
                    np.column_stack(
                        [self._of_each(end, f"{end} {axis}", given, values) for axis in axes]
                    ).astype(float)
                    for end in self._places
                )
                return replace(table, coordinates=(sources, destinations), geographic=geographic)
        return table
