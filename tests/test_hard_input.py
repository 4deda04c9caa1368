"""The same awkward tables put to every solver, with the answers that fractions give."""

import itertools
import math
import tracemalloc
from fractions import Fraction

import numpy as np
import pytest

import hitchcock as hk


def as_flow(supply, demand, cost, commodities=1, **options):
    rows, columns = (index.ravel() for index in np.indices(np.shape(cost)))
    # As objects, so that no integer wraps when it is negated.
    masses = [*np.asarray(supply).tolist(), *(-mass for mass in np.asarray(demand).tolist())]
    costs = np.ravel(cost)
    if commodities > 1:
        masses, costs = [masses, [0] * len(masses)], [costs, costs[::-1]]
    if np.asarray(supply).dtype == np.float32:
        masses = np.float32(masses)
    return hk.solve_flow(rows, len(supply) + columns, masses, costs, **options)


LEAST_COST = {
    "transport": hk.solve_transport,
    "lurie": lambda *table, **k: hk.solve_transport(*table, method="lurie", **k),
    "generalized": lambda *table, **k: hk.solve_generalized(*table, 1, **k),
    "trius": lambda *table, **k: hk.solve_generalized(*table, 1, method="trius", **k),
    "flow": as_flow,
    "coupled": lambda *table, **k: as_flow(*table, commodities=2, **k),
    "pilipchuk": lambda *table, **k: as_flow(*table, commodities=2, method="pilipchuk", **k),
}
SOLVERS = LEAST_COST | {
    "bottleneck": hk.solve_bottleneck,
    "minimax": lambda supply, demand, _, **k: hk.minimax_plan(supply, demand, **k),
}

COST = np.array([[2, 5, 9], [4, 1, 3]])
TOP = 2**63 - 1
TABLES = {
    "nothing": ([], [], np.zeros((0, 0))),
    "no sources": ([], [0, 0], np.zeros((0, 2))),
    "no destinations": ([0, 0], [], np.zeros((2, 0))),
    "one cell": ([3], [3], [[7]]),
    "one row": ([6], [1, 2, 3], [[4, 5, -6]]),
    "one column": ([1, 2, 3], [6], [[4], [5], [-6]]),
    "no mass": ([0, 0], [0, 0, 0], COST),
    "some zero masses": ([0, 5], [2, 0, 3], COST),
    "negative zero": ([-0.0, 5], [2, -0.0, 3], COST * -0.0),
    "mixed dtypes": (np.uint8([200, 100]), np.float32([50, 150, 100]), np.int8(COST)),
    "booleans": (np.ones(2, bool), np.array([True, False, True]), COST > 3),
    "tiny costs": ([30, 20], [10, 25, 15], COST * 1e-300),
    "subnormal costs": ([30, 20], [10, 25, 15], COST * 2.0**-1050),
    "huge costs": ([30, 20], [10, 25, 15], COST * 1e300),
    "tiny masses": ([3e-300, 2e-300], [1e-300, 2.5e-300, 1.5e-300], COST),
    "huge masses": ([3e300, 2e300], [1e300, 2.5e300, 1.5e300], COST),
    "an unused 1e30": ([30, 20], [10, 25, 15], [[2e-9, 5e-9, 1e30], [4e-9, 1e-9, 3e-9]]),
    "a light line": ([1e12, 1.0], [1e12, 0.5, 0.5], COST),
    "masses past 2^53": ([2**53 + 1, 2], [2**53, 1, 2], COST),
    "the greatest masses": (np.array([TOP, TOP]), np.array([TOP, TOP - 1, 1]), COST),
    "unsigned masses": (np.uint64([2**64 - 1, 1]), np.uint64([2**63, 2**63 - 1, 1]), COST),
    "the greatest costs": ([3, 2], [1, 2, 2], TOP - COST),
    "the least costs": ([3, 2], [1, 2, 2], COST - 2 - TOP),
    "costs of both extremes": ([3, 2], [1, 2, 2], np.where(COST % 2, TOP, -TOP - 1)),
    "long integers": ([3 * 10**40, 10**40], [10**40, 10**40, 2 * 10**40], COST * np.array(10**50)),
}


def exactly(numbers):
    items = [Fraction(str(x) if isinstance(x, float) else x) for x in np.ravel(numbers).tolist()]
    return np.array(items, dtype=object).reshape(np.shape(numbers))


