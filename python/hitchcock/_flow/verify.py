"""Checking a flow, its prices and proofs of infeasibility against the input, without the solvers.

With prices w on arcs and r on side constraints, and potentials u, an arc's reduced cost is

    cost + w − Σ r · weight − u[tail] + u[head].

If none is negative, every feasible flow costs at least the dual objective. A flow's cost exceeds
that by the sum of each reduced cost and price times the room left above or below its bound.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .._inputs.arithmetic import approximate, as_fractions
from .._results.verification import Verification
from .._types import Array, Scalar
from .._words import number
from .problem import Limits, Problem

#: In floats, the share of a sum's terms by which it may miss its mark.
_TOLERANCE = 1e-9
#: In floats, the share of the largest number of a kind that any other may be wrong by.
_NOISE = 1e-12
#: Sums of products of two such integers fit in 64 bits where they are formed as arrays.
_SMALL = 2**40


class _Arithmetic:
    """Floats with tolerances if any of the arrays is of floats; otherwise exact, without any."""

    def __init__(self, arrays: list[Array], is_exact: bool) -> None:
        self.is_float = not is_exact and any(array.dtype.kind == "f" for array in arrays)
        self._is_small = all(
            array.dtype.kind == "i" and array.size < 2**22 and (abs(array * 1.0) < _SMALL).all()
            for array in arrays
        )

    def __call__(self, array: Array) -> Array:
        if self.is_float:
            return array.astype(np.float64, copy=False)
        if array.dtype.kind == "f":
            return as_fractions(array)
        return array if self._is_small else array.astype(object)

    def share(self, relative: float, size: Any) -> Any:
        return relative * size if self.is_float else 0


def _sums(index: Array, terms: Array, size: int) -> Array:
    sums = np.zeros(size, dtype=terms.dtype)
    np.add.at(sums, index, terms)
    return sums


def _inner(left: Array, right: Array) -> Any:
    both = (left != 0) & (right != 0)
    return sum(a * b for a, b in zip(left[both].tolist(), right[both].tolist(), strict=True))


def _largest(array: Array) -> Any:
    return abs(array).max(initial=0)


def _failures(holds: Array) -> Array:
    """The flat positions at which a comparison failed, as it does for NaN."""
    return np.flatnonzero(~np.asarray(holds, dtype=bool))


class FlowCheck:
    """A flow's levels: at the nodes, on the arcs and in the side constraints."""

    def __init__(self, problem: Problem, flow: Array, tolerance: float = _TOLERANCE) -> None:
        self.numbers = numbers = _Arithmetic([*problem.masses, flow], problem.is_exact)
        self.problem = problem = problem.converted(numbers)
        self.flow = flow = numbers(flow)
        self.floor = np.zeros_like(flow) if problem.lower is None else problem.lower
        self.loads = flow.sum(axis=0)
        terms = problem.sides.weights * flow.ravel()[problem.sides.variables]
        self.side_sums = _sums(problem.sides.rows, terms, len(problem.sides))
        self.side_sizes = _sums(problem.sides.rows, abs(terms), len(problem.sides))
        self._tolerance = tolerance + 4 * problem.rounding
        mass = abs(problem.supply).sum() + abs(self.floor).sum() + _largest(flow)
        self.noise = numbers.share(_NOISE + 4 * problem.rounding, mass)

    def faults(self) -> list[str]:
        return [*self._bound_faults(), *self._balance_faults(), *self._side_faults()]

    def _slack(self, size: Array) -> Any:
        return self.numbers.share(self._tolerance, size) + self.noise

    def _bound_faults(self) -> list[str]:
        problem, flow, faults = self.problem, self.flow, []
        capacity = problem.capacity
        for holds, fault in [
            (flow >= self.floor - self._slack(abs(self.floor)), "below its lower bound"),
            (~problem.barred | (flow == 0), "though the arc is forbidden"),
        ]:
            for variable in _failures(holds)[:1]:
                commodity, arc = divmod(int(variable), len(problem.tails))
                faults.append(
                    f"the flow{problem.of_commodity(commodity)} on {problem.arc_name(arc)} is "
                    f"{number(flow[commodity, arc])}, {fault}"
                )
        fits = self.loads <= capacity.values + self._slack(abs(flow).sum(axis=0))
        faults += [
            f"{problem.arc_name(arc)} carries {number(self.loads[arc])}, above its capacity of "
            f"{number(capacity.values[arc])}"
            for arc in _failures(fits | ~capacity.finite)[:1]
        ]
        return faults

    def _balance_faults(self) -> list[str]:
        problem, supply = self.problem, self.problem.supply.ravel()
        commodities, arcs = np.nonzero(self.flow)
        amounts, first = self.flow[commodities, arcs], commodities * problem.supply.shape[1]
        ends = np.concatenate([first + problem.tails[arcs], first + problem.heads[arcs]])
        terms = np.concatenate([amounts, -amounts])
        sent, through = _sums(ends, terms, supply.size), _sums(ends, abs(terms), supply.size)
        faults = []
        for index in _failures(abs(sent - supply) <= self._slack(through))[:1]:
            commodity, node = divmod(int(index), problem.supply.shape[1])
            faults.append(
                f"node {problem.names.nodes.name(node)} sends a net {number(sent[index])}"
                f"{problem.of_commodity(commodity)}, but its supply is {number(supply[index])}"
            )
        return faults

    def _side_faults(self) -> list[str]:
        sides, sums = self.problem.sides, self.side_sums
        is_used = (self.flow != 0).ravel()[sides.variables]
        reach = _sums(sides.rows[is_used], abs(sides.weights[is_used]), len(sides))
        # An empty arc may be off by the noise too, but a huge weight on one must buy no tolerance.
        lightest = np.full(len(sides), _largest(sides.weights), dtype=sides.weights.dtype)
        np.minimum.at(lightest, sides.rows, abs(sides.weights))
        reach = np.maximum(reach, lightest * np.isin(np.arange(len(sides)), sides.rows))
        slack = self.numbers.share(self._tolerance, self.side_sizes) + self.noise * reach
        return [
            f"side constraint {self.problem.names.sides.name(row)} comes to {number(sums[row])}, "
            f"{word} its bound of {number(limits.values[row])}"
            for limits, sign, word in [(sides.upper, 1, "above"), (sides.lower, -1, "below")]
            for row in _failures((sign * (sums - limits.values) <= slack) | ~limits.finite)[:1]
        ]


