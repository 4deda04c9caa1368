"""δ_k, Lemmas 1 to 3 and Theorem 3, against the paper and against linear programs."""

from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import linprog

import hitchcock as hk
from hitchcock import minimax
from tests.campaign.minimax import linear_program, whole_margins
from tests.minimax.examples import EXAMPLES

pytestmark = pytest.mark.usefixtures("backend")


def small_margins(seed):
    rng = np.random.default_rng(seed)
    n, m = rng.integers(1, 6, size=2)
    if seed % 2:
        return whole_margins(rng, n, m)
    table = np.clip(rng.integers(0, 3 * m, (n, 1)) - 3 * np.arange(m), 0, 3)
    return table.sum(axis=1), table.sum(axis=0)


def extreme_plans(supply, demand, c, seed):
    """Two plans with cells ≤ c, at opposite ends of a random direction."""
    cells = len(supply) * len(demand)
    direction = np.r_[np.random.default_rng(seed).normal(size=cells), 0]
    program = linear_program(supply, demand) | dict(bounds=[(0, None)] * cells + [(c, c)])
    return [
        linprog(sign * direction, **program).x[:-1].reshape(len(supply), -1) for sign in (1, -1)
    ]


def test_delta_of_the_paper():
    assert minimax.delta(*EXAMPLES["3"][:2], 3).tolist() == [4, 2, 0, 3, 0]
    assert minimax.delta(*EXAMPLES["4"][:2], 2).tolist() == [4, 4, 3, 3, 3, 3, 0]


@pytest.mark.parametrize("c", [0, 2, 2.5, Fraction(7, 3), 10**30, 1e300, np.inf])
def test_delta_is_its_definition(c):
    supply, demand = [4, 11, 0, 3, 11, 11], [3, 12, 10, 0, 3, 12]
    heaviest = sorted(supply, reverse=True)
    expected = [sum(min(b, c * k) for b in demand) - sum(heaviest[:k]) for k in range(1, 7)]
    assert minimax.delta(supply, demand, c).tolist() == expected
    assert minimax.delta(np.array(supply, float), demand, float(c)) == pytest.approx(expected)


@pytest.mark.parametrize("name", EXAMPLES)
@pytest.mark.parametrize("unit", [1, 0.1, 1e-200, Fraction(1, 7)])
def test_feasibility_and_uniqueness_of_the_examples(name, unit):
    supply, demand, value, unique = EXAMPLES[name]
    margins = [mass * unit for mass in supply], [mass * unit for mass in demand]
    assert minimax.is_feasible(*margins, value * unit)
    assert minimax.is_feasible(*margins, hk.minimax_value(*margins))
    assert not minimax.is_feasible(*margins, value * unit * (1 - Fraction(1, 10**12)))
    assert minimax.is_unique(*margins) is unique


@pytest.mark.parametrize("seed", range(30))
def test_uniqueness_and_forced_cells_against_linear_programs(seed):
    supply, demand = small_margins(seed)
    c = hk.minimax_value(supply, demand, exact=True)
    one, other = extreme_plans(supply, demand, float(c), seed)
    assert minimax.is_unique(supply, demand) == np.allclose(one, other, rtol=0, atol=1e-6)
    assert minimax.is_unique(supply * 0.1, demand * 0.1) == minimax.is_unique(supply, demand)
    full, empty = minimax.forced_cells(supply, demand, c)
    assert full.any()
    for plan in (one, other):
        assert np.allclose(plan[full], float(c))
        assert np.allclose(plan[empty], 0)
    assert (minimax.forced_cells(supply, demand, float(c)).full == full).all()


def test_forced_cells_of_example_3():
    supply, demand = np.array([4, 11, 11, 3, 11]), np.array([3, 12, 10, 3, 12])
    full, empty = minimax.forced_cells(supply, demand, 3)
    assert (full == np.outer(supply > 4, demand > 4)).all()
    assert (empty == np.outer(supply <= 4, demand <= 4)).all()
    assert not np.any(minimax.forced_cells(supply, demand, 3.001))


@pytest.mark.parametrize("c", [0, 2, 2.999, Fraction(29, 10)])
def test_a_bound_that_is_too_low_is_explained(c):
    with pytest.raises(hk.InfeasibleError, match=r"carry at most|reach no") as caught:
        minimax.forced_cells(*EXAMPLES["3"][:2], c)
    assert caught.value.certificate.verify()


def test_the_characteristic_equation():
    supply, demand, _, _ = EXAMPLES["4"]
    equation = minimax.characteristic_equation(supply, demand, 2, 4)
    assert (equation.rows.tolist(), equation.columns.tolist()) == ([0, 1, 2, 3], [0, 1, 2, 3, 4])
    assert (equation.delta, equation.constant) == (3, 40 - 3)
    plans = extreme_plans(supply[::-1], demand, 2, seed=0)
    for k in range(1, 8):
        equation = minimax.characteristic_equation(supply[::-1], demand, 2, k)
        assert [*map(equation.left_side, plans)] == pytest.approx([equation.constant] * 2)


def test_empty_margins():
    assert minimax.delta([], [], 1).tolist() == []
    assert minimax.is_feasible([0], [], 0)
    assert minimax.is_unique([], [0, 0])
    assert minimax.forced_cells([0], [], 1).full.shape == (1, 0)


def test_bad_input():
    for c in (-1, np.nan, [1]):
        with pytest.raises(hk.InputError, match=r"^c "):
            minimax.delta([1], [1], c)
    with pytest.raises(hk.InputError, match="from 1 to 1"):
        minimax.characteristic_equation([1], [1], 1, 2)


@pytest.mark.parametrize("seed", range(8))
def test_the_value_as_a_capacity_gives_the_cheapest_minimax_plan(seed):
    rng = np.random.default_rng(seed)
    supply, demand = whole_margins(rng, 5, 6)
    cost, value = rng.random((5, 6)), hk.minimax_value(supply, demand)
    solution = hk.solve_transport(supply, demand, cost, capacity=value)
    assert minimax.is_minimax(solution.plan)
    assert solution.objective <= (hk.minimax_plan(supply, demand)[:, :] * cost).sum() * (1 + 1e-12)
