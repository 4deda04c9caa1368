import itertools
import math
import re
import shutil
from fractions import Fraction

import numpy as np
import pytest

import hitchcock as hk
from benches.polytope import CAPACITATED, birkhoff, central, lrs, random_margins
from hitchcock._polytope import points
from tests.campaign.polytope import degenerate_problem, trial
from tests.polytope.oracles import as_set, extreme, margin_matrix

SMALL = [
    *((birkhoff(n), math.factorial(n)) for n in range(1, 5)),
    (central(3, 4), 96),
    (dict(supply=[9, 7, 6], demand=[7, 6, 5, 4], capacity=4), 193),
    (dict(supply=[5, 4, 3], demand=[4, 4, 4], capacity=[[3, 2, 2], [1, 3, 2], [2, 0, 3]]), 8),
    (dict(supply=[0.1, 0.2], demand=[0.15, 0.15]), 2),
    (dict(supply=[11, 11, 11, 4, 3], demand=[12, 12, 10, 3, 3], capacity=3), 24),
]
MEDIUM = [
    (birkhoff(6), 720),
    (central(4, 5), 3000),
    (dict(supply=[2] * 5, demand=[2] * 5, capacity=1), 2040),
]
LARGE = [(birkhoff(7), 5040), (birkhoff(8), 40320), (central(5, 6), 155_520), (CAPACITATED, 48_558)]


