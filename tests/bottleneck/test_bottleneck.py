import pickle
from dataclasses import replace
from fractions import Fraction
from time import sleep

import numpy as np
import pandas as pd
import pytest

import hitchcock as hk
from benches import families
from benches.bottleneck import by_maximum_flow
from tests.campaign.bottleneck import as_sparse, mixed_scales, scaled, trial

pytestmark = pytest.mark.usefixtures("backend")

TIME = [[1, 6], [6, 9]]
INF = np.inf


def solved(*arguments, **options):
    solution = hk.solve_bottleneck(*arguments, **options)
    assert solution.status == "optimal"
    assert solution.bound == solution.objective
    assert solution.verify(), solution.verify()
    return solution


def test_bottleneck_is_not_least_cost():
    solution = solved([1, 1], [1, 1], TIME)
    assert (solution.objective, type(solution.objective)) == (6, int)
    assert solution.plan.to_dense().tolist() == [[0, 1], [1, 0]]
    assert hk.solve_transport([1, 1], [1, 1], TIME).plan.to_dense().tolist() == [[1, 0], [0, 1]]


def test_the_slowest_routes_carry_the_least():
    assert solved([4, 4], [4, 4], TIME, capacity=3).slowest_amount == 1
    # The fast routes alone can ship 2, yet the last unit needs three slow ones.
    time = [[5, INF, INF], [1, 5, INF], [INF, 1, 5]]
    assert solved([1, 1, 1], [1, 1, 1], time).slowest_amount == 3


def test_random_problems(backend):
    for seed in range(80):
        trial(np.random.default_rng(seed), backend, against_peer=seed % 4 == 0)


@pytest.mark.parametrize("family", ["random", "plane", "shifted"])
def test_larger_problems_agree_with_scipy(family, backend):
    problem = families.deliveries(
        np.random.default_rng(0), 260 if backend == "rust" else 50, family
    )
    solution = solved(**problem)
    assert solution.objective == by_maximum_flow(problem)
    in_floats = solved(problem["supply"] / 7, problem["demand"] / 7, as_sparse(problem["time"]))
    assert in_floats.objective == solution.objective


def test_the_amount_is_that_of_the_cheapest_plan_among_many_ties(backend):
    rng, n = np.random.default_rng(0), 200 if backend == "rust" else 40
    supply, time = rng.integers(1, 50, n), abs(np.arange(n)[:, None] - np.arange(n)) // 3
    solution = solved(supply, np.sort(supply), time, capacity=12)
    cost = np.where(time > solution.objective, INF, time == solution.objective)
    cheapest = hk.solve_transport(supply, np.sort(supply), cost, capacity=12, backend="rust")
    assert solution.slowest_amount == cheapest.objective


def test_threads_do_not_change_the_plan():
    problem = families.deliveries(np.random.default_rng(0), 800, "plane")
    one, four = (hk.solve_bottleneck(**problem, threads=t, backend="rust").plan for t in (1, 4))
    assert (one.to_dense() == four.to_dense()).all()


def test_unequal_totals():
    with pytest.raises(hk.InputError, match=r"surplus of 3.*unbalanced=True"):
        hk.solve_bottleneck([5, 4], [3, 3], TIME)
    solution = solved([5, 4], [3, 3], TIME, unbalanced=True)
    assert (solution.objective, solution.slowest_amount) == (6, 4)
    assert solution.unused_supply.tolist() == [0, 3]
    assert solved([3, 3], [5, 4], TIME, unbalanced=True).unmet_demand.tolist() == [0, 3]


def test_no_plan():
    with pytest.raises(hk.InfeasibleError, match=r"holds? 3|needs 4") as caught:
        hk.solve_bottleneck([3, 2], [1, 4], [[2, INF], [1, 1]])
    assert caught.value.certificate.verify()
    for options in [dict(time=[[INF]]), dict(time=[[1]], capacity=0), dict(time=[[1]], capacity=1)]:
        with pytest.raises(hk.InfeasibleError):
            hk.solve_bottleneck([2], [2], **options)


def test_rounding_does_not_call_for_a_slow_route():
    time = [[1, 9], [1, 9], [9, 1]]
    assert solved([0.1, 0.2, 0.7], [0.3, 0.7], time).objective == 1
    assert solved(np.float32([0.1, 0.2, 0.7]), np.float32([0.3, 0.7]), time).objective == 1
    assert solved([0.1, 0.2 + 1e-11, 0.7], [0.3, 0.7 + 1e-11], time).objective == 9


def test_a_light_line_does_call_for_one():
    assert solved([1, 1e-40], [1], [[1], [9]]).objective == 9
    assert solved([1], [1, 1e-40], [[1, 9]]).objective == 9
    with pytest.raises(hk.InfeasibleError) as caught:
        hk.solve_bottleneck([1], [1, 1e-40], [[1, INF]])
    assert caught.value.certificate.verify()


@pytest.mark.parametrize("seed", [33, 176, 274, 568, 690, 799])
def test_the_amount_is_proved_when_rounding_outweighs_light_lines(seed):
    rng = np.random.default_rng(seed)
    assert solved(**mixed_scales(rng, *rng.integers(2, 7, size=2))).slowest_amount > 0


