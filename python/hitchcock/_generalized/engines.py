"""One run of a kernel, in floats or in fractions, and the prices that it leaves open."""

import math
from fractions import Fraction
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
    elif problem.exact:
        capacity = np.where(endless, 2 * problem.demand.max(initial=0), problem.capacity)
    tables = (problem.supply, problem.demand, cost.values, problem.usage, capacity)
    sparsity = (cost.starts, cost.columns) if cost.is_sparse else None
    return run.kernels("generalized").simplex(tables, sparsity, problem.maximize, exact, run)


def _trius(problem: Problem, exact: bool, run: Run) -> tuple[str, Array, Array, Array]:
    def converted(array: Array) -> Array:
        run.tick()
        return as_fractions(array) if exact and not problem.exact else array.astype(dtype)

    dtype = object if exact else np.float64
    is_open = ~is_infinite(problem.cost.values) & (problem.capacity > 0)
    cells = np.flatnonzero(is_open)
    cells = cells[(problem.demand > 0)[problem.cost.coordinates(cells)[1]]]
    rows, columns = (index.astype(np.int64) for index in problem.cost.coordinates(cells))
    supply, demand = converted(problem.supply), converted(problem.demand)
    cost, usage, capacity = map(converted, problem.at(cells))
    # No cell reaches twice its column's demand, so that can stand for no limit.
    routes = (rows, columns, problem.sign * cost, usage, np.minimum(capacity, 2 * demand[columns]))
    verdict, used, amounts, prices = run.kernels("generalized").trius(supply, demand, routes, run)
    return verdict, cells[used], amounts, prices


def cheapest_charges(problem: Problem, weight: int, row_prices: Array) -> Array:
    """Each column's least `weight` * cost + usage * row price, among cells that could meet all its
    demand. No sound price of the column is higher. It is infinite if there is no such cell.
    """
    cheapest = np.full(len(problem.demand), math.inf, dtype=row_prices.dtype)
    for block in problem.blocks():
        charges = block.cost * (Fraction(weight) if problem.exact else float(weight))
        charges += block.usage * row_prices[block.rows]
        wide = (block.capacity >= problem.demand[block.columns]) & (block.capacity > 0)
        charges = np.where(wide & ~is_infinite(block.cost), charges, math.inf)
        if problem.cost.is_sparse:
            np.minimum.at(cheapest, block.columns, charges)
        else:
            np.minimum(cheapest, charges.min(axis=0), out=cheapest)
    return cheapest
