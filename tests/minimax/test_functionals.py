"""The tests of a matrix, Φ1 to Φ10 and the three models, against their definitions."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import hitchcock as hk
from hitchcock import minimax
from tests.minimax.examples import EXAMPLES, PLAN_10, attains_the_value, submatrices

NOT_UNIFORM = [[2, 0, 2, 0, 1, 0], [0, 2, 0, 2, 0, 0], [1, 1, 0, 0, 0, 0]]
EVERY_K = range(1, 11)


def by_definition(x):
    def first_five(y):
        cell, columns, rows = y.max(), y.max(axis=0).sum(), y.max(axis=1).sum()
        return np.array([cell, columns, columns + rows, cell + columns, cell + columns + rows])

    return [*first_five(x), *sum(map(first_five, submatrices(x)))[[1, 2, 0, 3, 4]]]


def all_of(x):
    return [minimax.functional(x, k) for k in EVERY_K]


def minima(x):
    return [minimax.functional_minimum(x.sum(axis=1), x.sum(axis=0), k) for k in EVERY_K]


def random_matrix(seed):
    rng = np.random.default_rng(seed)
    return rng.integers(0, rng.choice([2, 4, 30]), rng.integers(1, 5, size=2))


def test_values_of_the_paper(backend):
    expected = [6, 31, 52, 37, 58, 24704, 43584, 10144, 34848, 53728]
    assert all_of(PLAN_10) == minima(PLAN_10) == minima(PLAN_10 * 1.0) == expected
    assert {type(value) for value in all_of(PLAN_10) + minima(PLAN_10)} == {int}
    assert all_of(NOT_UNIFORM) == [2, 9, 14, 11, 16, 1280, 2272, 704, 1984, 2976]


@pytest.mark.parametrize("unit", [1, Fraction(2, 7), 2**58, 10**30, 0.25, 2.0**900])
@pytest.mark.parametrize("seed", range(6))
def test_functionals_are_their_definitions(seed, unit):
    x = random_matrix(seed)
    assert all_of(x.astype(object) * unit) == [int(value) * unit for value in by_definition(x)]


@pytest.mark.parametrize("seed", range(12))
def test_theorems_5_6_and_8_to_11(seed, backend):
    x = random_matrix(seed)
    supply, demand = x.sum(axis=1), x.sum(axis=0)
    best = hk.minimax_plan(supply, demand, exact=True).to_dense()
    least = np.array(minima(x))
    assert least.tolist() == by_definition(best)

    uniform = np.outer(supply, demand) * Fraction(1, max(int(x.sum()), 1))
    assert minimax.is_uniform(uniform)
    assert (np.array(all_of(uniform)) == least)[[1, 2, 5, 6]].all()
    for other in (x, uniform, best + (x - best) / 1000):
        values = np.array(all_of(other))
        assert (values >= least).all()
        assert (values[7:] > least[7:]).all() == (other != best).any()


def test_theorem_6_needs_no_hereditary_plan(backend):
    x = np.array([[9, 5, 2], [9, 4, 1], [9, 1, 0]])
    assert minimax.is_uniform(x) and minimax.is_minimax(x)
    assert not minimax.is_hereditarily_minimax(x)
    assert all_of(x)[:7] == minima(x)[:7]


def test_the_tests_of_a_matrix_are_their_definitions():
    rng = np.random.default_rng(0)
    verdicts = set()
    for _ in range(120):
        x = np.sort(np.sort(rng.integers(-2, 4, (3, 3)).clip(0), axis=0), axis=1)
        x[tuple(rng.integers(3, size=2))] += rng.integers(2)
        x = x[np.ix_(rng.permutation(3), rng.permutation(3))]
        a, b = x.sum(axis=1), x.sum(axis=0)
        pairs = product(range(3), repeat=4)
        expected = (
            all(x[i, j] >= x[p, q] for i, j, p, q in pairs if a[i] >= a[p] and b[j] >= b[q]),
            attains_the_value(x),
            all(map(attains_the_value, submatrices(x))),
        )
        tests = minimax.is_uniform, minimax.is_minimax, minimax.is_hereditarily_minimax
        noisy = x * 1e307 * (1 + 1e-13 * rng.random((3, 3)))
        for matrix in (x, noisy):
            assert tuple(test(matrix) for test in tests) == expected
        verdicts.add(expected)
    assert len(verdicts) == 5


def test_large_matrices_do_not_overflow(backend):
    rng = np.random.default_rng(0)
    supply = rng.integers(1, 6, 600)
    demand = rng.permutation(supply)
    plan = hk.minimax_plan(supply, demand)
    assert minimax.is_hereditarily_minimax(plan)
    for k in (6, 10):
        exact = minimax.functional_minimum(supply, demand, k)
        assert exact > 2**1024
        for value in (
            minimax.functional(plan, k),
            minimax.functional_minimum(supply / 1, demand, k),
        ):
            assert abs(value / exact - 1) < 1e-12
    assert minimax.expected_time(plan) == pytest.approx(minimax.least_expected_time(supply, demand))


def test_subsets_are_visited_in_batches_up_to_a_limit():
    rng = np.random.default_rng(0)
    x = np.zeros((8, 4000), dtype=int)
    x[-3:, :4] = rng.integers(0, 9, (3, 4))
    assert minimax.functional(x, 8) == int(by_definition(x[-3:, :4])[7]) << (5 + 3996)
    with pytest.raises(hk.InputError, match="limit"):
        minimax.functional(rng.random((21, 21)), 8)
    with pytest.raises(hk.TimeLimitError):
        minimax.functional(rng.random((20, 20)), 8, time_limit=0)


def test_models(backend):
    supply, demand = EXAMPLES["2c"][:2]
    plan = hk.minimax_plan(supply, demand, exact=True).to_dense()
    mean = Fraction(by_definition(plan)[7], 15 * 15)
    for of_plan, least, value in [
        (minimax.completion_time, minimax.least_completion_time, 2),
        (minimax.total_tax, minimax.least_total_tax, 16),
        (minimax.expected_time, minimax.least_expected_time, mean),
    ]:
        assert of_plan(plan) == least(supply, demand) == value
        assert of_plan(plan, 3) == least(supply, demand, rate=3) == 3 * value
        assert least(supply, demand, 0.5) == float(value / 2)


def test_empty_matrices_and_bad_input(backend):
    empty = np.zeros((0, 3))
    assert all_of(empty) == minima(empty) == [0] * 10
    assert minimax.is_minimax(empty) and minimax.is_hereditarily_minimax(empty)
    for k in (0, 11, 1.5, True):
        with pytest.raises(hk.InputError, match="from 1 to 10"):
            minimax.functional([[1]], k)
    with pytest.raises(hk.InputError, match=r"x\[0, 1\] is -1"):
        minimax.is_uniform([[1, -1]])
    with pytest.raises(hk.InputError, match="rate"):
        minimax.total_tax([[1]], -1)
