"""Input, results, failures and limits."""

import dataclasses
import pickle
import time
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import hitchcock as hk
from benches import families
from tests.campaign import generalized as campaign

SUPPLY, DEMAND = [10, 30], [10, 4]
COST, USAGE = [[1.25, 4], [6, 3]], [[1.25, 1], [2, 1]]
PROBLEM = dict(supply=SUPPLY, demand=DEMAND, cost=COST, usage=USAGE)
SOURCES, DESTINATIONS = ["Tartu", "Minsk"], ["Riga", "Brest"]


def solve(**changes):
    return hk.solve_generalized(**{**PROBLEM, **changes})


def test_the_result(backend):
    solution = solve()
    assert repr(solution) == "GeneralizedSolution(optimal, objective=34)"
    assert solution.bound == 34
    assert solution.plan.to_dense().tolist() == [[8, 0], [2, 4]]
    assert solution.unused_supply.tolist() == [0, 22]
    assert solution.unmet_demand.tolist() == [0, 0]


def test_results_are_immutable_and_pickle(backend):
    solution = pickle.loads(pickle.dumps(solve()))
    assert solution.verify()
    with pytest.raises(dataclasses.FrozenInstanceError):
        solution.objective = 0
    for name in ("row_potentials", "column_potentials", "unused_supply", "unmet_demand"):
        with pytest.raises(ValueError, match="read-only"):
            getattr(solution, name)[0] = 1


@pytest.mark.parametrize("maximize", [False, True])
def test_potentials_are_derivatives(backend, maximize):
    problem = dict(families.lossy(np.random.default_rng(0), 4, 6), maximize=maximize, exact=True)
    problem["demand"][2] = 0
    solution, step = hk.solve_generalized(**problem), Fraction(1, 10**9)
    for name, slopes in [("supply", "row_potentials"), ("demand", "column_potentials")]:
        for line, slope in enumerate(getattr(solution, slopes)):
            margin = [Fraction(str(amount)) for amount in problem[name]]
            margin[line] += step
            moved = hk.solve_generalized(**{**problem, name: margin})
            assert moved.objective - solution.objective == slope * step


def test_decimal_input_gives_fractions(backend):
    solution = solve(supply=[Decimal("10.1"), 30])
    assert solution.objective == Fraction("33.62")
    arrays = solution.plan.amounts, solution.row_potentials, solution.column_potentials
    values = np.concatenate([*arrays, solution.unused_supply, solution.unmet_demand])
    assert {type(value) for value in (*values, solution.bound)} == {Fraction}


def _read_only(data):
    array = np.array(data)
    array.flags.writeable = False
    return array


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize(
    "form",
    [
        np.float32,
        np.asfortranarray,
        _read_only,
        lambda data: np.repeat(data, 2, axis=1)[:, ::2],
        sparse.coo_array,
        pd.DataFrame,
    ],
)
def test_any_form_of_matrix(backend, form, exact):
    for changes in [dict(cost=form(COST)), dict(usage=form(USAGE))]:
        assert solve(**changes, exact=exact).objective == 34
    capacity = form([[5, 9], [9, 9]])
    solution = solve(cost=form(COST), usage=form(USAGE), capacity=capacity, exact=exact)
    assert solution.objective == 48.25


def test_a_stored_zero_is_a_free_route_and_a_missing_usage_is_zero(backend):
    cost = sparse.csr_array(([0.0, 6, 3], ([0, 1, 1], [0, 0, 1])))
    assert solve(cost=cost).objective == 24
    assert solve(cost=cost, usage=sparse.csr_array([[0, 0], [2, 1]])).objective == 12


def test_usage_is_ignored_where_the_route_is_forbidden(backend):
    assert solve(cost=[[1.25, np.inf], [6, 3]], usage=[[1.25, np.nan], [2, 1]]).objective == 34


