"""A polytope as one point and the blocks of cells that move, or as the reason that it is empty."""

from __future__ import annotations

import functools
from dataclasses import dataclass

import numpy as np

from .._inputs.arithmetic import sums_by, total
from .._run import Run
from .._types import Array
from .system import System, check_size


@dataclass(frozen=True, eq=False)
class Block:
    """Cells that move independently of all others, as a polytope with its own rows and columns.

    The amounts are counted from the lower bounds.
    """

    cells: Array
    shape: tuple[int, int]
    rows: Array
    columns: Array
    room: Array
    start: Array

    @property
    def dimension(self) -> int:
        return len(self.cells) - sum(self.shape) + 1

    def margins(self) -> tuple[Array, Array]:
        lines = zip((self.rows, self.columns), self.shape, strict=True)
        supply, demand = (sums_by(line, self.start, size) for line, size in lines)
        return supply, demand

    def for_kernel(self) -> tuple[tuple[tuple[int, int], Array, Array], Array, Array]:
        supply, demand = self.margins()
        # A capacity that the margins imply is put far out of reach, to spare needless degeneracy.
        implied = np.minimum(supply[self.rows], demand[self.columns])
        room = np.where(self.room < implied, self.room, 2 * supply.max())
        dtype = np.int64 if total(room) < 2**61 else object
        graph = self.shape, self.rows, self.columns
        return graph, room.astype(dtype, copy=False), self.start.astype(dtype, copy=False)


@dataclass(frozen=True, eq=False)
class Structure:
    system: System
    #: The amount of each cell at one point, and the cell's block, or -1 if it never moves.
    point: Array
    labels: Array
    dimension: int

    @functools.cached_property
    def blocks(self) -> list[Block]:
        """The largest first, and in the same order on both backends."""
        moving = np.flatnonzero(self.labels >= 0)
        moving = moving[np.argsort(self.labels[moving], kind="stable")]
        groups = np.split(moving, np.flatnonzero(np.diff(self.labels[moving])) + 1)
        groups = sorted(filter(len, groups), key=lambda cells: (-len(cells), cells[0]))
        return [self._block(cells) for cells in groups]

    def _block(self, cells: Array) -> Block:
        system = self.system
        own_rows, rows = np.unique(system.rows[cells], return_inverse=True)
        own_columns, columns = np.unique(system.columns[cells], return_inverse=True)
        check_size(len(own_rows) * len(own_columns), "a block of cells that move together spans")
        lower = system.lower[cells]
        room, start = system.upper[cells] - lower, self.point[cells] - lower
        return Block(cells, (len(own_rows), len(own_columns)), rows, columns, room, start)


@dataclass(frozen=True, eq=False)
class Emptiness:
    """Either a cell whose bounds cross, or the lines that supply left over can reach."""

    crossed: int | None
    stranded: Array


def analyse(system: System, run: Run) -> Structure | Emptiness:
    n, m = system.full_shape
    if len(crossed := np.flatnonzero(system.lower > system.upper)):
        return Emptiness(int(crossed[0]), crossed[:0])
    margins = np.concatenate(
        [
            system.supply - sums_by(system.rows, system.lower, n),
            system.demand - sums_by(system.columns, system.lower, m),
        ]
    )
    if (margins < 0).any():  # The lower bounds alone overfill a line.
        line = int((margins < 0).argmax())
        stranded = np.delete(np.arange(n + m), line) if line < n else np.array([line])
    else:
        room = system.upper - system.lower
        amounts, stranded = run.kernels("polytope").feasible_point(
            system.graph(), margins, room, run
        )
        if not len(stranded):
            return _structure_at(system, amounts + system.lower, run)
    return Emptiness(None, stranded)


def _structure_at(system: System, point: Array, run: Run) -> Structure:
    usable = np.stack([point < system.upper, point > system.lower], axis=1)
    return Structure(system, point, *run.kernels("polytope").blocks(system.graph(), usable, run))
