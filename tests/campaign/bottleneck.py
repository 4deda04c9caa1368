"""One small, nasty bottleneck problem."""

from fractions import Fraction

import numpy as np
import pytest

import hitchcock as hk


def whole_problem(rng, n, m):
    """With ties, zeros, negative times, forbidden routes, capacities and unequal totals."""
    table = rng.integers(0, 6, (n, m)) * (rng.random((n, m)) < rng.uniform(0.2, 1))
    problem = dict(supply=table.sum(axis=1), demand=table.sum(axis=0))
    time = rng.integers(-2, rng.choice([1, 4, 1000]), (n, m))
    if rng.random() < 0.5:
        time = np.where(rng.random((n, m)) < rng.uniform(0, 0.4), np.inf, time / 4)
    if rng.random() < 0.3:
        side = rng.choice(["supply", "demand"])
        problem[side] = problem[side] + rng.integers(0, 4, len(problem[side]))
        problem["unbalanced"] = True
    if rng.random() < 0.4:
        problem["capacity"] = (
            rng.integers(2, 7) if rng.random() < 0.5 else table + rng.integers(0, 2, (n, m))
        )
    return problem | dict(time=time)


def highs_answer(supply, demand, time, capacity=np.inf, unbalanced=False):
    """The least time and the least amount that takes so long, or None if there is no plan."""
    from scipy.optimize import linprog

    n, m = time.shape
    shipped = min(supply.sum(), demand.sum())
    if shipped == 0:
        return 0, 0
    sums = np.vstack([np.kron(np.eye(n), np.ones(m)), np.kron(np.ones(n), np.eye(m))])
    times, best = np.unique(time[np.isfinite(time)]), None
    while len(times):
        limit = times[len(times) // 2]
        bounds = np.c_[np.zeros(n * m), np.where(time <= limit, capacity, 0).ravel()]
        cost, margins = (time == limit).ravel() * 1.0, np.r_[supply, demand]
        found = linprog(cost, sums, margins, np.ones((1, n * m)), [shipped], bounds)
        best = (limit, found.fun) if found.success else best
        times = times[times < limit] if found.success else times[times > limit]
    return best


def scaled(problem, unit):
    return problem | {
        k: problem[k] * unit for k in ("supply", "demand", "capacity") if k in problem
    }


def as_sparse(time):
    from scipy.sparse import coo_array

    stored = np.nonzero(np.isfinite(time))
    return coo_array((time[stored], stored), shape=time.shape)


def proved_answer(problem, backend):
    try:
        solution = hk.solve_bottleneck(**problem, backend=backend)
    except hk.InfeasibleError as error:
        assert error.certificate.verify()
        return None
    assert solution.status == "optimal"
    assert solution.verify(), solution.verify()
    return solution.objective, solution.slowest_amount


def mixed_scales(rng, n, m):
    """Every line is served to its own precision, however light it is."""
    table = 10.0 ** rng.choice([-30, -10, 0, 0, 20], (n, m)) * rng.random((n, m))
    table *= rng.random((n, m)) < 0.4
    return dict(supply=table.sum(axis=1), demand=table.sum(axis=0), time=rng.integers(0, 6, (n, m)))


def trial(rng, backend, against_peer):
    n, m = rng.integers(1, 8, size=2)
    if rng.random() < 0.03:
        m = rng.integers(60, 140)
    if rng.random() < 0.1:
        problem = mixed_scales(rng, n, m)
        solution = hk.solve_bottleneck(**problem, backend=backend)
        assert solution.verify(), solution.verify()
        for axis, side in enumerate(["demand", "supply"]):
            assert np.allclose(
                solution.plan.to_dense().sum(axis), problem[side], rtol=1e-11, atol=0
            )
        return
    problem = whole_problem(rng, n, m)
    unit = [1, 1, 0.1, 10.0 ** rng.uniform(-100, 100), Fraction(10**25, 7)][rng.integers(5)]
    time = as_sparse(problem["time"]) if rng.random() < 0.15 else problem["time"]
    answer = proved_answer(scaled(problem, unit) | dict(time=time), backend)
    if against_peer:
        in_whole_units = answer and (float(answer[0]), float(answer[1] / unit))
        assert highs_answer(**problem) == pytest.approx(in_whole_units)
