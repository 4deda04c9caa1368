"""Where the names, the margins and the costs are found."""

import itertools
import math

import pytest

import hitchcock as hk
from tests.files.samples import (
    COST,
    DEMAND,
    DESTINATIONS,
    GOOD_FILES,
    LABELLED,
    SOURCES,
    SUPPLY,
    TABLES,
    assert_is_sample,
    cells,
    joined,
    read,
    refusal,
    stream,
)

BODY = LABELLED.split("\n", 1)[1]


@pytest.mark.parametrize("name", GOOD_FILES)
def test_every_sample_file_holds_the_same_problem(name):
    assert_is_sample(hk.io.read(TABLES / name), named=False)


def test_names_come_from_the_file():
    assert hk.io.read_table(TABLES / "margins-outside-labels.csv").sources == SOURCES
    assert hk.io.read_table(TABLES / "numeric-labels.csv").destinations == ("1", "2", "3", "4")
    assert hk.io.read_table(TABLES / "russian-cp1251.csv").sources == ("Тарту", "Минск", "Тверь")
    assert hk.io.read_table(TABLES / "unlabelled-padded.csv").sources == ("S1", "S2", "S3")


def arranged(top, left, outside, names, headings, corner):
    """The sample with its margins on any side, inside or outside the names."""
    sources, destinations = names or ([""] * 3, [""] * 4)
    rows = [["", *destinations, headings[0]]]
    rows += [[name, *costs, a] for name, costs, a in zip(sources, COST, SUPPLY, strict=True)]
    rows += [[headings[1], *DEMAND, corner]]
    if top:
        rows.insert(0 if outside else 1, rows.pop())
    if left:
        for row in rows:
            row.insert(0 if outside else 1, row.pop())
    return rows


NAMES = [None, (SOURCES, DESTINATIONS), ("123", "1234"), ("KLM", "WXYZ"), ([7, 3, 5], [9, 1, 4, 2])]
HEADINGS = [("", ""), ("Supply", "Demand"), ("STOCK (t)", ""), ("", "orders"), ("Kínálat", "Igény")]


@pytest.mark.parametrize("names", NAMES)
@pytest.mark.parametrize("headings", HEADINGS)
def test_margins_on_any_side_with_any_names(names, headings):
    for top, left, outside, corner in itertools.product([0, 1], [0, 1], [0, 1], ["", 400]):
        text = joined(arranged(top, left, outside, names, headings, corner))
        if (top + left + outside + bool(corner)) % 2:
            text = f"Rates for March\nYear,2024\n\n{text}\nChecked by,AB\n"
        table = read(text)
        assert_is_sample(table, named=False)
        if names:
            assert table.sources == tuple(map(str, names[0])), text
            assert table.destinations == tuple(map(str, names[1])), text


SAME = {
    "transposed": joined(zip(*cells(), strict=True)),
    "reversed columns": joined(row[::-1] for row in cells()),
    "sorted rows": joined([cells()[0], *(cells()[k] for k in (2, 4, 1, 3))]),
    "merged heading": "Source,Destination,,,,Supply\n,Riga,Vilnius,Pskov,Brest,\n" + BODY,
    "group names": "Plants,North,,South,,\n" + LABELLED,
    "units": ",Riga,Vilnius,Pskov,Brest,Supply\n,€/t,€/t,€/t,€/t,t\n" + BODY,
    "dashes for units": ",Riga,Vilnius,Pskov,Brest,Supply\n,-,-,-,-,-\n" + BODY,
    "remarks": joined([*row, "Remarks" if k == 0 else "ok"] for k, row in enumerate(cells())),
    "totals below": LABELLED + "Total,104.25,145.75,80.5,131,400\n",
    "totals above demand": LABELLED.replace("Demand", "Total,14.25,15.75,10.5,21,400\nDemand"),
    "notes with totals": LABELLED + "\nTotal supply,400\nTotal demand,400\n",
    "title about supply": "Supply plan\nSupply and demand in tonnes\n" + LABELLED,
    "subheading": LABELLED.replace("Minsk", "Southern plants\nMinsk"),
    "total as heading": LABELLED.replace("Supply", "Total").replace("Demand", "Total"),
    "row numbers": joined([k or "No.", *row] for k, row in enumerate(cells())),
    "lists below": joined(row[:-1] for row in cells()[:-1])
    + "\nSupply,120,200,80\nDemand,90,130,70,110\n",
}


@pytest.mark.parametrize("kind", SAME)
def test_ordinary_clutter_changes_nothing(kind):
    table = read(SAME[kind])
    assert_is_sample(table, named=kind != "lists below")