class _DualCheck:
    """The reduced costs under potentials, arc prices and side prices."""

    def __init__(self, problem: Problem, cost: Array, duals: list[Array]) -> None:
        sides = problem.sides
        self.problem = problem
        self.numbers = numbers = _Arithmetic([cost, sides.weights, *duals], problem.is_exact)
        self.potentials, self.arc_prices, self.side_prices = map(numbers, duals)
        terms = self.side_prices[sides.rows] * numbers(sides.weights)
        variables, shape = problem.flow_shape[0] * problem.flow_shape[1], problem.flow_shape
        rebates = _sums(sides.variables, terms, variables).reshape(shape)
        fall = self.potentials[:, problem.tails] - self.potentials[:, problem.heads]
        self.reduced = numbers(cost) + self.arc_prices - rebates - fall
        self.slack: Any = 0
        if numbers.is_float:
            size = _sums(sides.variables, abs(terms), variables).reshape(shape)
            size = size + abs(numbers(cost)) + abs(self.arc_prices)
            # A huge constant in the potentials must not buy a huge tolerance.
            longest_path = _largest(size) * problem.supply.shape[1] or np.inf
            scale = max(min(_largest(self.potentials), longest_path), _largest(self.arc_prices))
            self.slack = _TOLERANCE * size + _NOISE * max(scale, _largest(terms))

    def faults(self) -> list[str]:
        problem, sides, faults = self.problem, self.problem.sides, []
        for variable in _failures((self.reduced >= -self.slack) | problem.barred)[:1]:
            commodity, arc = divmod(int(variable), len(problem.tails))
            faults.append(
                f"the reduced cost{problem.of_commodity(commodity)} on {problem.arc_name(arc)} "
                f"is {number(self.reduced[commodity, arc])}"
            )
        tolls, prices = self.arc_prices, self.side_prices
        faults += [
            f"{problem.arc_name(arc)} cannot have a price of {number(tolls[arc])}"
            for arc in _failures((tolls == 0) | ((tolls > 0) & problem.capacity.finite))[:1]
        ]
        is_backed = (prices > 0) & sides.lower.finite | (prices < 0) & sides.upper.finite
        faults += [
            f"side constraint {problem.names.sides.name(row)} has no bound that could have a "
            f"price of {number(prices[row])}"
            for row in _failures((prices == 0) | is_backed)[:1]
        ]
        return faults

    def priced_bounds(self, lower: Limits, upper: Limits) -> Array:
        return np.where(self.side_prices > 0, lower.values, upper.values)


