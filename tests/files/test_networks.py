"""Networks and benchmark instances on the command line, in pictures and in notebooks."""

import re

import pytest

import hitchcock as hk
from tests.files.samples import DIMACS, MULTICOMMODITY, read


def test_networks(run, backend):
    result = run("solve net.csv --json", net=DIMACS).json
    assert (result["objective"], result["verified"]) == (11, True)
    flows = [(row["from"], row["to"], row["amount"]) for row in result["shipments"]]
    assert flows == [(1, 2, 3), (2, 3, 3), (1, 3, 1)]
    report = run("solve net.csv", net=MULTICOMMODITY).words
    assert "3 nodes, 3 arcs, 2 commodities" in report and "Least total cost: 15" in report
    assert "from 2 to 3 saves up to 3" in report


def test_networks_without_an_optimum(run):
    cut = run("solve net.csv", net=DIMACS.replace("0 9 5", "0 0 5"))
    assert cut.status == 1 and re.search(r"nodes? (1|3|1 and 2|2 and 3) ", cut.err)
    loop = run("solve net.csv --json", net="p min 2 2\na 1 2 0 -1 1\na 2 1 0 -1 -2\n")
    assert (loop.status, loop.json["status"]) == (1, "unbounded")


@pytest.mark.parametrize(
    ("name", "optimum"), [("c05100", 1923.975026), ("netgen_1.min", 1359745), ("grid1", 827319)]
)
def test_public_instances(run, public_data, name, optimum):
    objective = run(f"solve {public_data / name} --json").json["objective"]
    assert objective == pytest.approx(optimum, abs=1e-6)


def test_a_flow_is_drawn_between_its_nodes(axes):
    flow = hk.solve_flow(**read(DIMACS).arguments())
    assert flow.plot(axes).collections[0].get_array().filled(0).tolist() == [
        [0, 3, 1],
        [0, 0, 3],
        [0, 0, 0],
    ]
    drawn = flow.plot(axes.figure.add_subplot(), coordinates=[[0, 0], [1, 1], [2, 0]])
    assert len(drawn.collections[0].get_segments()) == 3


def test_a_notebook_lists_a_flow():
    assert (
        "<td>0</td><td>1</td><td>3</td>" in hk.solve_flow(**read(DIMACS).arguments())._repr_html_()
    )
