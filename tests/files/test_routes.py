import math

import pytest

import hitchcock as hk
from tests.files.samples import ROUTES, TABLES, assert_is_sample, cells, joined, read, refusal

ROWS = cells(ROUTES)
BODY = joined(ROWS[1:])


def first_mention_only(column, key):
    seen = set()
    for row in ROWS:
        yield ["" if k == column and row[key] in seen else cell for k, cell in enumerate(row)]
        seen.add(row[key])


SAME = {
    "other words": "FROM,TO,Unit cost ($),Plant capacity,Customer demand\n" + BODY,
    "snake case": "source_name,destination_name,cost_per_unit,supply,demand\n" + BODY,
    "capacity for supply": "Origin,Market,Rate,Capacity,Demand\n" + BODY,
    "russian": "Откуда,Куда,Тариф,Запас,Потребность\n" + BODY,
    "unknown words": "Honnan,Hova,Díj,Kínálat,Igény\n" + BODY,
    "ends told by their order": "Plant,Warehouse,Cost,Available,Required\n" + BODY,
    "single spaces": ROUTES.replace(",", " "),
    "margins in lists below": joined(row[:3] for row in ROWS)
    + "\nSource,Supply\nTver,80\nTartu,120\nMinsk,200\n"
    + "\nDestination,Demand\nRiga,90\nVilnius,130\nPskov,70\nBrest,110\n",
    "no header": BODY,
    "any order": joined(row[::-1] for row in [ROWS[0], *ROWS[:0:-1]]),
    "title, total and note": f"Routes\n\n{ROUTES}Total,,61.5,,\nPrices exclude tax\n",
    "units": joined([ROWS[0], ["-"] * 5, *ROWS[1:]]),
    "supply given once": joined(first_mention_only(3, 0)),
    "merged sources": joined(first_mention_only(0, 0)),
    "loose spelling": ROUTES.replace("Tartu,R", "TARTU,R").replace("Tver,Pskov", "Ｔver,Pskov."),
    "a route twice": ROUTES + joined(ROWS[1:2]),
    "margins on rows of their own": joined([ROWS[0], *(row[:3] for row in ROWS[1:])])
    + "Tartu,,,120\nMinsk,,,200\nTver,,,80\n"
    + ",Riga,,,90\n,Vilnius,,,130\n,Pskov,,,70\n,Brest,,,110\n",
}


@pytest.mark.parametrize("kind", SAME)
def test_a_list_of_routes_equals_its_matrix(kind):
    assert_is_sample(read(SAME[kind]))


def test_routes_that_are_not_listed_are_forbidden():
    table = read(joined(ROWS[:2] + ROWS[3:]).replace("9.5", "x"))
    assert table.forbidden_routes == 2
    assert table.cost[0, table.destinations.index("Vilnius")] == math.inf


def test_further_columns():
    text = (
        "From,To,Cost,Hours,Supply,Demand,Capacity,Min,From lat,From lon,To lat,To lon\n"
        "A,X,1,7,5,2,4,1,58,26,57,24\nA,Y,2,8,5,3,,,58,26,-54,25\n"
    )
    table = read(text)
    assert (table.capacity.tolist(), table.lower.tolist()) == ([[4, math.inf]], [[1, 0]])
    assert [points.tolist() for points in table.coordinates] == [[[58, 26]], [[57, 24], [-54, 25]]]
    assert table.geographic
    assert table.cost.tolist() == [[1, 2]]
    assert read(text, cells="time").cost.tolist() == read(text, column="hours").cost.tolist()
    assert read(text, cells="time").cost.tolist() == [[7, 8]]


def test_a_long_thin_list_stays_sparse():
    pytest.importorskip("scipy")
    table = read(joined([ROWS[0], *([f"s{k}", f"d{k}", k, 1, 1] for k in range(3000))]))
    assert (table.shape, table.cost.nnz, table.cost[7, 7]) == ((3000, 3000), 3000, 7)
    assert table.forbidden_routes == 3000 * 2999


def test_conflicting_supplies():
    with pytest.raises(
        hk.InputError, match=r"row 4, column 4: the supply of Tartu is both 120.*125"
    ):
        hk.io.read(TABLES / "bad-conflicting-supply.csv")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (ROUTES + "Tver,Brest,1,80,110\n", "the cost of Tver/Brest is both 9.5 (in row 13) and 1"),
        (ROUTES.replace(",80,", ",,"), "the supply of Tver is missing"),
        (ROUTES.replace("8.25", "8.2S"), "row 11, column 3: the cost of Tver/Vilnius is '8.2S'"),
        (joined(row[:3] for row in ROWS), "no column headed Supply"),
        ("From,To,Rail cost,Road cost,Supply,Demand\nA,B,1,2,3,3\n", 'column="Rail cost"'),
    ],
)
def test_a_fault_is_named(text, said):
    assert said in refusal(text)
