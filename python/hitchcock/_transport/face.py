"""The face of all optimal plans, by complementary slackness.

Whatever the optimal potentials, a plan is optimal exactly when it differs from the one in hand only
on routes of zero reduced cost, and leaves mass over only at lines whose potential is zero. So the
plan is unique unless those routes close a cycle that it can move round: one scan of the costs, and
a search that is linear in the ties.

Floats decide up to rounding. A reduced cost is zero if it is tiny beside the potentials. Masses
that are small multiples of one amount, such as 0.1 or 1/3, are read as those multiples; other
masses are taken from the plan, without the dust that rounding leaves in it.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from .._inputs.arithmetic import fraction, is_float, largest_magnitude, sums_by, total
from .._polytope.polytope import Polytope
from .._polytope.system import System, Units, check_size, in_units
from .._results.plan import Plan
from .._run import Run
from .._types import Array
from .problem import Problem

#: Of the largest potential: what rounding may leave of a reduced cost that is truly zero.
_TIE_TOLERANCE = 2.0**-44
#: Dust is small beside its own row and column too, or it would be all that a tiny mass ships.
_DUST_SHARE = 1e-3
_LARGEST_DENOMINATOR = 2**22


@dataclass(frozen=True, eq=False)
class Optimum:
    problem: Problem
    plan: Plan
    row_potentials: Array
    column_potentials: Array


def is_unique(optimum: Optimum, options: dict[str, Any]) -> bool:
    step = _common_step(optimum.problem)
    with Run(paper_method="riives", **options) as run:
        # Where ties abound, the first few show a second plan, and the rest need no memory.
        supports = (_support(optimum, ties, step) for ties in _ties(optimum, run))
        return not any(_moving(support, run).any() for support in supports)


def optimal_face(optimum: Optimum, options: dict[str, Any]) -> Polytope:
    problem = optimum.problem
    step = _common_step(problem)
    with Run(paper_method="riives", **options) as run:
        for ties in _ties(optimum, run):
            check_size(len(ties), "the optimal plans may use")
        support = _support(optimum, ties, step)
        moving = _moving(support, run)
    kept = moving | (support.amounts > 0)
    rows, columns, amounts = support.rows[kept], support.columns[kept], support.amounts[kept]
    bounds = (np.where(moving[kept], x[kept], amounts) for x in (support.lower, support.upper))
    scale, (amounts, lower, upper) = in_units(amounts, *bounds)
    # As Python integers, the margins cannot overflow.
    step = step or Fraction(1)
    amounts, lower, upper = (x.astype(object) * step.numerator for x in (amounts, lower, upper))
    scale *= step.denominator

    kind = Fraction if problem.exact else float if is_float(problem.supply) else int
    units = Units(kind, scale, noise=Fraction(2 * _dust(problem)) * scale)
    margins = sums_by(rows, amounts, support.shape[0]), sums_by(columns, amounts, support.shape[1])
    system = System(problem.shape, *margins, rows, columns, lower, upper, units, problem.labels)
    return Polytope._of(system.compact(), **options)


def _price_tolerance(optimum: Optimum) -> Any:
    problem, u, v = optimum.problem, optimum.row_potentials, optimum.column_potentials
    if not is_float(u):
        return 0
    # Lines without mass may have any price, and must not loosen the test of the others.
    prices = np.concatenate([u[problem.supply > 0], v[problem.demand > 0]])
    return _TIE_TOLERANCE * largest_magnitude(prices)


def _ties(optimum: Optimum, run: Run) -> Iterator[Array]:
    """Ever longer lists of the routes whose reduced cost is at most zero. The last is complete.

    A route is given as its place in the table, counted row by row.
    """
    problem, tolerance = optimum.problem, _price_tolerance(optimum)
    u = optimum.row_potentials + (-tolerance if problem.maximize else tolerance)
    is_tied = np.greater_equal if problem.maximize else np.less_equal
    found, count, due = [np.zeros(0, dtype=np.int64)], 0, 4 * sum(problem.shape)
    for routes in problem.all_routes():
        run.tick()
        tied = is_tied(routes.cost, u[routes.rows] + optimum.column_potentials[routes.columns])
        where = np.unravel_index(np.flatnonzero(tied), tied.shape)
        rows, columns = (
            np.broadcast_to(x, tied.shape)[where] for x in (routes.rows, routes.columns)
        )
        found.append(rows * problem.shape[1] + columns)
        count += len(rows)
        if count > due:
            due = 4 * count
            yield np.concatenate(found)
    yield np.concatenate(found)


@dataclass(frozen=True, eq=False)
class _Support:
    """The cells that an optimal plan may use, with their bounds and the amounts of the one in hand.

    With unequal totals, `shape` has a spare line that takes what is left over.
    """

    shape: tuple[int, int]
    rows: Array
    columns: Array
    amounts: Array
    lower: Array
    upper: Array


def _support(optimum: Optimum, ties: Array, step: Fraction | None) -> _Support:
    """Float amounts come as multiples of `step`, if there is one."""
    support = _tied_routes(optimum, ties)
    if optimum.problem.surplus:
        support = _with_spare_line(support, optimum)
    if step:
        names = "amounts", "lower", "upper"
        whole: Any = {name: np.rint(getattr(support, name) / float(step)) for name in names}
        return replace(support, **whole)
    return _without_dust(support, optimum.problem) if is_float(support.amounts) else support


def _tied_routes(optimum: Optimum, ties: Array) -> _Support:
    problem, plan, width = optimum.problem, optimum.plan, max(optimum.problem.shape[1], 1)
    used = plan.rows * width + plan.columns
    cells = np.union1d(used, ties)
    routes = problem.routes_at(*np.divmod(cells, width))
    amounts = np.zeros(len(cells), np.result_type(plan.amounts, problem.supply, problem.demand))
    amounts[np.searchsorted(cells, used)] = plan.amounts
    lower = amounts * 0 + (0 if routes.lower is None else routes.lower)
    upper = np.full_like(amounts, _endless(problem))
    if routes.capacity is not None:
        upper = np.minimum(upper, routes.capacity)

    prices = optimum.row_potentials[routes.rows] + optimum.column_potentials[routes.columns]
    tolerance, dust = _price_tolerance(optimum), _dust(problem)
    worse, better = routes.cost > prices + tolerance, routes.cost < prices - tolerance
    if problem.maximize:
        worse, better = better, worse
    # A route that is not where its reduced cost would put it is one that the solver saw as tied.
    is_held = (worse & (amounts - lower <= dust)) | (better & (upper - amounts <= dust))
    held = (np.where(is_held, np.where(worse, lower, upper), x) for x in (amounts, lower, upper))
    return _Support(problem.shape, routes.rows, routes.columns, *held)


def _with_spare_line(support: _Support, optimum: Optimum) -> _Support:
    problem, (n, m) = optimum.problem, support.shape
    margin, lines, potentials = (
        (problem.supply, support.rows, optimum.row_potentials)
        if problem.surplus > 0
        else (problem.demand, support.columns, optimum.column_potentials)
    )
    left = margin - sums_by(lines, support.amounts, len(margin))
    may_keep = np.flatnonzero(
        (abs(potentials) <= _price_tolerance(optimum)) | (left > _dust(problem))
    )
    spare, left = np.full_like(may_keep, m if problem.surplus > 0 else n), left[may_keep]
    shape, cells = (
        ((n, m + 1), (may_keep, spare)) if problem.surplus > 0 else ((n + 1, m), (spare, may_keep))
    )
    old = support.rows, support.columns, support.amounts, support.lower, support.upper
    new = *cells, np.maximum(left, 0), left * 0, np.full_like(left, _endless(problem))
    fields = [np.concatenate(pair) for pair in zip(old, new, strict=True)]
    order = np.lexsort((fields[1], fields[0]))
    return _Support(shape, *(field[order] for field in fields))


def _without_dust(support: _Support, problem: Problem) -> _Support:
    supply, demand = np.append(problem.supply, math.inf), np.append(problem.demand, math.inf)
    own_mass = np.minimum(supply[support.rows], demand[support.columns])
    dust, amounts = np.minimum(_dust(problem), _DUST_SHARE * own_mass), support.amounts
    amounts = np.where(support.upper - amounts <= dust, support.upper, amounts)
    amounts = np.where(support.amounts - support.lower <= dust, support.lower, amounts)
    return replace(support, amounts=amounts)


def _moving(support: _Support, run: Run) -> Array:
    """Whether each cell differs between optimal plans."""
    usable = np.stack([support.amounts < support.upper, support.amounts > support.lower], axis=1)
    graph = support.shape, support.rows, support.columns
    return run.kernels("polytope").blocks(graph, usable, run)[0] >= 0


def _endless(problem: Problem) -> Any:
    """A bound that no cell can exceed, even after rounding."""
    largest = max(largest_magnitude(problem.supply), largest_magnitude(problem.demand))
    return 2 * largest if is_float(problem.supply) else largest


def _dust(problem: Problem) -> Any:
    """What rounding may have done to an amount of the plan."""
    if not problem.rounding:
        return 0
    return 4 * problem.rounding * max(total(problem.supply), total(problem.demand))


def _common_step(problem: Problem) -> Fraction | None:
    """An amount, simple if possible, of which all float masses are multiples up to rounding."""
    if not _dust(problem):
        return None
    for unit in 1.0, largest_magnitude(problem.supply):
        if unit and (denominator := _denominator(problem, unit)):
            return fraction(unit) / denominator
    return None


def _denominator(problem: Problem, unit: float) -> int | None:
    """One that makes the masses whole in this unit, and is too small to do so by chance."""
    largest = int(min(_LARGEST_DENOMINATOR, 0.1 * unit / _dust(problem)))
    bounds = [bound.ravel() for bound in (problem.lower, problem.capacity) if bound is not None]
    denominator = 1
    for masses in (problem.supply, problem.demand, *bounds) if largest else ():
        masses = masses[masses < _endless(problem)] / unit
        while len(masses := masses[~_is_whole(masses * denominator, problem.rounding)]):
            nearest = Fraction(masses[0] * denominator).limit_denominator(largest // denominator)
            denominator *= nearest.denominator
            if not _is_whole(masses[0] * denominator, problem.rounding):
                return None
    return denominator if largest else None


def _is_whole(values: Any, rounding: float) -> Any:
    return abs(values - np.rint(values)) <= rounding * values
