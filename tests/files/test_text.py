"""Encodings, separators, aligned columns and numbers as people type them."""

import io
import math
from fractions import Fraction

import numpy as np
import pytest

import hitchcock as hk
from tests.files.samples import LABELLED, TABLES, assert_is_sample, cells, joined, read, refusal

ALIGNED = (TABLES / "aligned.txt").read_text()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_unicode_in_any_form(encoding, line_end):
    table = read(LABELLED.replace("Tver", "東京").replace("\n", line_end).encode(encoding))
    assert_is_sample(table, named=False)
    assert (table.sources[2], table.notes) == ("東京", ())


@pytest.mark.parametrize(
    ("name", "supply", "page"),
    [
        ("Málaga", "Supply", "cp1252"),
        ("Köln €", "Kapazität", "cp1252"),
        ("Łódź", "Podaż", "cp1250"),
        ("Тверь", "Supply", "cp1251"),
        ("Тверь", "Запасы", "koi8-r"),
        ("Тверь", "Запасы", "cp866"),
        ("北京", "产量", "gbk"),
        ("東京", "供給量", "cp932"),
        ("서울", "공급량", "cp949"),
    ],
)
def test_a_code_page_is_found_and_noted(name, supply, page):
    table = read(LABELLED.replace("Tver", name).replace("Supply", supply).encode(page))
    assert table.sources[2] == name
    assert page in table.notes[0]


def test_an_unclear_code_page_asks_for_the_option():
    content = LABELLED.replace("Tver", "北京上海").encode("gbk")
    assert "'北京上海' in gbk" in refusal(content)
    assert read(content, encoding="gbk").sources[2] == "北京上海"
    assert "not utf-8 text" in refusal(content, encoding="utf-8")
    assert "not a known encoding" in refusal(content, encoding="klingon")


def test_a_stray_byte_does_not_spoil_utf8():
    content = (
        LABELLED.replace("Tver", "Pärnu Võru Jõhvi Türi").encode().replace("ä".encode(), b"\xe4")
    )
    assert read(content).sources[2] == "Pärnu Võru Jõhvi Türi"


def test_names_are_tidied():
    text = LABELLED.replace("Tver", '" Pa\u0308rnu\n\x1b[1mport\x1b[0m\0 "')
    assert read(text).sources[2] == "Pärnu port"


SAME = {
    "tabs": joined(cells(), "\t"),
    "semicolons": joined(cells(), ";"),
    "spaces after commas": joined(cells(), ", "),
    "quoted": joined([f'"{cell}"' for cell in row] for row in cells()),
    "quoted decimal commas": joined([f'"{c.replace(".", ",")}"' for c in row] for row in cells()),
    "tabs and decimal commas": joined(cells(), "\t").replace(".", ","),
    "declared": "sep=:\n" + joined(cells(), ":"),
    "fenced": f"```csv\n{LABELLED}```\n",
    "markdown": joined((["", *row, ""] for row in [cells()[0], ["---"] * 6, *cells()[1:]]), " | "),
    "single spaces": joined(cells(), " "),
    "ragged spaces": joined(cells(), "   "),
    "right aligned": joined(([cell.rjust(8) for cell in row] for row in cells()), ""),
    "tight": joined(([row[0].ljust(6), *(c.rjust(4) for c in row[1:])] for row in cells()), " "),
    "aligned with commas": ALIGNED.replace(".", ","),
    "aligned with a title": f"Freight rates for March 2024\n{'=' * 40}\n{ALIGNED}\n\nSee note 3\n",
    "padded with tabs": joined(cells(), "\t").replace("Tver\t", "Tver\t\t"),
}


@pytest.mark.parametrize("kind", SAME)
def test_any_separator(kind):
    assert_is_sample(read(SAME[kind]))


def test_aligned_names_hold_spaces_and_cells_may_be_blank():
    table = read(
        "              New York  Store 2   Los Angeles   Supply\n"
        "Depot 1            2.5                  1 200       10\n"
        "San Luis Rey                3.5             7       20\n"
        "Demand               5       10            15\n"
    )
    assert table.sources == ("Depot 1", "San Luis Rey")
    assert table.destinations == ("New York", "Store 2", "Los Angeles")
    assert table.cost.tolist() == [[2.5, math.inf, 1200], [math.inf, 3.5, 7]]


def test_aligned_text_without_names():
    for text in [
        "     4   7\n5    1   2\n6    8   3\n",
        "4 7\n5 1 2\n6 8 3\n",
        "1 2 5\n8 3 6\n4 7",
    ]:
        table = read(text)
        assert (table.supply.tolist(), table.cost.tolist()) == ([5, 6], [[1, 2], [8, 3]])


