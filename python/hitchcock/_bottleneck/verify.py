"""The proof of a bottleneck plan, from the original input and without the solvers.

No smaller time is feasible if a cut shows that the faster routes cannot carry the plan. The amount
on the slowest routes is least if the plan is a cheapest one where those cost 1, faster ones cost 0
and slower ones are forbidden. Both are checks of least-cost transport.
"""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from .._inputs.cells import Cells
from .._results.verification import Verification
from .._transport.problem import Problem
from .._types import Array
from .._words import number

if TYPE_CHECKING:
    from .solution import BottleneckSolution


def verify(solution: BottleneckSolution) -> Verification:
    problem, plan, time = solution._problem, solution.plan, solution.objective
    assert isinstance(problem.cost, Cells)
    times = problem.cost.values
    no_slower = _restricted(problem, times <= time, costs=times == time)
    amount = solution._as_transport(no_slower).verify()

    used = problem.routes_at(plan.rows, plan.columns).cost
    gap = []
    if time != (slowest := used.max() if len(used) else 0):
        gap.append(f"the slowest route used takes {number(slowest)}, not {number(time)}")
    if solution.bound != time:
        gap.append(f"no time below {number(solution.bound)} is feasible, but one above it may be")
    dual = []
    if len(used):
        faster = _restricted(problem, times < solution.bound, costs=np.zeros(times.shape, bool))
        if solution._cut is None or not replace(solution._cut, _problem=faster).verify():
            dual.append(f"no cut shows that a time below {number(solution.bound)} is infeasible")
    return Verification(
        amount.feasible,
        amount.dual_feasible and not dual,
        amount.gap_closed and not gap,
        (*dual, *gap, *(f"within the time {number(time)}, {fault}" for fault in amount.faults)),
    )


def _restricted(problem: Problem, allowed: Array, costs: Array) -> Problem:
    """The problem on the `allowed` routes alone, at a cost of 1 where `costs` is true."""
    assert isinstance(problem.cost, Cells)
    cells = problem.cost.holding(costs).keeping(allowed)
    capacity = problem.capacity
    if capacity is not None and capacity.ndim:
        capacity = capacity[allowed]
    return replace(problem, cost=cells.holding(cells.values.astype(np.int64)), capacity=capacity)
