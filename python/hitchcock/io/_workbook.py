"""The sheets of an XLSX workbook as grids, streamed through openpyxl."""

import io
import math
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .._errors import HitchcockError, InputError
from .._extras import require
from .._inputs.arithmetic import EXACT_IN_FLOAT
from .._words import listing
from . import _limits
from ._grid import Cell, Grid

_LAST_ROW = 2**20
_MOST_PACKED = 200  # Sheets shrink about tenfold. A file made to exhaust memory, a thousandfold.


def is_workbook(content: bytes | str) -> bool:
    return isinstance(content, bytes) and content.startswith(b"PK\x03\x04")


def sheet_grids(data: bytes, sheet: str | int | None) -> dict[str, Grid]:
    """The sheet asked for, by name or by number from 1, or else every visible one."""
    openpyxl = require("openpyxl", "reading an .xlsx file")
    with _damage_reported():
        has_formulas = _inspect(data)

        def book(data_only: bool) -> Any:
            return openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False
            )

        values, formulas = book(True), book(False) if has_formulas else None
        reader = _Reader()
        return {
            name: Grid.of(reader.rows(values[name], formulas and formulas[name]), None)
            for name in _chosen(values.worksheets, sheet)
        }


@contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and other things that we do not read.
            yield
    except (HitchcockError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise.
        cause = " ".join(str(error.__cause__ or error).split())
        raise InputError(f"it is not a sound .xlsx workbook ({cause:.80})") from None


def _inspect(data: bytes) -> bool:
    """Check the archive's size, and tell whether it may hold formulas."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "content.xml" in archive.namelist():
            raise InputError("it is an OpenDocument file: save it as .xlsx or CSV")
        limit = min(_limits.UNPACKED_BYTES, 2**24 + _MOST_PACKED * len(data))
        _limits.check(sum(part.file_size for part in archive.infolist()), limit, "unpacked bytes")
        sheets = (archive.read(name) for name in archive.namelist() if name.endswith(".xml"))
        return any(tag in xml for xml in sheets for tag in (b"<f>", b"<f ", b":f>"))


def _chosen(sheets: list[Any], wanted: str | int | None) -> list[str]:
    names = [sheet.title for sheet in sheets]
    if wanted is None:
        return [sheet.title for sheet in sheets if sheet.sheet_state == "visible"] or names
    by_key = {str(number): name for number, name in enumerate(names, 1)}
    by_key |= {name.strip().casefold(): name for name in names}
    if (name := by_key.get(str(wanted).strip().casefold())) is None:
        raise InputError(f"it has no sheet {wanted!r}, only {listing('sheet', names)}")
    return [name]


class _Reader:
    """Counts the cells that it passes, empty ones too, over all the sheets of a workbook."""

    def __init__(self) -> None:
        self._passed = 0

    def rows(self, values: Any, formulas: Any) -> Iterator[tuple[int, list[Cell]]]:
        unsaved = self._unsaved_formulas(values, formulas) if formulas else {}
        for number, row in self._stream(values, values_only=True):
            if number in unsaved or row.count(None) < len(row):
                cells = ["" if value is None else _cell(value) for value in row]
                for column, formula in unsaved.get(number, []):
                    cells[column] = formula
                while cells and cells[-1] == "":
                    cells.pop()
                yield number, cells

    def _unsaved_formulas(self, values: Any, formulas: Any) -> dict[int, list[tuple[int, str]]]:
        """Formulas that no spreadsheet has computed yet, which would otherwise pass for blanks."""
        found: dict[int, list[tuple[int, str]]] = {}
        both = zip(self._stream(values, False), _Reader()._stream(formulas, False), strict=True)
        passed = self._passed
        for (number, computed), (_, written) in both:
            for column, (result, cell) in enumerate(zip(computed, written, strict=True)):
                if cell.data_type == "f" and result.value is None and result.data_type == "n":
                    formula = cell.value if isinstance(cell.value, str) else "={...}"
                    found.setdefault(number, []).append((column, formula))
        self._passed = passed
        return found

    def _stream(self, sheet: Any, values_only: bool) -> Iterator[tuple[int, Any]]:
        sheet.reset_dimensions()  # A sheet may claim any range, whatever it holds.
        for number, row in enumerate(sheet.iter_rows(values_only=values_only), 1):
            self._passed += len(row) or 1
            if self._passed > _limits.SHEET_CELLS or number > _LAST_ROW:
                raise InputError(
                    f"sheet {sheet.title} spans more than the limit of {_limits.SHEET_CELLS:,} "
                    f"cells or {_LAST_ROW:,} rows: copy the table to a new workbook"
                )
            if row:
                yield number, row


def _cell(value: Any) -> Cell:
    if type(value) is float and math.isfinite(value):
        return int(value) if value.is_integer() and abs(value) < EXACT_IN_FLOAT else value
    return value if type(value) is int and abs(value) < EXACT_IN_FLOAT else str(value)
