"""The result of `minimax_plan`."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._errors import InputError
from .._extras import require
from .._inputs.arithmetic import INT64_MAX, as_floats, is_float, largest_magnitude
from .._inputs.arrays import check_finite, read_array
from .._inputs.labels import Labels
from .._results.document import Document, opening
from .._results.result import Result
from .._results.verification import Verification
from .._types import Array, Data, Scalar
from .._words import number
from ._document import of_minimax
from ._margins import Margins
from ._staircase import RoundedStaircase, Staircase
from ._verify import verify_plan

_BLOCK_FIELDS = ("row_start", "row_stop", "column_start", "column_stop", "amount")


@dataclass(frozen=True, eq=False, repr=False)
class MinimaxPlan(Result):
    """The hereditarily minimax matrix, held as at most n + m − 1 constant blocks.

    `plan[i, j]`, `plan @ v` and `v @ plan` use the order in which the margins were given, and never
    expand the plan. With rows in `row_order` and columns in `column_order` it is a staircase of
    `blocks`. `value` is its largest cell.
    """

    value: Scalar
    shape: tuple[int, int]
    row_order: Array
    column_order: Array
    _margins: Margins
    _staircase: Staircase
    #: The staircase itself, or its rounding to whole numbers.
    _matrix: Staircase | RoundedStaircase

    # NumPy then leaves `v @ plan` to us, and does not expand the plan.
    __array_priority__ = 100.0

    @cached_property
    def blocks(self) -> Array:
        """A record for each positive block, from the top right of the staircase to its bottom left.

        Every source in `row_order[row_start:row_stop]` sends `amount` to every destination in
        `column_order[column_start:column_stop]`. For a plan of whole numbers, `amount` is the float
        that those cells are rounded from.
        """
        fields = [*self._staircase.extents.T, self._staircase.amounts]
        dtype = [(name, field.dtype) for name, field in zip(_BLOCK_FIELDS, fields, strict=True)]
        records = np.rec.fromarrays(fields, dtype=dtype)
        records.flags.writeable = False
        return records

    def verify(self) -> Verification:
        """Check the margins, the bound of Theorem 1, and the shape that makes a plan hereditary."""
        return verify_plan(self)

    def to_dense(self) -> Array:
        return self._matrix.table(*self._ranks)

    def to_frame(self) -> Any:
        """A DataFrame with a row for each source and a column for each destination."""
        rows, columns = self._labels.rows.names, self._labels.columns.names
        return require("pandas", "to_frame()").DataFrame(self.to_dense(), rows, columns)

    def __getitem__(self, key: Any) -> Any:
        """Cells by position, as in a NumPy matrix: by numbers, slices, lists and masks."""
        keys = key if isinstance(key, tuple) else (key, slice(None))
        if len(keys) != 2:
            raise IndexError(f"a plan has 2 axes, but {len(keys)} indices were given")
        rows, columns = (ranks[key] for ranks, key in zip(self._ranks, keys, strict=True))
        if any(isinstance(key, slice) or key is Ellipsis for key in keys):
            table = self._matrix.table(rows.ravel(), columns.ravel())
            return table.reshape(rows.shape + columns.shape)
        rows, columns = np.broadcast_arrays(rows, columns)
        cells = self._matrix.cells(rows.ravel(), columns.ravel()).reshape(rows.shape)
        return cells if cells.ndim else cells.item()

    def __matmul__(self, other: Data) -> Any:
        labels = self._labels
        factor = self._factor(labels.columns.align(other, "the factor"), axis=0)
        product = _product(self._matrix, factor[self.column_order])[self._ranks[0]]
        return labels.rows.attach(product) if product.ndim == 1 else product

    def __rmatmul__(self, other: Data) -> Any:
        labels = self._labels
        aligned = labels.rows.align(other, "the factor") if np.ndim(other) == 1 else other
        factor = self._factor(aligned, axis=1).T
        product = _product(self._matrix.transposed(), factor[self.row_order])[self._ranks[1]]
        return labels.columns.attach(product) if product.ndim == 1 else product.T

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        if copy is False:
            raise ValueError("a minimax plan is held as blocks, so it has no array to share")
        return np.asarray(self.to_dense(), dtype=dtype)

    def __repr__(self) -> str:
        size, blocks = f"{self.shape[0]} × {self.shape[1]}", len(self._staircase.amounts)
        return f"MinimaxPlan({size}, value={number(self.value)}, blocks={blocks})"

    def _document(self, most_cells: int) -> Document:
        return opening("optimal", self.value) | of_minimax(self, most_cells)

    @property
    def _labels(self) -> Labels:
        return self._margins.labels

    @cached_property
    def _ranks(self) -> tuple[Array, Array]:
        """Where each source and each destination stands in the staircase."""
        return _inverse(self.row_order), _inverse(self.column_order)

    def _factor(self, data: Data, axis: int) -> Array:
        """`data` in an arithmetic that holds the product. `axis` is 0 if it stands on the right."""
        factor = read_array(data, "the factor", (1, 2))
        check_finite(factor, "the factor")
        if factor.shape[-axis] != self.shape[1 - axis]:
            raise InputError(
                f"the factor has shape {factor.shape}, but the plan has "
                f"{self.shape[1 - axis]} {'rows' if axis else 'columns'}"
            )
        if is_float(factor) or self._margins.is_float:
            return as_floats(factor, "the factor")
        greatest = max(1, math.ceil(self.value)) * max(1, largest_magnitude(factor)) * factor.size
        is_whole = isinstance(self.value, int) and factor.dtype.kind == "i"
        return factor if is_whole and greatest <= INT64_MAX else factor.astype(object)


def _product(matrix: Staircase | RoundedStaircase, factor: Array) -> Array:
    if factor.ndim == 1:
        return matrix.times(factor)
    product = np.empty((matrix.shape[0], factor.shape[1]), dtype=factor.dtype)
    for index, vector in enumerate(factor.T):
        product[:, index] = matrix.times(vector)
    return product


def _inverse(order: Array) -> Array:
    ranks = np.empty_like(order)
    ranks[order] = np.arange(len(order))
    return ranks