def verify_solution(
    problem: Problem, flow: Array, duals: list[Array], objective: Scalar, bound: Scalar
) -> Verification:
    """`flow` and the potentials, which are the first of `duals`, have a row for each commodity."""
    with np.errstate(all="ignore"):
        primal, dual = FlowCheck(problem, flow), _DualCheck(problem, problem.cost, duals)
        gap_faults = _gap_faults(problem, primal, dual, (objective, bound))
        return Verification.of(primal.faults(), dual.faults(), gap_faults)


def _gap_faults(
    problem: Problem, primal: FlowCheck, dual: _DualCheck, claims: tuple[Scalar, Scalar]
) -> list[str]:
    flow, sides, capacity = primal.flow, primal.problem.sides, primal.problem.capacity
    costs = np.broadcast_to(dual.numbers(problem.cost), flow.shape)
    cost, above = _inner(costs, flow), flow - primal.floor
    gap = (
        _inner(dual.reduced, above)
        + _inner(dual.arc_prices, capacity.values - primal.loads)
        + _inner(dual.side_prices, primal.side_sums - dual.priced_bounds(sides.lower, sides.upper))
    )
    rounding = slack = 0
    if primal.numbers.is_float or dual.numbers.is_float:
        share = _TOLERANCE + 4 * problem.rounding
        rounding = share * _inner(abs(costs), abs(flow))
        slack = rounding + _inner(np.broadcast_to(dual.slack, flow.shape), abs(above))
        slack += share * _inner(abs(dual.side_prices), primal.side_sizes)
        slack += share * _inner(abs(dual.arc_prices), abs(flow).sum(axis=0))
    objective, bound = claims
    faults = []
    if not (objective == cost or abs(objective - cost) <= rounding):
        faults.append(f"the flow costs {number(cost)}, not {number(objective)}")
    if not abs(gap) <= slack:
        faults.append(f"the prices leave a gap of {number(gap)} below the flow's cost")
    elif not (bound == cost or abs(approximate(bound) - approximate(cost)) <= 2 * slack != 0):
        faults.append(f"the prices prove a bound of {number(cost)}, not {number(bound)}")
    return faults


def proves_infeasibility(problem: Problem, weights: list[Array]) -> bool:
    """Whether weights on nodes, arcs and side constraints are a Farkas certificate.

    They are if, as prices for a problem without costs, they prove a bound above zero.
    """
    numbers = _Arithmetic([*problem.masses, *weights], problem.is_exact)
    given, sides = problem.converted(numbers), problem.sides
    is_crossed = given.sides.lower.values > given.sides.upper.values
    if (is_crossed & sides.lower.finite & sides.upper.finite & (weights[2] != 0)).any():
        return True
    dual = _DualCheck(problem, np.zeros_like(problem.barred, dtype=np.int64), weights)
    pairs = [
        (dual.potentials, given.supply),
        (-dual.arc_prices, given.capacity.values),
        (dual.side_prices, dual.priced_bounds(given.sides.lower, given.sides.upper)),
        *([] if given.lower is None else [(dual.reduced, given.lower)]),
    ]
    bound = sum(_inner(*pair) for pair in pairs)
    size = sum(_inner(abs(left), abs(right)) for left, right in pairs)
    return not dual.faults() and bool(bound > numbers.share(2.0**-51, size))
