"""The criteria Φ1 to Φ10 of Mironov and Tsurkov, and their minima (Theorems 5, 6 and 8 to 11).

Each is a sum of terms of two kinds. The largest cell, the sum of the columns' largest cells and
that of the rows' are taken either of the matrix itself, or of every submatrix and added up. The
second kind is a sum of cells times powers of two, which is formed exactly.
"""

import math
import numbers
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from .._errors import InputError
from .._inputs.arithmetic import approximate, common_denominator, is_float, plain, scaled, total
from .._run import Run
from .._types import Array, Data, Scalar
from ._margins import Margins
from ._matrices import heaviest_first, in_unit_range, never_rises, read_matrix
from ._solve import hereditary_staircase, largest_cell
from ._staircase import Staircase

#: For Φ8 of a matrix that is not uniform: 2^(shorter side) × (longer side) may not exceed this.
MOST_SUBSET_WORK = 2**25

_CELL, _COLUMNS, _ROWS = "largest cell", "largest of each column", "largest of each row"
#: Φ1 to Φ5, and in the same order the terms that Φ8, Φ6, Φ7, Φ9 and Φ10 add over all submatrices.
_TERMS = [[_CELL], [_COLUMNS], [_COLUMNS, _ROWS], [_CELL, _COLUMNS], [_CELL, _COLUMNS, _ROWS]]
_SUMMED = {8: 1, 6: 2, 7: 3, 9: 4, 10: 5}
#: Floats that are this near to uniform, as a share of the largest cell, use the closed form.
_UNIFORM_ROUNDING = 2.0**-44
_CELLS_PER_BATCH = 1 << 18


def functional(x: Data, k: int, *, exact: bool = False, time_limit: float | None = None) -> Scalar:
    """Φk of the matrix `x`, for k from 1 to 10.

    It is exact for integers and rationals. For floats it is a float, or a `Fraction` where a float
    would overflow. Φ8 to Φ10 of a matrix that is not uniform take exponential work, and are refused
    where 2^(shorter side) × (longer side) exceeds 2^25.
    """
    matrix = read_matrix(x, exact)
    return reported(of_matrix(matrix, k, time_limit), is_float(matrix), exact)


def functional_minimum(
    supply: Data,
    demand: Data,
    k: int,
    *,
    exact: bool = False,
    backend: str | None = None,
    time_limit: float | None = None,
) -> Scalar:
    """The least Φk of any plan with these margins. `minimax_plan` attains all ten at once."""
    margins = Margins.read(supply, demand, exact=exact)
    return reported(least(margins, k, backend, time_limit), margins.is_float, exact)


def reported(value: Fraction, in_floats: bool, exact: bool) -> Scalar:
    if in_floats:
        return value if math.isinf(nearest := approximate(value)) else nearest
    return value if exact or value.denominator > 1 else value.numerator


def of_matrix(matrix: Array, k: int, time_limit: float | None) -> Fraction:
    if is_float(matrix):
        matrix, exponent = in_unit_range(matrix)
        unit = Fraction(2) ** exponent
    else:
        unit = Fraction(1, common_denominator(matrix))
        matrix = matrix if unit == 1 else scaled(matrix, unit.denominator).astype(object)
    terms, over_submatrices = _terms(k)
    if matrix.size == 0:
        return Fraction(0)

    def term(name: str) -> Any:
        lines = matrix.T if name == _ROWS else matrix
        if not over_submatrices:
            return plain(matrix.max()) if name == _CELL else total(lines.max(axis=0))
        if name == _CELL:
            return _largest_cells(matrix, run)
        return _largest_of_columns(np.sort(lines, axis=0)[::-1].sum(axis=1), lines.shape[1])

    with Run(backend="python", time_limit=time_limit) as run:
        return unit * sum(Fraction(term(name)) for name in terms)


def least(margins: Margins, k: int, backend: str | None, time_limit: float | None) -> Fraction:
    terms, over_submatrices = _terms(k)
    (supply, demand), (n, m) = margins.descending(), margins.shape
    run = Run(backend=backend, time_limit=time_limit)
    of_plan: dict[str, Callable[[], Any]] = {
        _CELL: lambda: largest_cell(margins, run),
        _COLUMNS: lambda: plain(supply[0]),
        _ROWS: lambda: plain(demand[0]),
    }
    of_submatrices: dict[str, Callable[[], Any]] = {
        _CELL: lambda: _largest_cells_of_staircase(hereditary_staircase(margins, run), run),
        _COLUMNS: lambda: _largest_of_columns(supply, m),
        _ROWS: lambda: _largest_of_columns(demand, n),
    }
    formulas = of_submatrices if over_submatrices else of_plan
    with run:
        return sum((Fraction(formulas[name]()) for name in terms if n and m), Fraction(0))


