"""What a solution holds, in which numbers, and how a solve starts and stops."""

import math
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

import hitchcock as hk
from benches import families
from tests.campaign.flow import make_problem, outcome

PATH = {"tails": [0, 1, 0], "heads": [1, 2, 2]}


def test_a_shared_arc_gets_the_price_of_the_cheaper_detour(shared_bridge, engine):
    solution = hk.solve_flow(**shared_bridge, **engine)
    assert solution.flow.tolist() == [[2, 0, 2, 2, 0], [0, 3, 3, 0, 0]]
    assert solution.arc_prices.tolist() == [0, 0, 2, 0, 0]
    assert (solution.status, solution.objective, solution.bound) == ("optimal", 18, 18)
    assert solution.node_potentials[0, 0] - solution.node_potentials[0, 3] == 4


@pytest.mark.parametrize("layout", ["arcs", "commodities", "sparse"])
def test_a_side_price_is_the_derivative_by_its_bound(shared_bridge, engine, layout):
    row = [0, 0, 2, 0, 0]
    matrix = {"arcs": [row], "commodities": [[row, row]], "sparse": sparse.csr_array([row + row])}
    tight, looser = (
        hk.solve_flow(**shared_bridge, **engine, side_matrix=matrix[layout], side_upper=[bound])
        for bound in (3, 4)
    )
    assert tight.side_prices.tolist() == [looser.objective - tight.objective] == [-2.5]


def test_results_are_immutable_short_and_picklable(shared_bridge):
    solution = pickle.loads(pickle.dumps(hk.solve_flow(**shared_bridge)))
    assert repr(solution) == "FlowSolution(optimal, objective=18)"
    assert solution.verify()
    with pytest.raises(ValueError, match="read-only"):
        solution.flow[0, 0] = 1
    with pytest.raises(AttributeError):
        solution.objective = 0


@pytest.mark.parametrize("size", [70_000, 2**40, 2**61, 10**30])
def test_whole_data_give_whole_answers_of_any_size(engine, size):
    solution = hk.solve_flow(
        **PATH, supply=[size + 1, 0, -size - 1], cost=[size, size, 2 * size + 1],
        capacity=[size, math.inf, None], **engine
    )  # fmt: skip
    assert solution.flow.tolist() == [size, size, 1]
    assert type(solution.objective) is int
    assert solution.objective == 2 * size * size + 2 * size + 1
    assert solution.verify()


def test_the_largest_capacity_can_bound_a_cycle(engine):
    most = 2**63 - 1
    solution = hk.solve_flow([0, 1], [1, 0], [0, 0], [-3, 1], np.array([most, most]), **engine)
    assert solution.objective == -2 * most
    assert solution.verify()


def test_whole_masses_give_a_whole_flow_under_float_costs(engine):
    solution = hk.solve_flow(**PATH, supply=[3, 0, -3], cost=[0.5, 0.25, 1], capacity=2, **engine)
    assert (solution.flow.dtype, solution.objective) == (np.int64, 2.5)


def test_fractions_and_decimals_ask_for_exact_arithmetic(engine):
    third = Fraction(1, 3)
    solution = hk.solve_flow(
        **PATH, supply=[third, 0, -third], cost=[Decimal("0.1"), 0.2, 1], **engine
    )
    assert solution.objective == Fraction(1, 10)
    assert solution.flow.tolist() == [third, third, 0]


@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64])
@pytest.mark.parametrize("commodities", [1, 2])
def test_totals_may_differ_by_their_rounding(engine, dtype, commodities):
    supply = np.array([[0.1, 0.2, -0.3]] * commodities, dtype=dtype)
    objective = outcome({**PATH, "supply": supply, "cost": [1, 1, 5]}, **engine)
    assert objective == pytest.approx(0.4 * commodities, rel=1e-3)


@pytest.mark.parametrize(
    ("costs", "masses"), [(1e-13, 1), (1e200, 1e-200), (1e-150, 1e150), (1, 1e12)]
)
@pytest.mark.parametrize("shape", [(12, 1, 0, 4), (12, 3, 2, 4)])
def test_floats_need_no_scaling(engine, costs, masses, shape):
    problem = families.network(np.random.default_rng(1), *shape)
    scaled = {**problem, "cost": problem["cost"] * costs}
    scaled.update(
        {k: problem[k] * masses for k in ("supply", "capacity", "side_upper") if k in problem}
    )
    expected = outcome(problem) * costs * masses
    assert outcome(scaled, **engine) == pytest.approx(expected, rel=1e-9, abs=0)