def optimum_by_vertices(name, table):
    supply, demand, cost = map(exactly, table)
    if name == "minimax":
        if not supply.any():
            return 0
        # The greatest mean of what some sources must send to some destinations.
        rows, columns = (itertools.accumulate(sorted(side)[::-1]) for side in (supply, demand))
        pairs = itertools.product(enumerate(rows, 1), enumerate(columns, 1))
        return max((a + b - sum(supply)) / (k * m) for (k, a), (m, b) in pairs)
    vertices = hk.Polytope(supply, demand).vertices()
    if name == "bottleneck":
        return min(max(cost[x > 0], default=0) for x in vertices)
    return min((cost * x).sum() for x in vertices)


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize("name", SOLVERS)
def test_floats_and_fractions_find_the_optimum(backend, name, table):
    expected = optimum_by_vertices(name, TABLES[table])
    for exact in (False, True):
        result = SOLVERS[name](*TABLES[table], exact=exact)
        found = result.value if name == "minimax" else result.objective
        assert result.verify()
        if exact or isinstance(found, int):
            assert found == expected
        else:
            assert math.isclose(found, expected, rel_tol=1e-9, abs_tol=2.0**-1068)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (([30, math.nan], [10, 25, 15], COST), r"supply\[(0, )?1\] is NaN"),
        (([30, math.inf], [10, 25, 15], COST), r"supply\[(0, )?1\] is inf"),
        (([30, "20"], [10, 25, 15], COST), "supply.* is '.0', which is not a real number"),
        (([30, 20j], [10, 25, 15], COST), "supply.*j.*not a real number"),
    ],
)
@pytest.mark.parametrize("name", SOLVERS)
def test_a_bad_mass_is_named(backend, name, table, words):
    with pytest.raises(hk.InputError, match=words):
        SOLVERS[name](*table)


@pytest.mark.parametrize("bad", [math.nan, -math.inf])
@pytest.mark.parametrize("name", [*LEAST_COST, "bottleneck"])
def test_a_bad_cost_is_named_even_where_nothing_is_shipped(backend, name, bad):
    with pytest.raises(hk.InputError, match=r"(cost|time)\[.*2\] is (NaN|-inf)"):
        SOLVERS[name]([0, 5], [2, 3, 0], [[1, 2, bad], [1, 2, 3]])


@pytest.mark.parametrize("name", LEAST_COST)
def test_an_objective_beyond_floats_is_refused(backend, name):
    with pytest.raises(hk.InputError, match="exact=True"):
        LEAST_COST[name]([3e200, 2e200], [1e200, 2.5e200, 1.5e200], COST * 1e200)


@pytest.mark.parametrize("name", ["transport", "generalized", "bottleneck", "minimax"])
def test_a_result_outlives_a_change_to_its_margins(backend, name):
    supply, demand = np.array([30.0, 20]), np.array([10.0, 25, 15])
    result = SOLVERS[name](supply, demand, COST)
    supply[0] += 5
    demand[0] += 5
    assert result.verify()


def test_a_flow_outlives_a_change_to_its_supply(backend):
    supply = np.array([2, -2])
    solution = hk.solve_flow([0], [1], supply, [3])
    supply *= 2
    assert solution.verify()


@pytest.mark.parametrize("solver", ["transport", "generalized", "bottleneck"])
def test_a_proof_takes_less_memory_than_a_matrix_of_ties(solver):
    ones, cost = np.ones(1200), np.zeros((1200, 1200))
    solution = SOLVERS[solver](ones, ones, cost, backend="rust")
    tracemalloc.start()
    verdict = solution.verify()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert verdict
    assert peak < cost.nbytes / 2


@pytest.mark.parametrize(
    ("supply", "demand", "shipped"),
    [
        ([0.1, 0.2], [0.3], Fraction("0.3")),
        ([0.1 + 0.2], [0.3], Fraction("0.30000000000000004")),
        ([1 / 3] * 3, [1.0], Fraction("0.9999999999999999")),
        (np.float32([1 / 3] * 3), np.float32([1]), Fraction("1.00000002")),
    ],
)
@pytest.mark.parametrize("name", sorted(SOLVERS.keys() - {"generalized", "trius"}))
def test_exact_totals_may_differ_by_the_rounding_of_floats(backend, name, supply, demand, shipped):
    result = SOLVERS[name](supply, demand, np.ones((len(supply), 1)), exact=True)
    amounts = result.flow if hasattr(result, "flow") else getattr(result, "plan", result).to_dense()
    assert result.verify()
    assert amounts.sum() == shipped
    with pytest.raises(hk.InputError, match="shortage"):
        SOLVERS[name](supply, np.multiply(demand, 1.0001), np.ones((len(supply), 1)), exact=True)
