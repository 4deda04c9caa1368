"""Results as CSV and XLSX, in which a name is never taken for a formula."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import IO, Any

from .._errors import InputError
from .._extras import require
from .._results.document import Document, Listing, as_matrix, fits_matrix
from ._json import rounded

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SHEET_ROWS = 2**20
_LARGEST_MATRIX = 200


def _listings(document: Document) -> dict[str, Listing]:
    """The main one first."""
    found = {key: value for key, value in document.items() if isinstance(value, Listing)}
    if "vertices" in document:
        return {"vertices": _vertex_cells(document), **found}
    main = next((key for key in ("shipments", "blocks") if key in found), None)
    if main is None:
        return {"count": Listing.of([{"count": document.get("count")}]), **found}
    return {main: found[main], **found}


def _vertex_cells(document: Document) -> Listing:
    sources, destinations = (document[side].columns["name"] for side in ("sources", "destinations"))
    return Listing.of(
        [
            {"vertex": number, "from": source, "to": destination, "amount": amount}
            for number, vertex in enumerate(document["vertices"], 1)
            for source, row in zip(sources, vertex, strict=True)
            for destination, amount in zip(destinations, row, strict=True)
            if amount
        ]
    )


def _rows(listing: Listing) -> Iterator[list[Any]]:
    """The header and the rows, with a further column for the text of each column of fractions."""
    exact = [
        name
        for name, column in listing.columns.items()
        if column.dtype == object and any(type(v) is Fraction and v.denominator > 1 for v in column)
    ]
    yield [*listing.columns, *(f"{name}_exact" for name in exact)]
    for row in listing:
        yield [*map(rounded, row.values()), *(row[name] for name in exact)]


def write_csv(document: Document, stream: IO[bytes]) -> None:
    name, listing = next(iter(_listings(document).items()))
    if name == "blocks":
        raise InputError("this plan has too many cells to list: write its blocks to .json or .xlsx")
    names = (column for column in listing.columns.values() if column.dtype == object)
    is_ascii = all(str(name).isascii() for column in names for name in set(column.tolist()))
    # Without the mark, Excel reads a file in the local code page.
    encoding = "utf-8" if is_ascii else "utf-8-sig"
    text = io.TextIOWrapper(stream, encoding, errors="backslashreplace", newline="")
    csv.writer(text).writerows(map(_csv_cell, row) for row in _rows(listing))
    text.detach()


def _csv_cell(value: Any) -> Any:
    if isinstance(value, str):
        is_formula = value.startswith(_FORMULA_STARTS) or value.lstrip().startswith(_FORMULA_STARTS)
        return "'" + value if is_formula else value
    return (
        int(value) if isinstance(value, float) and value % 1 == 0 and abs(value) < 1e15 else value
    )


def write_xlsx(document: Document, stream: IO[bytes]) -> None:
    listings = _listings(document)
    for name, listing in listings.items():
        if len(listing) >= _SHEET_ROWS:
            raise InputError(f"{len(listing):,} {name} do not fit on a sheet: write .csv or .json")
    book = require("openpyxl", "writing an .xlsx file").Workbook(write_only=True)
    for name, listing in listings.items():
        _add_sheet(book, name, _rows(listing))
        if name == "shipments" and fits_matrix(document, _LARGEST_MATRIX, _LARGEST_MATRIX):
            _add_sheet(book, "plan", (list(map(rounded, row)) for row in as_matrix(document)))
    facts = [
        [key.replace("_", " "), rounded(value)]
        for key, value in document.items()
        if value is not None and not isinstance(value, Listing | list)
    ]
    notes = [["note", note] for note in document.get("notes", [])]
    _add_sheet(book, "summary", [["fact", "value"], *facts, *notes])
    book.save(stream)


def _add_sheet(book: Any, name: str, rows: Iterable[list[Any]]) -> None:
    openpyxl = require("openpyxl", "writing an .xlsx file")
    sheet = book.create_sheet(name.replace("_", " ").capitalize())
    sheet.freeze_panes = "A2"
    for letter in "ABCDEFGH":
        sheet.column_dimensions[letter].width = 18
    bold = openpyxl.styles.Font(bold=True)

    def cell(value: Any, is_header: bool) -> Any:
        # A spreadsheet would round a longer integer.
        if isinstance(value, Fraction) or (type(value) is int and abs(value) >= 10**15):
            value = str(value)
        if not isinstance(value, str):
            return value
        text = openpyxl.cell.WriteOnlyCell(sheet, _NOT_IN_XML.sub("", value))
        text.data_type = "s"
        if value.startswith(_FORMULA_STARTS):
            text.quotePrefix = True  # It then stays text when somebody edits the cell.
        if is_header:
            text.font = bold
        return text

    for number, row in enumerate(rows):
        sheet.append([cell(value, number == 0) for value in row])
