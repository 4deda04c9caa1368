"""A number for each route, held as a dense matrix or as the stored cells of a sparse one."""

from __future__ import annotations

import math
import sys
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._errors import InputError
from .._types import Array, Data
from .arithmetic import is_infinite
from .arrays import check_amounts, read_array, refuse, refuse_nan
from .labels import Labels


@dataclass(frozen=True, eq=False)
class Cells:
    """Dense, with `values` of `shape`; or sparse, with row i's cells at `starts[i]:starts[i + 1]`
    of `values` and `columns`, in ascending columns. A cell that is not stored is forbidden.
    """

    shape: tuple[int, int]
    values: Array
    starts: Array | None = None
    columns: Array | None = None

    @property
    def is_sparse(self) -> bool:
        return self.starts is not None

    def holding(self, values: Array) -> Cells:
        """The same layout with other values."""
        return replace(self, values=values)

    def coordinates(self, flat: Array | None = None) -> tuple[Array, Array]:
        """The rows and columns of these flat positions in `values`, by default of them all."""
        flat = np.arange(self.values.size) if flat is None else flat
        if self.starts is None or self.columns is None:
            rows = flat // max(self.shape[1], 1)  # Several times sooner than np.divmod.
            return rows, flat - rows * self.shape[1]
        return np.searchsorted(self.starts, flat, side="right") - 1, self.columns[flat]

    def positions(self, rows: Array, columns: Array) -> Array:
        """The flat positions in `values` of these cells, with -1 for one that is not stored."""
        wanted = rows * self.shape[1] + columns
        if not self.is_sparse:
            return wanted
        stored_rows, stored_columns = self.coordinates()
        stored = np.append(stored_rows * self.shape[1] + stored_columns, math.prod(self.shape))
        found = np.searchsorted(stored, wanted)
        return np.where(stored[found] == wanted, found, -1)

    def at(self, rows: Array, columns: Array, absent: Any = 0) -> Array:
        if not self.is_sparse:
            return self.values[rows, columns]
        return np.append(self.values, [absent])[self.positions(rows, columns)]

    def keeping(self, keep: Array) -> Cells:
        """Sparse cells, of just those that `keep`, shaped like `values`, marks."""
        flat = np.flatnonzero(keep)
        rows, columns = self.coordinates(flat)
        starts = np.searchsorted(rows, np.arange(self.shape[0] + 1)).astype(np.int64)
        return Cells(self.shape, self.values.ravel()[flat], starts, columns.astype(np.int64))

    def place(self, labels: Labels) -> Any:
        def name(flat: int) -> str:
            rows, columns = self.coordinates(np.array([flat]))
            return labels.cell(rows[0], columns[0])

        return name


def is_scipy_sparse(data: Data) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(data))


def read_cells(
    data: Data, name: str, shape: tuple[int, int] | None, labels: Labels, *, exact: bool = False
) -> Cells:
    """A matrix in the order of `labels`, of `shape` if one is given. Values are not checked."""
    if type(data) is not np.ndarray and is_scipy_sparse(data):
        cells = _from_scipy(data, name, exact)
    else:
        data = labels.align(data, name)
        if shape and 0 in shape and isinstance(data, list | tuple) and not data:
            data = np.zeros(shape, dtype=np.int64)

        def place(flat: int) -> str:
            found = np.shape(data)
            row, column = divmod(flat, found[1])
            return labels.cell(row, column) if found == (shape or found) else f"[{row}, {column}]"

        values = read_array(data, name, (2,), exact=exact, place=place)
        cells = Cells((values.shape[0], values.shape[1]), values)
    if shape is not None:
        check_shape(cells.shape, name, shape)
    return cells


def check_shape(found: tuple[int, int], name: str, shape: tuple[int, int]) -> None:
    if found != shape:
        hint = ": transpose it" if found == shape[::-1] else ""
        raise InputError(
            f"{name} has shape {found}, but {shape[0]} sources (rows) and {shape[1]} "
            f"destinations (columns) need shape {shape}{hint}"
        )


def _from_scipy(matrix: Any, name: str, exact: bool) -> Cells:
    if matrix.ndim != 2:
        raise InputError(f"{name} must be a matrix, but has shape {matrix.shape}")
    compressed = matrix.tocsr()
    if not compressed.has_canonical_format:
        compressed = compressed.copy()
        compressed.sum_duplicates()
    stored = compressed.indptr[-1]
    return Cells(
        (int(matrix.shape[0]), int(matrix.shape[1])),
        read_array(compressed.data[:stored], name, (1,), exact=exact),
        np.ascontiguousarray(compressed.indptr, dtype=np.int64),
        np.ascontiguousarray(compressed.indices[:stored], dtype=np.int64),
    )


def check_costs(cells: Cells, name: str, labels: Labels, *, maximize: bool = False) -> None:
    """No NaN, and no infinity but the one that forbids a route."""
    values = cells.values
    if values.dtype.kind == "i" or values.size == 0:
        return
    if values.dtype.kind == "f" and math.isfinite(values.max() if maximize else values.min()):
        return
    forbids = "-inf forbids a route when maximizing" if maximize else "inf forbids a route"
    refuse_nan(values, name, cells.place(labels), f"give a number ({forbids})")
    endless_gain = is_infinite(values) & ((values > 0) if maximize else (values < 0))
    refuse(endless_gain, values, name, f"it must be finite ({forbids})", cells.place(labels))


def read_bounds(
    data: Data, name: str, layout: Cells, labels: Labels, *, exact: bool, infinite: bool
) -> Array:
    """A scalar or a matrix of amounts, as a 0-d array or one shaped like `layout.values`.

    Where `data` is sparse, a cell that it does not store is 0.
    """
    if np.isscalar(data) or getattr(data, "shape", None) == () or not hasattr(data, "__len__"):
        bound = read_array(data, name, (0,), exact=exact)
        check_amounts(bound, name, infinite=infinite)
        return bound
    cells = read_cells(data, name, layout.shape, labels, exact=exact)
    check_amounts(cells.values, name, cells.place(labels), infinite=infinite)
    if not (cells.is_sparse or layout.is_sparse):
        return cells.values
    return cells.at(*layout.coordinates()).reshape(layout.values.shape)
