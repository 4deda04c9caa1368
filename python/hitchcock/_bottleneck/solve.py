"""`solve_bottleneck`."""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

from .._inputs.arithmetic import (
    INT64_MAX,
    common_denominator,
    descending_order,
    is_float,
    is_infinite,
    plain,
    scaled,
    total,
    unscaled,
)
from .._inputs.cells import Cells
from .._results.plan import Plan
from .._run import ProgressOption, Run, paced
from .._transport.certificate import Cut, infeasible, plainest_cut
from .._transport.problem import Problem, read_problem
from .._types import Array, Data
from .solution import BottleneckSolution
from .task import Answer, Reach, Task

#: A float line may be missed by at least this share of itself, which the solver's sums may lose.
_LEAST_ROUNDING = 2.0**-43
#: A float shipment below this share of both its lines is what is left of 0.1 + 0.2 − 0.3.
_DUST = 2.0**-50


def solve_bottleneck(
    supply: Data,
    demand: Data,
    time: Data,
    *,
    capacity: Data = None,
    unbalanced: bool = False,
    method: str = "auto",
    backend: str | None = None,
    exact: bool = False,
    time_limit: float | None = None,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> BottleneckSolution:
    """The plan whose slowest route is fastest, and that sends the least by routes that slow.

    `time` has a row for each source, and does not depend on the amount shipped. `inf`, or a cell
    that a sparse array does not store, forbids a route. `capacity` bounds the cells, as one number
    or a matrix. With `unbalanced`, the totals may differ and the smaller is shipped.
    """
    with Run(
        method=method, backend=backend, time_limit=time_limit, threads=threads, progress=progress
    ) as run:
        with run.preparing():
            problem = read_problem(
                supply,
                demand,
                time,
                {"capacity": capacity},
                unbalanced=unbalanced,
                maximize=False,
                exact=exact,
                cost_name="time",
            )
            problem = replace(problem, cost=_as_cells(problem))
            task, denominator = _task(problem)
        answer: Answer = run.kernels("bottleneck").solve(task, run)
    if answer.status == "infeasible":
        assert answer.reach is not None
        raise infeasible(_readable_cut(problem, answer.reach))
    plan = _plan(problem, answer, denominator)
    used = problem.routes_at(plan.rows, plan.columns).cost
    objective = _as_time(used.max() if len(used) else 0, problem)
    bound = objective if answer.status == "optimal" else _next_time(problem, task, answer)
    cut = None if answer.reach is None else _cut(problem, answer.reach)
    prices = _prices(problem, answer)
    return BottleneckSolution(answer.status, objective, bound, plan, problem, cut, prices)


def _as_cells(problem: Problem) -> Cells:
    if isinstance(problem.cost, Cells):
        return problem.cost
    dtype = np.int64 if problem.has_whole_costs else float
    return Cells(problem.shape, np.asarray(problem.cost, dtype=dtype))


def _task(problem: Problem) -> tuple[Task, int]:
    """With the denominator that has made exact masses whole."""
    masses, denominator = [problem.supply, problem.demand], 1
    if problem.capacity is not None:
        masses.append(problem.capacity.ravel())
    if not is_float(problem.supply):
        # No cell exceeds the greatest supply, so an endless capacity becomes a number. Floats keep
        # theirs: a route at that bound could seem full while rounding leaves its source some dust.
        greatest = np.array([problem.supply.max(initial=0)], dtype=problem.supply.dtype)
        masses[2:] = [np.minimum(capacity, greatest) for capacity in masses[2:]]
        denominator = common_denominator(*masses)
        masses = [scaled(array, denominator) for array in masses]
        fits = max(total(masses[0]), total(masses[1])) <= INT64_MAX
        masses = [array.astype(np.int64 if fits else object, copy=False) for array in masses]
    supply, demand, *capacity = masses
    binding = bool(problem.surplus <= 0), bool(problem.surplus >= 0)
    rounding = max(problem.rounding, _LEAST_ROUNDING) if is_float(supply) else 0.0
    times = _machine_times(_as_cells(problem))
    return Task(supply, demand, times, next(iter(capacity), None), binding, rounding), denominator


def _machine_times(times: Cells) -> Cells:
    """Only the order of the times matters, so their ranks stand in for exact numbers."""
    if times.values.dtype.kind != "O":
        return times
    values = times.values.ravel()
    order = descending_order(values)
    is_less = [next_one < one for one, next_one in paced(pairwise(values[order]))]
    ranks = np.zeros(len(values))
    ranks[order[1:]] = -np.cumsum(is_less)
    return times.holding(np.where(is_infinite(values), math.inf, ranks).reshape(times.values.shape))


def _plan(problem: Problem, answer: Answer, denominator: int) -> Plan:
    rows, columns, amounts = answer.shipments
    dust: Any = 0
    if is_float(amounts):
        dust = _DUST * np.minimum(problem.supply[rows], problem.demand[columns])
    kept = np.flatnonzero(amounts > dust)
    kept = kept[np.argsort(rows[kept] * problem.shape[1] + columns[kept])]
    amounts = unscaled(amounts[kept], denominator) if problem.exact else amounts[kept]
    return Plan(rows[kept], columns[kept], amounts, problem.shape, problem.labels)


def _as_time(time: Any, problem: Problem) -> Any:
    if problem.exact:
        return Fraction(plain(time))
    return float(time) if is_float(_as_cells(problem).values) else plain(time)


def _next_time(problem: Problem, task: Task, answer: Answer) -> Any:
    """The least time of a route that has not been found too short."""
    times = _as_cells(problem).values
    if answer.too_short is not None:
        times = times[task.times.values > answer.too_short]
    return _as_time(times.min(), problem)


def _cut(problem: Problem, reach: Reach) -> Cut:
    side, *reached = reach
    rows, columns = (np.flatnonzero(mask == (side == "supply")) for mask in reached)
    return Cut(side, rows, columns, problem)


def _readable_cut(problem: Problem, reach: Reach) -> Cut:
    """In floats a light line can be starved without a visible loss on the other side."""
    plainest = plainest_cut(problem, reach[1], reach[2])
    return plainest if plainest.verify() else _cut(problem, reach)


def _prices(problem: Problem, answer: Answer) -> tuple[Array, Array]:
    """The potentials as derivatives of the slowest amount, with spare mass worth nothing."""
    by_row, by_column = answer.potentials
    shift = by_row.max(initial=0) if problem.surplus >= 0 else 0
    return by_row - shift, shift - by_column
