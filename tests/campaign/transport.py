"""Small transport problems with every option: degenerate, bounded, sparse, often infeasible."""

from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

import hitchcock as hk
from tests.transport.oracle import highs_optimum


def draw(rng, largest=7):
    """The keywords of a problem with a dense cost."""
    n, m = rng.integers(1, largest + 1, 2)
    plan = rng.integers(0, rng.choice([2, 4, 50]), (n, m)) * (
        rng.random((n, m)) < rng.random() + 0.2
    )
    unit = [1, 1, 0.1, 1 / 3, Fraction(1, 6)][rng.integers(5)]
    supply, demand = plan.sum(1), plan.sum(0)
    problem = {"maximize": bool(rng.random() < 0.2), "unbalanced": bool(rng.random() < 0.3)}
    if problem["unbalanced"]:
        supply, demand = supply + rng.integers(0, 3, n), demand + rng.integers(0, 3, m)
    problem.update(supply=supply * unit, demand=demand * unit)
    cost = rng.integers(*rng.choice([(0, 2), (-3, 4), (0, 1000)]), (n, m))
    scales = [1, 1, 0.1, rng.normal(size=(n, m))]
    # A rational cost would read the float third as a decimal, and the totals would differ.
    cost = cost * (
        Fraction(1, 7)
        if not isinstance(unit, float) and rng.random() < 0.15
        else scales[rng.integers(4)]
    )
    if rng.random() < 0.4:
        forbidden = (rng.random((n, m)) < 0.4) & ((plan == 0) | (rng.random() < 0.3))
        cost = np.where(forbidden, -np.inf if problem["maximize"] else np.inf, cost)
    if rng.random() < 0.4:
        each = np.maximum(plan + rng.integers(-int(rng.random() < 0.3), 3, (n, m)), 0)
        endless = np.where(rng.random((n, m)) < 0.3, np.inf, each * unit)
        problem["capacity"] = [int(plan.max()) * unit, 2 * unit, each * unit, endless][
            rng.integers(4)
        ]
    if rng.random() < 0.2:
        problem["lower"] = unit if rng.random() < 0.2 else rng.integers(0, plan + 1) * unit
    return problem | {"cost": cost}


def stored_sparsely(cost):
    rows, columns = np.nonzero(np.isfinite(cost))
    return sparse.coo_array((cost[rows, columns], (rows, columns)), shape=cost.shape)


def optimum(problem, **options):
    """The objective, or None if there is no plan, each after checking its proof."""
    try:
        solution = hk.solve_transport(**problem, **options)
    except hk.InfeasibleError as error:
        assert error.certificate.verify(), error
        return None
    assert solution.status == "optimal"
    assert solution.verify()
    return float(solution.objective)


def trial(rng, backend, against_peer):
    problem = draw(rng, 7 if rng.random() < 0.95 else 25)
    given = dict(problem)
    if problem["cost"].dtype != object and rng.random() < 0.3:
        given["cost"] = stored_sparsely(problem["cost"])
    method = "auto" if rng.random() < 0.7 else "lurie"
    ours = optimum(given, backend=backend, method=method)
    if against_peer:
        theirs = highs_optimum(**problem)
        assert ours == (None if theirs is None else pytest.approx(theirs, rel=1e-9, abs=1e-9))
