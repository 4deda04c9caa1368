import math
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import hitchcock as hk
from benches import families
from tests.campaign.minimax import trial, whole_margins
from tests.minimax.examples import EXAMPLES, PLAN_10, attains_the_value, submatrices

pytestmark = pytest.mark.usefixtures("backend")


@pytest.mark.parametrize("method", ["auto", "mironov"])
@pytest.mark.parametrize("name", EXAMPLES)
def test_values_of_the_paper(name, method):
    supply, demand, value, _ = EXAMPLES[name]
    for options, expected in [
        ({}, float(value)),
        ({"exact": True}, Fraction(value)),
        ({"integer": True}, math.ceil(value)),
    ]:
        plan = hk.minimax_plan(supply, demand, method=method, **options)
        for found in (plan.value, hk.minimax_value(supply, demand, method=method, **options)):
            assert found == expected
            assert type(found) is type(expected)
        assert plan.verify()


@pytest.mark.parametrize("options", [{}, {"exact": True}, {"integer": True}])
def test_plans_of_the_paper(options):
    plan_7 = [[4] * 7 + [3, 3, 2, 1], [4] * 4 + [3, 2, 1] + [0] * 4, [4, 4, 3, 1] + [0] * 7]
    plan_2c = [[2, 2, 1, 1], [2, 2, 1, 1], [2, 2, 0, 0], [2, 2, 0, 0]]
    for name, expected in [("10", PLAN_10.tolist()), ("7", plan_7), ("2c", plan_2c)]:
        assert hk.minimax_plan(*EXAMPLES[name][:2], **options).to_dense().tolist() == expected
    row = hk.minimax_plan(*EXAMPLES["8"][:2], **options)[3]
    assert row.tolist() == [3, 3, 3, 3, 3, 1, 0, 0, 0, 0]


def test_it_is_not_the_least_squares_plan():
    assert hk.minimax_plan([6, 4], [7, 3]).to_dense().tolist() == [[3.5, 2.5], [3.5, 0.5]]


def test_margins_in_any_order_and_with_zeros():
    table = np.pad(PLAN_10, (0, 2))
    rng = np.random.default_rng(0)
    table = table[np.ix_(rng.permutation(6), rng.permutation(9))]
    assert (hk.minimax_plan(table.sum(axis=1), table.sum(axis=0)).to_dense() == table).all()


@pytest.mark.parametrize("seed", range(12))
def test_every_submatrix_is_minimax(seed):
    margins = whole_margins(np.random.default_rng(seed), 4, 5 - seed % 2)
    plan = hk.minimax_plan(*margins, exact=True).to_dense()
    whole = (plan * math.lcm(*(cell.denominator for cell in plan.flat))).astype(np.int64)
    assert all(map(attains_the_value, submatrices(whole)))


def test_random_problems(backend):
    for seed in range(80):
        trial(np.random.default_rng(seed), backend, against_peer=seed % 2 == 0)


