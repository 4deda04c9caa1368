import itertools
import pickle
import signal
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import hitchcock as hk
from tests.polytope.oracles import as_set

INF = np.inf


@pytest.mark.parametrize(
    ("problem", "dimension"),
    [
        (([3, 4, 5], [6, 2, 2, 2]), 6),
        (([3, 0, 5], [6, 2, 0]), 1),
        (([5], [2, 3]), 0),
        (([2, 2], [2, 2], 1), 0),
        (([2, 2], [2, 2], None, 1), 0),
        (([11, 11, 11, 4, 3], [12, 12, 10, 3, 3], 3), 4),
        (([1, 1, 1], [1, 1, 1], np.triu(np.full((3, 3), INF))), 0),
        (([3, 3], [3, 3], 1), -1),
    ],
)
def test_dimension(backend, problem, dimension):
    polytope = hk.Polytope(*problem)
    assert (polytope.dimension, polytope.is_empty) == (dimension, dimension < 0)
    assert (polytope.violated_cut is None) == (dimension >= 0)


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (([3, 2], [1, 4], [[INF, 0], [INF, INF]]), "source 0 holds 3 but reaches a demand of 1"),
        (([0.3, 0.2], [0.1, 0.4], [[1, 0], [1, 1]]), "holds 0.3 but reaches a demand of 0.1"),
        (([1, 5], [3, 3], None, 1), "source 0 holds 1, but the lower bounds there add up to 2"),
        (([3, 3], [1, 5], None, 1), "destination 0 takes 1, but the lower bounds"),
        (([3, 3], [3, 3], [[3, 1], [3, 3]], [[0, 2], [0, 0]]), "lower[0, 1] is 2"),
        (([3, 3], [3, 3], [[3, 0], [3, 3]], 1), "lower[0, 1] is 1"),
        (([0.30000000000000004], [0.30000000000000004], [[0.3]]), "source 0"),
        (([1.0, 1e-20], [1.0, 1e-20], [[1, 0], [1, 0]]), "1e-20"),
    ],
)
def test_an_empty_polytope_gives_its_reason(backend, problem, words):
    polytope = hk.Polytope(*problem)
    assert polytope.violated_cut.verify()
    assert words in str(polytope.violated_cut)
    assert polytope.vertex_array().shape == (0, *polytope.shape)
    assert polytope.count_vertices() == polytope.count_tables() == 0
    assert list(polytope.vertices()) == list(polytope.tables()) == []


@pytest.mark.parametrize("margins", [([], []), ([0, 0], []), ([], [0]), ([0], [0, 0]), ([2], [2])])
@pytest.mark.parametrize("method", ["auto", "riives"])
def test_a_table_without_choices_is_one_point(backend, margins, method):
    polytope = hk.Polytope(*margins, method=method)
    (point,) = polytope.vertices()
    assert point.shape == polytope.shape and polytope.is_vertex(point)
    assert len(polytope.vertex_array()) == polytope.count_tables() == 1


@pytest.mark.parametrize("method", ["auto", "riives"])
def test_membership_is_exact_in_decimals(backend, method):
    polytope = hk.Polytope([0.1, 0.2], [0.15, 0.15], capacity=0.15, method=method)
    assert as_set(polytope.vertices()) == {(0.1, 0, 0.05, 0.15), (0, 0.1, 0.15, 0.05)}
    assert polytope.is_vertex([[0.1, 0], [0.05, 0.15]])
    inside = [[0.05, 0.05], [0.1, 0.1]]
    assert inside in polytope and not polytope.is_vertex(inside)
    assert not polytope.contains([[0.1, 0], [0.2 - 0.15, 0.15]])
    assert not polytope.is_vertex([[0.15, -0.05], [0, 0.2]])
    assert polytope.contains(np.array([[2, 4], [7, 5]]) * Fraction(1, 60))


def test_a_closed_cell_and_a_lower_bound_count(backend):
    polytope = hk.Polytope([2, 2], [2, 2, 0], [[2, 2, 0], [2, 2, 0]], [[1, 0, 0], [0, 0, 0]])
    assert [[1, 1, 0], [1, 1, 0]] in polytope
    assert [[0, 2, 0], [2, 0, 0]] not in polytope
    assert [[2, 0, 1], [0, 2, -1]] not in polytope


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_float_totals_may_differ_by_rounding(backend, dtype):
    thirds = hk.Polytope(np.ones(3, dtype) / 3, np.ones(6, dtype) / 6)
    assert thirds.count_vertices() == 90  # As for whole margins: the ties survive.
    for seed in range(3):
        supply, demand = np.split(np.random.default_rng(seed).random(6).astype(dtype), 2)
        polytope = hk.Polytope(supply / supply.sum(), demand / demand.sum())
        first, second, *others = polytope.vertices()
        assert all(map(polytope.is_vertex, [first, second, *others]))
        assert not polytope.contains(first * (1 + 100 * np.finfo(dtype).eps))
        assert not polytope.is_vertex((first + second) / 2)


