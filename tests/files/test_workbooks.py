import datetime
import io
import zipfile

import pytest

from tests.files.samples import assert_is_sample, cells, read, refusal, workbook


def typed(text):
    try:
        return float(text)
    except ValueError:
        return text


def sample(**changes):
    """The sample's rows with real numbers, and with cells such as B2 replaced."""
    rows = [[typed(cell) for cell in row] for row in cells()]
    for cell, value in changes.items():
        rows[int(cell[1]) - 1][ord(cell[0]) - ord("A")] = value
    return rows


def edited(content, old, new):
    """The workbook with a change to the XML of its first sheet."""
    with zipfile.ZipFile(io.BytesIO(content)) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    assert old in parts[sheet]
    parts[sheet] = parts[sheet].replace(old, new)
    with zipfile.ZipFile(result := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return result.getvalue()


def test_numbers_stored_as_text():
    assert_is_sample(read(workbook(Costs=cells())))
    assert_is_sample(read(workbook(Costs=sample(B2="2,5"))))


def test_a_stored_number_is_never_doubtful():
    assert read(workbook(Costs=sample(B2=1.125, C2="5,5"))).cost[0].tolist() == [1.125, 5.5, 1.5, 8]


def test_the_sheet_with_the_table_is_found():
    table = read(workbook(Notes=[["Revision", 3]], Empty=[], Costs=sample()))
    assert_is_sample(table)
    assert table.notes == ("The table is on sheet Costs.",)


def test_two_tables_ask_for_the_sheet():
    content = workbook(March=sample(B2=1), April=sample())
    assert 'sheets March and April hold tables: choose one, as in sheet="March"' in refusal(content)
    assert_is_sample(read(content, sheet="april"))
    assert_is_sample(read(content, sheet=2))
    assert "no sheet 'May', only sheets March and April" in refusal(content, sheet="May")


def test_a_faulty_sheet_does_not_give_way_to_another():
    assert "choose one" in refusal(workbook(March=sample(), April=sample(B2="2.S")))


@pytest.mark.parametrize(
    ("value", "said"),
    [
        ("=1+1.5", "so that formulas have values"),
        ("#DIV/0!", "'#DIV/0!'"),
        (datetime.date(2024, 5, 2), "2024-05-02"),
        (True, "'True'"),
    ],
)
def test_what_is_no_number_is_not_taken_for_a_blank(value, said):
    message = refusal(workbook(Costs=sample(B2=value)))
    assert "sheet Costs: row 2, column B: the cost of Tartu/Riga" in message
    assert said in message


def test_a_formula_gives_its_saved_value():
    content = workbook(Costs=sample(B2="=1+1.5", F5="=SUM(F2:F4)"))
    assert_is_sample(read(edited(content, b"<f>1+1.5</f><v />", b"<f>1+1.5</f><v>2.5</v>")))


def test_a_claimed_range_costs_nothing():
    assert_is_sample(read(edited(workbook(Costs=sample()), b'ref="A1:F5"', b'ref="A1:XFD1048576"')))


def test_a_vast_empty_range_is_refused():
    rows = b"".join(b'<row r="%d"><c r="XFD%d"/></row>' % (k, k) for k in range(9, 3000))
    vast = edited(workbook(Costs=sample()), b"</sheetData>", rows + b"</sheetData>")
    assert "spans more than the limit" in refusal(vast)


def test_an_archive_that_unpacks_a_thousandfold_is_refused():
    swollen = edited(workbook(Costs=sample()), b"</sheetData>", b" " * 2**25 + b"</sheetData>")
    assert "unpacked bytes" in refusal(swollen)


def test_a_damaged_workbook():
    assert "not a sound .xlsx workbook" in refusal(workbook(Costs=sample())[:900])
    assert "not an .xlsx workbook" in refusal("1,2", format="xlsx")