def test_names_may_hold_the_words_of_headings():
    table = read(",Demand 1,Demand 2,Supply\nSupply 1,1,2,5\nSupply 2,3,4,6\nDemand,4,7,\n")
    assert table.sources == ("Supply 1", "Supply 2")
    assert table.cost.tolist() == [[1, 2], [3, 4]]
    assert read(LABELLED.replace("Tver", "Total")).sources == ("Tartu", "Minsk", "Total")


@pytest.mark.parametrize(
    ("text", "supply", "demand", "cost"),
    [
        (",X,Supply\nA,3,5\nDemand,5,\n", [5], [5], [[3]]),
        (",X,Y,Supply\nA,3,4,5\nDemand,2,3,\n", [5], [2, 3], [[3, 4]]),
        (",X,Supply\nA,3,5\nB,4,1\nDemand,6,\n", [5, 1], [6], [[3], [4]]),
        ("0,4,7\n5,1,2\n6,8,3\n", [5, 6], [4, 7], [[1, 2], [8, 3]]),
        (",4,7\n5,1,2\n6,8,\n", [5, 6], [4, 7], [[1, 2], [8, math.inf]]),
        (
            ",1,2,\n1,15,,581\n2,7,18,479\n,600,450,1060\n",
            [581, 479],
            [600, 450],
            [[15, math.inf], [7, 18]],
        ),
        (",,1,2\n,573,554,7\n1,167,15,9\n2,406,4,7\n", [167, 406], [554, 7], [[15, 9], [4, 7]]),
        (",X,Y,Supply\nA,,,0\nB,1,2,3\nDemand,1,2\n", [0, 3], [1, 2], [[math.inf] * 2, [1, 2]]),
    ],
)
def test_small_tables(text, supply, demand, cost):
    table = read(text)
    assert (table.supply.tolist(), table.demand.tolist()) == (supply, demand)
    assert table.cost.tolist() == cost


@pytest.mark.parametrize("mark", ["", "-", ".", "x", "X", "M", "m", "inf", "Inf", "∞", "—"])
def test_forbidden_routes(mark):
    table = read(LABELLED.replace("4.75", mark).replace("9.5", mark))
    assert table.forbidden_routes == 2
    assert table.cost[1, 0] == table.cost[2, 3] == math.inf
    assert table.arguments(maximize=True)["cost"][1, 0] == -math.inf


def test_among_capacities_a_dash_is_none_and_inf_is_no_limit():
    table = read(",A,B,C,Supply\nP,-,inf,,2\nQ,1,M,3,2\nDemand,1,2,1\n", cells="capacity")
    assert table.capacity.tolist() == [[0, math.inf, 0], [1, math.inf, 3]]
    assert table.cost is None


