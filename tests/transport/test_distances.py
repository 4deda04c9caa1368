import dataclasses
from fractions import Fraction

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import hitchcock as hk
from benches import families
from tests.campaign.transport import optimum

METRICS = ["sqeuclidean", "euclidean", "cityblock"]


def masses(rng, n, m):
    return dict(zip(["supply", "demand"], families._margins(rng, n, m), strict=True))


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("dimension", [1, 2, 3, 9])
def test_the_answer_is_that_of_the_matrix(metric, dimension):
    rng = np.random.default_rng(dimension)
    x, y = rng.normal(size=(560, dimension)), rng.normal(2, 1.5, (530, dimension))
    problem = masses(rng, 560, 530)
    problem["supply"][:40] = problem["demand"][:9] = 0
    problem.update(unbalanced=True, backend="rust")
    lazy = optimum(problem, cost=hk.Distances(x, y, metric))
    assert lazy == pytest.approx(optimum(problem, cost=cdist(x, y, metric)), rel=1e-10)


@pytest.mark.parametrize(
    "options",
    [{}, dict(maximize=True), dict(capacity=0.02), dict(lower=1e-4), dict(method="lurie")],
)
def test_every_option_works(backend, options):
    rng = np.random.default_rng(0)
    x, y, problem = rng.random((9, 2)), rng.random((30, 2)), masses(rng, 9, 30) | options
    lazy = optimum(problem, cost=hk.Distances(x, y, "euclidean"))
    assert lazy == pytest.approx(optimum(problem, cost=cdist(x, y)), rel=1e-10)
    assert lazy is not None


def test_capacities_with_the_tree():
    rng = np.random.default_rng(0)
    points = hk.Distances(rng.random((520, 2)), rng.random((520, 2)))
    problem = masses(rng, 520, 520) | dict(capacity=4e-4, backend="rust")
    expected = optimum(problem, cost=np.asarray(points))
    assert optimum(problem, cost=points) == pytest.approx(expected, rel=1e-10)


def test_haversine(backend):
    quarter_meridian = hk.Distances([[0, 10]], [[90, 0]], "haversine")
    assert hk.solve_assignment(quarter_meridian).objective == pytest.approx(10007.557, abs=1e-3)
    rng = np.random.default_rng(0)
    n = 600 if backend == "rust" else 20
    x, y = rng.uniform([-90, -180], [90, 180], (n, 2)), rng.uniform([0, 150], [60, 200], (n, 2))
    (p, s), (q, t) = np.radians(x).T[:, :, None], np.radians(y).T
    half_chord = np.sqrt(
        np.sin((p - q) / 2) ** 2 + np.cos(p) * np.cos(q) * np.sin((s - t) / 2) ** 2
    )
    expected = hk.solve_assignment(2 * 6371.0088 * np.arcsin(half_chord)).objective
    solution = hk.solve_assignment(hk.Distances(x, y, "haversine"))
    assert solution.objective == pytest.approx(expected, rel=1e-9)
    assert solution.verify()


def test_exact_points_give_exact_answers(backend):
    assert (
        hk.solve_assignment(hk.Distances([0, 10**12], [1, -1])).objective == 1 + (10**12 - 1) ** 2
    )
    assert type(hk.solve_assignment(hk.Distances([0, 5], [1, 7])).objective) is int
    assert hk.solve_assignment(hk.Distances([0.1], [0.4]), exact=True).objective == Fraction(9, 100)


def test_verify_finds_one_spoiled_potential_among_many():
    rng = np.random.default_rng(0)
    points = hk.Distances(rng.random((700, 2)), rng.random((700, 2)) + 1)
    solution = hk.solve_assignment(points, backend="rust")
    for row in (0, 350, 699):
        spoiled = solution.row_potentials + 1e-6 * (np.arange(700) == row)
        assert not dataclasses.replace(solution, _row_potentials=spoiled).verify().dual_feasible


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (([[0, 0]], [[1, 1, 1]]), "2 coordinates a point and y has 3"),
        (([[0, np.nan]], [[1, 1]]), r"x\[0, 1\] is NaN"),
        (([[0, 0]], [[1, 1e200]]), "overflow"),
        (([[0, 0]], [[1, 1]], "cosine"), "metric is 'cosine'"),
        (([[120, 30]], [[1, 1]], "haversine"), "latitude"),
    ],
)
def test_bad_points_are_named(arguments, words):
    with pytest.raises(hk.InputError, match=words):
        hk.Distances(*arguments)


def test_many_points_are_sorted_and_put_back():
    rng = np.random.default_rng(0)
    problem = masses(rng, 4, 25_000)
    problem.update(cost=hk.Distances(rng.random((4, 2)), rng.random((25_000, 2))), backend="rust")
    solution = hk.solve_transport(**problem)
    assert solution.verify()
    assert optimum(problem, start=solution) == pytest.approx(solution.objective, rel=1e-12)
    assert optimum(problem, capacity=1e-6) is None


def test_points_at_one_place_do_not_all_choose_alike():
    x, y = np.random.default_rng(0).integers(0, 3, (2, 2000, 2))
    rounds = []
    assert hk.solve_assignment(hk.Distances(x, y), backend="rust", progress=rounds.append).verify()
    assert len(rounds) < 40
