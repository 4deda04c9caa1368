"""Running a kernel in the cheapest arithmetic that gives the right answer.

Floats are tried first, for integers and rationals too: they hold integers exactly up to 2^53, and
the answer's potentials show whether that sufficed. Unbounded integers take over where it did not.
"""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np

from .._errors import InputError
from .._inputs import arithmetic
from .._inputs.arithmetic import (
    as_floats,
    as_fractions,
    is_float,
    is_infinite,
    largest_magnitude,
    total,
)
from .._inputs.cells import Cells, check_costs
from .._run import Run
from .._types import Array
from .distances import Distances
from .problem import Problem, with_exact_costs
from .task import FORBIDDING_COST, Answer, Start, Task

#: Below this, the kernels' tolerance on a reduced cost is less than 1.
_EXACT_POTENTIALS = 2.0**42
_EXACT_MASSES = 2**52
#: Beyond this, a route that the kernel took as forbidden might have been worth using.
_SAFE_POTENTIALS = FORBIDDING_COST / 4
_SHRINK = 2.0**-128
_FLOAT64_ROUNDING = 1e-10
#: A line with this share of the total makes a small float problem worth solving again exactly.
_LIGHT = 1e-7
_MOST_CELLS_REFINED = 2500


def find_answer(problem: Problem, dust: float, start: Start | None, run: Run) -> Answer:
    """For a problem without lower bounds. Amounts and potentials come in its own arithmetic."""
    if is_float(problem.supply):
        answer = _in_floats(problem, dust, start, run)
        return _refined(problem, answer, run) if _deserves_refining(problem, answer) else answer
    if problem.exact or problem.has_whole_costs:
        return _exactly(problem, start, run)
    if _fit_floats(problem):
        answer = _in_floats(problem, 0.0, start, run)
        answer = answer._replace(amounts=answer.amounts.astype(np.int64))
        return _refined(problem, answer, run) if _deserves_refining(problem, answer) else answer
    with run.preparing():
        problem = with_exact_costs(problem)
    answer = _exactly(problem, start, run)
    return _with_potentials(answer, lambda potentials: as_floats(potentials, "cost"))


def _deserves_refining(problem: Problem, answer: Answer) -> bool:
    """Floats are accurate beside the total, and may neglect a line that is very much lighter."""
    if answer.status != "optimal" or math.prod(problem.shape) > _MOST_CELLS_REFINED:
        return False
    masses = problem.supply.tolist() + problem.demand.tolist()
    return bool(min(filter(None, masses), default=0) < _LIGHT * sum(masses))


def _refined(problem: Problem, rough: Answer, run: Run) -> Answer:
    """The same problem in exact arithmetic, with the totals' rounding put on the heaviest line."""
    supply, demand = as_fractions(problem.supply), as_fractions(problem.demand)
    if not problem.surplus:
        demand[demand.argmax()] += total(supply) - total(demand)
    capacity = None if problem.capacity is None else as_fractions(problem.capacity)
    twin = replace(problem, supply=supply, demand=demand, capacity=capacity, exact=True)
    start = Start(rough.rows, rough.columns, rough.amounts.astype(float), *rough[-2:])
    answer = _exactly(with_exact_costs(twin), start, run)
    if answer.status != "optimal":
        return rough
    # Parts that balance only up to rounding are better left so than joined at any cost.
    lighter = np.minimum(supply[answer.rows], demand[answer.columns])
    if (answer.amounts < lighter * problem.rounding).any():
        return rough
    answer = answer._replace(amounts=answer.amounts.astype(rough.amounts.dtype))
    return _with_potentials(answer, lambda potentials: as_floats(potentials, "cost"))


def _call(task: Task, run: Run) -> Answer:
    return Answer(*getattr(run.kernels("transport"), run.method)(task, run))


def _with_potentials(answer: Answer, convert: Any) -> Answer:
    if answer.status == "infeasible":
        return answer
    return answer._replace(by_row=convert(answer.by_row), by_column=convert(answer.by_column))


def _imbalance(problem: Problem) -> int:
    return int(problem.surplus > 0) - int(problem.surplus < 0)


def _fit_floats(masses: Problem | Task) -> bool:
    return bool(max(total(masses.supply), total(masses.demand)) < _EXACT_MASSES)


def _largest_potential(answer: Answer) -> float:
    return float(max(largest_magnitude(answer.by_row), largest_magnitude(answer.by_column)))


