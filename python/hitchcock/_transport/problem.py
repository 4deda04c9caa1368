"""A transport problem as the user gave it, checked."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from .._inputs.arithmetic import as_floats, as_fractions, is_float, is_infinite, is_rational
from .._inputs.cells import Cells, check_costs, check_shape, read_bounds, read_cells
from .._inputs.labels import Labels
from .._inputs.margins import absorb_rounding, margin_rounding, read_margin, surplus, unequal_totals
from .._types import Array, Data
from .distances import Distances

_CELLS_PER_BLOCK = 1 << 16


class Routes(NamedTuple):
    """Some allowed routes. `rows` and `columns` broadcast to the shape of `cost`."""

    rows: Array
    columns: Array
    cost: Array
    lower: Array | None
    capacity: Array | None

    def only(self, mask: Array) -> Routes:
        """Those that `mask`, shaped like the cost, marks."""
        return self if mask.all() else Routes(*(select(field, mask) for field in self))


@dataclass(frozen=True, eq=False)
class Problem:
    """The masses, which are the margins and the bounds, are all floats or all exact.

    A bound is 0-d, or shaped like the cost's values. If `exact`, nothing is a finite float.
    """

    supply: Array
    demand: Array
    cost: Cells | Distances
    capacity: Array | None
    lower: Array | None
    labels: Labels
    maximize: bool
    exact: bool
    #: Total supply less total demand: 0 where they differ by rounding alone.
    surplus: Any
    #: The share of the total that float masses may be off by; 0 for exact masses.
    rounding: float

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.supply), len(self.demand)

    @property
    def has_whole_costs(self) -> bool:
        if isinstance(self.cost, Distances):
            return self.cost._is_whole
        return not (self.exact or is_float(self.cost.values) or is_rational(self.cost.values))

    def routes_at(self, rows: Array, columns: Array) -> Routes:
        """These cells, with the forbidding infinity as the cost of any that is not stored."""
        if isinstance(self.cost, Distances):
            cost = self.cost._between(rows, columns)
            return self._routes(rows, columns, cost, (rows, columns))
        if not self.cost.is_sparse:
            return self._routes(rows, columns, self.cost.values[rows, columns], (rows, columns))
        flat = self.cost.positions(rows, columns)
        if (flat >= 0).all():
            return self._routes(rows, columns, self.cost.values[flat], flat)
        absent = -math.inf if self.maximize else math.inf
        return Routes(rows, columns, self.cost.at(rows, columns, absent), None, None)

    def all_routes(self) -> Iterator[Routes]:
        """Every allowed route, in blocks that take little memory."""
        for block in self._blocks():
            yield block if block.cost.dtype.kind == "i" else block.only(~is_infinite(block.cost))

    def routes_within(self, rows: Array, columns: Array) -> Iterator[Routes]:
        """The routes from each of `rows` to each of `columns`, all of which must be allowed."""
        width = max(1, _CELLS_PER_BLOCK // len(rows))
        for first in range(0, len(columns), width):
            yield self.routes_at(rows[:, None], columns[first : first + width])

    def _blocks(self) -> Iterator[Routes]:
        n, m = self.shape
        if isinstance(self.cost, Cells) and self.cost.is_sparse:
            for first in range(0, len(self.cost.values), _CELLS_PER_BLOCK):
                flat = np.arange(first, min(first + _CELLS_PER_BLOCK, len(self.cost.values)))
                yield self._routes(*self.cost.coordinates(flat), self.cost.values[flat], flat)
            return
        height, columns = max(1, _CELLS_PER_BLOCK // max(m, 1)), np.arange(m)
        for first in range(0, n if m else 0, height):
            band = np.s_[first : first + height]
            rows = np.arange(first, min(first + height, n))[:, None]
            lazy = isinstance(self.cost, Distances)
            cost = self.cost._between(rows, np.s_[:]) if lazy else self.cost.values[band]  # type: ignore[union-attr]
            yield self._routes(rows, columns, cost, band)

    def _routes(self, rows: Array, columns: Array, cost: Array, index: Any) -> Routes:
        if isinstance(self.cost, Distances) and self.cost._is_whole:
            cost = cost.astype(np.int64)
        if self.lower is self.capacity is None:
            return Routes(rows, columns, cost, None, None)
        bounds = (b if b is None or b.ndim == 0 else b[index] for b in (self.lower, self.capacity))
        return Routes(rows, columns, cost, *bounds)


def select(field: Array | None, mask: Array) -> Any:
    """The elements of a field of `Routes` that `mask`, shaped like their cost, marks."""
    return None if field is None else np.broadcast_to(field, mask.shape)[mask]


def read_problem(
    supply: Data,
    demand: Data,
    cost: Data,
    bounds: dict[str, Data],
    *,
    unbalanced: bool,
    maximize: bool,
    exact: bool,
    cost_name: str = "cost",
    trust_float_costs: bool = False,
) -> Problem:
    """`bounds` has the keys "capacity" and "lower".

    With `trust_float_costs`, a float matrix that is used as it is goes unread: the caller has a
    kernel that notices a bad cost, and then checks them.
    """
    named = cost._labelled() if isinstance(cost, Distances) else cost
    labels = Labels.of(supply, demand, **{cost_name: named}, **bounds)
    masses = {
        "supply": read_margin(supply, "supply", labels.rows, exact=exact),
        "demand": read_margin(demand, "demand", labels.columns, exact=exact),
    }
    shape = len(masses["supply"]), len(masses["demand"])
    if isinstance(cost, Distances):
        check_shape(cost.shape, cost_name, shape)
        layout = Cells(shape, np.broadcast_to(0, shape))
    else:
        cost = layout = read_cells(cost, cost_name, shape, labels, exact=exact)
    for name, data in bounds.items():
        if data is not None:
            infinite = name == "capacity"
            masses[name] = read_bounds(data, name, layout, labels, exact=exact, infinite=infinite)

    rational_cost = cost._is_rational if isinstance(cost, Distances) else is_rational(cost.values)
    exact = exact or rational_cost or any(map(is_rational, masses.values()))
    if isinstance(cost, Cells) and (exact or not (trust_float_costs and is_float(cost.values))):
        check_costs(cost, cost_name, labels, maximize=maximize)
    had_floats = is_float(masses["supply"]) or is_float(masses["demand"])
    masses = _in_one_arithmetic(masses, exact)
    a, b = masses["supply"], masses["demand"]
    if exact and had_floats:
        absorb_rounding(a, b, margin_rounding(supply, demand))
    rounding = margin_rounding(supply, demand) if is_float(a) else 0.0
    excess = surplus(a, b, rounding)
    if excess and not unbalanced:
        raise unequal_totals(a, b, "pass unbalanced=True to ship the smaller total")
    limits = masses.get("capacity"), masses.get("lower")
    problem = Problem(a, b, cost, *limits, labels, maximize, exact, excess, rounding)
    lossy = isinstance(cost, Distances) and cost._is_whole and not cost._fits_floats
    return with_exact_costs(problem) if exact or lossy else problem


def with_exact_costs(problem: Problem) -> Problem:
    cost = problem.cost
    if isinstance(cost, Distances):
        matrix = cost._exact_matrix()
        return replace(problem, cost=Cells(cost.shape, matrix // 1 if cost._is_whole else matrix))
    if is_float(cost.values):
        check_costs(cost, "cost", problem.labels, maximize=problem.maximize)
        return replace(problem, cost=cost.holding(as_fractions(cost.values)))
    return problem


def _in_one_arithmetic(masses: dict[str, Array], exact: bool) -> dict[str, Array]:
    if exact:
        return {name: as_fractions(array) for name, array in masses.items()}
    if is_float(masses["supply"]) or is_float(masses["demand"]):
        return {name: as_floats(array, name) for name, array in masses.items()}
    # A capacity that holds inf is a float array, and no less whole for that.
    floats = [name for name, array in masses.items() if is_float(array)]
    if any((masses[name] != np.floor(masses[name])).any() for name in floats):
        return {name: as_floats(array, name) for name, array in masses.items()}
    return masses | {name: _whole(masses[name], masses["supply"]) for name in floats}


def _whole(bound: Array, supply: Array) -> Array:
    """A float bound as integers, with inf brought down to more than any source holds."""
    endless = int(supply.max(initial=0)) + 1
    finite = np.where(np.isinf(bound), 0, bound)
    if max(endless, float(finite.max(initial=0))) < 2**63:
        return np.where(np.isinf(bound), endless, finite.astype(np.int64))
    integers = [item if item == math.inf else int(item) for item in bound.ravel().tolist()]
    return np.array(integers, dtype=object).reshape(bound.shape)