def test_huge_unused_costs_do_not_hide_small_ones(engine):
    for seed in range(40):
        rng = np.random.default_rng(seed)
        problem = make_problem(rng)
        problem.pop("lower", None)
        is_dear = (rng.random(problem["cost"].shape) < 0.3) | np.isinf(problem["cost"])
        expected = outcome({**problem, "cost": np.where(is_dear, np.inf, problem["cost"])})
        if not isinstance(expected, str):
            dear = {**problem, "cost": np.where(is_dear, 1e30, problem["cost"])}
            assert outcome(dear, **engine) == pytest.approx(expected), seed


def test_any_dtype_and_stride_is_read_and_left_alone(shared_bridge, engine):
    arrays = {
        name: np.asfortranarray(np.repeat(np.array(data, dtype=np.int8), 2, axis=-1))[..., ::2]
        for name, data in shared_bridge.items()
    }
    for array in arrays.values():
        array.flags.writeable = False
    assert outcome(arrays, **engine) == 18


@pytest.mark.parametrize("shape", [(0,), (3,), (2, 3), (2, 0), (0, 3)])
def test_a_network_without_arcs(engine, shape):
    solution = hk.solve_flow([], [], np.zeros(shape, dtype=int), [], **engine)
    assert (solution.objective, solution.flow.shape) == (0, (*shape[:-1], 0))
    assert solution.verify()


def ring_flow(problem):
    """A feasible flow of `families.network` that keeps to the ring, and is not basic."""
    supply = np.atleast_2d(problem["supply"])
    sums, flow = supply.cumsum(axis=1), np.zeros((len(supply), len(problem["tails"])))
    flow[:, : supply.shape[1]] = sums - sums.min(axis=1, keepdims=True) + 0.5
    return flow.reshape(problem["cost"].shape)


@pytest.mark.parametrize("shape", [(20, 1, 0, 4), (20, 3, 2, 4)])
def test_from_a_start_no_iterate_is_dearer_and_every_bound_holds(backend, shape):
    problem, states = families.network(np.random.default_rng(2), *shape), []
    problem["capacity"][:20] *= 2
    start = ring_flow(problem)
    solution = hk.solve_flow(**problem, start=start, method="pilipchuk", progress=states.append)
    assert solution.objective == pytest.approx(outcome(problem))
    objectives, bounds = np.array([(state.objective, state.bound) for state in states]).T
    assert objectives[0] == pytest.approx((start * problem["cost"]).sum())
    assert (np.diff(objectives) <= 1e-6).all()
    assert (np.diff(bounds) >= 0).all()
    assert bounds[0] < bounds[-1] == pytest.approx(solution.objective)


def test_a_gap_stops_early_with_a_feasible_flow_and_a_proved_bound(backend):
    problem = families.network(np.random.default_rng(0), 30, 2, degree=4)
    optimum = outcome(problem)
    solution = hk.solve_flow(**problem, method="pilipchuk", gap=optimum)
    assert solution.status == "stopped"
    assert solution.bound <= optimum <= solution.objective <= solution.bound + optimum
    report = solution.verify()
    assert (report.feasible, report.dual_feasible, report.gap_closed) == (True, True, False)


def test_an_earlier_solution_is_a_start_even_if_it_no_longer_fits(shared_bridge, engine):
    earlier = hk.solve_flow(**shared_bridge)
    changed = {
        **shared_bridge,
        "supply": [[6, 0, 0, -6], [0, 1, 0, -1]],
        "capacity": [9, 9, 2, 9, 9],
    }
    assert outcome(changed, start=earlier, **engine) == 24


def test_a_fractional_start_does_not_spoil_a_whole_optimum(engine):
    solution = hk.solve_flow([0, 0], [1, 1], [1, -1], [2, 2], start=[0.5, 0.5], **engine)
    assert sorted(solution.flow.tolist()) == [0, 1]


@pytest.mark.parametrize("shape", [(20, 1), (20, 2, 1)])
def test_when_time_runs_out(engine, shape):
    problem = families.network(np.random.default_rng(0), *shape)
    problem["capacity"][:20] *= 2
    with pytest.raises(hk.TimeLimitError):
        hk.solve_flow(**problem, **engine, time_limit=0)
    solution = hk.solve_flow(**problem, **engine, time_limit=0, start=ring_flow(problem))
    assert solution.status == "stopped"
    assert solution.bound <= outcome(problem) < solution.objective
    assert solution.verify().feasible


def test_an_interrupt_passes_through(shared_bridge, engine):
    def interrupt(state):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        hk.solve_flow(**shared_bridge, **engine, progress=interrupt)