def _in_floats(problem: Problem, dust: float, start: Start | None, run: Run) -> Answer:
    supply, demand = as_floats(problem.supply, "supply"), as_floats(problem.demand, "demand")
    if problem.rounding > _FLOAT64_ROUNDING and not problem.surplus and demand.any():
        demand = demand * (supply.sum() / demand.sum())  # Spreads a narrow dtype's rounding.
    if problem.surplus:
        # A mass such as 1e30 for "unlimited" would swallow what is taken from it.
        plenty = 2 * min(total(supply), total(demand))
        supply, demand = (np.minimum(m, plenty) if plenty else np.sign(m) for m in (supply, demand))
    cost, capacity = problem.cost, problem.capacity
    if isinstance(cost, Cells) and cost.values.dtype.kind == "O":
        cost = cost.holding(as_floats(cost.values, "cost"))
    if capacity is not None:
        capacity = as_floats(capacity, "capacity")
    task = Task(supply, demand, cost, problem.maximize, capacity, _imbalance(problem), dust, start)
    answer = _call(task, run)
    if answer.status in ("optimal", "stopped") and _largest_potential(answer) < _SAFE_POTENTIALS:
        return answer
    if isinstance(cost, Cells):
        check_costs(cost, "cost", problem.labels, maximize=problem.maximize)
        if _is_near_overflow(cost.values):
            answer = _call(task._replace(cost=cost.holding(cost.values * _SHRINK), start=None), run)
            if answer.status == "infeasible" or _largest_potential(answer) < 1e307 * _SHRINK:
                answer = _with_potentials(answer, lambda potentials: potentials / _SHRINK)
            else:
                answer = answer._replace(status="out of range")
    if answer.status == "out of range":
        raise InputError("cost is so large that prices would overflow: rescale, or use exact=True")
    return answer


def _is_near_overflow(costs: Array) -> bool:
    magnitude = np.abs(costs)
    return bool(((magnitude >= FORBIDDING_COST * 1e-12) & (magnitude < math.inf)).any())


def _exactly(problem: Problem, start: Start | None, run: Run) -> Answer:
    with run.preparing():
        task, mass_unit, cost_unit = _in_integers(problem)
    if start is not None:
        units = map(arithmetic.approximate, (mass_unit, cost_unit, cost_unit))
        with np.errstate(over="ignore", invalid="ignore"):
            # Whole, or the potentials found from them would not be.
            numbers = [np.rint(array * unit) for array, unit in zip(start[2:], units, strict=True)]
        task = task._replace(start=Start(start.rows, start.columns, *numbers))
    answer = _integers_through_floats(task, run)
    if not isinstance(answer, Answer):
        answer = _call(_unbounded(task, problem)._replace(start=answer), run)
        answer = _with_potentials(answer, arithmetic.narrowed)
        answer = answer._replace(amounts=arithmetic.narrowed(answer.amounts))
    if problem.exact and answer.status != "infeasible":
        answer = answer._replace(amounts=arithmetic.unscaled(answer.amounts, mass_unit))
    if problem.has_whole_costs:
        return answer
    return _with_potentials(answer, lambda potentials: arithmetic.unscaled(potentials, cost_unit))


def _in_integers(problem: Problem) -> tuple[Task, int, int]:
    """The task, with the factors by which its masses and its costs were multiplied."""
    supply, demand, capacity, cost = problem.supply, problem.demand, problem.capacity, problem.cost
    if capacity is not None and capacity.dtype.kind == "O":
        capacity = np.asarray(np.minimum(capacity, total(supply) + 1), dtype=object)
    cost_unit = 1
    if isinstance(cost, Cells) and cost.values.dtype.kind == "O":
        allowed = ~is_infinite(cost.values)
        if not allowed.all():
            cost = cost.keeping(allowed)
            capacity = capacity if capacity is None or capacity.ndim == 0 else capacity[allowed]
        cost_unit = arithmetic.common_denominator(cost.values)
        cost = cost.holding(arithmetic.scaled(cost.values, cost_unit))
    unit = arithmetic.common_denominator(supply, demand, *([] if capacity is None else [capacity]))
    supply, demand = arithmetic.scaled(supply, unit), arithmetic.scaled(demand, unit)
    capacity = None if capacity is None else arithmetic.scaled(capacity, unit)
    task = Task(supply, demand, cost, problem.maximize, capacity, _imbalance(problem), 0.0)
    return task, unit, cost_unit


def _integers_through_floats(task: Task, run: Run) -> Answer | Start | None:
    """The exact answer if floats can give it, and otherwise the best start that they offer."""
    arrays = [task.supply, task.demand, task.capacity, getattr(task.cost, "values", None)]
    if any(array is not None and array.dtype.kind == "O" for array in arrays):
        return task.start
    if not _fit_floats(task):
        return task.start
    answer = _call(_with_masses(task, np.float64), run)
    if answer.status == "infeasible":
        return answer
    if _largest_potential(answer) >= _EXACT_POTENTIALS:
        return Start(*answer[1:])
    answer = answer._replace(amounts=answer.amounts.astype(np.int64))
    return _with_potentials(answer, lambda potentials: potentials.astype(np.int64))


def _with_masses(task: Task, dtype: Any) -> Task:
    capacity = None if task.capacity is None else task.capacity.astype(dtype)
    supply, demand = task.supply.astype(dtype), task.demand.astype(dtype)
    return task._replace(supply=supply, demand=demand, capacity=capacity)


def _unbounded(task: Task, problem: Problem) -> Task:
    if isinstance(task.cost, Distances):
        task = task._replace(cost=Cells(problem.shape, np.asarray(task.cost, dtype=np.int64)))
    return _with_masses(task, object)