@pytest.mark.parametrize("exact", [False, True])
def test_distances_as_costs(backend, exact):
    cost = hk.Distances([0, 3], [1, 5], "cityblock")
    assert solve(cost=cost, exact=exact).objective == solve(cost=[[1, 5], [2, 2]]).objective


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("shape", [(0, 0), (0, 2), (2, 0), (1, 1), (2, 3)])
def test_nothing_to_ship(backend, shape, exact):
    rows, columns = shape
    matrix = np.ones(shape)
    solution = hk.solve_generalized([1] * rows, [0] * columns, matrix, matrix, exact=exact)
    assert (solution.objective, solution.plan.shape) == (0, shape)
    assert solution.unused_supply.tolist() == [1] * rows
    assert solution.verify()


def test_labels_are_matched_by_name(backend):
    cost, usage = (pd.DataFrame(matrix, SOURCES, DESTINATIONS) for matrix in (COST, USAGE))
    supply, demand = pd.Series(SUPPLY, SOURCES), pd.Series(DEMAND, DESTINATIONS)
    solution = hk.solve_generalized(supply[::-1], demand[::-1], cost, usage.iloc[::-1, ::-1])
    assert solution.plan.to_frame().loc["Tartu", "Riga"] == 8
    assert solution.unused_supply.to_dict() == {"Tartu": 0, "Minsk": 22}
    assert solution.column_potentials.to_dict() == {"Riga": 6, "Brest": 3}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (dict(usage=[[1, -2], [1, 1]]), r"usage\[0, 1\] is -2: it must not be negative"),
        (dict(usage=[[1, 1], [np.nan, 1]]), r"usage\[1, 0\] is NaN"),
        (dict(usage=[[1, 1], [1, np.inf]]), r"usage\[1, 1\] is inf: it must be finite"),
        (dict(usage=-1), "usage is -1"),
        (dict(usage=None), "usage is None"),
        (dict(usage=[1, 2]), "usage must be a matrix"),
        (dict(usage=[[1, 2, 3]]), r"usage has shape \(1, 3\)"),
        (dict(cost=[[1, np.nan], [1, 1]]), r"cost\[0, 1\] is NaN"),
        (dict(cost=[[1, np.inf], [1, 1]], maximize=True), r"cost\[0, 1\] is inf"),
        (dict(supply=[1, -1]), r"supply\[1\] is -1"),
        (dict(capacity=-1), "capacity is -1"),
        (dict(method="lurie"), '"trius"'),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(hk.InputError, match=message):
        solve(**changes)


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            dict(cost=pd.DataFrame([[1, 1], [np.inf, 1]], SOURCES, DESTINATIONS), usage=2),
            "source Tartu holds 10, but destination Riga needs at least 20 of it$",
        ),
        (
            dict(supply=[10, 12], usage=2),
            "sources 0 and 1 hold 22, but destinations 0 and 1 need at least 28 of them$",
        ),
        (
            dict(supply=[1, 4], usage=[[1, 1], [2, 2]]),
            "hold 3, .* 14 of them, counting each source",
        ),
        (dict(capacity=4), "destination 0 needs 10, but its routes carry at most 8$"),
        (dict(cost=[[1, np.inf], [1, np.inf]]), "destination 1 needs 4, but no route is open$"),
        (dict(supply=[], cost=np.ones((0, 2)), usage=1), "no route is open$"),
    ],
)
def test_infeasibility_is_explained(backend, changes, message, exact):
    with pytest.raises(hk.InfeasibleError, match=message) as caught:
        solve(**changes, exact=exact)
    assert pickle.loads(pickle.dumps(caught.value)).certificate.verify()


def test_certificates_satisfy_the_stated_inequality(backend):
    for seed in range(10):
        problem = families.machines(np.random.default_rng(seed), 4, 9)
        supply, demand, usage = problem["supply"] / 3, problem["demand"], problem["usage"]
        with pytest.raises(hk.InfeasibleError) as caught:
            hk.solve_generalized(supply, demand, problem["cost"], usage)
        u, v = caught.value.certificate.row_weights, caught.value.certificate.column_weights
        assert (u >= 0).all()
        assert (v <= u[:, None] * usage).all()
        assert v @ demand > u @ supply


