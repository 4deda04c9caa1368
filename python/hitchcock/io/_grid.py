"""The cells of a sheet or a text table, without its blank rows and columns.

Each distinct cell is classified once, and the grid holds indices into those. So a layout is found
with array operations, and a large table of repeated values takes four bytes a cell.
"""

from __future__ import annotations

import math
import re
import unicodedata
from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any, TypeAlias

import numpy as np

from .._errors import InputError
from .._types import Array
from . import _limits, _numbers
from ._vocabulary import Term, words

BLANK, NUMBER, MARK, TEXT = range(4)

#: Text as typed, or a number that a spreadsheet holds as such.
Cell: TypeAlias = str | int | float
#: Each row with its number in the file.
Rows: TypeAlias = Iterable[tuple[int, Sequence[Cell]]]

_INVISIBLE = re.compile(
    r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\u200b\u200e\u200f\ufeff\ud800-\udfff]"
)
_AREA = re.compile(r"\$?([A-Z]{1,3})\$?([0-9]{1,9}):\$?([A-Z]{1,3})\$?([0-9]{1,9})")


def tidy(text: str) -> str:
    """One spelling for a name: composed accents, single spaces, nothing invisible."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def name_key(name: str) -> str:
    """What two spellings of one name share: all but case, width and a final full stop."""
    return unicodedata.normalize("NFKC", name).casefold().removesuffix(".")


class Lexicon:
    """The distinct cells of a grid: their kinds, and their values under each decimal mark."""

    def __init__(self, cells: Iterable[Cell]) -> None:
        self.cells = list(cells)
        self.units: dict[int, str] = {}
        self.ratios: list[int] = []
        self.kinds = np.full(len(self.cells), NUMBER, dtype=np.int8)
        texts = [cell if isinstance(cell, str) else "" for cell in self.cells]
        self.with_point, self.with_comma = _numbers.plain_values(texts)
        for code in np.flatnonzero(np.isnan(self.with_point)).tolist():
            if texts[code]:
                self.cells[code] = tidy(texts[code])
            found = self._classify(code, self.cells[code])
            self.kinds[code], self.with_point[code], self.with_comma[code] = found

    def _classify(self, code: int, cell: Cell) -> tuple[int, float, float]:
        if not isinstance(cell, str):
            return NUMBER, cell, cell
        if (typed := _numbers.parse(cell)) is None:
            kind = BLANK if not cell else MARK if _numbers.is_mark(cell) else TEXT
            return kind, math.nan, math.nan
        if typed.unit:
            self.units[code] = typed.unit
        elif "/" in cell:
            self.ratios.append(code)
        point, comma, _ = typed
        return NUMBER, _numbers.approximately(point), _numbers.approximately(comma)


@dataclass(frozen=True, eq=False)
class Grid:
    codes: Array
    kinds: Array
    lexicon: Lexicon
    row_numbers: Array  # As the user sees them, from 1.
    column_numbers: Array
    separator: str | None  # None in a workbook.
    flipped: bool = False

    @staticmethod
    def of(rows: Rows, separator: str | None) -> Grid:
        index: dict[Cell, int] = defaultdict(count().__next__)
        index[""]
        flat, numbers, lengths, width = array("i"), array("q"), array("q"), 0
        for number, row in rows:
            width = max(width, len(row))
            _limits.check((len(lengths) + 1) * width, _limits.TEXT_CELLS, "cells")
            flat.extend(map(index.__getitem__, row))
            numbers.append(number)
            lengths.append(len(row))
        codes = np.zeros((len(lengths), width), dtype=np.int32)
        codes[np.arange(width) < np.array(lengths)[:, None]] = flat
        lexicon = Lexicon(index)
        columns = np.arange(1, width + 1)
        grid = Grid(codes, lexicon.kinds[codes], lexicon, np.array(numbers), columns, separator)
        return grid.part(np.arange(len(lengths)), np.arange(width))

    def part(self, rows: Array, columns: Array) -> Grid:
        """These rows and columns, but for those that are blank."""
        filled = self.kinds[np.ix_(rows, columns)] != BLANK
        rows, columns = rows[filled.any(axis=1)], columns[filled.any(axis=0)]
        cells = np.ix_(rows, columns)
        return replace(
            self,
            codes=self.codes[cells],
            kinds=self.kinds[cells],
            row_numbers=self.row_numbers[rows],
            column_numbers=self.column_numbers[columns],
        )

    def within(self, area: str) -> Grid:
        """The part that a spreadsheet calls, say, B2:G9."""
        if (corners := _AREA.fullmatch(area.strip().upper())) is None:
            raise InputError(f'area="{area}" is not a range of cells such as B2:G9')
        top, bottom = sorted([int(corners[2]), int(corners[4])])
        left, right = sorted([_column_number(corners[1]), _column_number(corners[3])])
        return self.part(
            np.flatnonzero((top <= self.row_numbers) & (self.row_numbers <= bottom)),
            np.flatnonzero((left <= self.column_numbers) & (self.column_numbers <= right)),
        )

    @property
    def T(self) -> Grid:
        return replace(
            self,
            codes=self.codes.T,
            kinds=self.kinds.T,
            row_numbers=self.column_numbers,
            column_numbers=self.row_numbers,
            flipped=not self.flipped,
        )

    def next_gap(self, row: int) -> int:
        """The first row after `row` with a blank line above it, or else the end."""
        gaps = np.flatnonzero(np.diff(self.row_numbers[row:]) > 1)
        return row + 1 + int(gaps[0]) if len(gaps) else len(self.row_numbers)

    def text(self, row: Any, column: Any) -> str:
        return str(self.lexicon.cells[self.codes[row, column]])

    def texts(self, rows: Any, columns: Any) -> list[str]:
        """The cells along one row or one column."""
        cells = self.lexicon.cells
        return [str(cells[code]) for code in self.codes[rows, columns].tolist()]

    def words(self, row: Any, column: Any) -> list[str]:
        return words(self.text(row, column))

    def is_headed(self, row: Any, *terms: Term) -> bool:
        """Whether one of the first texts of a row has one of these words."""
        texts = np.flatnonzero(self.kinds[row] == TEXT)[:3]
        return any(term.match(self.words(row, column)) for column in texts for term in terms)

    def rough(self, rows: Any, columns: Any) -> Array:
        """Values good enough to find a layout by, before the decimal mark is settled."""
        codes = self.codes[rows, columns]
        point, comma = self.lexicon.with_point[codes], self.lexicon.with_comma[codes]
        if self.separator == ",":
            return np.where(np.isnan(point), comma, point)
        return np.fmax(point, comma)

    def row_name(self, row: Any) -> str:
        number = int(self.row_numbers[row])
        if not self.flipped:
            return f"row {number}"
        return f"column {_column_letters(number) if self.separator is None else number}"

    def place(self, row: Any, column: Any) -> str:
        names = [self.row_name(row), self.T.row_name(column)]
        return ", ".join(names[::-1] if self.flipped else names)


def is_total(value: Any, amounts: Array) -> bool:
    with np.errstate(all="ignore"):
        return bool(abs(value - amounts.sum()) <= 1e-9 * abs(value))


def _column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(letters[::-1]))


def _column_letters(number: int) -> str:
    return _column_letters((number - 1) // 26) + chr(65 + (number - 1) % 26) if number else ""
