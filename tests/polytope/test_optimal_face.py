import itertools
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse

import hitchcock as hk
from tests.campaign.optimal_face import trial
from tests.polytope.oracles import as_set


def test_campaign(backend):
    for seed in range(150 if backend == "rust" else 50):
        trial(np.random.default_rng(seed), backend, seed % 10 == 0)


@pytest.mark.parametrize(
    ("cost", "plans"),
    [
        ([[0.1, 0.2, 0.3], [0.2, 0.3, 0.4], [0.3, 0.4, 0.5]], 6),
        (np.add.outer([0.1, 0.7, 1e3], [1 / 3, 0.2, np.pi]), 6),
        (1e-13 * np.array([[1, 2, 3], [3, 1, 2], [2, 3, 1]]), 1),
        ([[2, 1, 1e30], [1, 2, 1e30], [1e30, 1e30, 0]], 1),
        ([[1, 1, 1e30], [1, 1, 1e30], [1e30, 1e30, 0]], 2),
        ([[1, 1 + 1e-11], [1, 1]], 1),
        ([[10**30, 10**30 + 1], [10**30, 10**30]], 1),
        ([[2**62, 2**62 + 1], [2**62 - 1, 2**62]], 2),
        ([[1, 1, 1, 2], [1, 1, 1, 2]], 6),
        ([[0, 0], [0, np.inf]], 1),
        (scipy.sparse.csr_array(([0, 0, 0], ([0, 0, 1], [0, 1, 0]))), 1),
        (hk.Distances([[0, 0], [1, 1]], [[0, 1], [1, 0]], "euclidean"), 2),
    ],
)
def test_the_optimal_assignments(backend, cost, plans):
    solution = hk.solve_assignment(cost)
    face = solution.optimal_face()
    assert (face.count_vertices(), face.count_tables()) == (plans, plans)
    assert solution.is_unique() == (plans == 1)
    assert face.is_vertex(solution.plan)


def test_an_amount_left_by_rounding_is_no_second_plan(backend):
    """Rows 0 and 1 fill column 0 but for rounding, which could go round the tied cycle."""
    for a, b in [(0.1, 0.2), *np.random.default_rng(0).random((20, 2))]:
        supply, demand = [a, b, 0.7], [a + b, 0.7]
        solution = hk.solve_transport(supply, demand, [[0, 0], [0, 0], [np.inf, 0]])
        assert solution.is_unique() and solution.optimal_face().dimension == 0
        assert solution.optimal_face().is_vertex(solution.plan)


def test_a_tiny_mass_may_have_a_choice(backend):
    solution = hk.solve_transport([1e-9, 1.0], [0.5 + 1e-9, 0.5], np.zeros((2, 2)))
    assert not solution.is_unique() and solution.optimal_face().count_vertices() == 2


def test_unequal_totals_with_fractional_supply_have_whole_plans(backend):
    solution = hk.solve_transport([1.5, 2.5], [2], [[1], [1]], unbalanced=True)
    face = solution.optimal_face()
    assert as_set(face.vertices()) == {(1.5, 0.5), (0, 2)}
    assert as_set(face.tables()) == {(1, 1), (0, 2)} and face.count_tables() == 2
    assert [[0.5], [1.5]] in face and [[2], [0]] not in face and [[1], [0.5]] not in face


def test_an_exact_solution_has_an_exact_face(backend):
    thirds = [Fraction(1, 3), Fraction(2, 3)]
    face = hk.solve_transport(thirds, thirds, [[1, 2], [2, 3]]).optimal_face(method="riives")
    third = Fraction(1, 3)
    assert as_set(face.vertices()) == {(third, 0, 0, 2 * third), (0, third, third, third)}


def test_large_problems():
    rng = np.random.default_rng(0)
    supply, demand = rng.random((2, 400))
    margins = supply / supply.sum(), demand / demand.sum()
    assert hk.solve_transport(*margins, rng.random((400, 400))).is_unique()
    assert not hk.solve_transport(*margins, np.ones((400, 400))).is_unique()
    cost = rng.integers(0, 100, (400, 400))
    solution = hk.solve_transport(*margins, cost)
    face = solution.optimal_face()
    assert face.contains(solution.plan)
    others = list(itertools.islice(face.vertices(), 20))
    assert len(as_set(others)) == 20
    for plan in others:
        assert (plan * cost).sum() == pytest.approx(solution.objective, rel=1e-10)
        assert np.allclose(plan.sum(axis=1), margins[0], rtol=1e-10, atol=0)