def assert_distinct_vertices(array, supply, demand, capacity=None):
    capacity = np.broadcast_to(np.inf if capacity is None else capacity, array.shape[1:])
    assert (array.sum(axis=2) == supply).all() and (array.sum(axis=1) == demand).all()
    assert (array >= 0).all() and (array <= capacity).all()
    assert len({vertex.tobytes() for vertex in array}) == len(array)
    sample = as_set(array[:: 1 + len(array) // 10])
    assert extreme(sample, capacity, np.zeros(capacity.shape)) == sample


@pytest.mark.parametrize("method", ["auto", "riives"])
@pytest.mark.parametrize(("problem", "count"), SMALL)
def test_known_counts_by_both_methods(backend, method, problem, count):
    assert len(as_set(hk.Polytope(**problem, method=method).vertices())) == count


@pytest.mark.parametrize(("problem", "count"), MEDIUM)
def test_known_counts(backend, problem, count):
    assert hk.Polytope(**problem).count_vertices() == count


@pytest.mark.parametrize(("problem", "count"), LARGE)
def test_large_known_counts(problem, count):
    array = hk.Polytope(**problem).vertex_array()
    assert len(array) == count
    assert_distinct_vertices(array, **problem)


def test_campaign(backend, monkeypatch):
    monkeypatch.setattr(points, "_FEW_ADMISSIBLE_SETS", 0)  # So that Python walks too.
    for seed in range(200 if backend == "rust" else 50):
        trial(np.random.default_rng(seed), backend, seed % 5 == 0)


@pytest.mark.skipif(shutil.which("lrs") is None, reason="lrs is not installed")
@pytest.mark.parametrize("seed", range(4))
def test_counts_agree_with_lrs(seed):
    problem = random_margins(np.random.default_rng(seed), 4, 4, 3 + seed, capacitated=True)
    assert hk.Polytope(**problem).count_vertices() == lrs(problem).answer


def test_riives_has_one_order_on_both_backends():
    for seed in range(40):
        polytope = hk.Polytope(*degenerate_problem(np.random.default_rng(seed), most_lines=3))
        in_rust = polytope.vertex_array(method="riives", backend="rust")
        assert np.array_equal(polytope.vertex_array(method="riives", backend="python"), in_rust)
        assert np.array_equal(polytope.vertex_array(backend="python"), in_rust)


def test_the_array_is_in_the_order_of_the_iterator(backend):
    capacity = np.kron(np.eye(3), np.full((3, 3), 9))
    polytope = hk.Polytope([1, 1, 2] * 3, [2, 2, 0, 1, 1, 2, 0, 1, 3], capacity)
    array = polytope.vertex_array()
    assert np.array_equal(array, list(polytope.vertices()))
    assert len(as_set(array)) == polytope.count_vertices()
    parts = [hk.Polytope([1, 1, 2], b).count_vertices() for b in ([2, 2], [1, 1, 2], [1, 3])]
    assert len(array) == math.prod(parts)


@pytest.mark.parametrize("size", [30, 40])
@pytest.mark.parametrize("kind", ["birkhoff", "degenerate", "capacitated"])
def test_the_first_vertices_of_a_vast_polytope_come_lazily(backend, size, kind):
    rng = np.random.default_rng(size)
    problem = birkhoff(size)
    if kind != "birkhoff":
        problem = random_margins(rng, size, size, 3, capacitated=kind == "capacitated")
    wanted = 1000 if backend == "rust" else 30
    array = np.array(list(itertools.islice(hk.Polytope(**problem).vertices(), wanted)))
    assert len(array) == wanted
    assert_distinct_vertices(array, **problem)


def test_larger_margins_do_not_multiply_the_work():
    """Looking through all edges of these vertices would take minutes."""
    for supply, demand in ([6] * 12, [6] * 12), ([1, 3] + [2] * 12, [2] * 14):
        vertices = hk.Polytope(supply, demand, time_limit=60).vertices()
        assert sum(1 for _ in itertools.islice(vertices, 50_000)) == 50_000


def test_the_first_vertices_of_a_wide_polytope_come_lazily():
    problem = random_margins(np.random.default_rng(0), 3, 500, 5)
    array = np.array(list(itertools.islice(hk.Polytope(**problem).vertices(), 300)))
    assert len(as_set(array)) == 300 and (array.sum(axis=2) == problem["supply"]).all()


def test_more_nodes_than_a_machine_word(backend):
    """One unit among 70 columns, and a long ring with two ways round."""
    assert len(as_set(hk.Polytope([1, 69], [1] * 70).vertices())) == 70
    ring = np.eye(100) + np.roll(np.eye(100), 1, axis=1)
    polytope = hk.Polytope([3] * 100, [3] * 100, 3 * ring)
    assert (polytope.count_vertices(), len(as_set(polytope.tables()))) == (2, 4)


def test_a_vertex_may_be_changed_without_harm_to_the_next(backend):
    sums = []
    for vertex in hk.Polytope([1, 1, 1], [1, 1, 1]).vertices():
        sums.append(vertex.sum())
        vertex[:] = 7
    assert sums == [3] * 6


def test_determinants_are_those_of_the_margin_equations(backend):
    supply, demand, raised = [9, 7, 6], [7, 6, 5, 4], (2, 3)
    polytope, equations = hk.Polytope(supply, demand, 4), margin_matrix(3, 4)[:-1]
    right_side = np.r_[supply, demand][:-1] - 4 * equations[:, 11]
    rng, verdicts = np.random.default_rng(0), set()
    for _ in range(150):
        free = rng.permutation(11)[:6]
        found = polytope.admissible_set(zip(*np.divmod(free, 4), strict=True), [raised])
        assert found.determinant == round(np.linalg.det(equations[:, free]))
        verdicts.add(found.is_admissible)
        for place in range(6 * found.is_admissible):
            replaced = equations[:, free]
            replaced[:, place] = right_side
            assert found.numerators[place] == round(np.linalg.det(replaced))
            assert found.point.flat[free[place]] * found.determinant == found.numerators[place]
    assert verdicts == {True, False}


def test_an_admissible_set_says_why_it_is_no_vertex(backend):
    polytope = hk.Polytope([Fraction(5, 2), 1], [2, Fraction(3, 2)], capacity=[[2, 1], [2, 2]])
    vertex = polytope.admissible_set([(0, 0), (1, 0), (1, 1)], raised=[(0, 1)])
    assert vertex.is_vertex
    assert vertex.point.tolist() == [[Fraction(3, 2), 1], [Fraction(1, 2), Fraction(1, 2)]]
    outside = polytope.admissible_set([(0, 0), (1, 0), (1, 1)])
    assert (outside.is_admissible, outside.is_vertex) == (True, False)
    assert outside.fault == "cell [0, 0] is 5/2, above its bound of 2"


@pytest.mark.parametrize(
    ("free", "raised", "message"),
    [
        ([(0, 0)], [], "needs n + m − 1 = 3"),
        ([(0, 0), (0, 1), (2, 0)], [], "outside the table"),
        ([(0, 0), (0, 1), (1, 0)], [(0, 0)], "listed twice"),
        ([(0, 0), (0, 1), (1, 0)], [(1, 1)], "no capacity"),
        ([(0, 0), (0, 1), (1, 0.5)], [], "pairs of whole numbers"),
    ],
)
def test_a_malformed_set_is_refused(free, raised, message):
    with pytest.raises(hk.InputError, match=re.escape(message)):
        hk.Polytope([1, 1], [1, 1]).admissible_set(free, raised)
