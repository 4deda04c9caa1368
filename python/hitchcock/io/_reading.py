"""The public readers."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from .._errors import InputError
from .._inputs.arithmetic import is_infinite
from . import _instances
from ._decoding import decode
from ._options import Options, check_choice
from ._problems import Network, Table, with_infinities
from ._source import Source, opened
from ._tables import matrix_from, table_from
from ._workbook import is_workbook

_TABLE_FORMATS = {"table": None, "csv": None, "xlsx": None, "tsv": "\t", "text": " "}
FORMATS = [*_TABLE_FORMATS, "dimacs", "multicommodity", "orlib"]


def read(
    source: Source, *, format: str | None = None, instance: int | None = None, **options: Any
) -> Table | Network:
    """Read a problem from a path, an open file, or "-" for standard input.

    The content tells the format, unless `format` does: "csv", "tsv", "text" (aligned), "xlsx",
    "table" (any of those), "dimacs", "multicommodity" or "orlib". `instance` chooses among the
    problems of one OR-Library file, from 1. The other options are those of `read_table`.
    """
    check_choice("format", format, [None, *FORMATS])
    settings = Options(**options)
    if separator := _TABLE_FORMATS.get(format or ""):
        settings = replace(settings, separator=separator)
    with opened(source) as content:
        if is_workbook(content):
            return table_from(content, settings)
        if format == "xlsx":
            raise InputError("it is not an .xlsx workbook")
        text = decode(content, settings.encoding, settings.notes)
        del content
        if re.match(r'\s*(\{\s*"|\[\s*[\[{])', text):
            raise InputError("it is JSON, not a table; `hitchcock show` prints a saved result")
        format = format or _instances.detect(text)
        if format == "dimacs":
            return _instances.read_dimacs(text, [])
        if format == "multicommodity":
            return _instances.read_multicommodity(text, [])
        if format == "orlib":
            return _instances.read_orlib(text, instance, [])
        return table_from(text, settings)


def read_table(
    source: Source,
    *,
    cells: str = "cost",
    sheet: str | int | None = None,
    area: str | None = None,
    column: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    margins: str | None = None,
    exact: bool = False,
) -> Table:
    """Read a matrix with its margins, a list of routes, or margins alone, from text or XLSX.

    `cells` says what the table's cells are: "cost", "time", "capacity" or "usage". `exact` keeps
    decimals as fractions. The other options settle what a file leaves ambiguous, and the
    `InputError` for such a file names the one that is needed.
    """
    options = Options(cells, sheet, area, column, encoding, separator, decimal, margins, exact)
    with opened(source) as content:
        return table_from(content, options)


def read_into(table: Table, source: Source, *, cells: str, **options: Any) -> Table:
    """`table` with one more matrix, such as `cells="usage"`, read from a file of its own.

    Rows and columns are matched by name, or by position where there are no names. Margins in the
    file are not read. A route without a usage becomes forbidden.
    The options are those of `read_table`.
    """
    settings = Options(cells, **options)
    with opened(source) as content:
        matrix = matrix_from(content, table, settings)
    if cells == "usage" and all(isinstance(m, np.ndarray) for m in (matrix, table.cost)):
        table = replace(table, cost=with_infinities(table.cost, is_infinite(matrix)))
    notes = (*table.notes, *(f"In the {cells} file: {note}" for note in settings.notes))
    return settings.filled(replace(table, notes=notes), matrix)
