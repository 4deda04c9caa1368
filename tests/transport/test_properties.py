"""Random problems against HiGHS and POT, and the two backends against each other."""

import dataclasses
import os
import subprocess
import sys
from fractions import Fraction

import numpy as np
import ot
import pytest
from scipy.optimize import linear_sum_assignment

import hitchcock as hk
from benches import families, hard_families
from tests.campaign.transport import draw, optimum, stored_sparsely, trial
from tests.transport.oracle import highs_optimum

SQUARE = [families.random, families.plane, families.shifted, families.embeddings]


def pot_optimum(supply, demand, cost):
    return ot.emd2(supply, demand, cost, numItermax=10**9)


def test_small_problems_agree_with_highs(backend):
    for seed in range(250):
        trial(np.random.default_rng(seed), backend, against_peer=True)


def test_luries_method_takes_the_same_steps_on_both_backends():
    def outcome(problem, backend):
        try:
            solution = hk.solve_transport(**problem, method="lurie", backend=backend)
        except hk.InfeasibleError as error:
            return str(error)
        vectors = solution.plan.to_dense(), solution.row_potentials, solution.column_potentials
        return [vector.tolist() for vector in vectors]

    compared = 0
    for seed in range(400):
        problem = draw(np.random.default_rng(seed), 9)
        if problem["supply"].dtype.kind != "f":
            if seed % 3 == 0:  # Beyond what floats hold.
                problem["cost"] = problem["cost"].astype(object) * 10**20
            problem["exact"] = True
            assert outcome(problem, "rust") == outcome(problem, "python")
            compared += 1
    assert compared > 200


@pytest.mark.parametrize("family", SQUARE + hard_families.ALL)
def test_families_agree_with_pot(family):
    problem = family(np.random.default_rng(1), 330)
    assert optimum(problem, backend="rust") == pytest.approx(pot_optimum(**problem), rel=1e-9)


@pytest.mark.parametrize("seed", range(24))
def test_every_option_holds_at_a_size_that_is_merged_and_scanned_lazily(seed):
    rng = np.random.default_rng(seed)
    n, m = [(270, 290), (600, 40), (25, 700)][seed % 3]
    problem = families.depots(rng, n, m) | {"maximize": seed % 5 == 0}
    if seed % 2:
        problem.update(supply=problem["supply"] * rng.uniform(0.5, 1.5), unbalanced=True)
    if seed % 4 < 2:
        problem["capacity"] = rng.random((n, m) if seed % 8 < 4 else ()) * 40 / (n * m)
    far = problem["cost"] > rng.uniform(0.15, 0.8)
    problem["cost"][far] = -np.inf if problem["maximize"] else np.inf
    dense = optimum(problem, backend="rust")
    sparse = optimum(problem | {"cost": stored_sparsely(problem["cost"])}, backend="rust")
    assert dense == (None if sparse is None else pytest.approx(sparse, rel=1e-9))