@pytest.mark.parametrize(
    "text",
    [
        "Supply,31,26,13\nDemand,21,21,15,13\n",
        "Margins\ndemand;21;21;15;13\n\nsupply;31;26;13\n",
        "Supply,Demand\n31,21\n26,21\n13,15\n,13\n",
        "Source,Supply,Destination,Demand\nA,31,P,21\nB,26,Q,21\nC,13,R,15\n,,S,13\n",
        "Place,Supply,Demand\nA,31,\nB,26,\nC,13,\nP,,21\nQ,,21\nR,,15\nS,,13\nTotal,70,70\n",
        "kind,name,t\nsupply,A,31\nsupply,B,26\nsupply,C,13\n"
        "demand,P,21\ndemand,Q,21\ndemand,R,15\ndemand,S,13\n",
        ",P,Q,R,S,Supply\nA,,,,,31\nB,,,,,26\nC,,,,,13\nDemand,21,21,15,13,\n",
        ",21,21,15,13\n31\n26\n13\n",
        "31,26,13\n21,21,15,13\n",
        "a,31,26,13\nb,21,21,15,13\n",
        "31 26 13\n21 21 15 13\n",
        "supply 31 26 13\ndemand 21 21 15 13\n",
    ],
)
def test_margins_alone(text):
    table = read(text)
    assert (table.supply.tolist(), table.demand.tolist()) == ([31, 26, 13], [21, 21, 15, 13])
    assert table.cost is None
    assert table.sources == (("A", "B", "C") if "A," in text else ("S1", "S2", "S3"))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (LABELLED.replace(",5,", ",5O,"), "row 3, column 4: the cost of Minsk/Pskov is '5O'"),
        (LABELLED.replace(",5,", ",n/a,"), "to forbid a route, write -"),
        (LABELLED.replace(",5,", ",nan,"), "Minsk/Pskov is 'nan'"),
        (LABELLED.replace("120", ""), "row 2, column 6: the supply of Tartu is missing"),
        (LABELLED.replace("80", ""), "the supply of Tver is missing"),
        (LABELLED.replace("80", "8O"), "the supply of Tver is '8O'"),
        (LABELLED.replace("80", "-80"), "must not be negative"),
        (LABELLED.replace("90", ""), "the demand of Riga is missing"),
        (LABELLED.replace("110", "lots"), "the demand of Brest is 'lots'"),
        (LABELLED.replace("4.75,", ""), "the supply of Minsk is missing"),
        (LABELLED.replace("200", "1,200"), "row 3 has more cells than the table has columns"),
        (LABELLED.replace("Tver", "Tartu"), "row 4, column 1: the source Tartu is in row 2 too"),
        (LABELLED.replace("Brest", "Riga"), "the destination Riga is in column 2 too"),
        (LABELLED.replace("Minsk", '"Minsk'), "row 3 opens a quotation"),
        (LABELLED + "\n" + LABELLED, 'area="A1:F5"'),
        (joined(cells()[:-1]), 'margins="bottom-right"'),
        (joined(row[:-1] for row in cells()), 'margins="bottom-right"'),
        ("1,2,3\n4,5,6\n7,8,9\n", 'margins="bottom-right"'),
        ("0,2,3\n2,0,6\n3,6,0\n", 'margins="bottom-right"'),
        (",2,3\n2,,6\n3,6,\n", 'margins="bottom-right" or margins="top-left"'),
        (",A,B,C\nP,1,2,3\nQ,4,5,6\nR,7,8,\n", "unclear whether column 4 and row 4"),
        (",,\n,7,203\n,190,\n", "margins="),
        ("Supply,3,2O,4\nDemand,5,22\n", "'2O'"),
        (",A,B,Supply\n", "no table of numbers"),
        (" \n", "empty"),
    ],
)
def test_a_fault_is_named(text, said):
    assert said in refusal(text)


def test_options_settle_what_is_ambiguous():
    assert read("1,2,3\n4,5,6\n7,8,9\n", margins="top-left").supply.tolist() == [4, 7]
    assert read("1,2,3\n4,5,6\n7,8,9\n", margins="bottom-right").supply.tolist() == [3, 6]
    assert_is_sample(read(LABELLED.replace("120", "7") + "\n" + LABELLED, area="A7:F11"))


def test_what_was_left_out_or_inferred_is_noted():
    assert read(LABELLED).notes == ()
    assert "row 6" in read(SAME["totals below"]).notes[0]
    assert "column 6 and from row 5" in read(SAME["total as heading"]).notes[0]
    assert "410" in read(LABELLED.replace("110,", "110,410")).notes[0]


USAGE = [[1, 2, 3, 4], [5, 6, 7, 8], [9, 10, 11, 12]]
USAGE_FILES = [
    joined(USAGE),
    "Hours a tonne\n,Brest,Pskov,Vilnius,RIGA\nTver,12,11,10,9\nTartu,4,3,2,1\nMinsk,8,7,6,5\n",
    joined([["", *SOURCES], *zip(DESTINATIONS, *USAGE, strict=True)]),
    ",Riga,Vilnius,Pskov,Brest,Supply\nTartu,1,2,3,4,120\nMinsk,5,6,7,8,200\nTver,9,10,11,12,80\n"
    "Demand,90,130,70,110\n",
    "1,2,3,4,120\n5,6,7,8,200\n9,10,11,12,80\n90,130,70,110\n",
    "from,to,usage\n"
    + joined([SOURCES[i], DESTINATIONS[j], USAGE[i][j]] for j in range(4) for i in (2, 0, 1)),
]


@pytest.mark.parametrize("text", USAGE_FILES)
def test_a_second_matrix_is_matched_by_name_or_else_by_position(text):
    assert hk.io.read_into(read(LABELLED), stream(text), cells="usage").usage.tolist() == USAGE


@pytest.mark.parametrize(
    ("text", "said"),
    [(USAGE_FILES[1].replace("Tver", "Tula"), "lacks source Tver"), ("1,2\n3,4\n", "2 × 2 cells")],
)
def test_a_second_matrix_must_fit(text, said):
    with pytest.raises(hk.InputError, match=said):
        hk.io.read_into(read(LABELLED), stream(text), cells="usage")
