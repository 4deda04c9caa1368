"""Bad input, problems without an optimum, and spoiled answers."""

import dataclasses
import math
import pickle
import re

import numpy as np
import pytest

import hitchcock as hk

PATH = {"tails": [0, 1, 0], "heads": [1, 2, 2], "supply": [5, 0, -5], "cost": [1, 1, 3]}
SIDE = {"side_matrix": [[1, 0, 0]]}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"tails": [0, 1, 3]}, "tails[2] is 3: supply has 3 nodes"),
        ({"heads": [1, -1, 2]}, "heads[1] is -1"),
        ({"heads": [1, 1.5, 2]}, "heads[1] is 1.5"),
        ({"tails": ["a", "b", "a"]}, "nodes count from 0"),
        ({"heads": [1, 2]}, "heads has shape (2,), but needs shape (3,)"),
        ({"supply": [5, 0, -3]}, "totals 5 at its sources and 3 at its sinks, a surplus of 2"),
        ({"supply": [[1, 0, -1], [1.0, 0, -1.5]]}, "supply of commodity 1"),
        ({"supply": [5, math.nan, -5]}, "supply[1] is NaN"),
        ({"supply": [1.5e308, 1.5e308, -1e308]}, "overflow"),
        ({"supply": 5}, "give a number for each node"),
        ({"cost": [1, 1]}, "cost has shape (2,), but needs shape (3,) or (1, 3)"),
        ({"cost": [1, math.nan, 1]}, "cost[1] is NaN"),
        ({"cost": [1, -math.inf, 1]}, "cost[1] is -inf"),
        ({"cost": [1e308, 1e308, 1e308]}, "exact=True"),
        ({"capacity": [1, -2, 9]}, "capacity[1] is -2: it must not be negative"),
        ({"lower": [0, -math.inf, 0]}, "lower[1] is -inf"),
        ({"lower": [1, 0, 0], "cost": [math.inf, 1, 1]}, "lower[0] is 1"),
        (SIDE, "side_lower or side_upper"),
        ({"side_upper": [1]}, "need side_matrix"),
        ({"side_matrix": [[1, 0]], "side_upper": [1]}, "side_matrix has shape (1, 2)"),
        ({"side_matrix": [[1, math.nan, 0]], "side_upper": [1]}, "side_matrix[0, 1] is NaN"),
        ({**SIDE, "side_upper": [1, 2]}, "side_upper has shape (2,)"),
        ({**SIDE, "side_lower": [math.inf]}, "side_lower[0] is inf"),
        ({"start": [1, 1, 1]}, "start is not feasible, for node 0 sends a net 2"),
        ({"start": [5, 5]}, "start has shape (2,)"),
        ({"gap": -1}, "gap is -1"),
        ({"method": "simplex"}, '"auto" or "pilipchuk"'),
    ],
)
def test_bad_input_is_named(change, words):
    with pytest.raises(hk.InputError, match=re.escape(words)):
        hk.solve_flow(**{**PATH, **change})


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            {"capacity": [1, 9, 2]},
            "node 0 must send out 5, but only 3 can leave it, by arcs 0 and 2",
        ),
        (
            {"capacity": [9, 1, 2]},
            "node 2 must take in 5, but only 3 can enter it, by arcs 1 and 2",
        ),
        ({"supply": [-5, 0, 5]}, "node 2 must send out 5, but no usable arc leaves it"),
        ({"cost": [math.inf, 1, math.inf]}, "no usable arc leaves it"),
        ({"lower": [0, 4, 0], "capacity": 3}, "arc 1 (1 → 2) must carry 4, but its capacity is 3"),
        ({"lower": [4, 0, 0], "capacity": [9, 3, 9]}, "(4 of it because of lower bounds)"),
        ({"supply": [[2, 0, -2], [3, 0, -3]], "capacity": 2}, "5 of commodities 0 and 1"),
        ({**SIDE, "side_lower": 2, "side_upper": 1}, "must be at least 2 but at most 1"),
        (
            {**SIDE, "side_lower": 6},
            "at least 6, but any flow that meets the supplies makes it at most 5",
        ),
        (
            {**SIDE, "side_upper": 1, "capacity": [9, 9, 3]},
            "capacity of arc 2 and side constraint 0",
        ),
        (
            {"side_matrix": [[1, 0, 0], [2, 0, 0]], "side_lower": [1, 3], "side_upper": [1, 3]},
            "side constraints 0 and 1 cannot all hold",
        ),
    ],
)
def test_infeasibility_is_explained_and_proved(engine, change, words):
    with pytest.raises(hk.InfeasibleError, match=re.escape(words)) as caught:
        hk.solve_flow(**{**PATH, **change}, **engine)
    assert pickle.loads(pickle.dumps(caught.value)).certificate.verify()


