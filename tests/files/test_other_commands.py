"""`hitchcock minimax`, `vertices` and `count`."""

import numpy as np
import pytest

from tests.files.samples import LABELLED, joined

EXAMPLE_10 = "--supply 31,26,13,8 --demand 21,21,15,8,8,3,2"
CAPACITIES = ",A,B,C,Supply\nP,3,2,2,5\nQ,1,3,2,4\nR,2,-,3,3\nDemand,4,4,4\n"


def test_minimax_of_margins(run, backend):
    report = run(f"minimax {EXAMPLE_10}").words
    assert "largest shipment: 6 Verified" in report and "not the only" in report
    assert "S1 6 6 6 4 4 3 2 S2 6 6 6 4 4 - - S3 5 5 3 - - - - S4 4 4 - - - - -" in report
    assert "is the only" in run("minimax --supply 5,4,2 --demand 3,3,2,2,1,0").words


def test_minimax_exactly_and_in_whole_numbers(run, backend):
    margins = "--supply 14,14,13,10,8,4,3 --demand 12,12,10,10,8,6,4,2,2"
    assert "37/20 (1.85)" in run(f"minimax {margins} --exact").words
    whole = run("minimax --supply 18,18,10,6 --demand 12,12,12,8,4,4 --integer --json").json
    assert whole["objective"] == 4
    assert {type(row["amount"]) for row in whole["shipments"]} == {int}


def test_a_minimax_plan_over_a_forbidden_route_is_not_shown(run):
    result = run("solve @forbidden.csv --objective minimax")
    assert result.status == 2 and "Shipments" not in result.out
    assert "forbidden routes Tartu/Riga, Minsk/Vilnius and Tver/Brest" in result.err
    unused = ",A,B,Supply\nP,1,1,9\nQ,1,-,1\nDemand,9,1\n"
    assert run("minimax t.csv --json", t=unused).json["objective"] == 8
    assert run("solve @labelled.csv --objective minimax --capacity 49").status == 1


@pytest.mark.parametrize("seed", range(6))
def test_minimax_with_unequal_totals_agrees_with_a_linear_programme(run, seed):
    linprog = pytest.importorskip("scipy.optimize").linprog
    rng = np.random.default_rng(seed)
    supply, demand = rng.integers(1, 40, 3), rng.integers(1, 30, 4)
    sums = np.vstack([np.kron(np.eye(3), np.ones(4)), np.tile(np.eye(4), 3)])
    below = np.block([[sums, np.zeros((7, 1))], [np.eye(12), -np.ones((12, 1))]])
    shipped = min(supply.sum(), demand.sum())
    best = linprog(
        np.eye(13)[12], below, [*supply, *demand, *[0] * 12], [[1] * 12 + [0]], [shipped]
    )
    text = joined([["Supply", *supply], ["Demand", *demand]])
    assert run("solve t.csv --objective minimax --json", t=text).json["objective"] == pytest.approx(
        best.fun
    )
    whole = run("solve t.csv --objective minimax --integer --json").json
    assert whole["objective"] == np.ceil(best.fun - 1e-9)
    assert sum(row["amount"] for row in whole["shipments"]) == shipped


def test_a_vast_minimax_plan_is_given_by_its_blocks(run):
    amounts = list(range(1, 5101))
    text = joined([["Supply", *amounts], ["Demand", *amounts]])
    assert run("minimax t.csv", t=text).out.count("\n") < 30
    saved = run("minimax t.csv --json").json
    assert saved["shipments"] is None and saved["sources"][-1]["rank"] == 1
    shipped = sum(
        (last - first + 1) * (right - left + 1) * amount
        for first, last, left, right, amount in map(dict.values, saved["blocks"])
    )
    assert shipped == pytest.approx(sum(amounts))


def test_vertices(run, backend):
    saved = run("vertices t.csv --json", t=CAPACITIES).json
    assert (saved["count"], saved["complete"], len(saved["vertices"])) == (8, True, 8)
    assert (np.sum(saved["vertices"], axis=2) == [5, 4, 3]).all()
    assert "Vertices: 8 " in run("vertices t.csv --method riives").words
    assert "Vertices: 2 " in run("vertices --supply 0.1,0.2 --demand 0.15,0.15").words


def test_a_limit_on_vertices(run):
    result = run("vertices t.csv --limit 3", t=CAPACITIES)
    assert result.status == 0 and "3 so far; there are more" in result.out
    assert result.out.count("Vertex ") == 3
    assert run("vertices t.csv --limit 8 --json").json["complete"]


def test_many_vertices_are_counted_and_a_few_shown(run):
    report = run("vertices --supply 1,1,1,1,1,1 --demand 1,1,1,1,1,1").out
    assert "Vertices: 720" in report and report.count("Vertex ") == 200


def test_vertices_as_csv(run):
    run("vertices --supply 1,1 --demand 1,1 -o v.csv")
    with open("v.csv") as saved:
        header, *rows = saved.read().split()
    assert header == "vertex,from,to,amount"
    assert sorted(row[2:] for row in rows) == ["S1,D1,1", "S1,D2,1", "S2,D1,1", "S2,D2,1"]


def test_count(run, backend):
    margins = "--supply 11,11,11,4,3 --demand 12,12,10,3,3 --capacity 3"
    assert "Plans in whole numbers: 49 " in run(f"count {margins}").words
    assert run(f"count {margins} --vertices --json").json["count"] == 24


def test_an_empty_polytope(run):
    result = run("count t.csv --json", t=LABELLED)
    assert (result.status, result.json["count"]) == (1, 0) and "Tartu" in result.err


def test_a_time_limit_stops_the_listing(run):
    ones = ",".join("1" * 14)
    result = run(f"count --vertices --supply {ones} --demand {ones[4:]},2 --time-limit 0.05")
    assert result.status == 3 and "time limit" in result.err


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("minimax", "give a file, or both"),
        ("minimax @labelled.csv --supply 1", "not both"),
        ("minimax --supply 1,2x --demand 3", "'2x', which is not a number"),
        ("minimax --supply 5,4 --demand 3,3", "a surplus of 3"),
        ("minimax --supply 1.5,1.5 --demand 3 --integer", "a supply is 1.5"),
        ("vertices @labelled.csv --limit -1", "whole number"),
    ],
)
def test_bad_input(run, line, said):
    result = run(line)
    assert result.status == 2 and said in result.err
