"""One run of a kernel, in floats or in fractions, and the prices that it leaves open."""

import math
from typing import NamedTuple

import numpy as np

from .._inputs.arithmetic import approximate, as_fractions, is_infinite
from .._run import Run
from .._types import Array
from .problem import Problem


class Answer(NamedTuple):
    """A cell's reduced cost, in minimising, is cost + usage * row price - column price.

    `verdict` is "optimal", "stopped", "unsure", or "infeasible" with Farkas' weights for prices.
    """

    verdict: str
    cells: Array
    amounts: Array
    row_prices: Array
    column_prices: Array

    def rounded(self) -> "Answer":
        amounts, row_prices, column_prices = (
            np.array([approximate(value) for value in array], dtype=np.float64)
            for array in (self.amounts, self.row_prices, self.column_prices)
        )
        return Answer(self.verdict, self.cells, amounts, row_prices, column_prices)


def run_kernel(problem: Problem, exact: bool, run: Run) -> Answer:
    run.tick()
    engine = _trius if run.method == "trius" or run.backend == "python" else _simplex
    verdict, cells, amounts, prices = engine(problem, exact, run)
    prices, rows = as_fractions(prices) if exact else prices, len(problem.supply)
    return Answer(verdict, cells, amounts, prices[:rows], prices[rows:])


def _simplex(problem: Problem, exact: bool, run: Run) -> tuple[str, Array, Array, Array]:
    cost, endless = problem.cost, is_infinite(problem.capacity)
    capacity: Array | None = problem.capacity
    if endless.all():
        capacity = None
    elif problem.capacity.dtype.kind == "O":
        capacity = np.where(endless, 2 * problem.demand.max(initial=0), problem.capacity)
    tables = (problem.supply, problem.demand, cost.values, problem.usage, capacity)
    sparsity = (cost.starts, cost.columns) if cost.is_sparse else None
    return run.kernels("generalized").simplex(tables, sparsity, problem.maximize, exact, run)


def _trius(problem: Problem, exact: bool, run: Run) -> tuple[str, Array, Array, Array]:
    cells = np.concatenate([np.zeros(0, dtype=np.int64), *problem.open_cells(problem.demand > 0)])
    rows, columns = (
        index.astype(np.int64, copy=False) for index in problem.cost.coordinates(cells)
    )
    arrays = problem.supply, problem.demand, *problem.as_given(cells)
    with run.preparing():
        supply, demand, cost, usage, capacity = (
            as_fractions(array) if exact else np.ascontiguousarray(array, np.float64)
            for array in arrays
        )
    # No cell reaches twice its column's demand, so that can stand for no limit.
    routes = (rows, columns, problem.sign * cost, usage, np.minimum(capacity, 2 * demand[columns]))
    verdict, used, amounts, prices = run.kernels("generalized").trius(supply, demand, routes, run)
    return verdict, cells[used], amounts, prices


def charges_at(
    problem: Problem, weight: int, row_prices: Array, cells: Array
) -> tuple[Array, Array, Array]:
    """Each cell's column, its `weight` * cost + usage * row price, and its capacity."""
    rows, columns = problem.cost.coordinates(cells)
    cost, usage, capacity = problem.at(cells)
    return columns, problem.unit * weight * cost + usage * row_prices[rows], capacity


def cheapest_charges(problem: Problem, weight: int, row_prices: Array, wanted: Array) -> Array:
    """The least charge in each `wanted` column, among the cells that could meet all its demand.

    No sound price of the column is higher. Without such a cell it is infinite.
    """
    cheapest = np.full(len(problem.demand), math.inf, dtype=row_prices.dtype)
    for cells in problem.open_cells(wanted):
        columns, charges, capacity = charges_at(problem, weight, row_prices, cells)
        wide = np.asarray(capacity >= problem.demand[columns])
        np.minimum.at(cheapest, columns[wide], charges[wide])
    return cheapest
