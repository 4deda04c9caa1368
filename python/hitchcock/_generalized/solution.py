"""The result of `solve_generalized`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._inputs.arithmetic import dot, is_infinite, sums_by
from .._results.plan import Plan
from .._results.solution import PricedSolution
from .._results.verification import Verification
from .._types import Array
from .engines import Answer, charges_at, cheapest_charges
from .problem import Problem
from .verify import Tolerance, check


@dataclass(frozen=True, eq=False, repr=False)
class GeneralizedSolution(PricedSolution):
    """`plan` holds the amounts delivered. A source gives up `usage` times as much."""

    _unused_supply: Array
    _problem: Problem

    @property
    def unused_supply(self) -> Any:
        return self._problem.labels.rows.attach(self._unused_supply)

    @property
    def unmet_demand(self) -> Any:
        """All zero, since every demand is met in full."""
        zeros = np.full_like(self._column_potentials, 0 * self._problem.unit)
        zeros.flags.writeable = False
        return self._problem.labels.columns.attach(zeros)

    def verify(self) -> Verification:
        return check(self, Tolerance.of(self._problem))


def solution_of(problem: Problem, answer: Answer) -> GeneralizedSolution:
    """Any verdict but "optimal" gives a stopped solution. The answer is taken on trust."""
    zero, is_optimal = 0 * problem.unit, answer.verdict == "optimal"
    shipped = answer.amounts > 0
    cells, amounts = answer.cells[shipped], answer.amounts[shipped]
    rows, columns = problem.cost.coordinates(cells)
    cost, usage, _ = problem.at(cells)
    prices, values = answer.row_prices, _column_prices(problem, answer)
    unused = np.maximum(problem.supply - sums_by(rows, usage * amounts, len(prices)), zero)
    objective = zero + dot(cost, amounts)
    if is_optimal:
        unused[prices > 0] = zero
    return GeneralizedSolution(
        "optimal" if is_optimal else "stopped",
        objective,
        objective if is_optimal else _dual_bound(problem, prices, values),
        Plan(rows, columns, amounts, problem.cost.shape, problem.labels),
        zero - problem.sign * prices,
        zero + problem.sign * values,
        unused,
        problem,
    )


def _column_prices(problem: Problem, answer: Answer) -> Array:
    """Kernels pass over columns without demand, and one that stopped may have prices too high."""
    values, is_idle = answer.column_prices, problem.demand == 0
    doubtful = is_idle | (answer.verdict != "optimal")
    if not doubtful.any():
        return values
    cheapest = cheapest_charges(problem, problem.sign, answer.row_prices, doubtful)
    idle_values = np.where(is_infinite(cheapest), 0 * problem.unit, cheapest)
    return np.where(is_idle, idle_values, np.minimum(values, cheapest))


def _dual_bound(problem: Problem, prices: Array, values: Array) -> float:
    """Only a cell too narrow for its column's demand can still be charged less than its value."""
    bound = dot(values, problem.demand) - dot(prices, problem.supply)
    if not is_infinite(problem.capacity).all():
        for cells in problem.open_cells(problem.demand > 0):
            columns, charges, capacity = charges_at(problem, problem.sign, prices, cells)
            most = np.minimum(capacity, problem.demand[columns])
            bound -= dot(np.maximum(values[columns] - charges, 0), most)
    return problem.sign * bound