def test_a_spoiled_certificate_is_rejected():
    with pytest.raises(hk.InfeasibleError) as caught:
        hk.solve_flow(**PATH, capacity=[1, 9, 2])
    certificate = caught.value.certificate
    assert certificate.nodes.tolist() == [0]
    for arc_weights in ([1, 0, 0], [1, 1, 1]):
        assert not dataclasses.replace(certificate, arc_weights=np.array(arc_weights)).verify()


def test_an_endless_cycle_is_returned(engine):
    with pytest.raises(hk.UnboundedError, match=r"round 1 → 2 → 3 → 1 .* costs -1") as caught:
        hk.solve_flow([0, 1, 2, 3], [1, 2, 3, 1], [1, -1, 0, 0], [1, 2, -4, 1], **engine)
    assert pickle.loads(pickle.dumps(caught.value)).cycle == [1, 2, 3]


def test_a_negative_cycle_does_not_hide_infeasibility(engine):
    with pytest.raises(hk.InfeasibleError):
        hk.solve_flow([0], [0], [1, -1], [-1], **engine)


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize(
    ("member", "place", "change", "check"),
    [
        ("_flow", (0, 0), 1, "feasible"),
        ("_flow", (0, [0, 2, 3]), [1, 1, -1], "feasible"),
        ("_flow", (1, [1, 2, 4]), [-4, -4, 4], "feasible"),
        ("_flow", (1, [1, 2, 4]), [-1, -1, 1], "gap_closed"),
        ("_node_potentials", (0, 0), 1, "dual_feasible"),
        ("_arc_prices", 2, -1, "dual_feasible"),
        ("_arc_prices", 4, 1, "gap_closed"),
        ("_side_prices", 0, 1, "dual_feasible"),
        ("_side_prices", 0, -1, "gap_closed"),
    ],
)
def test_verify_rejects_spoiled_answers(shared_bridge, exact, member, place, change, check):
    sides = {"side_matrix": [[0, 0, 0, 0, 1]], "side_upper": [8]}
    solution = hk.solve_flow(**shared_bridge, **sides, exact=exact)
    assert solution.verify()
    spoiled = getattr(solution, member).copy()
    spoiled[place] += change
    report = dataclasses.replace(solution, **{member: spoiled}).verify()
    assert not report
    assert not getattr(report, check)


@pytest.mark.parametrize(
    "change",
    [
        {"objective": 17.999},
        {"bound": 18.001},
        {"_node_potentials": np.full((2, 4), 1e30)},
        {"_flow": np.full((2, 5), np.nan)},
    ],
)
def test_verify_rejects_false_claims(shared_bridge, change):
    assert not dataclasses.replace(hk.solve_flow(**shared_bridge), **change).verify()


@pytest.mark.parametrize("weights", [[0, 1, 1e15], [0, 0, 0]])
def test_empty_arcs_do_not_excuse_a_missed_side_bound(weights):
    problem = {"tails": [0] * 3, "heads": [1] * 3, "supply": [1.0, -1.0], "cost": [1, 2, 2]}
    honest, demanding = (
        hk.solve_flow(**problem, side_matrix=[row], side_lower=[bound])
        for row, bound in [(weights, 0), ([1, 0, 0], 1e-10)]
    )
    sides = dataclasses.replace(honest._problem.sides, lower=demanding._problem.sides.lower)
    report = dataclasses.replace(
        honest, _problem=dataclasses.replace(honest._problem, sides=sides)
    ).verify()
    assert honest.verify()
    assert "below its bound of 1e-10" in report.faults[0]
