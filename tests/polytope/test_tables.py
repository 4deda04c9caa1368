import itertools
import math
from fractions import Fraction

import numpy as np
import pytest

import hitchcock as hk
from hitchcock._polytope import counting, dense_count
from tests.campaign.polytope import degenerate_problem
from tests.polytope.oracles import as_set

EXAMPLE_4 = [14, 14, 13, 10, 8, 4, 3], [12, 12, 10, 10, 8, 6, 4, 2, 2], 2
FINCHES = (
    [14, 13, 14, 10, 12, 2, 10, 1, 10, 11, 6, 2, 17],
    [4, 4, 11, 10, 10, 8, 9, 10, 8, 9, 3, 10, 4, 7, 9, 3, 3],
    1,
)


@pytest.mark.parametrize(
    ("problem", "count"),
    [
        (([11, 11, 11, 4, 3], [12, 12, 10, 3, 3], 3), 49),
        (EXAMPLE_4, 8_364_758),
        (([2] * 6, [2] * 6), 202_410),
        (([3] * 6, [3] * 6, 1), 297_200),
        (([220, 215, 93, 64], [108, 286, 71, 127]), 1_225_914_276_768_514),
        (([10, 62, 13, 11, 39], [65, 25, 45]), 239_382_173),
        (FINCHES, 67_149_106_137_567_626),
        (([1] * 30, [1] * 30), math.factorial(30)),
        (([1] * 12, [1] * 12, 1 - np.eye(12)), 176_214_841),  # The derangements.
        (([100, 100], [1] * 200), math.comb(200, 100)),
        (([10**30, 10**30], [10**30, 10**30]), 10**30 + 1),
        (([10**9 * 3] * 2, [10**9 * 2] * 3), 3 * 10**18 + 3 * 10**9 + 1),
    ],
)
def test_known_counts(backend, problem, count):
    found = hk.Polytope(*problem).count_tables()
    assert (found, type(found)) == (count, int)


def test_macmahons_count_of_3_by_3_squares(backend):
    for r in 1, 5, 300:
        expected = math.comb(r + 2, 2) + 3 * math.comb(r + 3, 4)
        assert hk.Polytope([r] * 3, [r] * 3).count_tables() == expected


@pytest.fixture(params=["arrays", "states"])
def one_method(request, monkeypatch):
    steps = 0 if request.param == "arrays" else math.inf
    monkeypatch.setattr(dense_count, "steps", lambda *table: steps)


def test_each_method_counts_what_is_listed(backend, one_method):
    for seed in range(60):
        polytope = hk.Polytope(*degenerate_problem(np.random.default_rng(seed)))
        assert polytope.count_tables() == sum(1 for _ in polytope.tables(backend="rust"))


def test_each_method_counts_beyond_64_bits(backend, one_method):
    expected = math.factorial(60) // math.factorial(20) ** 3
    assert hk.Polytope([20] * 3, [1] * 60).count_tables() == expected


def test_many_tables_are_listed_once_each():
    tables = np.array(list(hk.Polytope([2] * 5, [2] * 5).tables()))
    assert len({table.tobytes() for table in tables}) == len(tables) == 6210
    assert (tables.sum(axis=1) == 2).all() and (tables.sum(axis=2) == 2).all() and tables.min() == 0


def test_tables_are_lazy(backend):
    polytope = hk.Polytope([10**12] * 12, [10**12] * 12)
    first = list(itertools.islice(polytope.tables(), 50))
    assert len(as_set(first)) == 50 and all(map(polytope.contains, first))


def test_fractional_bounds_are_rounded_inwards(backend):
    polytope = hk.Polytope([4.0, 4.0], [4.0, 4.0], capacity=3.9, lower=[[1.5, 0], [0, 0]])
    assert as_set(polytope.tables()) == {(2, 2, 2, 2), (3, 1, 1, 3)}
    assert next(polytope.tables()).dtype == np.int64


@pytest.mark.parametrize(
    "problem", [([0.5, 1.5], [1, 1]), ([1, 1], [1, 1], Fraction(3, 4)), ([1, 1], [1, 1], 0.9, 0.1)]
)
def test_a_polytope_may_hold_no_table(backend, problem):
    polytope = hk.Polytope(*problem)
    assert (polytope.is_empty, polytope.count_tables(), list(polytope.tables())) == (False, 0, [])


@pytest.mark.parametrize(
    "margins", [([1000] * 30,) * 2, ([10**30] * 3,) * 2, ([2**39, 2**39 - 1], 2 ** np.arange(40))]
)
def test_a_count_out_of_reach_is_refused(backend, margins, monkeypatch):
    monkeypatch.setattr(counting, "_STATE_BYTES", 1_000_000)
    with pytest.raises(hk.InputError, match="out of reach"):
        hk.Polytope(*margins).count_tables()
