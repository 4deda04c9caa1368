"""Tests of a given matrix: uniform, minimax, and hereditarily minimax.

Integers and rationals are decided exactly. Floats that differ by `tolerance` times the largest cell
count as equal.
"""

import math
import numbers
from typing import Any

import numpy as np

from .._errors import InputError
from .._inputs.arithmetic import INT64_MAX, as_fractions, is_float, is_rational, plain
from .._inputs.arrays import check_amounts
from .._inputs.cells import read_cells
from .._inputs.labels import Labels
from .._types import Array, Data
from ._solve import minimax_value


def is_uniform(x: Data, *, tolerance: float = 1e-9, exact: bool = False) -> bool:
    """Whether a cell is never less than one whose row and column have sums no greater."""
    matrix, noise = _read_with_noise(x, tolerance, exact)
    return never_rises(heaviest_first(matrix), noise)


def is_minimax(
    x: Data, *, tolerance: float = 1e-9, exact: bool = False, backend: str | None = None
) -> bool:
    """Whether no matrix with the same row and column sums has a smaller largest cell."""
    matrix, noise = _read_with_noise(x, tolerance, exact)
    # Summing along the contiguous axis is pairwise, which keeps float totals within rounding.
    sums = matrix.sum(axis=1), np.ascontiguousarray(matrix.T).sum(axis=1)
    value = minimax_value(*sums, exact=not is_float(matrix), backend=backend)
    return bool(plain(matrix.max(initial=0)) <= value + noise)


def is_hereditarily_minimax(x: Data, *, tolerance: float = 1e-9, exact: bool = False) -> bool:
    """Whether every submatrix is minimax.

    Such a matrix is uniform, and once it is sorted its neighbouring cells decide: each must equal
    the one below it or the one to its right, unless the one diagonally beyond it is zero.
    """
    matrix, noise = _read_with_noise(x, tolerance, exact)
    matrix = heaviest_first(matrix)
    step = matrix[:-1, :-1] - np.maximum(matrix[1:, :-1], matrix[:-1, 1:])
    return never_rises(matrix, noise) and not ((step > noise) & (matrix[1:, 1:] > noise)).any()


def read_matrix(x: Data, exact: bool) -> Array:
    """A dense matrix of amounts. Sums of its integers cannot overflow."""
    labels = Labels.of(None, None, x=x)
    cells = read_cells(x, "x", None, labels, exact=exact)
    check_amounts(cells.values, "x", cells.place(labels))
    matrix = cells.values
    if cells.is_sparse:
        matrix = np.zeros(cells.shape, dtype=matrix.dtype)
        matrix[cells.coordinates()] = cells.values
    if exact or is_rational(matrix):
        return as_fractions(matrix)
    if matrix.dtype.kind == "i" and int(matrix.max(initial=0)) * matrix.size > INT64_MAX:
        return matrix.astype(object)
    return matrix


def in_unit_range(matrix: Array) -> tuple[Array, int]:
    """Floats as cells below 1, whose sums cannot overflow, times two to the power returned."""
    exponent = math.frexp(matrix.max(initial=0))[1]
    return np.ldexp(matrix, -exponent), exponent


def heaviest_first(matrix: Array) -> Array:
    return matrix[np.ix_(*(np.argsort(-matrix.sum(axis=axis)) for axis in (1, 0)))]


def never_rises(matrix: Array, noise: Any) -> bool:
    """Whether no cell is above an earlier one in its row or column."""
    return all((matrix - np.minimum.accumulate(matrix, axis) <= noise).all() for axis in (0, 1))


def _read_with_noise(x: Data, tolerance: float, exact: bool) -> tuple[Array, Any]:
    if not (isinstance(tolerance, numbers.Real) and float(tolerance) >= 0):
        raise InputError(f"tolerance is {tolerance!r}: give a share of the largest cell, 0 or more")
    matrix = read_matrix(x, exact)
    if not is_float(matrix):
        return matrix, 0
    matrix, _ = in_unit_range(matrix)
    return matrix, tolerance * matrix.max(initial=0)
