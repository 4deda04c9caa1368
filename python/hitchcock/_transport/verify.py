"""The proof of a plan, from the original input. Nothing here is shared with the solvers.

With reduced costs r = c − u − v, every plan costs at least
    Σ a·u + Σ b·v + Σ lower·max(r, 0) + Σ capacity·min(r, 0),
provided that r ≥ 0 on routes without a capacity, and that the potentials of a side that may keep
some of its mass are at most 0. When maximizing, all this holds for the negated costs.
Integers and rationals are checked exactly.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from .._inputs.arithmetic import dot, is_float, is_infinite, largest_magnitude, sums_by, total
from .._results.plan import Plan
from .._results.verification import Verification
from .._types import Array, Scalar
from .._words import number
from .distances import Distances
from .problem import Problem, Routes, select
from .tiles import near_pairs

#: Of the total mass for amounts, and of the plan's gross cost for the gap.
_TOLERANCE = 1e-9
#: Of the potentials' size: what computing a reduced cost may lose.
_PRICE_TOLERANCE = 1e-11


def verify(
    problem: Problem, plan: Plan, potentials: tuple[Array, Array], objective: Scalar
) -> Verification:
    primal = _feasibility_faults(problem, plan)
    bound, dual = dual_bound(problem, *potentials)
    if primal:
        return Verification.of(primal, dual, ["an infeasible plan has no gap to close"])
    costs = problem.routes_at(plan.rows, plan.columns).cost
    cost = dot(costs, plan.amounts)
    allowance: Any = 0
    if isinstance(cost, float):
        allowance = _TOLERANCE * dot(abs(costs), plan.amounts)
        share = max(_PRICE_TOLERANCE, 4 * problem.rounding)
        allowance += share * _price_scale(problem, *potentials) * float(total(plan.amounts))
        allowance += share * sum(map(dot, map(abs, potentials), (problem.supply, problem.demand)))
    gap = [
        f"the plan costs {number(cost)}, but {name} is {number(value)}"
        for name, value in [("its stated objective", objective), ("the dual bound", bound)]
        if not abs(cost - value) <= allowance
    ]
    return Verification.of(primal, dual, gap)


def _feasibility_faults(problem: Problem, plan: Plan) -> list[str]:
    labels, amounts = problem.labels, plan.amounts
    share = max(_TOLERANCE, 4 * problem.rounding) if problem.rounding else 0
    shipped = min(total(problem.supply), total(problem.demand))
    noise = share * shipped + 4 * problem.rounding * abs(problem.surplus) if share else 0
    faults = []
    for axis, margin, lines, may_keep in [
        (labels.rows, problem.supply, plan.rows, problem.surplus > 0),
        (labels.columns, problem.demand, plan.columns, problem.surplus < 0),
    ]:
        moved = sums_by(lines, amounts, len(margin))
        fits = (moved - margin <= noise) & (may_keep | (margin - moved <= noise))
        faults += [
            f"{axis.listing([k])} moves {number(moved[k])} and not {number(margin[k])}"
            for k in np.flatnonzero(~fits)[:1]
        ]
    cells = plan.rows * problem.shape[1] + plan.columns
    routes = problem.routes_at(plan.rows, plan.columns)
    checks = {
        "is listed twice or out of order": np.diff(cells, prepend=-1) <= 0,
        "is forbidden": is_infinite(routes.cost),
        "is negative": ~(amounts >= 0),
        "is over its capacity": routes.capacity is not None and amounts - noise > routes.capacity,
        "is under its lower bound": routes.lower is not None and amounts + noise < routes.lower,
    }
    for fault, bad in checks.items():
        for k in np.flatnonzero(bad)[:1]:
            faults.append(f"the shipment {labels.cell(plan.rows[k], plan.columns[k])} {fault}")
    if routes.lower is not None:
        required = sum(_count_positive(block.lower, block) for block in problem.all_routes())
        if _count_positive(routes.lower, routes) < required:
            faults.append("a route with a lower bound is not used")
    return faults


def _count_positive(bound: Any, routes: Routes) -> int:
    return int(np.broadcast_to(bound > 0, routes.cost.shape).sum())


def _price_scale(problem: Problem, u: Array, v: Array) -> float:
    """Lines without mass may have any price, and must not loosen the test of the others."""
    return float(
        max(largest_magnitude(u[problem.supply > 0]), largest_magnitude(v[problem.demand > 0]))
    )


def dual_bound(problem: Problem, u: Array, v: Array) -> tuple[Any, list[str]]:
    """The bound on the objective that these potentials prove, and why they prove none."""
    in_floats = is_float(u) or is_float(v)
    if in_floats and not (np.isfinite(u).all() and np.isfinite(v).all()):
        return math.nan, ["a potential is not finite"]
    noise = _PRICE_TOLERANCE * _price_scale(problem, u, v) if in_floats else 0
    bound = dot(problem.supply, u) + dot(problem.demand, v)
    sign = -1 if problem.maximize else 1
    faults = [
        f"{axis.listing([k])} may keep some of its mass, yet its potential is {number(prices[k])}"
        for axis, prices, may_keep in [
            (problem.labels.rows, u, problem.surplus > 0),
            (problem.labels.columns, v, problem.surplus < 0),
        ]
        if may_keep
        for k in np.flatnonzero(prices < -noise if problem.maximize else prices > noise)[:1]
    ]
    for routes in _routes_that_matter(problem, u, v):
        reduced = sign * _reduced_costs(routes, u, v)
        if routes.lower is not None:
            dear = (reduced > noise) & (routes.lower > 0)
            bound += sign * dot(select(routes.lower, dear), reduced[dear])
        cheap = reduced < -noise
        if not cheap.any():
            continue
        rows, columns = select(routes.rows, cheap), select(routes.columns, cheap)
        capacity = select(np.array(math.inf) if routes.capacity is None else routes.capacity, cheap)
        own_noise = _PRICE_TOLERANCE * (abs(u[rows]) + abs(v[columns])) if in_floats else 0
        real, endless = reduced[cheap] < -own_noise, is_infinite(capacity)
        for k in np.flatnonzero(real & endless)[:1]:
            cell = problem.labels.cell(rows[k], columns[k])
            return bound, [*faults, f"the route {cell} is better than its potentials allow"]
        if real.any():
            bound += sign * dot(capacity[real], reduced[cheap][real])
    return bound, faults


def _routes_that_matter(problem: Problem, u: Array, v: Array) -> Iterator[Routes]:
    """Without lower bounds, a route adds nothing to the bound unless it is cheap."""
    if not isinstance(problem.cost, Distances) or problem.maximize or problem.lower is not None:
        return problem.all_routes()
    pairs = near_pairs(problem.cost, u.astype(float), v.astype(float))
    return (routes for pair in pairs for routes in problem.routes_within(*pair))


def _reduced_costs(routes: Routes, u: Array, v: Array) -> Array:
    terms = routes.cost, u[routes.rows], v[routes.columns]
    if any(map(is_float, terms)):
        cost, row_prices, column_prices = (term.astype(float, copy=False) for term in terms)
        with np.errstate(over="ignore"):
            return cost - row_prices - column_prices
    if all(term.dtype.kind == "i" and largest_magnitude(term) < 2**61 for term in terms):
        return terms[0] - terms[1] - terms[2]
    return terms[0].astype(object) - terms[1] - terms[2]
