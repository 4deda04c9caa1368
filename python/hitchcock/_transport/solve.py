"""Least-cost transport: the public calls."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

import numpy as np

from .._errors import InputError
from .._inputs.arithmetic import (
    approximate,
    dot,
    greatest,
    is_float,
    largest_magnitude,
    least,
    total,
)
from .._inputs.cells import read_cells
from .._inputs.labels import Labels
from .._results.plan import Plan
from .._run import ProgressOption, Run
from .._types import Array, Data
from .certificate import infeasible, plainest_cut
from .lower_bounds import check_routes_are_open, merged, ship_lower_bounds
from .precision import find_answer
from .problem import Problem, read_problem
from .solution import TransportSolution
from .task import Answer, Shipments, Start
from .verify import dual_bound

_SPECK = 2.0**-46


def solve_transport(
    supply: Data,
    demand: Data,
    cost: Data,
    *,
    capacity: Data = None,
    lower: Data = None,
    unbalanced: bool = False,
    maximize: bool = False,
    start: TransportSolution | None = None,
    method: str = "auto",
    backend: str | None = None,
    exact: bool = False,
    time_limit: float | None = None,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> TransportSolution:
    """The cheapest plan that ships `supply` to `demand`.

    `cost` has a row for each source: an array, a DataFrame, a SciPy sparse array or `Distances`.
    `inf`, or a cell that a sparse array does not store, forbids a route. `capacity` and `lower`
    bound the cells, each as one number or a matrix. With `unbalanced`, the totals may differ and
    the smaller is shipped. `start` is an earlier solution of the same shape. `method="lurie"`
    runs Lur'e's method of conditionally optimal plans.
    """
    with Run(
        method=method,
        paper_method="lurie",
        backend=backend,
        time_limit=time_limit,
        threads=threads,
        progress=progress,
    ) as run:
        bounds = {"capacity": capacity, "lower": lower}
        with run.preparing():
            problem = read_problem(
                supply,
                demand,
                cost,
                bounds,
                unbalanced=unbalanced,
                maximize=maximize,
                exact=exact,
                # The engine reads each cost anyway, and one more pass would be a tenth of its time.
                trust_float_costs=(run.backend, run.method) == ("rust", "auto")
                and capacity is lower is None,
            )
            check_routes_are_open(problem, lower)
        return _solve(problem, None if start is None else _read_start(start, problem), run)


def solve_assignment(
    cost: Data,
    *,
    maximize: bool = False,
    start: TransportSolution | None = None,
    method: str = "auto",
    backend: str | None = None,
    exact: bool = False,
    time_limit: float | None = None,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> TransportSolution:
    """The cheapest matching that covers every row or every column, whichever are fewer.

    Row `plan.rows[k]` is matched with column `plan.columns[k]`.
    """
    shape: Any = getattr(cost, "shape", ())
    if len(shape) != 2:
        shape = read_cells(cost, "cost", None, Labels.of(None, None, cost=cost)).shape
    return solve_transport(
        np.ones(shape[0], dtype=np.int64),
        np.ones(shape[1], dtype=np.int64),
        cost,
        unbalanced=True,
        maximize=maximize,
        start=start,
        method=method,
        backend=backend,
        exact=exact,
        time_limit=time_limit,
        threads=threads,
        progress=progress,
    )


def _read_start(start: Any, problem: Problem) -> Start:
    if not isinstance(start, TransportSolution):
        raise InputError(f"start is a {type(start).__name__}: give an earlier solution, or None")
    plan = start.plan
    if plan.shape != problem.shape:
        raise InputError(f"start has shape {plan.shape}, but this problem has {problem.shape}")
    amounts, u, v = (
        np.array([*map(approximate, array)]) if array.dtype.kind == "O" else array.astype(float)
        for array in (plan.amounts, start._row_potentials, start._column_potentials)
    )
    if problem.lower is not None:
        lower = problem.routes_at(plan.rows, plan.columns).lower
        amounts = amounts if lower is None else amounts - lower.astype(float)
    sign = -1 if problem.maximize else 1
    return Start(plan.rows, plan.columns, amounts, sign * u, sign * v)


def _solve(problem: Problem, start: Start | None, run: Run) -> TransportSolution:
    with run.preparing():
        forced, rest = (None, problem) if problem.lower is None else ship_lower_bounds(problem)
    shipped = total(problem.supply if problem.surplus <= 0 else problem.demand)
    # Beside the rounding of the input there is that of taking each line's mass off another's.
    share = 2 * problem.rounding + sum(problem.shape) * 2.0**-51
    dust = share * shipped if problem.rounding else 0.0
    answer = find_answer(rest, dust, start, run)
    if answer.status == "infeasible":
        raise infeasible(plainest_cut(problem, answer.by_row, answer.by_column))
    shipments = _without_specks(answer.shipments, problem, shipped)
    if forced is not None:
        shipments = merged(forced, shipments, problem.shape[1])
    routes = problem.routes_at(shipments.rows, shipments.columns)
    if is_float(shipments.amounts) and routes.capacity is not None:
        shipments = shipments._replace(amounts=np.minimum(shipments.amounts, routes.capacity))
    objective = _as_result(dot(routes.cost, shipments.amounts), problem)
    u, v = _normalised_potentials(rest, answer)
    plan = Plan(*shipments, problem.shape, problem.labels)
    if answer.status == "optimal":
        return TransportSolution("optimal", objective, objective, plan, u, v, problem)
    if problem.capacity is None and problem.lower is None:
        bound = dot(problem.supply, u) + dot(problem.demand, v)
    else:
        bound, _ = dual_bound(problem, u, v)
    return TransportSolution("stopped", objective, _as_result(bound, problem), plan, u, v, problem)


def _without_specks(shipments: Shipments, problem: Problem, shipped: Any) -> Shipments:
    """Drop what is only the rounding of float masses, such as 0.1 + 0.2 − 0.3."""
    rows, columns, amounts = shipments
    if not (is_float(amounts) and len(amounts) and least(amounts) <= _SPECK * shipped):
        return shipments
    real = amounts > _SPECK * np.minimum(problem.supply[rows], problem.demand[columns])
    return shipments if real.all() else Shipments(rows[real], columns[real], amounts[real])


def _as_result(value: Any, problem: Problem) -> Any:
    if isinstance(value, float) and not math.isfinite(value):
        raise InputError(
            "the objective would overflow a float: rescale cost or supply, or use exact=True"
        )
    return Fraction(value) if problem.exact else value


def _normalised_potentials(problem: Problem, answer: Answer) -> tuple[Array, Array]:
    """Potentials are fixed up to a shift, which is chosen so that spare mass is worth nothing.

    With equal totals it is as if supply could be left over: the dearest source has potential 0.
    """
    u, v = answer.by_row, answer.by_column
    if u.dtype.kind != v.dtype.kind or (
        u.dtype.kind == "i" and max(largest_magnitude(u), largest_magnitude(v)) >= 2**61
    ):
        u, v = u.astype(object), v.astype(object)
    spare, other, mass = (v, u, problem.demand) if problem.surplus < 0 else (u, v, problem.supply)
    active = spare if np.count_nonzero(mass) == len(mass) else spare[mass > 0]
    shift = greatest(active) if len(active) else spare.max(initial=0)
    # More mass could be left over, so it does no harm even at a line that has none.
    spare, other = np.minimum(spare - shift, shift * 0), other + shift
    u, v = (other, spare) if problem.surplus < 0 else (spare, other)
    return (0 - u, 0 - v) if problem.maximize else (u, v)
