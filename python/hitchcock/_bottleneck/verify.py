"""The proof of a bottleneck plan, from the original input and without the solvers.

No smaller time is feasible if a cut shows that the faster routes cannot carry the plan. The amount
on the slowest routes is least if the plan is a cheapest one where those cost 1, faster ones cost 0
and slower ones are forbidden. Both are checks of least-cost transport.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from .._inputs.arithmetic import is_infinite
from .._results.verification import Verification
from .._transport.problem import Problem, Routes
from .._types import Array, Scalar
from .._words import number

if TYPE_CHECKING:
    from .solution import BottleneckSolution


def verify(solution: BottleneckSolution) -> Verification:
    problem, plan, time = solution._problem, solution.plan, solution.objective
    no_slower = _Within(**vars(problem), time=time, is_fast_enough=operator.le)
    amount = solution._as_transport(no_slower).verify()

    used = problem.routes_at(plan.rows, plan.columns).cost
    gap = []
    if time != (slowest := used.max() if len(used) else 0):
        gap.append(f"the slowest route used takes {number(slowest)}, not {number(time)}")
    if solution.bound != time:
        gap.append(f"no time below {number(solution.bound)} is feasible, but one above it may be")
    dual = []
    if len(used):
        faster = _Within(**vars(problem), time=solution.bound, is_fast_enough=operator.lt)
        if solution._cut is None or not replace(solution._cut, _problem=faster).verify():
            dual.append(f"no cut shows that a time below {number(solution.bound)} is infeasible")
    return Verification(
        amount.feasible,
        amount.dual_feasible and not dual,
        amount.gap_closed and not gap,
        (*dual, *gap, *(f"within the time {number(time)}, {fault}" for fault in amount.faults)),
    )


@dataclass(frozen=True, eq=False)
class _Within(Problem):
    """The problem on the routes that are fast enough, at a cost of 1 on those that take `time`.

    The routes are restricted a block at a time, so the matrix is never copied.
    """

    time: Scalar
    is_fast_enough: Callable[[Array, Scalar], Array]

    def routes_at(self, rows: Array, columns: Array) -> Routes:
        routes = super().routes_at(rows, columns)
        allowed = self.is_fast_enough(routes.cost, self.time) & ~is_infinite(routes.cost)
        cost = (routes.cost == self.time).astype(np.int64)
        return routes._replace(cost=cost if allowed.all() else np.where(allowed, cost, np.inf))

    def all_routes(self) -> Iterator[Routes]:
        for routes in super().all_routes():
            allowed = self.is_fast_enough(routes.cost, self.time)
            cost = (routes.cost == self.time).astype(np.int64)
            yield routes._replace(cost=cost).only(allowed)
