"""Where a given matrix lies: outside the polytope, or with which cells at their bounds."""

from dataclasses import dataclass

import numpy as np

from .._inputs.arithmetic import is_float, sums_by
from .._inputs.arrays import check_finite
from .._inputs.cells import check_shape, read_cells
from .._inputs.labels import Labelled
from .._results.plan import Plan
from .._types import Array, Data
from .system import System, in_units


@dataclass(frozen=True, eq=False)
class Position:
    """The cells that are strictly between their bounds, and those raised to capacity."""

    inner: Array
    raised: Array


def locate(system: System, matrix: Data) -> Position | None:
    """None if the matrix is not in the polytope."""
    rows, columns, values = _shipments(system, matrix)
    denominator, (given,) = in_units(values)
    given = given.astype(object) * system.units.scale
    # From here on, every amount is in the system's units divided by `denominator`.
    rounding = system.units.rounding if is_float(values) else 0
    noise = system.units.noise * denominator if is_float(values) else 0

    found = system.find(rows, columns)
    if (abs(given[found < 0]) > noise).any():
        return None
    spare = system.is_spare()
    cells = np.union1d(found[found >= 0], np.flatnonzero((system.lower > 0) | spare))
    amounts = np.zeros(len(cells), dtype=object)
    amounts[np.searchsorted(cells, found[found >= 0])] = given[found >= 0]

    for lines, margin, size in [
        (system.rows[cells], system.supply, system.shape[0]),
        (system.columns[cells], system.demand, system.shape[1]),
    ]:
        margin = margin.astype(object) * denominator
        unmet = margin - sums_by(lines, amounts, len(margin))
        takes_up = spare[cells] & (lines < size)
        amounts[takes_up], unmet[lines[takes_up]] = unmet[lines[takes_up]], 0
        if (abs(unmet) > margin * rounding + noise)[:size].any():
            return None

    above = amounts - system.lower[cells].astype(object) * denominator
    below = system.upper[cells].astype(object) * denominator - amounts
    if (np.minimum(above, below) < -noise).any():
        return None
    is_raised = (above > noise) & (below <= noise)
    return Position(cells[(above > noise) & ~is_raised], cells[is_raised])


def _shipments(system: System, matrix: Data) -> tuple[Array, Array, Array]:
    if isinstance(matrix, Plan):
        names = matrix._labels.rows.names, matrix._labels.columns.names
        if matrix._labels is system.labels or any(line is None for line in names):
            check_shape(matrix.shape, "x", system.shape)
            return matrix.rows, matrix.columns, matrix.amounts
        matrix = Labelled(matrix.to_dense(), *names)
    cells = read_cells(matrix, "x", system.shape, system.labels, exact=True)
    check_finite(cells.values, "x", cells.place(system.labels))
    used = np.flatnonzero(cells.values)
    return (*cells.coordinates(used), cells.values.ravel()[used])
