"""Scales, rounding and bad conditioning."""

import math
from fractions import Fraction

import numpy as np
import pytest

import hitchcock as hk
from hitchcock._generalized import solve
from tests.campaign import generalized as campaign


@pytest.fixture(params=[("rust", "auto"), ("rust", "trius"), ("python", "trius")], ids="-".join)
def engine(request):
    return dict(zip(("backend", "method"), request.param, strict=True))


def solved(engine, *problem, **options):
    solution = hk.solve_generalized(*problem, **options, **engine)
    assert solution.status == "optimal"
    assert solution.verify()
    return solution


KNOWN = {
    "losses": ([10, 10], [10], [[1.25], [6]], [[1.25], [2]], 22),
    "supply rounded up": ([0.1, 0.2], [0.3], [[1], [2]], 1, 0.5),
    "supply rounded down": ([0.3], [0.1, 0.2], [[1, 2]], 1, 0.5),
    "a rounded sum": ([0.1, 0.2], [0.1 + 0.2], [[1], [2]], 1, 0.5),
    "rounded ties": ([1] * 3, [1] * 3, 0.1 * (1 + np.indices((3, 3)).sum(0)), 1, 0.9),
    "tiny costs": ([1] * 3, [1] * 3, 1e-13 * np.array([[1, 2, 3], [3, 1, 2], [2, 3, 1]]), 1, 3e-13),
    "huge unused": ([1] * 3, [1] * 3, [[2, 1, 1e30], [1, 2, 1e30], [1e30, 1e30, 0]], 1, 2),
    "rounding beside a huge cost": ([0.3, 1], [0.1, 0.2], [[1, 2], [1e30, 1e30]], 1, 0.5),
    "negative costs": ([2, 1], [1, 2], [[-50, -70], [-60, -90]], 1, -210),
    "narrow integers": (np.int32([70000]), np.int32([70000]), np.int32([[40000]]), 1, 2.8e9),
    "a sip from a full source": ([1e6, 1], [1, 1], [[0, 0], [np.inf, 5]], [[1e6, 1e-6], [1, 1]], 5),
    "one unit in 10^15": ([10**15, 1], [10**15 + 1], [[0], [7]], 1, 7),
    "vast integer costs": ([1], [1], [[10**30]], 1, 1e30),
}


@pytest.mark.parametrize("name", KNOWN)
def test_known_optima(engine, name):
    *problem, optimum = KNOWN[name]
    assert math.isclose(solved(engine, *problem).objective, optimum, rel_tol=1e-12)


@pytest.mark.parametrize("kind", [*campaign.WILD_USAGE, "gains of 1"])
def test_hard_usage_agrees_with_exact_arithmetic(engine, kind):
    for seed in range(6):
        rng, shape = np.random.default_rng(seed), (5, 8)
        usage = {**campaign.TAME_USAGE, **campaign.WILD_USAGE}[kind](rng, shape)
        plan = rng.random(shape) * (rng.random(shape) < 0.5)
        margins = dict(supply=(usage * plan).sum(1), demand=plan.sum(0))
        problem = dict(margins, cost=rng.random(shape), usage=usage, maximize=False)
        solution = campaign.proved(problem, **engine)
        assert solution is not None
        campaign.assert_agrees_with_exact(problem, solution)


def test_a_cycle_whose_gain_is_within_1e_9_of_1_is_used(engine):
    """The dear cells save 1e-9 a unit, and only half of the demand on each saves enough."""
    usage = [[1 + 1e-9, 1], [1, 1 + 1e-9]]
    solution = solved(engine, [1.0000000005] * 2, [1, 1], [[0, 1], [1, 0]], usage)
    assert solution.objective == pytest.approx(1, rel=1e-9)


