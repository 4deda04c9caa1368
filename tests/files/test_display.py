"""Pictures, notebook tables, and pandas in and out."""

import os
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import hitchcock as hk
from tests.files.samples import COST, DEMAND, DESTINATIONS, LABELLED, SOURCES, SUPPLY, read

PLACES = "Name,Lat,Lon\n" + "".join(
    f"{name},{52 + k},{24 + k * k % 5}\n" for k, name in enumerate(DESTINATIONS + SOURCES)
)


@pytest.fixture
def solution():
    return hk.solve_transport(**read(LABELLED).arguments())


def painted(axes):
    return axes.collections[0].get_array().filled(0)


def test_a_heat_map_shows_the_plan_under_its_names(axes, solution):
    assert solution.plot(axes) is axes
    assert (painted(axes) == np.asarray(solution.plan)).all()
    assert tuple(label.get_text() for label in axes.get_xticklabels()) == DESTINATIONS
    assert sorted(int(text.get_text()) for text in axes.texts) == sorted(solution.plan.amounts)


def test_a_large_heat_map_is_banded_and_loses_nothing(axes):
    ones = np.ones(250, dtype=int)
    hk.solve_transport(ones, ones, np.random.default_rng(0).random((250, 250))).plot(axes)
    assert painted(axes).shape == (84, 84) and painted(axes).sum() == 250


def test_a_staircase_is_sorted(axes):
    hk.minimax_plan([4, 6], [3, 7]).plot(axes)
    assert painted(axes).tolist() == [[3.5, 2.5], [3.5, 0.5]]
    assert [label.get_text() for label in axes.get_yticklabels()] == ["1", "0"]


def test_a_vast_staircase_is_sampled(axes):
    margin = np.random.default_rng(0).pareto(1.1, 50_000)
    plan = hk.minimax_plan(margin, margin[::-1])
    plan.plot(axes)
    cells = painted(axes)
    assert max(cells.shape) <= 500 and cells[0, 0] == plan.value
    assert (np.diff(cells, axis=0) <= 0).all() and axes.get_xscale() == "symlog"


def test_distances_bring_their_own_map(axes):
    cost = hk.Distances([[10, 179], [20, -179]], [[11, 178], [21, -178]], "haversine")
    hk.solve_transport([1, 1], [1, 1], cost).plot(axes)
    routes = [segment.tolist() for segment in axes.collections[0].get_segments()]
    assert routes == [[[179, 10], [178, 11]], [[181, 20], [182, 21]]]


def test_empty_plans_can_be_drawn(axes):
    for result in [hk.solve_transport([0], [0], [[1]]), hk.minimax_plan([0, 0], [0])]:
        assert not painted(result.plot(axes.figure.add_subplot())).any()


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"kind": "map"}, "needs coordinates"),
        ({"kind": "staircase"}, "only a minimax plan"),
        ({"kind": "pie"}, "heatmap"),
        ({"coordinates": ([[0, 0]], [[1, 1]])}, "shape"),
    ],
)
def test_a_picture_that_cannot_be_drawn(axes, solution, options, said):
    with pytest.raises(hk.InputError, match=said):
        solution.plot(axes, **options)


@pytest.mark.parametrize(
    "line", ["solve t.csv", "minimax t.csv", "solve t.csv --coordinates p.csv"]
)
def test_pictures_from_the_command_line(run, axes, line):
    odd = "$\\nothing{$"
    files = {"t": LABELLED.replace("Tver", odd), "p": PLACES.replace("Tver", odd)}
    assert run(f"{line} --plot a.svg", **files).status == 0
    assert ElementTree.parse("a.svg").getroot().tag.endswith("svg")
    assert ("Longitude" in Path("a.svg").read_text()) == ("coordinates" in line)


def test_a_failed_picture_leaves_no_other_file(run, axes):
    bad = PLACES.replace("52,", "95,")
    result = run("solve @labelled.csv --coordinates p.csv --plot a.png -o a.csv", p=bad)
    assert "latitude is beyond 90" in result.err and os.listdir() == ["p.csv"]
    assert (
        "lacks place Tver"
        in run(
            "solve @labelled.csv --coordinates p.csv --plot a.png", p=PLACES.replace("Tver", "Tula")
        ).err
    )


def html_rows(result):
    table = ElementTree.fromstring(result._repr_html_())
    return table.findtext("caption"), [[cell.text for cell in row] for row in table.iter("tr")]


def test_a_notebook_shows_a_table_and_names_stay_text():
    table = read(LABELLED.replace("Minsk", "<b>A&B</b>"))
    caption, rows = html_rows(hk.solve_transport(**table.arguments()))
    assert "1315" in caption and rows[0] == [None, *DESTINATIONS]
    assert rows[2][0] == "<b>A&B</b>" and rows[2][2] == "130"


def test_a_notebook_abridges_a_large_result():
    margin = np.arange(1, 20_001)
    caption, rows = html_rows(hk.minimax_plan(margin, margin))
    assert "25 largest" in caption and len(rows) == 26


@pytest.fixture
def frames():
    pandas = pytest.importorskip("pandas")
    supply, demand = pandas.Series(SUPPLY, SOURCES), pandas.Series(DEMAND, DESTINATIONS)
    return supply[::-1], demand.sort_index(), pandas.DataFrame(COST, SOURCES, DESTINATIONS)


def test_pandas_is_matched_by_label_and_comes_back(frames, tmp_path):
    solution = hk.solve_transport(*frames)
    assert solution.objective == 1315
    assert solution.plan.to_frame().sum(axis=1).to_dict() == frames[0].to_dict()
    assert tuple(solution.column_potentials.index) == DESTINATIONS
    hk.io.write(solution, tmp_path / "plan.json")
    assert hk.io.read_result(tmp_path / "plan.json")["sources"][0]["name"] == "Tartu"


def test_missing_and_repeated_labels(frames):
    supply, demand, cost = frames
    with pytest.raises(hk.InputError, match="lacks source Tver"):
        hk.solve_transport(supply.rename({"Tver": "Tula"}), demand, cost)
    with pytest.raises(hk.InputError, match="Tartu more than once"):
        hk.solve_transport(supply.rename({"Tver": "Tartu"}), demand, cost)


def test_a_file_gives_a_frame_with_its_names(frames, solution):
    assert solution.plan.to_frame().loc["Minsk", "Vilnius"] == 130
