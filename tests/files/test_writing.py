"""Results in files, from the command line and from `hk.io`."""

import csv
import os
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import hitchcock as hk
from tests.files.samples import LABELLED, read, stream

FORMULAS = ["=1+1", "+A1", "-B2", "@SUM(A1)"]
WITH_FORMULAS = LABELLED.replace("Riga,Vilnius,Pskov,Brest", ",".join(FORMULAS))


def rows_of(path):
    with open(path, encoding="utf-8-sig", newline="") as saved:
        return list(csv.DictReader(saved))


def test_csv(run):
    assert "Saved plan.csv" in run("solve @russian-cp1251.csv -o plan.csv").out
    rows = rows_of("plan.csv")
    assert sum(float(row["cost"]) for row in rows) == 1315
    assert {
        "from": "Минск",
        "to": "Вильнюс",
        "amount": "130",
        "unit_cost": "2",
        "cost": "260",
    } in rows
    assert Path("plan.csv").read_bytes().startswith(b"\xef\xbb\xbf")


def test_names_stay_text(run):
    openpyxl = pytest.importorskip("openpyxl")
    run("solve t.csv -o plan.csv", t=WITH_FORMULAS)
    assert {row["to"] for row in rows_of("plan.csv")} == {f"'{name}" for name in FORMULAS}
    run("solve t.csv -o plan.xlsx")
    book = openpyxl.load_workbook("plan.xlsx")
    cells = [cell for sheet in book for row in sheet for cell in row if cell.value in FORMULAS]
    assert {cell.value for cell in cells} == set(FORMULAS)
    assert {(cell.data_type, cell.quotePrefix) for cell in cells} == {("s", True)}


def test_xlsx(run):
    openpyxl = pytest.importorskip("openpyxl")
    run("solve @surplus.csv -o PLAN.XLSX")
    with open("PLAN.XLSX", "rb") as saved:
        book = openpyxl.load_workbook(saved)
    assert book.sheetnames == ["Shipments", "Plan", "Sources", "Destinations", "Summary"]
    assert dict(book["Summary"].values)["objective"] == 997.5
    assert ("Minsk", 10, 130, None, 110) in book["Plan"].values


@pytest.mark.parametrize(
    "line",
    [
        "solve @surplus.csv",
        "solve @labelled.csv --exact",
        "minimax --supply 1,2,4 --demand 3,2,2 --exact",
        "vertices --supply 1/3,2/3 --demand 1/2,1/2",
        "count --supply 2,2 --demand 2,2",
    ],
)
def test_json_is_read_back_to_the_same_report(run, line):
    report = run(line).out
    printed = run(f"{line} --json -o plan.json").out
    assert Path("plan.json").read_text(encoding="utf-8") == printed
    assert run("show plan.json").out == report
    assert run("show plan.json --json").out == printed


def test_the_library_writes_and_reads_back(tmp_path, backend):
    solution = hk.solve_transport([Fraction(1, 3), Fraction(2, 3)], [1], [[1], [2]])
    hk.io.write(solution, tmp_path / "a.json")
    saved = hk.io.read_result(tmp_path / "a.json")
    assert saved["objective"] == Fraction(5, 3)
    assert saved["shipments"][1] == {"from": 1, "to": 0, "amount": Fraction(2, 3)}
    hk.io.write(saved, tmp_path / "b.json")
    assert (tmp_path / "a.json").read_text() == (tmp_path / "b.json").read_text()
    hk.io.write(solution.plan, tmp_path / "a.csv")
    assert rows_of(tmp_path / "a.csv")[0]["amount_exact"] == "1/3"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('{"format": 2, "status": "optimal"}', "upgrade"),
        ("[1, 2]", "not a saved result"),
        ('{"format": 1', "not a result in JSON"),
        ("[" * 100_000, "not a result in JSON"),
        ('{"format": 1, "status": "optimal", "objective_exact": "1e999999999"}', "in JSON"),
    ],
    ids=range(5),
)
def test_other_json_is_refused(text, said):
    with pytest.raises(hk.InputError, match=said):
        hk.io.read_result(stream(text))


def test_an_edited_result_is_refused(run):
    result = run("show t.csv", t='{"format": 1, "status": "optimal", "shipments": [{"a": 1}]}')
    assert result.status == 2 and "incomplete" in result.err


@pytest.mark.parametrize("name", ["t.csv", "./t.csv", "link.csv", "hard.csv", "u.csv"])
def test_an_input_is_never_overwritten(run, name):
    run("solve t.csv", t=LABELLED, u="1,1,1,1\n" * 3)
    os.symlink("t.csv", "link.csv")
    os.link("t.csv", "hard.csv")
    result = run(f"solve t.csv --usage u.csv -o {name}")
    assert result.status == 2 and "never overwritten" in result.err
    assert Path("t.csv").read_text() == LABELLED


def test_nor_is_the_file_behind_standard_input(run, monkeypatch):
    run("solve t.csv", t=LABELLED)
    with open("t.csv") as redirected:
        monkeypatch.setattr(sys, "stdin", redirected)
        assert "never overwritten" in run("solve - -o t.csv").err


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "plan.csv"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(hk.InputError, match="No space left"):
        hk.io.write(hk.solve_transport(**read(LABELLED).arguments()), path)
    assert (path.read_text(), os.listdir(tmp_path)) == ("old", ["plan.csv"])


@pytest.mark.parametrize(
    ("option", "said"),
    [
        ("-o plan.doc", ".csv, .xlsx or .json"),
        ("-o no/plan.csv", "no folder"),
        ("--plot a.csv", ".png"),
    ],
)
def test_a_bad_output_is_refused_before_the_solve(run, option, said):
    result = run(f"solve @labelled.csv {option}")
    assert (result.status, result.out) == (2, "") and said in result.err


@pytest.mark.parametrize(
    ("line", "module"),
    [
        ("solve @offset.xlsx", "openpyxl"),
        ("solve @labelled.csv -o plan.xlsx", "openpyxl"),
        ("solve @labelled.csv --plot plan.png", "matplotlib.figure"),
    ],
)
def test_a_missing_extra_says_what_to_install(run, monkeypatch, line, module):
    monkeypatch.setitem(sys.modules, module, None)
    result = run(line)
    assert result.status == 2 and f"pip install {module.partition('.')[0]}" in result.err
    assert os.listdir() == []