@pytest.mark.parametrize("exact", [False, True])
def test_a_spoiled_certificate_is_rejected(exact):
    with pytest.raises(hk.InfeasibleError) as caught:
        solve(supply=[1, 4], exact=exact)
    proof = caught.value.certificate
    rows, columns = proof.row_weights, proof.column_weights
    assert not dataclasses.replace(proof, _row_weights=9 * rows).verify()
    assert not dataclasses.replace(proof, _row_weights=-rows).verify()
    assert not dataclasses.replace(proof, _row_weights=rows * [1, 0]).verify()
    assert not dataclasses.replace(proof, _column_weights=0 * columns).verify()


def _with_plan(solution, rows, columns, amounts):
    amounts = np.array(amounts, dtype=solution.plan.amounts.dtype)
    return dataclasses.replace(
        solution, plan=hk.Plan(np.array(rows), np.array(columns), amounts, (2, 2))
    )


@pytest.mark.parametrize("exact", [False, True])
def test_spoiled_plans_are_rejected(exact):
    solution = solve(exact=exact)
    for rows, columns, amounts in [
        ([0, 1, 1], [0, 0, 1], [8, 2, 3]),
        ([0, 1, 1], [0, 0, 1], [9, 1, 4]),
        ([0, 0, 1, 1], [0, 1, 0, 1], [8, -1, 2, 5]),
        ([0, 1, 1, 1], [0, 0, 1, 1], [8, 2, 2, 2]),
    ]:
        assert not _with_plan(solution, rows, columns, amounts).verify().feasible
    dearer = _with_plan(solution, [1, 1], [0, 1], [10, 4])
    report = dataclasses.replace(dearer, objective=72, _unused_supply=np.array([10, 6])).verify()
    assert (report.feasible, report.dual_feasible, report.gap_closed) == (True, True, False)
    for changes in [dict(capacity=7), dict(cost=[[np.inf, 4], [6, 3]])]:
        stricter = solve(**changes, exact=exact)._problem
        assert not dataclasses.replace(solution, _problem=stricter).verify().feasible


@pytest.mark.parametrize("exact", [False, True])
def test_spoiled_potentials_and_totals_are_rejected(exact):
    solution = solve(exact=exact)
    nudge = Fraction(1, 10**30) if exact else 1e-6
    rows, columns = solution.row_potentials, solution.column_potentials
    for changes in [dict(_row_potentials=rows + nudge), dict(_column_potentials=columns + nudge)]:
        assert not dataclasses.replace(solution, **changes).verify().dual_feasible
    for changes in [
        dict(_row_potentials=rows - nudge),
        dict(_column_potentials=columns - nudge),
        dict(objective=solution.objective - nudge),
        dict(bound=solution.bound + nudge),
    ]:
        assert not dataclasses.replace(solution, **changes).verify().gap_closed


def test_nan_passes_no_check():
    solution = solve()
    for name in ("_row_potentials", "_column_potentials", "_unused_supply"):
        assert not dataclasses.replace(solution, **{name: np.full(2, np.nan)}).verify()


@pytest.mark.parametrize("method", ["auto", "trius"])
@pytest.mark.parametrize("exact", [False, True])
def test_no_time_and_interruption(backend, method, exact):
    with pytest.raises(hk.TimeLimitError):
        solve(method=method, exact=exact, time_limit=0)

    def interrupt(state):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve(method=method, exact=exact, progress=interrupt)


@pytest.mark.parametrize("capacity", [None, 0.5])
def test_a_feasible_plan_in_hand_is_returned_as_stopped(capacity):
    problem = dict(families.lossy(np.random.default_rng(0), 100, 200), capacity=capacity)
    states = []
    optimum = campaign.proved(problem, backend="rust", progress=states.append).objective

    def expire_before_the_last_pivots(state):
        if (state.stage, state.done) == (states[-2].stage, states[-2].done):
            time.sleep(1)

    options = dict(backend="rust", time_limit=1, progress=expire_before_the_last_pivots)
    solution = hk.solve_generalized(**problem, **options)
    report = solution.verify()
    assert solution.status == "stopped"
    assert (report.feasible, report.dual_feasible, report.gap_closed) == (True, True, False)
    assert len(report.faults) == 1, "the stated bound is the one that the potentials prove"
    assert solution.bound < optimum < solution.objective