@pytest.mark.parametrize("exponent", [-120, -9, 9, 120])
def test_units_do_not_matter(engine, exponent):
    rng = np.random.default_rng(0)
    supply, demand = rng.uniform(1, 2, 5), rng.random(9)
    cost, usage = rng.random((5, 9)), rng.uniform(0.5, 2, (5, 9))
    expected = solved(engine, supply, demand, cost, usage).objective
    per_row, per_column = (10 ** (exponent * rng.random(size)) for size in ((5, 1), 9))
    scaled = supply * per_row[:, 0], demand * per_column, cost / per_column
    solution = solved(engine, *scaled, usage * per_row / per_column)
    assert solution.objective == pytest.approx(expected, rel=1e-11)


def test_gains_that_compound_beyond_the_range_of_floats(engine):
    """Each source can pass its job on to the next, which needs 10^12 times less for it."""
    n = 30
    cost, usage = np.full((n + 1, n), np.inf), np.ones((n + 1, n))
    jobs = np.arange(n)
    cost[jobs, jobs], usage[jobs, jobs] = 0, 1e6
    cost[jobs + 1, jobs], usage[jobs + 1, jobs] = 1, 1e-6
    supply = np.r_[0.5e6, np.full(n, 1e6)]
    assert solved(engine, supply, np.ones(n), cost, usage).objective == pytest.approx(0.5)


def test_float32_totals_are_equal_up_to_their_rounding(engine):
    supply, demand = np.float32([0.1, 0.2]), np.float32([0.3])
    assert supply.astype(float).sum() < demand.astype(float).sum()
    assert solved(engine, supply, demand, [[1], [2]], 1).objective == pytest.approx(0.5, rel=1e-6)


@pytest.mark.parametrize(
    ("supply", "demand"), [([1.0], [1 + 1e-12]), ([10**18], [10**18 + 1]), ([0], [1e-300])]
)
def test_a_shortage_beyond_rounding_is_infeasible(engine, supply, demand):
    with pytest.raises(hk.InfeasibleError) as caught:
        hk.solve_generalized(supply, demand, [[1]], 1, **engine)
    assert caught.value.certificate.verify()


def test_an_optimum_beyond_floats_needs_exact(engine):
    problem = [1e200], [1e200], [[1e200]], 1
    with pytest.raises(hk.InputError, match="exact=True"):
        hk.solve_generalized(*problem, **engine)
    assert solved(engine, *problem, exact=True).objective == 10**400


def test_fractions_beyond_the_range_of_floats(engine):
    tiny = Fraction(1, 10**400)
    cost, usage = [[tiny, 3 * tiny], [2 * tiny, tiny]], [[1 / tiny, 1], [tiny, tiny]]
    solution = solved(engine, [1 / tiny, 1], [3, 1], cost, usage, capacity=[[9, tiny], [9, 9]])
    assert solution.objective == 6 * tiny


def test_the_kernel_reads_floats_as_python_prints_them(engine):
    """Each of these lies halfway between two shortest decimals."""
    for value in (2.0**-25, 562949953421312.25, 562949953421312.75):
        solution = solved(engine, [1, 1], [2**26], [[0], [1]], [[value], [0]], exact=True)
        assert solution.plan.amounts[0] == 1 / Fraction(repr(value))


@pytest.mark.parametrize("spoiled", ["amounts", "row_prices", "column_prices", "verdict"])
def test_a_float_answer_that_fails_its_check_is_solved_again(engine, monkeypatch, spoiled):
    run_kernel = solve.run_kernel

    def faulty_in_floats(problem, exact, run):
        answer = run_kernel(problem, exact, run)
        wrong = "infeasible" if spoiled == "verdict" else getattr(answer, spoiled) * (1 + 1e-8)
        return answer if exact else answer._replace(**{spoiled: wrong})

    monkeypatch.setattr(solve, "run_kernel", faulty_in_floats)
    solution = solved(engine, *KNOWN["losses"][:4])
    assert solution.plan.amounts.tolist() == [8, 2]
    assert solution.row_potentials.tolist() == [-3.8, 0]
    assert solution.column_potentials.tolist() == [6]