def hard_margins(shape, n):
    rng, steps = np.random.default_rng(1), np.arange(1.0, n + 1)
    if shape in families.MARGIN_SHAPES:
        return tuple(families.margins(rng, n, shape).values())
    supply, demand = {
        "tight": (steps, steps),
        "tight up to rounding": (steps / 10, steps / 10),
        "nearly tight": (steps * (1 + 1e-7 * steps / n), steps),
        "tight and oblong": (steps, steps[: n * 7 // 10]),
        "nearly equal": (1 + 1e-12 * rng.random(n), 1 + 1e-12 * rng.random(n)),
        "tied": (rng.integers(0, 50, n) * 1.0, rng.integers(0, 9, n) * 1.0),
        "thin": (rng.random(n), rng.random(25)),
        "thirty decades": (rng.lognormal(0, 8, n), rng.lognormal(0, 8, n)),
    }[shape]
    return rng.permutation(supply), rng.permutation(demand * (supply.sum() / demand.sum()))


SHAPES = [*families.MARGIN_SHAPES, "tight", "tight up to rounding", "nearly tight"]
SHAPES += ["tight and oblong", "nearly equal", "tied", "thin", "thirty decades"]


@pytest.mark.parametrize("shape", SHAPES)
def test_the_pruned_search_finds_the_plan_of_the_plain_one(shape, backend):
    margins = hard_margins(shape, 600 if backend == "rust" else 150)
    plain = hk.minimax_plan(*margins, method="mironov", backend="rust").to_dense()
    assert np.allclose(hk.minimax_plan(*margins).to_dense(), plain, rtol=1e-12, atol=0)


@pytest.mark.parametrize("shape", SHAPES)
def test_long_margins_hold(shape, backend):
    n = 40_000 if backend == "rust" else 1000
    supply, demand = hard_margins(shape, n)
    plan = hk.minimax_plan(supply, demand)
    assert plan.verify()
    assert plan.blocks["amount"].min() > 0
    assert plan.value == hk.minimax_value(supply, demand)
    assert abs(plan @ np.ones(len(demand)) - supply).max() < 1e-10 * supply.mean()
    assert abs(np.ones(n) @ plan - demand).max() < 1e-10 * demand.mean()


@pytest.mark.parametrize("seed", range(4))
def test_exact_plans_do_not_depend_on_the_search_or_the_backend(seed):
    margins = whole_margins(np.random.default_rng(seed), 70, 55)
    expected = hk.minimax_plan(*margins, exact=True, method="mironov", backend="rust")
    assert (hk.minimax_plan(*margins, exact=True).to_dense() == expected.to_dense()).all()
    assert (hk.minimax_plan(*margins, exact=True, method="mironov").blocks == expected.blocks).all()


def test_threads_do_not_change_the_plan():
    margins = hard_margins("uniform", 50_000)
    one, four = (hk.minimax_plan(*margins, threads=count, backend="rust") for count in (1, 4))
    assert (one.blocks == four.blocks).all()


@pytest.mark.parametrize("options", [{}, {"exact": True}, {"integer": True}])
@pytest.mark.parametrize(
    ("supply", "demand", "cells"),
    [
        ([], [], []),
        ([0, 0], [], [[], []]),
        ([0], [0, 0], [[0, 0]]),
        ([7], [7], [[7]]),
        ([6], [1, 3, 2], [[1, 3, 2]]),
        ([1, 0, 5], [6], [[1], [0], [5]]),
    ],
)
def test_empty_and_one_line_problems(supply, demand, cells, options):
    plan = hk.minimax_plan(supply, demand, **options)
    assert plan.to_dense().tolist() == cells
    assert plan.value == hk.minimax_value(supply, demand, **options) == np.max(cells, initial=0)
    assert plan.verify()
    assert (plan @ np.ones(len(demand))).tolist() == supply


@pytest.mark.parametrize("unit", [5e-324, 1e-300, 1e-13, 1e30, 1e302])
def test_any_scale(unit):
    plan = hk.minimax_plan(PLAN_10.sum(axis=1) * unit, PLAN_10.sum(axis=0) * unit)
    assert np.allclose(plan.to_dense(), PLAN_10 * unit, rtol=1e-13, atol=0)
    assert plan.verify()


def test_light_lines_beside_heavy_ones():
    masses = [1e300, 1.0, 1e-300]
    expected = [[1e300, 1, 1e-300], [1, 0, 0], [1e-300, 0, 0]]
    assert hk.minimax_plan(masses, masses).to_dense().tolist() == expected


def test_rounding_in_the_margins_leaves_no_dust():
    plan = hk.minimax_plan([0.3, 0.2, 0.1], [0.1 + 0.2, 0.2, 0.1])
    assert (plan.to_dense() > 0).tolist() == [[1, 1, 1], [1, 1, 0], [1, 0, 0]]
    assert hk.minimax_plan([0.1, 0.2], [0.3]).verify()


@pytest.mark.parametrize("dtype", [np.uint8, np.int8, np.uint64, np.float16, np.float32, object])
def test_any_dtype_and_stride(dtype):
    supply = np.repeat(PLAN_10.sum(axis=1), 2).astype(dtype)[::2]
    supply.flags.writeable = False
    assert (hk.minimax_plan(supply, PLAN_10.sum(axis=0)).to_dense() == PLAN_10).all()


def test_float32_totals_that_differ_by_their_rounding():
    supply, demand = (margin.astype(np.float32) for margin in hard_margins("lognormal", 500))
    assert hk.minimax_plan(supply, demand).verify()


@pytest.mark.parametrize("big", [2**63 - 1, 2**64 - 1, 10**400], ids=["i64", "u64", "vast"])
def test_integers_at_and_past_the_edge_of_overflow(big):
    supply, demand = [big, big, 2], [big, big - 1, 3]
    assert hk.minimax_value(supply, demand, exact=True) == Fraction(2 * big - 3, 4)
    assert hk.minimax_value(supply, demand, integer=True) == math.ceil(Fraction(2 * big - 3, 4))
    assert hk.minimax_plan(supply, demand, exact=True).verify()
    assert hk.minimax_plan(supply, demand, integer=True).verify()


def test_fractions_and_decimals_imply_exact_arithmetic():
    plan = hk.minimax_plan([Decimal("0.1"), Fraction(1, 5)], [0.15, 0.15])
    assert plan.to_dense().tolist() == [[Fraction(1, 20)] * 2, [Fraction(1, 10)] * 2]


@pytest.mark.parametrize("solver", [hk.minimax_value, hk.minimax_plan])
@pytest.mark.parametrize(
    ("supply", "demand", "options", "words"),
    [
        ([5, 4], [3, 3], {}, "surplus of 3"),
        ([1, -1], [0], {}, r"supply\[1\] is -1"),
        ([1], [1, np.nan], {}, r"demand\[1\] is NaN"),
        ([np.inf], [np.inf], {}, "finite"),
        ([[1]], [1], {}, "list of numbers"),
        ([1e308, 1e308], [1e308, 1e308], {}, "overflow"),
        ([10**400], [10**400], {}, "exact=True"),
        ([1.5, 1.5], [3], {"integer": True}, r"supply\[0\] is 1.5.*whole"),
        ([2.0**53, 1.0], [2.0**53], {"integer": True}, "surplus of 1"),
        ([1], [1], {"method": "lurie"}, "mironov"),
    ],
)
def test_bad_input(solver, supply, demand, options, words):
    with pytest.raises(hk.InputError, match=words):
        solver(supply, demand, **options)
    if supply[0] != 10**400:
        with pytest.raises(hk.InputError, match=words):
            solver(np.array(supply, dtype=float), np.array(demand, dtype=float), **options)


def test_time_limit_and_progress():
    margins = hard_margins("narrow", 30_000)
    with pytest.raises(hk.TimeLimitError):
        hk.minimax_plan(*margins, method="mironov", time_limit=0.05)
    states = []
    hk.minimax_plan([2, 1], [2, 1], progress=states.append)
    assert states[-1].done == states[-1].total


def test_a_plan_is_immutable_and_pickles():
    supply = np.array([6.0, 4.0])
    plan = hk.minimax_plan(supply, [7, 3])
    supply[0] = 0
    for copy in (plan, pickle.loads(pickle.dumps(plan))):
        assert copy.verify()
        assert repr(copy) == "MinimaxPlan(2 × 2, value=3.5, blocks=3)"
        with pytest.raises(AttributeError):
            copy.value = 0
        for array in (copy.blocks, copy.row_order):
            with pytest.raises(ValueError, match="read-only"):
                array[0] = array[1]
