"""Published optima, and the kinds of input that break other solvers."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

import hitchcock as hk

inf = np.inf


@pytest.fixture(params=["auto", "lurie"])
def solve(request, backend):
    def checked(supply, demand, cost, **options):
        solution = hk.solve_transport(supply, demand, cost, method=request.param, **options)
        assert solution.status == "optimal"
        assert solution.bound == solution.objective
        assert solution.verify()
        return solution

    return checked


def close(value):
    return pytest.approx(value, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("supply", "demand", "cost", "optimum"),
    [
        ([0.1, 0.2], [0.3], [[1], [2]], 0.5),
        ([1] * 3, [1] * 3, [[0.1, 0.2, 0.3], [0.2, 0.3, 0.4], [0.3, 0.4, 0.5]], 0.9),
        ([1] * 3, [1] * 3, 1e-13 * np.array([[1, 2, 3], [3, 1, 2], [2, 3, 1]]), 3e-13),
        ([1] * 3, [1] * 3, [[2, 1, 1e30], [1, 2, 1e30], [1e30, 1e30, 0]], 2),
        ([1] * 3, [1] * 3, [[2, 1, 1.7e308], [1, 2, 1.7e308], [1.7e308, 1.7e308, 0]], 2),
        ([0.1, 0.2, 0.7], [0.3, 0.7], [[1, 1e30], [2, 1e30], [1e30, 3]], 2.6),
        ([0.1, 0.2, 0.7], [0.3, 0.7], [[1, inf], [2, inf], [inf, 3]], 2.6),
        ([3, 2], [1, 4], [[2, 5], [inf, 1]], 14),
        ([2, 1], [1, 2], [[-50, -70], [-60, -90]], -210),
        ([1, 1], [1, 1], [[1e30, 3e30], [1, 1e30]], 2e30),
        ([1, 1], [1, 1], [[1e300, 3e300], [3e300, 1e300]], 2e300),
        ([1, 1], [1, 1], [[-1e300, 3], [3, 1]], -1e300),
        ([1e-200, 3e-200], [2e-200, 2e-200], [[1, 2], [4, 1]], 7e-200),
        ([1e12, 1e-12], [1e12, 1e-12], [[0, 1e15], [1e15, 5e12]], 5),
        ([0, 2, 0], [1, 0, 1], [[1e30, 1, 1], [1, 1e30, 2], [-7, -7, -7]], 3),
    ],
)
def test_optimum(solve, supply, demand, cost, optimum):
    assert solve(supply, demand, cost).objective == close(optimum)


def test_narrow_integers_do_not_overflow(solve):
    mass = np.array([70000], dtype=np.int32)
    objective = solve(mass, mass, np.array([[40000]], dtype=np.int32)).objective
    assert type(objective) is int
    assert objective == 2_800_000_000


@pytest.mark.parametrize("mass", [3, 2**53 + 1, 2**63 - 1, 10**40])
@pytest.mark.parametrize("base", [0, 2**45, 2**63 - 9, -(2**63), 10**400])
def test_integers_are_exact_at_any_size(solve, mass, base):
    solution = solve([mass, 1], [1, mass], [[base + 1, base + 2], [base + 5, base + 7]])
    assert type(solution.objective) is int
    assert solution.objective == base * (mass + 1) + 2 * mass + 5
    assert solution.plan.to_dense().tolist() == [[0, mass], [1, 0]]


def test_the_plan_is_whole_just_when_the_masses_are(solve):
    halves = solve([0.5, 0.5], [0.5, 0.5], [[1, 2], [2, 1]])
    assert (halves.objective, halves.plan.amounts.dtype) == (1.0, np.float64)
    assert solve([1, 1], [1, 1], [[0.5, 2], [2, 1]]).plan.amounts.dtype == np.int64
    bounded = solve([4, 4], [4, 4], [[1, 5], [5, 1]], capacity=[[3, inf], [inf, inf]])
    assert (bounded.objective, bounded.plan.amounts.dtype) == (16, np.int64)
    huge = solve([2**60 + 1], [2**60, 1], [[0.5, 2]])
    assert huge.plan.amounts.tolist() == [2**60, 1]


def test_rationals_give_fractions(solve):
    thirds = [Fraction(1, 3), Fraction(2, 3)]
    assert solve(thirds, thirds, [[Fraction(1, 7), inf], [1, 2]]).objective == Fraction(29, 21)
    assert solve([Decimal("0.1")], [0.1], [[3]]).objective == Fraction(3, 10)
    solution = solve([0.1, 0.2], [0.3], [[0.1], [2]], exact=True)
    assert solution.objective == Fraction(41, 100)
    vectors = solution.plan.amounts, solution.row_potentials, solution.column_potentials
    assert {type(number) for vector in vectors for number in vector} == {Fraction}


def test_exact_arithmetic_forgives_the_rounding_of_float_totals(solve):
    assert solve([1.0], [1 / 3] * 3, [[1, 1, 1]], exact=True).objective == 1
    with pytest.raises(hk.InputError, match="surplus of 1/1000000000"):
        solve([1.000000001], [1], [[1]], exact=True)


def test_bounds(solve):
    cost = [[1, 5], [5, 1]]
    assert solve([4, 4], [4, 4], cost, capacity=3).objective == 16
    assert solve([4, 4], [4, 4], cost, lower=[[0, 2], [0, 0]]).objective == 24
    assert solve([4, 4], [4, 4], cost, lower=1, maximize=True).objective == 32


def test_unequal_totals(solve):
    with pytest.raises(hk.InputError, match=r"surplus of 3.*unbalanced=True"):
        solve([5, 4], [3, 3], [[1, 2], [4, 3]])
    surplus = solve([5, 4], [3, 3], [[1, 2], [4, 3]], unbalanced=True)
    assert (surplus.objective, surplus.unused_supply.tolist()) == (10, [0, 3])
    assert (surplus.row_potentials.tolist(), surplus.column_potentials.tolist()) == (
        [-1, 0],
        [2, 3],
    )
    shortage = solve([3, 3], [5, 4], [[1, 4], [2, 3]], unbalanced=True)
    assert (shortage.objective, shortage.unmet_demand.tolist()) == (10, [0, 3])


def test_a_stored_zero_is_a_free_route_and_an_absent_cell_a_forbidden_one(solve):
    cost = sparse.coo_array(([0, 9, 5], ([0, 0, 1], [0, 1, 1])))
    assert solve([2, 1], [1, 2], cost).objective == 14


@pytest.mark.parametrize(("n", "m"), [(0, 0), (0, 3), (3, 0), (1, 1), (2, 9)])
def test_nothing_to_ship(solve, n, m):
    solution = solve(np.zeros(n, int), np.zeros(m, int), np.ones((n, m), int))
    assert solution.objective == 0
    assert solution.plan.to_dense().shape == (n, m)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (dict(cost=[[2, inf], [1, 1]]), "source 0 holds 3 but reaches a demand of 1"),
        (dict(cost=[[inf, inf], [1, 1]]), "source 0 holds 3 but reaches no destination"),
        (dict(capacity=1), "carry at most"),
        (
            dict(lower=[[1, 0], [1, 0]]),
            "destination 0 takes 1, but the lower bounds there add up to 2",
        ),
        (dict(lower=2, capacity=1), r"lower\[0, 0\] is 2, but that route carries at most 1"),
        (dict(cost=[[1, 1], [inf, 1]], lower=[[0, 0], [1, 0]]), r"lower\[1, 0\].*closed"),
    ],
)
def test_infeasibility_is_explained_and_proved(solve, options, words):
    with pytest.raises(hk.InfeasibleError, match=words) as caught:
        solve([3, 2], [1, 4], **{"cost": np.ones((2, 2)), **options})
    assert caught.value.certificate.verify()


@pytest.mark.parametrize("as_matrix", [False, True])
def test_dotmark(public_data, as_matrix):
    first, second = (
        np.loadtxt(public_data / f"data32_{k}.csv", delimiter=",", dtype=int).ravel()
        for k in (1001, 1002)
    )
    pixels = np.indices((32, 32)).reshape(2, -1).T
    distances = hk.Distances(pixels, pixels)
    cost = np.asarray(distances, dtype=int) if as_matrix else distances
    solution = hk.solve_transport(first, second, cost, backend="rust")
    assert solution.objective == 642064623
    assert solution.verify()


def test_rounding_that_builds_up_over_many_equal_masses_is_no_shortage():
    cost = np.random.default_rng(0).random((2, 60_000))
    cost[0, :30_000] = cost[1, 30_000:] = inf
    solution = hk.solve_transport([0.3, 0.3], np.full(60_000, 1e-5), cost, backend="rust")
    assert solution.objective == pytest.approx(1e-5 * cost.min(axis=0).sum())
    assert solution.verify()


def test_a_mass_that_stands_for_unlimited(solve):
    cost = [[1, 2], [4, 3]]
    assert solve([1e30, 1e30], [0.1, 0.2], cost, unbalanced=True).objective == close(0.5)
    assert solve([0.1, 0.2], [1e30, 1e30], cost, unbalanced=True).objective == close(0.7)


def test_float_demands_with_no_supply_at_all(solve):
    demand = np.random.default_rng(3).random(9)
    for size in range(2, 10):
        assert solve([0.0], demand[:size], np.ones((1, size)), unbalanced=True).objective == 0