def _terms(k: Any) -> tuple[list[str], bool]:
    if isinstance(k, bool) or not isinstance(k, numbers.Integral) or not 1 <= int(k) <= 10:
        raise InputError(f"k is {k!r}: the functionals are numbered from 1 to 10")
    return _TERMS[_SUMMED.get(int(k), int(k)) - 1], k in _SUMMED


def _binary_sum(digits: Array) -> Fraction:
    """The sum of `digits`, each weighted twice as much as the next, and the last by 1."""
    if is_float(digits):
        halvings = np.arange(len(digits)).clip(max=4096)
        return Fraction(float(np.ldexp(digits, -halvings).sum())) * 2 ** (len(digits) - 1)
    # Joining neighbours pairwise keeps the work near linear in the length of the result.
    parts, weight = digits.tolist(), 2
    while len(parts) > 1:
        parts = [0] * (len(parts) % 2) + parts
        parts = [high * weight + low for high, low in zip(parts[::2], parts[1::2], strict=True)]
        weight *= weight
    return Fraction(parts[0])


def _largest_of_columns(sums_by_rank: Array, columns: int) -> Fraction:
    """Formula (7.6). The r-th largest cell of a column leads it in 2^(n − r) · 2^(m − 1) cases."""
    return _binary_sum(sums_by_rank) * 2 ** (columns - 1)


def _largest_cells(matrix: Array, run: Run) -> Fraction:
    """Φ8: by formula (10.3) if the matrix is uniform, else through the subsets of its rows."""
    matrix = heaviest_first(matrix if matrix.shape[0] <= matrix.shape[1] else matrix.T)
    n, m = matrix.shape
    if never_rises(matrix, _UNIFORM_ROUNDING if is_float(matrix) else 0):
        diagonals = np.zeros(n + m - 1, dtype=matrix.dtype)
        for index, row in enumerate(matrix):
            diagonals[index : index + m] += row
        return _binary_sum(diagonals)
    if m << n > MOST_SUBSET_WORK:
        raise InputError(
            f"x is not uniform, so Φ8 must visit every subset of its shorter side, and 2^{n} × {m} "
            f"is past the limit of {MOST_SUBSET_WORK:,}: use a smaller matrix, or Φ1 to Φ7"
        )
    # Ranks sort at machine speed whatever the cells are.
    values, ranks = np.unique(np.append(matrix, 0), return_inverse=True)
    if values.dtype.kind == "i" and int(values[-1]) << n >= 2**63:
        values = values.astype(object)
    rows = ranks[:-1].reshape(n, m).astype(np.int32)
    batched = min(n, max(1, (_CELLS_PER_BATCH // m).bit_length()))
    batch, sums_by_rank = _subset_maxima(rows[:batched]), np.zeros(m, dtype=values.dtype)
    for others in _subset_maxima(rows[batched:]):
        run.tick()
        sums_by_rank += values[np.sort(np.maximum(batch, others), axis=1)].sum(axis=0)
    return _binary_sum(sums_by_rank[::-1])


def _subset_maxima(rows: Array) -> Array:
    """For each subset of the rows, the largest cell of each column."""
    maxima = np.zeros((1, rows.shape[1]), dtype=rows.dtype)
    for row in rows:
        maxima = np.concatenate([maxima, np.maximum(maxima, row)])
    return maxima


def _largest_cells_of_staircase(staircase: Staircase, run: Run) -> Fraction:
    """Formula (10.3), in which a block weighs (2^(n−top) − 2^(n−bottom)) · (the same across)."""
    top, bottom, left, right = staircase.extents.T
    amounts = staircase.amounts
    digits = np.zeros(sum(staircase.shape) + 1, dtype=amounts.dtype)
    for rows, columns, sign in [
        (top, left, 1),
        (top, right, -1),
        (bottom, left, -1),
        (bottom, right, 1),
    ]:
        run.tick()
        np.add.at(digits, rows + columns, sign * amounts)
    return _binary_sum(digits)