@pytest.mark.parametrize(
    ("margin", "options", "kind"),
    [
        (np.array([1, 2], np.uint8), dict(capacity=[[INF, 5], [1, 1e30]]), int),
        ([2**62, 2**63], {}, int),
        ([1, 2], dict(capacity=1.5), float),
        ([1e-300, 1e300], {}, float),
        ([1, 2], dict(exact=True), Fraction),
        ([Decimal("0.1"), Decimal("0.2")], {}, Fraction),
    ],
)
def test_vertices_come_in_the_arithmetic_of_the_input(backend, margin, options, kind):
    polytope = hk.Polytope(margin, margin, **options)
    array = polytope.vertex_array()
    assert len(array) == 2 and {type(x) for x in array.ravel().tolist()} == {kind}
    assert np.array_equal(array, list(polytope.vertices()))
    assert all(map(polytope.is_vertex, array))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (dict(supply=[5, 4]), "surplus of 3"),
        (dict(supply=[3, 3 + 1e-9]), "surplus of"),
        (dict(supply=[1 / 3] * 3, demand=[1.0], exact=True), "shortage"),
        (dict(supply=[7, -1]), r"supply\[1\] is -1"),
        (dict(capacity=[[1, np.nan], [1, 1]]), r"capacity\[0, 1\] is NaN"),
        (dict(capacity=[[1, 1]]), "shape"),
        (dict(lower=INF), "finite"),
        (dict(capacity=scipy.sparse.eye_array(2), lower=np.ones((2, 2))), r"lower\[0, 1\]"),
        (dict(supply=np.ones(10**5), demand=np.ones(10**5)), "limit"),
        (dict(method="simplex"), "riives"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(hk.InputError, match=message):
        hk.Polytope(**{"supply": [3, 3], "demand": [3, 3], **arguments})


@pytest.mark.parametrize("x", [[[1, 0]], [[1, np.nan], [0, 1]], "text"])
def test_a_malformed_point_is_an_error(x):
    with pytest.raises(hk.InputError, match=r"^x"):
        hk.Polytope([1, 1], [1, 1]).contains(x)


def test_a_sparse_capacity_allows_a_vast_table(backend):
    n = 2000 if backend == "python" else 50_000
    band = scipy.sparse.diags_array([1, 1, 1], offsets=[-1, 0, 1], shape=(n, n), dtype=int)
    polytope = hk.Polytope(np.ones(n, int), np.ones(n, int), band)
    assert polytope.dimension == n - 1
    assert polytope.is_vertex(scipy.sparse.eye_array(n))


def test_points_too_large_to_hold_are_refused():
    ones = np.ones(50_000, int)
    polytope = hk.Polytope(ones, ones, scipy.sparse.eye_array(len(ones)))
    assert polytope.count_vertices() == 1
    with pytest.raises(hk.InputError, match="each point is a matrix"):
        polytope.vertex_array()


def test_labels_are_matched_by_name(backend):
    supply, demand = pd.Series({"Minsk": 2, "Tartu": 3}), pd.Series({"Riga": 4, "Brest": 1})
    capacity = pd.DataFrame([[1, 3], [0, 9]], ["Tartu", "Minsk"], ["Brest", "Riga"])
    polytope = hk.Polytope(supply, demand, capacity)
    (frame,) = map(polytope.to_frame, polytope.vertices())
    assert frame.loc["Tartu", "Brest"] == 1 and polytope.contains(frame.iloc[::-1])
    assert "Minsk" in str(hk.Polytope(supply, demand, capacity.replace(9, 1)).violated_cut)


def test_it_is_immutable_and_pickles(backend):
    supply, capacity = np.array([2, 2]), np.full((2, 2), 2)
    polytope = hk.Polytope(supply, [2, 2], capacity)
    supply[:], capacity[:] = 0, 0
    assert polytope.count_tables() == pickle.loads(pickle.dumps(polytope)).count_tables() == 3
    assert repr(polytope) == "Polytope(2 × 2)"
    with pytest.raises(AttributeError):
        polytope.dimension = 5


def test_threads_may_share_one():
    polytope = hk.Polytope([1] * 6, [1] * 6)
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(lambda _: polytope.count_vertices(), range(8))) == {720}


ENDLESS = {
    "walk": lambda p, **options: p.count_vertices(**options),
    "array": lambda p, **options: p.vertex_array(**options),
    "riives": lambda p, **options: list(p.vertices(method="riives", **options)),
    "tables": lambda p, **options: all(table.any() for table in p.tables(**options)),
    "count": lambda p, **options: p.count_tables(**options),
}


@pytest.mark.parametrize("call", ENDLESS.values(), ids=ENDLESS)
def test_the_time_limit_ends_an_endless_call(backend, audible_ctrl_c, call):
    with pytest.raises(hk.TimeLimitError):
        call(hk.Polytope([20] * 15, [20] * 15, 9), time_limit=0.05)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer's signal")
@pytest.mark.parametrize("call", ENDLESS.values(), ids=ENDLESS)
def test_ctrl_c_ends_an_endless_call(backend, audible_ctrl_c, call):
    polytope = hk.Polytope([20] * 15, [20] * 15, 9)
    previous = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.03)
            call(polytope)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
    assert len(list(itertools.islice(polytope.vertices(), 3))) == 3


def test_an_array_that_cannot_fit_is_a_memory_error(backend):
    pairs = np.kron(np.eye(80), np.ones((2, 2)))
    polytope = hk.Polytope([1] * 160, [1] * 160, pairs)
    assert polytope.count_vertices() == 2**80
    with pytest.raises(MemoryError, match="iterate"):
        polytope.vertex_array()


def test_progress_is_reported(backend):
    states = []
    polytope = hk.Polytope([2] * 4, [2] * 4, progress=states.append)
    polytope.count_vertices()
    assert (states[-1].stage, states[-1].done) == ("vertices", 24)
    polytope.count_tables()
    assert (states[-1].stage, states[-1].done, states[-1].total) == ("columns", 4, 4)