@pytest.mark.parametrize("method", ["auto", "lurie"])
@pytest.mark.parametrize("size", [6, 40, 260])
def test_huge_unused_costs_act_as_forbidden_routes(method, size):
    for seed in range(3):
        rng = np.random.default_rng(seed)
        groups = rng.integers(0, size // 3, (2, size))
        allowed = groups[0][:, None] == groups[1]
        plan, cost = rng.random((size, size)) * allowed, rng.random((size, size))
        problem = dict(supply=plan.sum(1), demand=plan.sum(0), method=method)
        optima = [optimum(problem, cost=np.where(allowed, cost, h)) for h in (np.inf, 1e30, 1e15)]
        assert optima == pytest.approx([optima[0]] * 3, rel=1e-9)


@pytest.mark.parametrize("slack", [0.99, 1, 2])
@pytest.mark.parametrize("as_matrix", [False, True])
def test_plans_that_fill_most_routes_agree_with_highs(slack, as_matrix):
    problem = families.depots(np.random.default_rng(0), 40, 50)
    capacity = slack * hk.minimax_value(problem["supply"], problem["demand"])
    problem["capacity"] = np.full((40, 50), capacity) if as_matrix else capacity
    expected = None if slack < 1 else pytest.approx(highs_optimum(**problem), rel=1e-7)
    assert optimum(problem, backend="rust") == expected


def test_heavy_tailed_costs_agree_with_exact_arithmetic():
    cost = np.random.default_rng(0).lognormal(0, 8, (150, 150))
    exact = hk.solve_assignment(cost, exact=True)
    assert exact.verify()
    assert hk.solve_assignment(cost).objective == pytest.approx(float(exact.objective), rel=1e-12)


def test_mixed_scales_agree_with_exact_arithmetic(backend):
    for seed in range(40):
        rng = np.random.default_rng(seed)
        supply = 10.0 ** rng.integers(-9, 9, 4)
        cost = 10.0 ** rng.integers(-9, 12, (4, 4))
        problem = dict(supply=supply, demand=rng.permutation(supply), cost=cost)
        assert optimum(problem) == pytest.approx(optimum(problem, exact=True), rel=1e-7)


def test_potentials_are_derivatives(backend):
    problem = families.depots(np.random.default_rng(0), 5, 8)
    problem.update(supply=1.2 * problem["supply"], unbalanced=True)
    solution = hk.solve_transport(**problem)
    for name, potentials in [
        ("supply", solution.row_potentials),
        ("demand", solution.column_potentials),
    ]:
        for line, potential in enumerate(potentials):
            nudged = problem[name].copy()
            nudged[line] += 1e-5
            change = highs_optimum(**problem | {name: nudged}) - solution.objective
            assert change / 1e-5 == pytest.approx(potential, abs=1e-6)


@pytest.mark.parametrize("shape", [(1, 1), (12, 12), (5, 17), (17, 5), (0, 4)])
@pytest.mark.parametrize("maximize", [False, True])
def test_assignment_agrees_with_scipy(backend, shape, maximize):
    cost = np.random.default_rng(2).integers(-9, 30, shape)
    solution = hk.solve_assignment(cost, maximize=maximize)
    assert solution.objective == cost[linear_sum_assignment(cost, maximize)].sum()
    assert solution.plan.amounts.tolist() == [1] * min(shape)
    assert solution.verify()


def test_any_earlier_solution_is_a_sound_start(backend):
    for seed in range(150):
        rng = np.random.default_rng(seed)
        problem = draw(rng)
        shape = problem["cost"].shape
        other = dict(supply=rng.integers(0, 9, shape[0]), demand=rng.integers(0, 9, shape[1]))
        capacity = 9 if seed % 2 else np.maximum(2, 9 // min(shape) + 1)
        cost = rng.normal(size=shape) * 10.0 ** rng.integers(0, 20)
        try:
            start = hk.solve_transport(**other, cost=cost, capacity=capacity, unbalanced=True)
        except hk.InfeasibleError:
            continue
        cold, warm = optimum(problem), optimum(problem, start=start)
        assert warm == (None if cold is None else pytest.approx(cold, rel=1e-9, abs=1e-9))


@pytest.mark.parametrize("shape", [(300, 300), (20, 900)])
def test_a_start_saves_most_pivots(shape):
    def pivots(**options):
        states = []
        solution = hk.solve_transport(**problem, **options, backend="rust", progress=states.append)
        assert solution.verify()
        return solution, states[-1].done

    problem = families.depots(np.random.default_rng(0), *shape)
    earlier, cold = pivots()
    problem["demand"][:3] *= 1.1
    problem["demand"] /= problem["demand"].sum()
    assert pivots(start=earlier)[1] < cold / 5


FINGERPRINT = """
import hashlib, sys, numpy as np, hitchcock as hk
from benches import families
rng, digest = np.random.default_rng(0), hashlib.sha256()
points = families.random(rng, 900) | {"cost": hk.Distances(*rng.random((2, 900, 2)))}
for problem in [families.images(rng, 30), families.embeddings(rng, 801), points]:
    solution = hk.solve_transport(**problem, threads=int(sys.argv[1]), backend="rust")
    assert solution.verify()
    for array in (solution.plan.columns, solution.plan.amounts, solution.row_potentials):
        digest.update(array.tobytes())
print(digest.hexdigest())
"""


def test_neither_threads_nor_vector_width_change_a_bit(pytestconfig):
    digests = {
        subprocess.check_output(
            [sys.executable, "-c", FINGERPRINT, threads],
            env=os.environ | {"HITCHCOCK_SIMD": level, "OPENBLAS_NUM_THREADS": "1"},
            cwd=pytestconfig.rootpath,
        )
        for level, threads in [("scalar", "1"), ("avx2", "2"), ("", "5")]
    }
    assert len(digests) == 1


@pytest.mark.parametrize("unit", [1, 0.1, Fraction(1, 3)])
def test_verify_rejects_what_is_spoiled(backend, unit):
    cost = np.array([[1, 5, 2], [5, 1, 9]]) * unit
    solution = hk.solve_transport([4 * unit, 4 * unit], np.array([3, 3, 2]) * unit, cost)
    assert solution.verify()

    def with_plan(dense):
        rows, columns = np.nonzero(dense)
        plan = hk.Plan(rows, columns, np.array(dense)[rows, columns] * unit, (2, 3))
        return dataclasses.replace(solution, plan=plan).verify()

    assert not with_plan([[2, 0, 2], [1, 2, 0]]).feasible
    assert not with_plan([[3, -1, 2], [0, 4, 0]]).feasible
    dearer = with_plan([[1, 1, 2], [2, 2, 0]])
    assert dearer.feasible and not dearer.gap_closed
    prices = solution.column_potentials
    assert (
        not dataclasses.replace(solution, _column_potentials=prices + unit).verify().dual_feasible
    )
    assert not dataclasses.replace(solution, _column_potentials=prices - unit).verify().gap_closed
    assert not dataclasses.replace(solution, objective=solution.objective + unit).verify()


def test_a_cut_of_a_feasible_problem_does_not_verify(backend):
    with pytest.raises(hk.InfeasibleError) as caught:
        hk.solve_transport([3, 2], [1, 4], [[2, np.inf], [1, 1]])
    feasible = hk.solve_transport([3, 2], [1, 4], [[2, 9], [1, 1]])
    assert not dataclasses.replace(caught.value.certificate, _problem=feasible._problem).verify()
