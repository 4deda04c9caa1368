"""The checked input of a generalized transportation problem."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from .._errors import InputError
from .._inputs.arithmetic import as_floats, as_fractions, is_infinite, is_rational
from .._inputs.arrays import check_amounts, rounding_of
from .._inputs.cells import Cells, check_costs, read_bounds, read_cells
from .._inputs.labels import Labels
from .._inputs.margins import margin_rounding, read_margin
from .._transport.distances import Distances
from .._types import Array, Data

_BLOCK_CELLS = 2**14
_MOST_LINES = 2**32 - 2


class Block(NamedTuple):
    """Some whole rows. `rows` and `columns` index vectors so that they broadcast with the cells."""

    first_cell: int
    rows: Any
    columns: Any
    cost: Array
    usage: Array


@dataclass(frozen=True, eq=False)
class Problem:
    """`usage` and `capacity` are 0-d, or shaped like the values of `cost`.

    If `exact`, the margins are fractions, no cost is infinite, and `at` gives fractions: the tables
    stay as they came, since few of their cells are ever needed exactly. Otherwise all arrays hold
    machine numbers, which are trusted to the share `rounding`.
    """

    supply: Array
    demand: Array
    cost: Cells
    usage: Array
    capacity: Array
    maximize: bool
    labels: Labels
    rounding: float
    exact: bool = False

    @property
    def sign(self) -> int:
        """What turns the costs into ones to minimise."""
        return -1 if self.maximize else 1

    @property
    def unit(self) -> Any:
        """The number 1 in the arithmetic of the results."""
        return Fraction(1) if self.exact else 1.0

    def as_given(self, cells: Array) -> list[Array]:
        """The cost, usage and capacity at these flat positions."""
        return [
            table.ravel()[cells] if table.ndim else np.broadcast_to(table, cells.shape)
            for table in (self.cost.values, self.usage, self.capacity)
        ]

    def at(self, cells: Array) -> list[Array]:
        """The same, as fractions if the problem is exact."""
        return [as_fractions(array) if self.exact else array for array in self.as_given(cells)]

    def blocks(self) -> Iterator[Block]:
        """All cells, in pieces that stay in the processor's cache if they are dense."""
        cost, (rows, columns) = self.cost, self.cost.shape
        if cost.starts is not None:
            row_of = np.repeat(np.arange(rows), np.diff(cost.starts))
            yield Block(0, row_of, cost.columns, cost.values, self.usage)
            return
        height = max(1, _BLOCK_CELLS // max(columns, 1))
        for top in range(0, rows, height):
            band = slice(top, top + height)
            usage = self.usage[band] if self.usage.ndim else self.usage
            yield Block(top * columns, (band, None), slice(None), cost.values[band], usage)

    def open_cells(self, columns: Array) -> Iterator[Array]:
        """In pieces, the flat positions in the marked columns of the cells that can be used."""
        for block in self.blocks():
            cells = block.first_cell + np.flatnonzero(
                columns[block.columns] & ~is_infinite(block.cost)
            )
            capacity = self.capacity.ravel()[cells] if self.capacity.ndim else self.capacity
            yield cells[np.broadcast_to(capacity > 0, cells.shape)]

    def exactly(self) -> Problem:
        """The same problem in fractions, with each float read as its shortest decimal."""
        if self.exact:
            return self
        cost, usage, capacity = self.cost, self.usage, self.capacity
        allowed = ~is_infinite(cost.values)
        if not allowed.all():
            cost = cost.keeping(allowed)
            usage, capacity = (t[allowed] if t.ndim else t for t in (usage, capacity))
        supply, demand = as_fractions(self.supply), as_fractions(self.demand)
        return Problem(supply, demand, cost, usage, capacity, self.maximize, self.labels, 0, True)


def read_problem(
    supply: Data, demand: Data, matrices: dict[str, Data], *, maximize: bool, exact: bool
) -> Problem:
    """`matrices` are the cost, usage and capacity."""
    given_cost, given_capacity = matrices["cost"], matrices["capacity"]
    if isinstance(given_cost, Distances):
        matrices = {**matrices, "cost": given_cost._labelled()}
        exact = exact or given_cost._is_rational
        given_cost = given_cost._exact_matrix() if exact else np.asarray(given_cost)
    labels = Labels.of(supply, demand, **matrices)
    held = read_margin(supply, "supply", labels.rows, exact=exact)
    wanted = read_margin(demand, "demand", labels.columns, exact=exact)
    if len(held) + len(wanted) > _MOST_LINES:
        raise InputError(f"there may be at most {_MOST_LINES:,} sources and destinations in all")
    cost = read_cells(given_cost, "cost", (len(held), len(wanted)), labels, exact=exact)
    check_costs(cost, "cost", labels, maximize=maximize)
    usage = _read_usage(matrices["usage"], cost, labels, exact)
    capacity = np.array(math.inf)
    rounding = margin_rounding(supply, demand) + rounding_of(matrices["usage"])
    limiting = [held, wanted, usage]
    if given_capacity is not None:
        capacity = read_bounds(given_capacity, "capacity", cost, labels, exact=exact, infinite=True)
        rounding, limiting = rounding + rounding_of(given_capacity), [*limiting, capacity]
    if all(array.dtype.kind == "i" for array in limiting):
        rounding = 0
    problem = Problem(held, wanted, cost, usage, capacity, maximize, labels, rounding)
    arrays = dict(supply=held, demand=wanted, cost=cost.values, usage=usage, capacity=capacity)
    if exact or any(map(is_rational, arrays.values())):
        return problem.exactly()
    wide: dict[str, Any] = {k: as_floats(v, k) for k, v in arrays.items() if v.dtype.kind == "O"}
    if "cost" in wide:
        wide["cost"] = cost.holding(wide["cost"])
    return replace(problem, **wide) if wide else problem


def _read_usage(data: Data, cost: Cells, labels: Labels, exact: bool) -> Array:
    """Whatever stands at a forbidden route is ignored, and a cell that is not stored is 0."""
    if not (isinstance(data, list | tuple) or np.ndim(data)):
        return read_bounds(data, "usage", cost, labels, exact=exact, infinite=False)
    cells = read_cells(data, "usage", cost.shape, labels, exact=exact)
    usage = cells.values
    if not _has_layout(cells, cost):
        usage = cells.at(*cost.coordinates()).reshape(cost.values.shape)
    try:
        check_amounts(usage, "usage", cost.place(labels))
    except InputError:
        usage = np.where(is_infinite(cost.values), 0, usage)
        check_amounts(usage, "usage", cost.place(labels))
    return usage


def _has_layout(cells: Cells, other: Cells) -> bool:
    pairs: list[Any] = [(cells.starts, other.starts), (cells.columns, other.columns)]
    return all(ours is theirs or np.array_equal(ours, theirs) for ours, theirs in pairs)
