"""The problem that the sample tables hold, and ways to feed text to the readers."""

import io
from pathlib import Path

import numpy as np
import pytest

import hitchcock as hk

TABLES = Path(__file__).parent / "tables"
SOURCES = ("Tartu", "Minsk", "Tver")
DESTINATIONS = ("Riga", "Vilnius", "Pskov", "Brest")
SUPPLY = [120, 200, 80]
DEMAND = [90, 130, 70, 110]
COST = [[2.5, 5.5, 1.5, 8], [4.75, 2, 5, 3.5], [7, 8.25, 4, 9.5]]
LABELLED = (TABLES / "labelled.csv").read_text()
ROUTES = (TABLES / "routes.csv").read_text()
DIMACS = "c A triangle\np min 3 3\nn 1 4\nn 3 -4\na 1 2 0 3 1\na 2 3 1 3 1\na 1 3 0 9 5\n"
MULTICOMMODITY = "3\n3\n2\n1 2 1 3\n2 3 1 3\n1 3 5 9\n1 3 4\n2 3 1\n"
ORLIB = " 2 3\n 1 2 3\n 4 5 6\n 2 2 2\n 1 1 1\n 3 2\n"
GOOD_FILES = [
    "labelled.csv",
    "numeric-labels.csv",
    "european.csv",
    "russian-cp1251.csv",
    "unlabelled-left-top.csv",
    "unlabelled-padded.csv",
    "margins-outside-labels.csv",
    "aligned.txt",
    "routes.csv",
    "offset.xlsx",
]


def stream(content):
    return io.BytesIO(content.encode() if isinstance(content, str) else content)


def read(content, **options):
    return hk.io.read(stream(content), **options)


def refusal(content, **options):
    with pytest.raises(hk.InputError) as caught:
        read(content, **options)
    return str(caught.value)


def cells(text=LABELLED):
    return [line.split(",") for line in text.splitlines()]


def joined(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def workbook(**sheets):
    book = pytest.importorskip("openpyxl").Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def assert_is_sample(table, named=True):
    """The sample problem: in any order if it has its names, else in the usual one."""
    rows = [table.sources.index(name) for name in SOURCES] if named else range(3)
    columns = [table.destinations.index(name) for name in DESTINATIONS] if named else range(4)
    assert table.shape == (3, 4)
    assert table.supply[rows].tolist() == SUPPLY
    assert table.demand[columns].tolist() == DEMAND
    assert table.cost[np.ix_(rows, columns)].tolist() == COST
