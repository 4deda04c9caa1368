"""Transport in the least time. The twin of `rust/core/src/bottleneck`, which explains the method.

Bisection over the times, with a maximum flow for each trial, and then a least-cost flow in which
the slowest routes cost 1 and the others 0.
"""

from typing import Any, Literal

import numpy as np

from ..._bottleneck.task import Answer, Reach, Task
from ..._run import OutOfTime, Run
from ..._types import Array
from .flow import Flow

__all__ = ["solve"]

#: No path has more slow routes than lines. Floats may need a climb for each side's rounding.
_RISES_PER_LINE = 3


def solve(task: Task, run: Run) -> Answer:
    search = _Search(task, run)
    status: Literal["optimal", "stopped", "infeasible"]
    try:
        least_time = search.find_least_time()
        if least_time is not None:
            search.spare_the_slowest(least_time)
        status = "infeasible" if search.plan is None else "optimal"
    except OutOfTime:
        if search.plan is None:
            raise
        status = "stopped"
    plan = search.plan or search.flow.shipments()
    return Answer(status, plan, search.too_short, search.reach, search.potentials)


class _Search:
    """Holds the best plan and the best proof so far."""

    def __init__(self, task: Task, run: Run) -> None:
        times = task.times.values.ravel()
        is_usable = np.isfinite(times) & (task.capacity is None or task.capacity > 0)
        usable = np.flatnonzero(is_usable)
        self.times, (self.rows, self.columns) = times[usable], task.times.coordinates(usable)
        self.capacity = None
        if task.capacity is not None:
            self.capacity = np.broadcast_to(task.capacity, times.shape)[usable]
        self.run, self.flow = run, Flow(task, run)
        self.plan: tuple[Array, Array, Array] | None = None
        self.reach: Reach | None = None
        self.too_short: Any = None
        self.potentials = np.zeros(len(task.supply), int), np.zeros(len(task.demand), int)

    def find_least_time(self) -> Any:
        """None if no time is long enough, or if no route is needed."""
        if self._is_enough(np.zeros(len(self.times), dtype=bool)):
            return None
        candidates = np.unique(self.times).tolist()
        low, high, trials = 0, len(candidates), 0
        while low < high:
            middle = (low + high) // 2
            if self._is_enough(self.times <= candidates[middle]):
                high = middle
            else:
                low, self.too_short = middle + 1, candidates[middle]
            trials += 1
            self.run.report("times tried", trials)
        return candidates[high] if high < len(candidates) else None

    def spare_the_slowest(self, time: Any) -> None:
        """Flow moves only where the cost is the row's potential less the column's."""
        by_row, by_column = (np.zeros_like(potentials) for potentials in self.potentials)
        self._admit(self.times < time)
        self.flow.take_back_the_rest()
        for rise in range(_RISES_PER_LINE * (len(by_row) + len(by_column))):
            plan, reach = self.flow.complete(keep_eased=True)
            if reach is None:
                self.plan, self.potentials = plan, (by_row, by_column)
                return
            by_row += reach[1]
            by_column += reach[2]
            difference = by_row[self.rows] - by_column[self.columns]
            self._admit((self.times <= time) & (difference == (self.times == time)))
            self.run.report("slowest routes", rise + 1)

    def _is_enough(self, routes: Array) -> bool:
        self._admit(routes)
        self.flow.take_back_the_rest()
        plan, reach = self.flow.complete()
        if reach is None:
            self.plan = plan
        else:
            self.reach = reach
        return reach is None

    def _admit(self, routes: Array) -> None:
        capacity = None if self.capacity is None else self.capacity[routes]
        self.flow.admit(self.rows[routes], self.columns[routes], capacity)
