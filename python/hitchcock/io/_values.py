"""The cells of a table as arrays of numbers, all under one decimal mark."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from .._errors import InputError
from .._inputs.arithmetic import EXACT_IN_FLOAT, narrowed, objects
from .._types import Array
from . import _numbers
from ._grid import BLANK, MARK, NUMBER, TEXT, Grid


class DoubtfulMark(InputError):
    """A number has two readings, and no other cell tells which is meant."""


@dataclass(frozen=True, eq=False)
class Quantity:
    """Cells that hold one quantity. `rows` and `columns` index the grid, and broadcast.

    A blank or a mark stands for `absent`, and is a fault where that is None.
    """

    rows: Any
    columns: Any
    what: Callable[..., str]  # Of a cell's index among these: "the cost of Minsk/Pskov".
    absent: float | None = None
    signed: bool = False


class Values:
    """Settles the decimal mark by all the cells of a table, and then converts them."""

    def __init__(
        self, grid: Grid, groups: list[Quantity], decimal: str | None, exact: bool, notes: list[str]
    ) -> None:
        self._grid, self._lexicon, self._groups = grid, grid.lexicon, groups
        used = np.zeros(len(self._lexicon.cells), dtype=bool)
        for cells in groups:
            self._refuse_text(cells)
            used[self._codes(cells)] = True
        self._exact = exact or bool(used[self._lexicon.ratios].any())
        self._mark = decimal or self._settle(used, notes)
        point, comma = self._lexicon.with_point, self._lexicon.with_comma
        first, second = (point, comma) if self._mark == "." else (comma, point)
        self._floats = first if decimal else np.where(np.isnan(first), second, first)
        numbers = used & (self._lexicon.kinds == NUMBER)
        self._refuse(numbers & np.isnan(self._floats), f'which decimal="{decimal}" does not allow')
        self._refuse(numbers & np.isinf(self._floats), "which is too large")

    def array(self, cells: Quantity) -> Array:
        """int64 if every number is whole; objects for exact fractions and very large integers."""
        codes = self._codes(cells)
        present = np.zeros(len(self._floats), dtype=bool)
        present[codes] = True
        numbers = present & (self._lexicon.kinds == NUMBER)
        self._refuse_mixed_units(numbers, cells)
        if not cells.signed:
            self._refuse(numbers & (self._floats < 0), "but must not be negative", [cells])
        table = np.where(numbers, self._floats, 0)
        whole = bool((table == np.rint(table)).all())
        large = np.flatnonzero(np.abs(table) >= EXACT_IN_FLOAT).tolist()
        if self._exact or (whole and len(large) and all(map(self._is_spelled_out, large))):
            table = objects(map(self._exactly, range(len(table)), numbers), table.shape)
        for code in np.flatnonzero(present & ~numbers).tolist():
            table[code] = self._stand_in(code, cells)
        if table.dtype == object:
            return narrowed(table[codes]) if _all_integers(table) else table[codes]
        fits = whole and not len(large) and np.isfinite(table).all()
        return (table.astype(np.int64) if fits else table)[codes]

    def _codes(self, cells: Quantity) -> Array:
        return self._grid.codes[cells.rows, cells.columns]

    def _stand_in(self, code: int, cells: Quantity) -> Any:
        return _numbers.infinity_of(str(self._lexicon.cells[code])) or cells.absent

    def _is_spelled_out(self, code: int) -> bool:
        return self._spelling(code).lstrip("+-").isdigit()

    def _spelling(self, code: int) -> str:
        cell = self._lexicon.cells[code]
        if not isinstance(cell, str) or (typed := _numbers.parse(cell)) is None:
            return repr(cell)
        readings = typed[:2] if self._mark == "." else typed[1::-1]
        return str(readings[0] or readings[1])

    def _exactly(self, code: int, is_number: bool) -> int | Fraction:
        value = Fraction(self._spelling(code)) if is_number else Fraction(0)
        return value.numerator if value.denominator == 1 else value

    def _settle(self, used: Array, notes: list[str]) -> str:
        point, comma = self._lexicon.with_point, self._lexicon.with_comma
        only_point = used & np.isnan(comma) & ~np.isnan(point)
        only_comma = used & np.isnan(point) & ~np.isnan(comma)
        doubtful = used & ((point < comma) | (point > comma))
        if only_point.any() != only_comma.any():
            return "." if only_point.any() else ","
        mixed = bool(only_point.any())
        if (mixed or self._grid.separator != ",") and (found := self._find(doubtful, self._groups)):
            raise DoubtfulMark(
                f"{found[0]} is {found[1]!r}, which may be a decimal or thousands: "
                'give decimal="." or decimal=","'
            )
        cells = self._lexicon.cells
        if mixed:
            examples = f"{cells[only_point.argmax()]} and {cells[only_comma.argmax()]}"
            notes.append(f"Both decimal marks appear, as in {examples}: each was read as one.")
        elif (grouped := doubtful & (point > comma)).any():
            notes.append(
                f"The comma in {cells[grouped.argmax()]} was read as marking thousands. "
                'If it is a decimal comma, give decimal=",".'
            )
        return "."

    def _refuse_text(self, cells: Quantity) -> None:
        kinds = self._lexicon.kinds
        faulty = kinds == TEXT
        if cells.absent is None:
            faulty |= (kinds == BLANK) | (kinds == MARK)
        if (found := self._find(faulty, [cells])) is None:
            return
        subject, text = found
        if not text:
            raise InputError(f"{subject} is missing")
        advice = ""
        if text.startswith("="):
            advice = ": open the file in a spreadsheet and save it, so that formulas have values"
        elif cells.absent == math.inf and not any(map(str.isdigit, text)):
            advice = ": to forbid a route, write - or leave it blank"
        raise InputError(f"{subject} is {text!r:.60}, which is not a number{advice}")

    def _refuse_mixed_units(self, numbers: Array, cells: Quantity) -> None:
        units = {unit: code for code, unit in self._lexicon.units.items() if numbers[code]}
        if len({unit.partition("/")[0].rstrip("s.") for unit in units}) > 1:
            first, *_, last = units.values()
            why = f"but another is {self._lexicon.cells[first]!r}: use one unit"
            self._refuse(np.arange(len(numbers)) == last, why, [cells])

    def _refuse(self, faulty: Array, why: str, groups: list[Quantity] | None = None) -> None:
        if (found := self._find(faulty, groups or self._groups)) is not None:
            raise InputError(f"{found[0]} is {found[1]!r:.60}, {why}")

    def _find(self, faulty: Array, groups: list[Quantity]) -> tuple[str, str] | None:
        """The place, meaning and text of the first cell whose code is `faulty`."""
        for cells in groups if faulty.any() else []:
            if (bad := faulty[self._codes(cells)]).any():
                index = np.unravel_index(bad.argmax(), bad.shape)
                row, column = (k[index] for k in np.broadcast_arrays(cells.rows, cells.columns))
                place = self._grid.place(row, column)
                return f"{place}: {cells.what(*index)}", self._grid.text(row, column)
        return None


def _all_integers(table: Array) -> bool:
    return all(isinstance(value, int) for value in table)