def test_a_typo_in_aligned_text_is_named():
    assert "Minsk/Pskov is '5O'" in refusal(ALIGNED.replace("5        3.5", "5O       3.5"))
    assert "Minsk/Riga is 'S5'" in refusal(joined(cells(), "  ").replace("4.75", "S5"))


def one_cost(text, other="1", separator=";", **options):
    rows = [["", "A", "B", "Supply"], ["P", f'"{text}"', f'"{other}"', 2], ["Demand", 1, 1]]
    return read(joined(rows, separator), **options).cost[0, 0]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1 234,5", 1234.5),
        ("1\u202f234", 1234),
        ("1’234.50", 1234.5),
        ("1.234.567", 1234567),
        ("1,23,456", 123456),
        ("0,125", 0.125),
        ("1234,567", 1234.567),
        ("$1,234.50", 1234.5),
        ("-$5", -5),
        ("(5.5)", -5.5),
        ("−5", -5),
        ("2,50\xa0€", 2.5),
        ("EUR 7", 7),
        ("7 руб.", 7),
        ("12,-", 12),
        ("120 t", 120),
        ("95%", 0.95),
        ("2,5E+03", 2500),
        (".5", 0.5),
        ("２．５", 2.5),
        ("٢٥", 25),
        ("1/3", Fraction(1, 3)),
        ("1e30", 1e30),
        ("9007199254740993", 9007199254740993),
        ("100000000000000000000001", 10**23 + 1),
    ],
)
def test_numbers_as_typed(text, value):
    found = one_cost(text)
    assert (found.item() if isinstance(found, np.generic) else found) == value


@pytest.mark.parametrize(
    "text", ["1.2.3", "1,2,3", "12 34", "5²", "1_000", "0x10", "5M", "1e999", "1/0", "--5", "3-4"]
)
def test_what_is_no_number_is_refused(text):
    with pytest.raises(hk.InputError, match="the cost of P/A"):
        one_cost(text)


def test_other_cells_settle_the_decimal_mark():
    assert (one_cost("1.200", "2,5"), one_cost("1.200", "2.5")) == (1200, 1.2)
    assert (one_cost("1,200", "2,5"), one_cost("1,200", "2.5")) == (1.2, 1200)
    assert (one_cost("1.200", separator=","), one_cost("1,200", separator=",")) == (1.2, 1200)


def test_a_doubtful_decimal_mark_asks_for_the_option():
    with pytest.raises(hk.InputError, match=r'P/A is .1\.200.*decimal=","'):
        one_cost("1.200")
    assert (one_cost("1.200", decimal=","), one_cost("1.200", decimal=".")) == (1200, 1.2)
    with pytest.raises(hk.InputError, match="does not allow"):
        one_cost("2.5", decimal=",")


def test_equal_totals_settle_the_decimal_mark():
    table = read(";X;Y;Supply\nA;1;2;800\nB;4;5;1.200\nDemand;500;1.500\n")
    assert table.supply.tolist() == [800, 1200] and "totals agree" in table.notes[0]
    assert "decimal=" in refusal(";X;Y;Supply\nA;1;2;1.000\nB;4;5;2.000\nDemand;1.500;1.500\n")


def test_two_currencies_are_refused():
    with pytest.raises(hk.InputError, match="use one unit"):
        one_cost("$5", "€5")


def test_exact_numbers_keep_every_digit():
    assert one_cost("0,10000000000000000001", exact=True) == Fraction(10**19 + 1, 10**20)
    assert one_cost("9007199254740993", "-") == 2**53 + 1


def test_whole_numbers_are_integers():
    table = read(LABELLED.replace("120", "120.0"))
    assert (table.supply.dtype, table.cost.dtype) == (np.int64, np.float64)


@pytest.mark.parametrize("cell", ["1,", "1  "])
def test_one_long_line_does_not_make_a_vast_table(cell):
    assert "cells are more than the limit" in refusal(cell * 20_000 + f"\n{cell}1" * 3000)


def test_a_vast_file_is_refused_unread(tmp_path):
    with open(tmp_path / "vast.csv", "wb") as vast:
        vast.truncate(2**29 + 1)
    with pytest.raises(hk.InputError, match="bytes are more than the limit"):
        hk.io.read(tmp_path / "vast.csv")


def test_sources_of_bytes(tmp_path):
    assert_is_sample(hk.io.read_table(io.StringIO(LABELLED)))
    with pytest.raises(hk.InputError, match=r"absent\.csv: cannot be read"):
        hk.io.read(tmp_path / "absent.csv")
    with pytest.raises(hk.InputError, match="cannot be read"):
        hk.io.read(tmp_path)
    assert "PDF" in refusal(b"%PDF-1.7 1 2 3")
    assert ".xls" in refusal(b"\xd0\xcf\x11\xe0\xa1\xb1")
