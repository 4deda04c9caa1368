"""Checking a plan, its potentials and a proof of infeasibility against the input alone.

In floats each test is relative to the terms of its own row, column or cell, so that nothing small
can hide beside something large.
"""

from __future__ import annotations

import contextlib
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._inputs.arithmetic import dot, is_infinite, sums_by, total
from .._results.verification import Verification
from .._types import Array
from .._words import number
from .problem import Problem

if TYPE_CHECKING:
    from .solution import GeneralizedSolution

#: What working out one reduced cost in floats may be off by, as a share of its terms.
_EVALUATION = 2.0**-50
_WIDE_MARGIN = 1e-12
#: Prices between this and its inverse keep their precision as floats.
_TAME = 1e150


class Tolerance(NamedTuple):
    """`share` is allowed in each test. The gap may also be what margins off by `margins` cause."""

    share: float
    margins: float

    @staticmethod
    def of(problem: Problem) -> Tolerance:
        if problem.exact:
            return Tolerance(0, 0)
        return Tolerance(1e-9 + 8 * problem.rounding, 1e-12 + 8 * problem.rounding)


class Underpriced(NamedTuple):
    """The cells that cost less than their column's price, by `saving`, which is of `size` terms."""

    cells: Array
    saving: Array
    size: Array
    is_unlimited: Array
    most: Array  # What each can carry: no more than its capacity or its column's demand.


def underpriced(problem: Problem, weight: int, prices: Array, values: Array) -> Underpriced:
    """Where `weight` * cost + usage * the row's price is below the column's value."""
    factor, noise = weight * problem.unit, 0 if problem.exact else _EVALUATION
    if problem.exact:
        cells = _doubtful_cells(problem, weight, prices, values)
    else:
        cells = _cells_below(problem, weight, prices, values - noise * abs(values))
    rows, columns = problem.cost.coordinates(cells)
    cost, usage, capacity = problem.at(cells)
    cost, spent = factor * cost, usage * prices[rows]
    saving, size = values[columns] - (cost + spent), abs(cost) + abs(spent) + abs(values[columns])
    most = np.minimum(capacity, problem.demand[columns])
    real = np.asarray(saving > noise * size)
    return Underpriced(*(a[real] for a in (cells, saving, size, is_infinite(capacity), most)))


def _cells_below(problem: Problem, weight: int, prices: Array, bars: Array) -> Array:
    """Reckoned in floats. A forbidden cell comes to infinity or NaN, and is never below."""
    found = [np.zeros(0, dtype=np.int64)]
    for block in problem.blocks():
        cost, usage = (np.asarray(table, dtype=np.float64) for table in (block.cost, block.usage))
        charges = usage * prices[block.rows] + (cost if weight == 1 else weight * cost)
        found.append(block.first_cell + np.flatnonzero(charges < bars[block.columns]))
    return np.concatenate(found)


def _doubtful_cells(problem: Problem, weight: int, prices: Array, values: Array) -> Array:
    """Those that floats cannot clear by a wide margin: all, if the numbers are beyond floats."""
    if all(not price or 1 / _TAME < abs(price) < _TAME for price in (*prices, *values)):
        low, near = prices.astype(np.float64), values.astype(np.float64)
        low, high = low - _WIDE_MARGIN * abs(low), near + _WIDE_MARGIN * abs(near) + 1 / _TAME
        with contextlib.suppress(OverflowError):
            return _cells_below(problem, weight, low, high)
    return np.arange(problem.cost.values.size)


