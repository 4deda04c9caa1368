"""Lower bounds are shipped first, which leaves a problem without any."""

from dataclasses import replace

import numpy as np

from .._inputs.arithmetic import INT64_MAX, is_float, is_infinite, sums_by, total
from .._inputs.cells import Cells, read_cells
from .._types import Array, Data
from .certificate import BoundConflict, Cut, infeasible
from .problem import Problem, select
from .task import Shipments


def check_routes_are_open(problem: Problem, lower: Data) -> None:
    """A matrix `lower`, as the user gave it, must not ask for anything on a forbidden route.

    One number for all routes speaks of the allowed ones alone.
    """
    if problem.lower is None or problem.lower.ndim == 0 or not isinstance(problem.cost, Cells):
        return
    given = read_cells(lower, "lower", problem.shape, problem.labels)
    flat = np.flatnonzero(given.values)
    rows, columns = given.coordinates(flat)
    closed = np.flatnonzero(is_infinite(problem.routes_at(rows, columns).cost))
    if len(closed):
        row, column, amount = (a[closed[0]] for a in (rows, columns, given.values.flat[flat]))
        raise infeasible(BoundConflict(int(row), int(column), amount, problem))


def ship_lower_bounds(problem: Problem) -> tuple[Shipments, Problem]:
    """What the lower bounds ship, and the problem that remains."""
    assert problem.lower is not None
    forced = _forced_shipments(problem)
    nobody = np.zeros(0, dtype=np.int64)
    remaining: list[Array] = []
    for margin, lines in [(problem.supply, forced.rows), (problem.demand, forced.columns)]:
        left = margin - sums_by(lines, forced.amounts, len(margin))
        noise = margin * problem.rounding if problem.rounding else 0
        overdrawn = np.flatnonzero(left < -noise)[:1]
        if len(overdrawn) and not remaining:
            raise infeasible(Cut("demand", overdrawn, nobody, problem))
        if len(overdrawn):
            raise infeasible(Cut("supply", nobody, overdrawn, problem))
        remaining.append(np.where(left > noise, left, 0))
    supply, demand = remaining
    capacity = None if problem.capacity is None else _room(problem.capacity, problem.lower)
    return forced, replace(problem, supply=supply, demand=demand, capacity=capacity, lower=None)


def _room(capacity: Array, lower: Array) -> Array:
    if capacity.dtype.kind != "O":
        return np.asarray(capacity - lower)
    endless = is_infinite(capacity)
    return np.where(endless, capacity, np.where(endless, 0, capacity) - lower)


def _forced_shipments(problem: Problem) -> Shipments:
    assert problem.lower is not None
    nobody = np.zeros(0, dtype=np.int64)
    blocks = [(nobody, nobody, np.zeros(0, dtype=problem.lower.dtype))]
    for routes in problem.all_routes():
        assert routes.lower is not None
        forced = np.broadcast_to(routes.lower > 0, routes.cost.shape)
        rows, columns, lower = (
            select(a, forced) for a in (routes.rows, routes.columns, routes.lower)
        )
        if routes.capacity is not None:
            for k in np.flatnonzero(lower > select(routes.capacity, forced))[:1]:
                raise infeasible(BoundConflict(int(rows[k]), int(columns[k]), lower[k], problem))
        blocks.append((rows, columns, lower))
    rows, columns, amounts = map(np.concatenate, zip(*blocks, strict=True))
    if not is_float(amounts) and total(amounts) > INT64_MAX:
        amounts = amounts.astype(object)
    return Shipments(rows, columns, amounts)


def merged(first: Shipments, second: Shipments, width: int) -> Shipments:
    cells = np.concatenate([s.rows * width + s.columns for s in (first, second)])
    distinct, index = np.unique(cells, return_inverse=True)
    amounts = sums_by(index, np.concatenate([first.amounts, second.amounts]), len(distinct))
    return Shipments(*np.divmod(distinct, max(width, 1)), amounts)
