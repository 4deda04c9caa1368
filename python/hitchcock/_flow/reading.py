"""From the arguments of `solve_flow` to a checked `Problem`."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._errors import InputError
from .._inputs.arithmetic import EXACT_IN_FLOAT, is_float, is_infinite, is_rational, narrowed
from .._inputs.arrays import Place, check_finite, read_array, refuse, refuse_nan, rounding_of
from .._inputs.cells import read_cells
from .._inputs.labels import Axis, Labels
from .._types import Array, Data
from .labels import are_positions, find_names, is_labelled, node_numbers
from .problem import Limits, Names, Problem, Sides

#: The kernels number flows, nodes and rows together, in 31 bits.
_MOST_QUANTITIES = 2**31 - 1


@dataclass(frozen=True)
class Arguments:
    tails: Data
    heads: Data
    supply: Data
    cost: Data
    capacity: Data
    lower: Data
    side_matrix: Data
    side_lower: Data
    side_upper: Data


def read_problem(given: Arguments, exact: bool) -> Problem:
    problem = _Reader(given, exact).problem()
    if not exact and any(map(is_rational, [*problem.masses, problem.cost])):
        problem = _Reader(given, True).problem()  # Narrow floats are now read as decimals.
    return problem


def read_by_commodity(data: Data, name: str, names: Names, axis: Axis, exact: bool) -> Array:
    """Finite or not, with an entry for each node or arc, and perhaps a row for each commodity."""
    is_matrix = hasattr(data, "columns") and data.columns is not None
    data = (
        Labels(names.commodities, axis).align(data, name) if is_matrix else axis.align(data, name)
    )
    return read_array(data, name, (0, 1, 2), exact=exact)


def place_in(array: Array, names: Names, axis: Axis) -> Place:
    if array.ndim < 2:
        return axis.place if array.ndim else lambda _: ""
    return lambda flat: Labels(names.commodities, axis).cell(*divmod(flat, array.shape[1]))


def check_shape(array: Array, name: str, shapes: list[tuple[int, ...]], meaning: str) -> None:
    if array.shape not in shapes:
        wanted = " or ".join(dict.fromkeys(str(shape) for shape in shapes if shape))
        raise InputError(f"{name} has shape {array.shape}, but needs shape {wanted}: {meaning}")


def _without_infinities(array: Array) -> tuple[Array, Array]:
    """The array with zeros for its infinities, and where they were.

    An infinity makes floats of the whole numbers beside it, so these become integers again.
    """
    array = array if array.size else array.astype(np.int64)
    if array.dtype.kind == "i" or not (infinite := is_infinite(array)).any():
        return array, np.zeros(array.shape, dtype=bool)
    values = np.where(infinite, 0, array)
    if not is_float(values):
        return values if is_rational(values) else narrowed(values), infinite
    is_whole = (abs(values) < EXACT_IN_FLOAT).all() and (values == np.rint(values)).all()
    return values.astype(np.int64) if is_whole else values, infinite


class _Reader:
    def __init__(self, given: Arguments, exact: bool) -> None:
        self.given, self.exact = given, exact
        self.names = find_names(given)
        self.supply = self._supply()
        self.is_flat = self.supply.ndim == 1
        self.commodities: int = 1 if self.is_flat else len(self.supply)
        nodes = self.supply.shape[-1]
        self.tails = self._nodes(given.tails, "tails", nodes)
        self.heads = self._nodes(given.heads, "heads", nodes)
        self.arcs = len(self.tails)
        check_shape(self.heads, "heads", [(self.arcs,)], "one node for each of the tails")
        if (self.commodities + 1) * (self.arcs + nodes) > _MOST_QUANTITIES:
            raise InputError(
                f"{self.commodities:,} commodities on {self.arcs:,} arcs and {nodes:,} nodes are "
                "too many: (commodities + 1) × (arcs + nodes) must stay below 2^31"
            )

    def problem(self) -> Problem:
        given = self.given
        cost, barred = self._cost()
        lower = self._lower(barred)
        problem = Problem(
            tails=self.tails,
            heads=self.heads,
            supply=np.atleast_2d(self.supply),
            cost=cost,
            barred=barred,
            capacity=self._capacity(lower),
            lower=lower,
            sides=self._sides(),
            names=self.names,
            is_flat=self.is_flat,
            is_exact=self.exact,
            rounding=0.0,
        )
        if self.exact or not any(map(is_float, problem.masses)):
            return problem
        masses = given.supply, given.capacity, given.lower, given.side_lower, given.side_upper
        return replace(problem, rounding=max(map(rounding_of, (*masses, given.side_matrix))))

    def _supply(self) -> Array:
        nodes = self.names.nodes
        supply = read_by_commodity(self.given.supply, "supply", self.names, nodes, self.exact)
        if supply.ndim == 0:
            raise InputError(f"supply is {self.given.supply!r}: give a number for each node")
        check_finite(supply, "supply", place_in(supply, self.names, nodes))
        return supply.copy() if supply.size else supply.astype(np.int64)

    def _nodes(self, data: Data, name: str, count: int) -> Array:
        arcs, nodes = self.names.arcs, self.names.nodes
        data = arcs.align(data, name)
        if not are_positions(data, nodes):
            return node_numbers(data, name, self.names)
        try:
            ends = read_array(data, name, (1,), place=arcs.place)
        except InputError as error:
            advice = "nodes count from 0, unless supply is a pandas Series that names them"
            raise InputError(f"{error}: {advice}") from None
        if ends.dtype.kind != "i" or ends.min(initial=0) < 0 or ends.max(initial=-1) >= count:
            check_finite(ends, name, arcs.place)
            is_node = np.asarray((ends >= 0) & (ends < count) & (ends % 1 == 0), dtype=bool)
            why = f"supply has {count} nodes, which are whole numbers counted from 0"
            refuse(~is_node, ends, name, why, arcs.place)
        return ends.astype(np.int64, copy=False)

    def _on_arcs(self, data: Data, name: str, shapes: list[tuple[int, ...]], meaning: str) -> Array:
        array = read_by_commodity(data, name, self.names, self.names.arcs, self.exact)
        check_shape(array, name, [(), *shapes], meaning)
        refuse_nan(array, name, self._place(array))
        return array if array.ndim else np.full(shapes[0], array, dtype=array.dtype)

    def _place(self, array: Array) -> Place:
        return place_in(array, self.names, self.names.arcs)

    def _cost(self) -> tuple[Array, Array]:
        shapes: list[tuple[int, ...]] = [(self.arcs,), (self.commodities, self.arcs)]
        meaning = "a cost for each arc, or for each commodity and arc"
        cost = self._on_arcs(self.given.cost, "cost", shapes, meaning)
        if cost.dtype.kind != "i":
            why = "it must be finite (inf forbids an arc)"
            refuse(np.asarray(cost == -math.inf), cost, "cost", why, self._place(cost))
        return _without_infinities(np.atleast_2d(cost))

    def _lower(self, barred: Array) -> Array | None:
        if self.given.lower is None:
            return None
        shapes: list[tuple[int, ...]] = [(self.commodities, self.arcs)]
        shapes = [(self.arcs,), *shapes] if self.commodities == 1 else shapes
        lower = self._on_arcs(self.given.lower, "lower", shapes, "that of the flow")
        why = "it must be finite (for flow against an arc, add the opposite arc)"
        refuse(is_infinite(lower), lower, "lower", why, self._place(lower))
        why = "it must be 0 where an infinite cost forbids the arc"
        refuse((lower != 0) & barred, lower, "lower", why, self._place(lower))
        return np.atleast_2d(lower)

    def _capacity(self, lower: Array | None) -> Limits:
        if self.given.capacity is None:
            return Limits(np.zeros(self.arcs, dtype=np.int64), np.zeros(self.arcs, dtype=bool))
        data = _with_default(self.given.capacity, math.inf)
        meaning = "one capacity for each arc, which all commodities share"
        capacity = self._on_arcs(data, "capacity", [(self.arcs,)], meaning)
        if (is_negative := np.asarray(capacity < 0)).any():
            if lower is not None:
                is_negative &= (lower >= 0).all(axis=0) | is_infinite(capacity)
            refuse(
                is_negative, capacity, "capacity", "it must not be negative", self._place(capacity)
            )
        values, infinite = _without_infinities(capacity)
        return Limits(values, ~infinite)

    def _sides(self) -> Sides:
        given = self.given
        is_bounded = given.side_lower is not None or given.side_upper is not None
        if (given.side_matrix is not None) != is_bounded:
            raise InputError("side constraints need side_matrix, with side_lower or side_upper")
        if not is_bounded:
            nothing = np.zeros(0, dtype=np.int64)
            no_limits = Limits(nothing, nothing.astype(bool))
            return Sides(nothing, nothing, nothing, no_limits, no_limits)
        (count, width), rows, variables, weights = self._side_weights()
        check_finite(weights, "side_matrix", lambda at: self._side_place(rows[at], variables[at]))
        order = np.argsort(variables, kind="stable")
        order = order[weights[order] != 0]
        rows, variables, weights = rows[order], variables[order], weights[order]
        if width != self.commodities * self.arcs:
            variables = (np.arange(self.commodities)[:, None] * self.arcs + variables).ravel()
            rows, weights = np.tile(rows, self.commodities), np.tile(weights, self.commodities)
        lower = self._side_limits(given.side_lower, "side_lower", count, -math.inf)
        upper = self._side_limits(given.side_upper, "side_upper", count, math.inf)
        return Sides(rows, variables, weights, lower, upper)

    def _side_place(self, row: int, variable: int) -> str:
        commodity, arc = divmod(int(variable), self.arcs)
        middle = f" {self.names.commodities.name(commodity)}," if commodity else ""
        return f"[{self.names.sides.name(row)},{middle} {self.names.arcs.name(arc)}]"

    def _side_weights(self) -> tuple[tuple[int, int], Array, Array, Array]:
        """The matrix's shape with commodities side by side, and its nonzero entries."""
        data, name = self.given.side_matrix, "side_matrix"
        if hasattr(data, "tocsr") or is_labelled(data):
            labels = Labels(self.names.sides, self.names.arcs)
            cells = read_cells(data, name, None, labels, exact=self.exact)
            self._check_side_shape(cells.shape)
            return cells.shape, *cells.coordinates(), cells.values.ravel()
        matrix = read_array(data, name, (2, 3), exact=self.exact)
        self._check_side_shape(matrix.shape)
        width = math.prod(matrix.shape[1:])
        stored = np.flatnonzero(matrix != 0)
        return (len(matrix), width), *np.divmod(stored, max(width, 1)), matrix.ravel()[stored]

    def _check_side_shape(self, shape: tuple[int, ...]) -> None:
        rows = [(self.arcs,), (self.commodities, self.arcs), (self.commodities * self.arcs,)]
        if shape[1:] not in rows:
            wanted = " or ".join(dict.fromkeys(str((shape[0], *row)) for row in rows))
            raise InputError(
                f"side_matrix has shape {shape}, but needs shape {wanted}: in each constraint, "
                "a weight for each arc, or for each commodity and arc"
            )

    def _side_limits(self, data: Data, name: str, count: int, missing: float) -> Limits:
        sides = self.names.sides
        data = _with_default(sides.align(data, name), missing)
        limits = read_array(data, name, (0, 1), exact=self.exact)
        check_shape(limits, name, [(), (count,)], "a bound for each row of side_matrix")
        limits = limits if limits.ndim else np.full(count, limits, dtype=limits.dtype)
        advice = f"give a number, or {missing} for no bound"
        refuse_nan(limits, name, sides.place, advice)
        refuse(np.asarray(limits == -missing), limits, name, advice, sides.place)
        values, infinite = _without_infinities(limits)
        return Limits(values, ~infinite)


def _with_default(data: Data, default: float) -> Any:
    """None, alone or in a list, stands for a missing bound."""
    if isinstance(data, list | tuple):
        return [default if item is None else item for item in data]
    return default if data is None else data
