"""Riives' test of one admissible set, with the determinants that decide it."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from .._errors import InputError
from .._inputs.arithmetic import narrowed
from .._inputs.arrays import read_array, refuse
from .._pure.polytope.graph import Graph
from .._results.frozen import Frozen
from .._run import Run
from .._types import Array, Data
from .._words import number
from .membership import Position
from .system import System


@dataclass(frozen=True, eq=False, repr=False)
class AdmissibleSet(Frozen):
    """The margin equations, less the last column's, solved for n + m - 1 free cells.

    `determinant` is that of their matrix, with the columns in the order of `free`. `numerators[k]`
    is the determinant with column k replaced by the margins, less the cells that are held. Free
    cell k of `point` is `numerators[k] / determinant`. Both are None if the determinant is 0.
    `fault` names the first condition for a vertex that fails.
    """

    free: Array
    raised: Array
    determinant: int
    numerators: Array | None
    point: Array | None
    fault: str | None

    @property
    def is_admissible(self) -> bool:
        return self.determinant != 0

    @property
    def is_vertex(self) -> bool:
        return self.fault is None

    def __repr__(self) -> str:
        verdict = "a vertex" if self.is_vertex else f"no vertex: {self.fault}"
        return f"AdmissibleSet(determinant={self.determinant}, {verdict})"


def examine(system: System, free: Data, raised: Data, run: Run) -> AdmissibleSet:
    free, raised = _read_cells(free, "free", system), _read_cells(raised, "raised", system)
    _check_choice(system, free, raised)
    lower, upper = (_matrix(system, bound) for bound in (system.lower, system.upper))
    at_free, at_raised = tuple(free.T), tuple(raised.T)
    if len(endless := raised[upper[at_raised] >= system.endless]):
        raise InputError(f"raised holds cell {endless[0].tolist()}, which has no capacity to reach")

    point = lower.copy()
    point[at_free], point[at_raised] = 0, upper[at_raised]
    margins = np.concatenate([system.supply - point.sum(axis=1), system.demand - point.sum(axis=0)])
    determinant, numerators = run.kernels("polytope").determinants(
        (system.full_shape, *map(np.ascontiguousarray, at_free)), margins, run
    )
    if not determinant:
        return AdmissibleSet(free, raised, 0, None, None, "the free cells hold a cycle")
    point[at_free] = numerators // determinant

    shown = system.units.for_user
    fault = None
    if len(outside := np.argwhere((point < lower) | (point > upper))):
        cell = tuple(outside[0])
        side, bound = ("below", lower) if point[cell] < lower[cell] else ("above", upper)
        amount, limit = map(number, shown(np.array([point[cell], bound[cell]], dtype=object)))
        fault = f"cell {outside[0].tolist()} is {amount}, {side} its bound of {limit}"
    visible = point[: system.shape[0], : system.shape[1]]
    numerators, visible = shown(narrowed(numerators)), shown(narrowed(visible))
    return AdmissibleSet(free, raised, determinant, numerators, visible, fault)


def passes_determinant_test(system: System, position: Position, run: Run) -> bool:
    """Whether the inner cells of a point are among the free cells of an admissible set."""
    n, m = system.full_shape
    inner = np.stack(system.graph(position.inner)[1:], axis=1)
    raised = np.stack(system.graph(position.raised)[1:], axis=1)
    # The first row and column join up the inner cells, without adding a cycle of their own.
    cells = np.array(
        [*inner, *((0, column) for column in range(m)), *((row, 0) for row in range(n))]
    )
    forest = Graph(((n, m), cells[:, 0], cells[:, 1])).greedy_forest(range(len(cells)))
    free = cells[sorted({*range(len(inner)), *forest})]
    if len(free) >= n + m:
        return False
    # A free cell that the determinants put at its capacity must not be held there as well.
    held = set(map(tuple, raised.tolist())).difference(map(tuple, free.tolist()))
    return examine(system, free, sorted(held), run).is_vertex


def _matrix(system: System, amounts: Array) -> Array:
    matrix = np.zeros(system.full_shape, dtype=object)
    matrix[system.rows, system.columns] = amounts
    return matrix


def _read_cells(data: Data, name: str, system: System) -> Array:
    if isinstance(data, Iterable) and not isinstance(data, np.ndarray | str):
        data = list(data) or np.zeros((0, 2), dtype=np.int64)
    cells = read_array(data, name, (2,))
    if cells.shape[1] != 2 or cells.dtype.kind != "i":
        raise InputError(f"{name} must list cells as pairs of whole numbers: (row, column)")
    outside = (cells < 0) | (cells >= system.full_shape)
    refuse(outside, cells, name, "it is outside the table of {} × {}".format(*system.full_shape))
    return cells.copy()


def _check_choice(system: System, free: Array, raised: Array) -> None:
    n, m = system.full_shape
    if not (n and m):
        raise InputError("a table without cells has no admissible set")
    if len(free) != n + m - 1:
        raise InputError(f"free has {len(free)} cells, but {n} × {m} needs n + m − 1 = {n + m - 1}")
    cells, counts = np.unique(np.concatenate([free, raised]), axis=0, return_counts=True)
    if len(repeated := cells[counts > 1]):
        raise InputError(f"cell {repeated[0].tolist()} is listed twice: it is free or raised, once")
