"""From a kernel's answer to a solution: its kinds of number, its objective and its bound."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from .._errors import InputError
from .._inputs.arithmetic import as_floats, as_fractions, dot, fraction, is_float, narrowed, objects
from .._types import Array
from .network import Answer, flow_cost, net_outflow, row_levels
from .problem import Problem
from .solution import FlowSolution


def is_whole(array: Array) -> bool:
    return array.dtype.kind == "i" or bool((array % 1 == 0).all())


def wrap(given: Problem, problem: Problem, answer: Answer) -> FlowSolution:
    """`problem` is `given` in the arithmetic of the answer's potentials."""
    is_proved = True
    if answer.potentials is None:
        problem = given.converted(as_fractions) if given.is_exact else problem
        answer, is_proved = _with_plain_prices(problem, answer)
    assert answer.potentials is not None and answer.prices is not None
    whole_flow = given.has_whole_flow and is_whole(answer.flow)
    whole_costs = given.has_whole_flow and not is_float(given.cost)
    flow = _as_result(given, answer.flow, whole_flow)
    potentials, prices = (
        _as_result(given, x, whole_costs) for x in (answer.potentials, answer.prices)
    )
    objective = bound = _as_figure(given, flow_cost(given if whole_flow else problem, flow), flow)
    if answer.status == "stopped":
        proved = _as_figure(given, _dual_objective(problem, potentials, prices), flow)
        bound = min(proved, objective) if is_proved else -math.inf
    arcs = len(given.tails)
    status: Literal["optimal", "stopped"] = "optimal" if bound == objective else "stopped"
    return FlowSolution(
        status, objective, bound, flow, potentials, prices[:arcs], 0 - prices[arcs:], given
    )


def _as_result(given: Problem, array: Array, is_whole: bool) -> Array:
    if given.is_exact:
        return as_fractions(array)
    if not is_whole:
        return as_floats(array, "the answer") + 0.0  # Which makes 0.0 of -0.0.
    if array.dtype.kind == "O":
        return narrowed(objects(map(int, array.flat), array.shape))
    return array.astype(np.int64, copy=False)


def _as_figure(given: Problem, value: Any, flow: Array) -> Any:
    if given.is_exact:
        return fraction(value)
    if not (is_float(flow) or is_float(given.cost)):
        return int(value)
    if not math.isfinite(figure := as_floats(np.array(value), "the answer").item()):
        raise InputError("the objective would overflow a float: use smaller units, or exact=True")
    return figure


def _with_plain_prices(problem: Problem, answer: Answer) -> tuple[Answer, bool]:
    """Prices that only cancel the negative costs, and whether there are capacities to bear them."""
    tolls = 0 - problem.cost.min(axis=0, initial=0)
    is_proved = bool(problem.capacity.finite[tolls != 0].all())
    prices = np.zeros(len(tolls) + len(problem.sides), dtype=tolls.dtype)
    prices[: len(tolls)] = np.where(problem.capacity.finite, tolls, 0)
    potentials = np.zeros(problem.supply.shape, dtype=tolls.dtype)
    return replace(answer, potentials=potentials, prices=prices), is_proved


def _dual_objective(problem: Problem, potentials: Array, prices: Array) -> Any:
    sides, arcs = problem.sides, len(problem.tails)
    side_limits = np.where(prices[arcs:] > 0, sides.upper.values, sides.lower.values)
    bound = dot(potentials.ravel(), problem.supply.ravel())
    bound -= dot(prices[:arcs], problem.capacity.values) + dot(prices[arcs:], side_limits)
    if (lower := problem.lower) is not None:
        bound += flow_cost(problem, lower) + dot(prices, row_levels(problem, lower, sides.weights))
        bound -= dot(potentials.ravel(), net_outflow(problem, lower).ravel())
    return bound