def check(solution: GeneralizedSolution, tolerance: Tolerance) -> Verification:
    problem, plan = solution._problem, solution.plan
    prices = -problem.sign * solution._row_potentials
    values = problem.sign * solution._column_potentials
    cells = problem.cost.positions(plan.rows, plan.columns)
    with np.errstate(all="ignore"):
        cheap = underpriced(problem, problem.sign, prices, values)
        dual = _dual_faults(problem, prices, values, cheap, tolerance.share)
        if (cells < 0).any() or is_infinite(cost := problem.at(cells)[0]).any():
            return Verification.of(["the plan uses a forbidden route"], dual, ["it has no cost"])
        bound = dot(values, problem.demand) - dot(prices, problem.supply)
        bound -= dot(cheap.saving, cheap.most)
        worth = dot(abs(values), problem.demand) + dot(abs(prices), problem.supply)
        slack = tolerance.share * total(abs(cost * plan.amounts)) + tolerance.margins * worth
        gap = _gap_faults(solution, dot(cost, plan.amounts), problem.sign * bound, slack)
        return Verification.of(_primal_faults(solution, cells, tolerance.share), dual, gap)


def _failing(holds: Any) -> list[int]:
    """The first place where a test does not hold, if any. No test holds for NaN."""
    return [] if np.all(holds) else [int(np.argmin(holds))]


def _primal_faults(solution: GeneralizedSolution, cells: Array, share: float) -> list[str]:
    problem, plan = solution._problem, solution.plan
    labels, supply, demand, amounts = problem.labels, problem.supply, problem.demand, plan.amounts
    _, usage, capacity = problem.at(cells)
    received = sums_by(plan.columns, amounts, len(demand))
    used = sums_by(plan.rows, usage * amounts, len(supply))
    unused = solution._unused_supply
    return [
        *[
            "the shipments are out of order, or repeat a route"
            for _ in _failing(np.diff(cells) > 0)
        ],
        *[
            f"route {labels.cell(plan.rows[k], plan.columns[k])} carries {number(amounts[k])}, "
            f"outside 0 to {number(capacity[k])}"
            for k in _failing((amounts >= 0) & (amounts * (1 - share) <= capacity))
        ],
        *[
            f"destination {labels.columns.name(j)} receives {number(received[j])} "
            f"of its {number(demand[j])}"
            for j in _failing(abs(received - demand) <= share * demand)
        ],
        *[
            f"source {labels.rows.name(i)} uses {number(used[i])} of its {number(supply[i])}, "
            f"and is said to keep {number(unused[i])}"
            for i in _failing((unused >= 0) & (abs(supply - used - unused) <= share * supply))
        ],
    ]


def _dual_faults(
    problem: Problem, prices: Array, values: Array, cheap: Underpriced, share: float
) -> list[str]:
    labels, place = problem.labels, problem.cost.place(problem.labels)
    return [
        *[
            f"the potential of source {labels.rows.name(i)} has the wrong sign or is not finite"
            for i in _failing((prices >= 0) & ~is_infinite(prices))
        ],
        *[
            f"the potential of destination {labels.columns.name(j)} is not finite"
            for j in _failing((values == values) & ~is_infinite(values))
        ],
        *[
            f"route {place(cheap.cells[k])} beats its potentials by {number(cheap.saving[k])}"
            for k in _failing(~cheap.is_unlimited | (cheap.saving <= share * cheap.size))
        ],
    ]


def _gap_faults(solution: GeneralizedSolution, objective: Any, bound: Any, slack: Any) -> list[str]:
    claims = [
        ("the plan comes to", objective, "the objective is given as", solution.objective),
        ("the potentials prove", bound, "the bound is given as", solution.bound),
        ("the plan comes to", objective, "the potentials prove", bound),
    ]
    return [
        f"{first} {number(one)}, but {second} {number(other)}"
        for first, one, second, other in claims
        if not abs(one - other) <= slack < np.inf
    ]


def shortage(problem: Problem, row_weights: Array, column_weights: Array) -> tuple[Any, Any, Any]:
    """The weighted supply that any plan needs, what there is, and the size of their terms."""
    with np.errstate(all="ignore"):
        cheap = underpriced(problem, 0, row_weights, column_weights)
        needed = dot(column_weights, problem.demand) - dot(cheap.saving, cheap.most)
        return needed, dot(row_weights, problem.supply), dot(abs(column_weights), problem.demand)
