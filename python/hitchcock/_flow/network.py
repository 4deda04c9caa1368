"""The problem as the kernels take it: in one arithmetic, with lower bounds shifted to zero."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._inputs.arithmetic import approximate, as_fractions, dot, is_float, sums_by
from .._types import Array
from .problem import Limits, Problem


@dataclass(frozen=True, eq=False)
class Network:
    """A *row* is an arc's total load or, after those, a side constraint's sum.

    `supply`, `cost` and `barred` have a row for each commodity.
    """

    tails: Array
    heads: Array
    supply: Array
    cost: Array
    barred: Array
    side_variables: Array
    side_rows: Array
    side_weights: Array
    row_lower: Limits
    row_upper: Limits
    #: What the rounding of the input may leave unbalanced, for each commodity and each row.
    supply_rounding: Array
    row_rounding: Array
    #: The cost of the lower bounds, which is added to the figures reported as progress.
    fixed_cost: float


@dataclass(frozen=True, eq=False)
class Answer:
    """A kernel's answer. `potentials` and `prices` are None if no bound was proved.

    The prices, one for each row, are positive at an upper limit and negative at a lower one.
    """

    status: str
    flow: Array
    potentials: Array | None = None
    prices: Array | None = None

    @staticmethod
    def of(network: Network, outcome: tuple[str, Array, Array, Array]) -> Answer:
        status, flow, potentials, prices = outcome
        flow = flow.reshape(network.cost.shape)
        if potentials.size < network.supply.size or prices.size < len(network.row_rounding):
            return Answer(status, flow)
        return Answer(status, flow, potentials.reshape(network.supply.shape), prices)


def net_outflow(problem: Problem, flow: Array) -> Array:
    """For each commodity and node."""
    commodities, arcs = np.nonzero(flow)
    amounts, first = flow[commodities, arcs], commodities * problem.supply.shape[1]
    sent, taken = (
        sums_by(first + ends[arcs], amounts, problem.supply.size)
        for ends in (problem.tails, problem.heads)
    )
    return (sent - taken).reshape(problem.supply.shape)


def row_levels(problem: Problem, flow: Array, weights: Array) -> Array:
    sides = problem.sides
    sums = sums_by(sides.rows, weights * flow.ravel()[sides.variables], len(sides))
    return np.concatenate([flow.sum(axis=0), sums])


def flow_cost(problem: Problem, flow: Array) -> Any:
    used = np.flatnonzero(flow != 0)
    return dot(problem.cost.ravel()[used % max(problem.cost.size, 1)], flow.ravel()[used])


def row_scales(problem: Problem) -> Array | None:
    """In floats, the power of two that brings each row's largest weight near to 1."""
    sides = problem.sides
    if not (len(sides) and is_float(sides.weights)):
        return None
    largest = np.zeros(len(sides))
    np.maximum.at(largest, sides.rows, abs(sides.weights))
    return np.concatenate([np.ones(len(problem.tails)), np.ldexp(1.0, -np.frexp(largest)[1])])


def allowance(rounding: float, terms: int) -> float:
    """The share of a sum's terms by which the rounding of the input may have moved it."""
    is_narrow = rounding > 2.0**-52
    return rounding * (1 if is_narrow else 4 + math.log2(terms + 1) + terms**0.5)


def standard_form(problem: Problem, scales: Array | None) -> Network:
    """`problem` has all its numbers in one arithmetic. Its rows are multiplied by `scales`."""
    sides, (commodities, arcs) = problem.sides, problem.flow_shape
    supply, fixed_cost = problem.supply, 0.0
    upper = np.concatenate([problem.capacity.values, sides.upper.values])
    lower = np.concatenate([np.zeros(arcs, dtype=upper.dtype), sides.lower.values])
    has_upper = np.concatenate([problem.capacity.finite, sides.upper.finite])
    has_lower = np.concatenate([np.zeros(arcs, dtype=bool), sides.lower.finite])
    supply_rounding, row_rounding = _roundings(problem)
    if problem.lower is not None:
        supply = supply - net_outflow(problem, problem.lower)
        fixed = row_levels(problem, problem.lower, sides.weights)
        upper, lower = np.where(has_upper, upper - fixed, 0), np.where(has_lower, lower - fixed, 0)
        upper[:arcs] = np.where(
            upper[:arcs] < -row_rounding[:arcs], upper[:arcs], upper[:arcs].clip(0)
        )
        fixed_cost = approximate(flow_cost(problem, problem.lower))
    weights = sides.weights
    if scales is not None:
        upper, lower, row_rounding = upper * scales, lower * scales, row_rounding * scales
        weights = weights * scales[arcs + sides.rows]
    return Network(
        tails=problem.tails,
        heads=problem.heads,
        supply=_balanced(supply) if problem.rounding else supply,
        cost=np.broadcast_to(problem.cost, (commodities, arcs)),
        barred=np.broadcast_to(problem.barred, (commodities, arcs)),
        side_variables=sides.variables,
        side_rows=arcs + sides.rows,
        side_weights=weights,
        row_lower=Limits(lower, has_lower),
        row_upper=Limits(upper, has_upper),
        supply_rounding=supply_rounding,
        row_rounding=row_rounding,
        fixed_cost=fixed_cost,
    )


def _roundings(problem: Problem) -> tuple[Array, Array]:
    dtype, sides = problem.supply.dtype, problem.sides
    rows = np.zeros(len(problem.tails) + len(sides), dtype=dtype)
    if not problem.rounding:
        return np.zeros(len(problem.supply), dtype=dtype), rows
    share = np.array([allowance(problem.rounding, problem.supply.shape[1])])
    share = share if is_float(problem.supply) else as_fractions(share)
    masses = abs(problem.supply).sum(axis=1)
    if problem.lower is not None:
        masses = masses + 2 * abs(problem.lower).sum(axis=1)
        rows = share * row_levels(problem, abs(problem.lower), abs(sides.weights))
    limits = np.maximum(abs(sides.lower.values), abs(sides.upper.values))
    is_equation = sides.lower.values == sides.upper.values
    rows[len(problem.tails) :] += share * np.where(is_equation, limits, 0)
    return share * masses, rows


def _balanced(supply: Array) -> Array:
    """What rounding has left over goes to each commodity's largest entry, which feels it least."""
    supply = supply.copy()
    if supply.size:
        supply[np.arange(len(supply)), abs(supply).argmax(axis=1)] -= supply.sum(axis=1)
    return supply
