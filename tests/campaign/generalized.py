"""Small, nasty generalized transportation problems."""

import math
from fractions import Fraction

import numpy as np
from scipy import optimize, sparse

import hitchcock as hk


def _rank_one(rng, shape):
    return rng.uniform(0.1, 10, (shape[0], 1)) * rng.uniform(0.1, 10, shape[1])


# HiGHS, with its absolute tolerances, can be trusted on the tame kinds alone.
TAME_USAGE = {
    "ones": lambda rng, shape: np.ones(shape),
    "whole": lambda rng, shape: rng.integers(0, 4, shape),
    "halves": lambda rng, shape: 2.0 ** rng.integers(-1, 2, shape),
    "uniform": lambda rng, shape: rng.uniform(0.5, 2, shape),
    "gains of 1": _rank_one,
}
WILD_USAGE = {
    "wide": lambda rng, shape: 10 ** rng.uniform(-6, 6, shape),
    "powers of ten": lambda rng, shape: 10.0 ** rng.integers(-6, 7, shape),
    "near 1": lambda rng, shape: 1 + 1e-9 * rng.integers(-1, 2, shape),
    "gains near 1": lambda rng, shape: _rank_one(rng, shape) * (1 + 1e-9 * rng.random(shape)),
}
TAME_COSTS = [
    lambda rng, shape: rng.integers(-2, 4, shape),
    lambda rng, shape: rng.integers(0, 2, shape),
    lambda rng, shape: rng.random(shape),
    lambda rng, shape: 0.1 * np.indices(shape).sum(0),
]
WILD_COSTS = [
    lambda rng, shape: 1e-13 * rng.random(shape),
    lambda rng, shape: np.where(rng.random(shape) < 0.3, 1e30, rng.random(shape)),
    lambda rng, shape: rng.normal(size=shape) * 10 ** rng.uniform(-8, 8, shape),
]


def _one_of(rng, choices):
    return choices[rng.integers(len(choices))]


def make_problem(rng, tame, most_lines=7):
    """Margins are near those of some plan, so that feasibility is often a close thing."""
    shape = tuple(rng.integers(1, most_lines + 1, 2))
    usages = [*TAME_USAGE.values(), *([] if tame else 2 * [*WILD_USAGE.values()])]
    usage = _one_of(rng, usages)(rng, shape)
    cost = _one_of(rng, TAME_COSTS if tame else TAME_COSTS + WILD_COSTS)(rng, shape)
    plan = rng.integers(0, 4, shape) * (rng.random(shape) < _one_of(rng, [0.3, 1]))
    if rng.random() < 0.5:
        plan = plan * (rng.uniform(0.2, 1, shape) if tame else 10 ** rng.uniform(-3, 3, shape))
    supply = (usage * plan).sum(1) * _one_of(rng, [1, 1, 1, 2, 1.1, 0.9, 0.5])
    maximize = bool(rng.random() < 0.25)
    problem = dict(supply=supply, demand=plan.sum(0), usage=usage, maximize=maximize)
    if rng.random() < 0.4:
        spare = _one_of(rng, [0, 1, rng.integers(0, 3, shape), rng.choice([0, np.inf], shape)])
        problem["capacity"] = _one_of(rng, [plan + spare, plan + spare, 2])
    cost = -cost if maximize else cost
    if rng.random() < 0.5:
        allowed = (rng.random(shape) < 0.6) | ((plan > 0) & (rng.random() < 0.8))
        stored = sparse.csr_array((cost[allowed], np.nonzero(allowed)), shape=shape)
        cost = _one_of(rng, [stored, np.where(allowed, cost, -np.inf if maximize else np.inf)])
    return dict(problem, cost=cost)


def highs(supply, demand, cost, usage, capacity=np.inf, maximize=False):
    """The optimum, or None if there is no plan."""
    if sparse.issparse(cost):
        stored = cost.tocoo()
        rows, columns, costs = stored.row, stored.col, stored.data
    else:
        rows, columns = np.nonzero(np.isfinite(cost))
        costs = cost[rows, columns]
    if not len(costs):
        return None if demand.any() else 0
    cells, sign = np.arange(len(costs)), -1 if maximize else 1
    usages, most = (np.broadcast_to(t, cost.shape)[rows, columns] for t in (usage, capacity))
    result = optimize.linprog(
        sign * costs,
        sparse.csr_array((usages, (rows, cells)), shape=(len(supply), len(cells))),
        supply,
        sparse.csr_array((np.ones(len(cells)), (columns, cells)), shape=(len(demand), len(cells))),
        demand,
        bounds=np.c_[np.zeros(len(cells)), most],
    )
    assert result.status in (0, 2), result.message
    return sign * result.fun if result.status == 0 else None


def proved(problem, **options):
    """A solution that has passed its check, or None if a certificate has."""
    try:
        solution = hk.solve_generalized(**problem, **options)
    except hk.InfeasibleError as error:
        assert error.certificate.verify(), error
        return None
    assert solution.status == "optimal"
    assert solution.verify(), solution.verify()
    return solution


def assert_agrees_with_highs(problem, solution):
    expected = highs(**problem)
    assert (solution is None) == (expected is None)
    if solution is not None:
        assert math.isclose(solution.objective, expected, rel_tol=1e-7, abs_tol=1e-7)


def assert_agrees_with_exact(problem, solution):
    """Floats may do as well as demands less by their rounding allow, and no worse than exactly."""
    sign = -1 if problem["maximize"] else 1
    eased = [Fraction(str(amount)) * (1 - Fraction(1, 10**13)) for amount in problem["demand"]]
    exact, best = proved(problem, exact=True), proved(dict(problem, demand=eased))
    if solution is None:
        assert exact is None
        return
    assert best is not None
    plan, cost = solution.plan, problem["cost"]
    costs = (cost.toarray() if sparse.issparse(cost) else cost)[plan.rows, plan.columns]
    slack = 1e-9 * abs(costs) @ plan.amounts
    ends = [sign * best.objective, math.inf if exact is None else sign * exact.objective]
    assert min(ends) - slack <= sign * solution.objective <= max(ends) + slack


def trial(rng, backend, against_peer):
    tame = rng.random() < 0.4
    method, exact = _one_of(rng, ["auto", "auto", "trius"]), rng.random() < 0.1
    is_sampled = (backend, method, exact) == ("rust", "auto", False) and rng.random() < 0.01
    problem = make_problem(rng, tame, 120 if is_sampled else _one_of(rng, [3, 5, 7, 7, 12]))
    solution = proved(problem, backend=backend, method=method, exact=exact)
    if against_peer and not exact:
        assert_agrees_with_exact(problem, solution)
        if tame:
            assert_agrees_with_highs(problem, solution)
