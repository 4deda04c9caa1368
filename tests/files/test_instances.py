"""DIMACS, multicommodity and OR-Library files."""

import math

import pytest

import hitchcock as hk
from tests.files.samples import DIMACS, MULTICOMMODITY, ORLIB, read, refusal


def listed(problem):
    return {k: v.tolist() for k, v in vars(problem).items() if hasattr(v, "tolist")}


def test_dimacs():
    assert listed(read(DIMACS.replace("\n", "\r\n"))) == {
        "tails": [0, 1, 0],
        "heads": [1, 2, 2],
        "supply": [4, 0, -4],
        "cost": [1, 1, 5],
        "capacity": [3, 3, 9],
        "lower": [0, 1, 0],
    }


def test_dimacs_numbers_of_every_kind():
    network = read(DIMACS.replace("0 9 5", "0 -1 2.5").replace("1 4", f"1 {10**20 + 1}"))
    assert (network.capacity[2], network.cost[2]) == (math.inf, 2.5)
    assert network.supply[0] == 10**20 + 1
    assert "no limit" in network.notes[0]
    assert len(read("p min 2 0\n").tails) == 0


def test_multicommodity():
    network = read(MULTICOMMODITY)
    assert network.supply.tolist() == [[4, 0, -4], [0, 1, -1]]
    assert (network.cost.tolist(), network.capacity.tolist()) == ([1, 1, 5], [3, 3, 9])
    one_line = MULTICOMMODITY.replace("\n", " ", 2)
    assert listed(read(one_line, format="multicommodity")) == listed(network)


def test_orlib():
    table = read(ORLIB)
    assert listed(table) == {
        "supply": [3, 2],
        "demand": [1, 1, 1],
        "cost": [[1, 2, 3], [4, 5, 6]],
        "usage": [[2, 2, 2], [1, 1, 1]],
    }
    assert "may be split" in table.notes[0]


def test_a_narrow_table_is_not_taken_for_orlib():
    assert read("85 373\n34 391\n764\n").supply.tolist() == [373, 391]


def test_an_orlib_file_of_several_problems():
    text = "2\n" + ORLIB + ORLIB.replace("3 2\n", "7 8\n")
    assert "instance=1" in refusal(text)
    assert read(text, instance=2).supply.tolist() == [7, 8]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (DIMACS.replace("min 3", "min 1000000000000"), "nodes are more than the limit"),
        (DIMACS.replace("3 3\nn", "3 1000000000000\nn"), "but the file has 3"),
        (
            DIMACS.replace("a 2 3", "a 2 4"),
            "line 6 (2 4 1 3 1): the nodes are numbered from 1 to 3",
        ),
        (DIMACS.replace("n 1", "n 0"), "line 3"),
        (DIMACS.replace("n 3", "n 1"), "has a supply already"),
        (DIMACS.replace("9 5", "9 five"), "line 7: the cost is 'five'"),
        (DIMACS.replace("9 5", "9"), "line 7 should have 5 numbers"),
        (DIMACS.replace("1 3 1\n", "4 3 1\n"), "lower bound is above the capacity"),
        (DIMACS.replace("p min", "p max"), "minimum-cost flow"),
        (DIMACS + "x 1\n", "line 8"),
        (MULTICOMMODITY.replace("3\n3\n2", "9000000\n3\n2000"), "more than the limit"),
        (MULTICOMMODITY[:-6], "promises 5 lines"),
        (MULTICOMMODITY.replace("1 3 4", "1 3 -4"), "must not be negative"),
        (ORLIB[:-3], "promises 16 numbers"),
        ("1000000 1000000\n1 2 3 4\n5 6 7 8\n1", "more than the limit"),
    ],
)
def test_a_fault_is_named(text, said):
    assert said in refusal(text)


@pytest.mark.parametrize(
    ("name", "description"),
    [
        ("netgen_1.min", "Network(100 nodes, 2000 arcs)"),
        ("grid1", "Network(25 nodes, 80 arcs, 50 commodities)"),
        ("planar100", "Network(100 nodes, 532 arcs, 1085 commodities)"),
        ("c05100", "Table(5 sources, 100 destinations)"),
        ("d201600", "Table(20 sources, 1600 destinations)"),
    ],
)
def test_public_instances(public_data, name, description):
    assert repr(hk.io.read(public_data / name)) == description
