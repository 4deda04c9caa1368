"""Optima and infeasibility, against HiGHS, published values and plain transport."""

from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

import hitchcock as hk
from benches import families
from hitchcock._generalized.engines import run_kernel
from tests.campaign import generalized as campaign

ENGINES = [("rust", "auto"), ("rust", "trius"), ("python", "trius")]
PUBLIC_OPTIMA = {"c05100": 1923.975026, "e10200": 23293.856149, "d201600": 97821.350009}


@pytest.mark.parametrize(("backend", "method"), ENGINES)
def test_small_problems_agree_with_highs(backend, method):
    feasible = []
    for seed in range(120):
        problem = campaign.make_problem(np.random.default_rng(seed), tame=True)
        # Other margins are rounded sums, and may be short by less than HiGHS can see.
        exact = not (problem["supply"] % 0.25).any() and not (problem["demand"] % 1).any()
        solution = campaign.proved(problem, backend=backend, method=method, exact=exact)
        campaign.assert_agrees_with_highs(problem, solution)
        feasible.append(solution is not None)
    assert 20 < sum(feasible) < 100


def test_campaign(backend):
    for seed in range(150):
        campaign.trial(np.random.default_rng(seed), backend, against_peer=seed % 3 == 0)


@pytest.mark.parametrize("capacity", [np.inf, 0.3])
@pytest.mark.parametrize("density", [1, 0.5])
def test_trius_in_floats_skips_no_row_that_matters(monkeypatch, capacity, density):
    def in_floats_only(problem, exact, run):
        assert not exact, "an exact solve would hide a wrong answer in floats"
        return run_kernel(problem, exact, run)

    monkeypatch.setattr("hitchcock._generalized.solve.run_kernel", in_floats_only)
    for rng in map(np.random.default_rng, range(15)):
        problem = dict(families.lossy(rng, 40, 50), capacity=capacity)
        problem["usage"] *= rng.uniform(0.3, 1.2, (40, 50))
        problem["cost"][rng.random((40, 50)) > density] = np.inf
        solution = campaign.proved(problem, backend="rust", method="trius")
        assert solution.objective == pytest.approx(campaign.highs(**problem), rel=1e-7)


def test_exact_trius_is_the_same_on_both_backends():
    for seed in range(120):
        problem = campaign.make_problem(np.random.default_rng(seed), tame=seed % 3 > 0)
        rust, python = (_everything(problem, backend) for backend in ("rust", "python"))
        assert rust == python


def _everything(problem, backend):
    try:
        solution = hk.solve_generalized(**problem, method="trius", exact=True, backend=backend)
    except hk.InfeasibleError as error:
        proof = error.certificate
        return str(error), proof.row_weights.tolist(), proof.column_weights.tolist()
    arrays = solution.plan.to_dense(), solution.row_potentials, solution.column_potentials
    return [array.tolist() for array in arrays]


def _thinned(rng, problem):
    allowed = rng.random(problem["cost"].shape) < 0.3
    return dict(problem, cost=sparse.csr_array(problem["cost"] * allowed))


def _free(rng, problem):
    return dict(problem, usage=problem["usage"] * (rng.random(problem["cost"].shape) < 0.97))


VARIANTS = {
    "plain": lambda rng, p: p,
    "sparse": _thinned,
    "forbidden": lambda rng, p: dict(p, cost=np.where(p["cost"] < 0.15, np.inf, p["cost"])),
    "capacity": lambda rng, p: dict(p, capacity=p["demand"] * rng.random(p["cost"].shape)),
    "maximize": lambda rng, p: dict(p, maximize=True),
    "ties": lambda rng, p: dict(p, cost=(3 * p["cost"]).astype(int)),
    "zero usage": _free,
    "zero demands": lambda rng, p: dict(p, demand=p["demand"] * (p["demand"] > 1)),
    "short": lambda rng, p: dict(p, supply=0.87 * p["supply"]),
}


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("shape", [(60, 80), (150, 30)])
def test_problems_large_enough_to_be_sampled(variant, shape):
    rng = np.random.default_rng(1)
    problem = VARIANTS[variant](rng, families.lossy(rng, *shape))
    campaign.assert_agrees_with_highs(problem, campaign.proved(problem, backend="rust"))


@pytest.mark.parametrize("layout", ["dense", "sparse"])
def test_threads_do_not_change_a_problem_of_many_tiles(layout):
    problem = families.lossy(np.random.default_rng(2), 520, 1100)
    if layout == "sparse":
        problem["cost"] = sparse.csr_array(problem["cost"])
    one, two = (campaign.proved(problem, backend="rust", threads=count) for count in (1, 2))
    assert np.array_equal(one.plan, two.plan)
    assert np.array_equal(one.row_potentials, two.row_potentials)


@pytest.mark.parametrize(
    ("name", "backend", "method"),
    [
        *[("c05100", *engine) for engine in ENGINES],
        *[("e10200", *engine) for engine in ENGINES[:2]],
        ("d201600", "rust", "auto"),
    ],
)
def test_public_instances(public_data, name, backend, method):
    problem = hk.io.read(public_data / name).arguments()
    solution = campaign.proved(problem, backend=backend, method=method)
    assert solution.objective == pytest.approx(PUBLIC_OPTIMA[name], abs=1e-6)


@pytest.mark.parametrize(("backend", "method"), ENGINES)
@pytest.mark.parametrize("family", [families.plane, families.shifted])
def test_usage_of_one_is_plain_transport(backend, method, family):
    for seed in range(4):
        problem = family(np.random.default_rng(seed), 20)
        solution = campaign.proved(dict(problem, usage=1), backend=backend, method=method)
        assert np.allclose(solution.plan, hk.solve_transport(**problem).plan, rtol=0, atol=1e-13)


@pytest.mark.parametrize(("backend", "method"), ENGINES)
@pytest.mark.parametrize("exact", [False, True])
def test_degenerate_assignments_end_with_whole_plans(backend, method, exact):
    n = 14
    ones, index = np.ones(n, dtype=int), np.arange(n)
    for cost in (np.zeros((n, n), int), np.outer(index, index), np.add.outer(index, index) % 3):
        problem = dict(supply=ones, demand=ones, cost=cost, usage=np.ones((n, n), dtype=int))
        solution = campaign.proved(problem, backend=backend, method=method, exact=exact)
        assert solution.objective == hk.solve_assignment(cost).objective
        assert solution.plan.amounts.tolist() == [1] * n


CORRECTIONS = {
    # Supply, demand, cost and usage, and the one plan that exists or is best.
    "to a row with slack": ([10, 10], [10], [[1.25], [6]], [[1.25], [2]], [[8], [2]]),
    "to another overspent row": (
        [2, 1, 9],
        [1, 2],
        [[0, 9], [0, 0], [9, 1]],
        [[4, 1], [1, 1], [1, 1]],
        [[Fraction(1, 2), 0], [Fraction(1, 2), Fraction(1, 2)], [0, Fraction(3, 2)]],
    ),
    "round a cycle that gains": (
        [3, 3],
        [2, 2],
        [[0, 1], [1, 0]],
        [[2, 1], [1, 2]],
        [[1, 1], [1, 1]],
    ),
}


@pytest.mark.parametrize("correction", CORRECTIONS)
def test_each_correction_of_trius(backend, correction):
    *problem, plan = CORRECTIONS[correction]
    solution = hk.solve_generalized(*problem, method="trius", exact=True)
    assert solution.plan.to_dense().tolist() == plan