def test_a_float_route_that_carries_the_greatest_supply_is_not_thought_full():
    time = [[INF, 34, INF], [INF, 11, 218], [INF, INF, 96], [INF, 92, 87], [INF, 19, INF]]
    problem = dict(supply=np.array([0, 1, 2, 3, 5]), demand=np.array([0, 8, 3]), capacity=6)
    for unit in np.random.default_rng(0).random(40):
        assert solved(**scaled(problem, unit), time=time).slowest_amount == pytest.approx(2 * unit)


@pytest.mark.parametrize("shape", [(0, 0), (0, 2), (2, 0), (2, 2)])
def test_nothing_to_ship(shape):
    solution = solved(np.zeros(shape[0]), np.zeros(shape[1]), np.full(shape, 5))
    assert (solution.objective, solution.slowest_amount, len(solution.plan.amounts)) == (0, 0, 0)


@pytest.mark.parametrize("big", [2**62, 2**63 - 1, 10**400], ids=["sum", "i64", "vast"])
def test_integers_at_and_past_the_edge_of_overflow(big):
    time = [[big - 3, big - 1], [big - 2, big]]
    solution = solved([big, big], [big, big], time, capacity=big)
    assert (solution.objective, solution.slowest_amount) == (big - 1, big)


def test_exact_arithmetic():
    solution = solved([Fraction(1, 3), 1], [1, Fraction(1, 3)], [[0.1, INF], [0.2, 0.3]])
    assert (solution.objective, solution.slowest_amount) == (Fraction(3, 10), Fraction(1, 3))
    assert isinstance(solved([1], [1], [[2]], exact=True).objective, Fraction)


def test_any_dtype_and_stride():
    time = np.asfortranarray(np.repeat(TIME, 2, axis=1).astype(np.uint8))[:, ::2]
    time.flags.writeable = False
    assert solved(np.float16([1, 1]), np.int8([1, 1]), time).objective == 6


def test_distances_serve_as_times():
    assert solved([1, 1], [1, 1], hk.Distances([0, 2], [1, 5], "cityblock")).objective == 3


def test_labels():
    time = pd.DataFrame(TIME, index=["Minsk", "Tartu"], columns=["Riga", "Brest"])
    supply, demand = pd.Series({"Tartu": 1, "Minsk": 2}), pd.Series({"Brest": 2, "Riga": 1})
    assert solved(supply, demand, time).plan.to_frame().loc["Minsk", "Brest"] == 2
    with pytest.raises(hk.InputError, match=r"time\[Minsk, Brest\] is NaN"):
        hk.solve_bottleneck(supply, demand, time.where(time != 6))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (dict(time=[[1, 2]]), r"time has shape \(1, 2\)"),
        (dict(time=[[1, -INF], [1, 1]]), r"time\[0, 1\]"),
        (dict(time=TIME, capacity=-1), "capacity"),
        (dict(time=TIME, method="lurie"), "method"),
    ],
)
def test_bad_input(options, words):
    with pytest.raises(hk.InputError, match=words):
        hk.solve_bottleneck([1, 1], [1, 1], **options)


def test_running_out_of_time_with_no_plan():
    with pytest.raises(hk.TimeLimitError):
        hk.solve_bottleneck([1, 1], [1, 1], TIME, time_limit=0)


@pytest.mark.parametrize("stage", ["times tried", "slowest routes"])
def test_running_out_of_time_with_a_plan(stage):
    # The diagonal and its neighbours are fast and suffice, so the first trial finds a plan.
    time = abs(np.arange(130)[:, None] - np.arange(130))
    problem = dict(supply=[1, 3] * 65, demand=[2] * 130, time=time)

    def stall(state):
        sleep(0.7 if state.stage == stage else 0)

    stopped = hk.solve_bottleneck(**problem, time_limit=0.7, progress=stall)
    assert stopped.status == "stopped"
    assert stopped.bound <= solved(**problem).objective <= stopped.objective
    report = stopped.verify()
    assert (report.feasible, report.dual_feasible, report.gap_closed) == (True, True, False)


def test_a_solution_is_immutable_and_pickles():
    solution = pickle.loads(pickle.dumps(solved([1, 1], [1, 1], TIME)))
    assert repr(solution) == "BottleneckSolution(optimal, objective=6)"
    assert solution.verify()
    with pytest.raises(AttributeError):
        solution.objective = 0


def test_verify_rejects_spoiled_answers():
    solution = solved([4, 4], [4, 4], TIME)

    def with_plan(cells, **changes):
        rows, columns = np.nonzero(cells)
        plan = hk.Plan(rows, columns, np.array(cells)[rows, columns], (2, 2))
        return replace(solution, plan=plan, **changes).verify()

    assert with_plan([[0, 4], [4, 0]])
    assert not with_plan([[0, 3], [4, 0]]).feasible
    assert not with_plan([[4, 0], [0, 4]]).feasible
    slow = with_plan([[4, 0], [0, 4]], objective=9, bound=9)
    assert slow.feasible
    assert "no cut shows that a time below 9" in slow.faults[0]
    assert not replace(solution, objective=1, bound=1).verify()
    assert not replace(solution, _cut=None).verify()
    assert not replace(solution, _potentials=(np.array([5, 0]), np.array([0, 0]))).verify()

    solution = solved([4, 4], [4, 4], TIME, capacity=3)
    wasteful = with_plan([[2, 2], [2, 2]])
    assert (wasteful.feasible, wasteful.dual_feasible, wasteful.gap_closed) == (True, True, False)
