"""The vertices or the tables of a polytope, as the product of those of its blocks.

The first block's points change fastest, both in the lazy listing and in the array.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from .._inputs.arithmetic import largest_magnitude
from .._run import Run
from .._types import Array
from .structure import Block, Structure
from .system import check_size

#: Starts a kernel's listing of a block's points.
Begin: TypeAlias = Callable[[Block, Run], Any]

#: Few enough amounts to stay in the processor's cache.
_AMOUNTS_PER_BATCH = 1 << 16
#: The Python backend takes about a second over so many of Riives' sets.
_FEW_ADMISSIBLE_SETS = 5000


def begin_tables(block: Block, run: Run) -> Any:
    return run.kernels("polytope").list_tables(block.for_kernel(), run)


def begin_vertices(block: Block, run: Run) -> Any:
    kernels, arrays = run.kernels("polytope"), block.for_kernel()
    if run.method == "riives" or (run.backend == "python" and _has_few_sets(block, arrays[1])):
        return kernels.riives_vertices(arrays, run)
    return kernels.walk_vertices(arrays, run)


def _has_few_sets(block: Block, room: Array) -> bool:
    """By a bound: the spanning trees of a full table, times the choices of cells to raise."""
    (n, m), (supply, demand) = block.shape, block.margins()
    if n + m > 20:
        return False
    bounded = np.count_nonzero(room <= np.minimum(supply[block.rows], demand[block.columns]))
    choices = 2 ** min(int(bounded), block.dimension)
    return bool(n ** (m - 1) * m ** (n - 1) * choices <= _FEW_ADMISSIBLE_SETS)


@dataclass(frozen=True)
class Points:
    structure: Structure
    begin: Begin
    noun: str
    run: Run

    def __iter__(self) -> Iterator[Array]:
        canvas, blocks = _Canvas(self.structure), self.structure.blocks
        if not blocks:
            yield canvas.matrices(canvas.blank(1))[0]
            return
        done = 0
        for others in self._combinations(blocks[1:]):
            for block, point in others:
                canvas.paint(canvas.background[None], block, point[None])
            for batch in self._batches(blocks[0], 1, canvas.background.size):
                points = canvas.blank(len(batch))
                canvas.paint(points, blocks[0], batch)
                done += len(batch)
                self.run.report(self.noun, done)
                yield from canvas.matrices(points)

    def count(self) -> int:
        count = 1
        for block in self.structure.blocks:
            found = 0
            for batch in self._batches(block):
                found += len(batch)
                self.run.report(self.noun, count * found)
            count *= found
        return count

    def array(self) -> Array:
        canvas, factors, count = _Canvas(self.structure), [], 1
        for block in self.structure.blocks:
            factors.append(self._all_points(block, count, canvas))
            count *= len(factors[-1])
        points = canvas.allocate(count)
        step = max(1, _AMOUNTS_PER_BATCH // max(canvas.background.size, 1))
        for first in range(0, count, step):
            self.run.tick()
            part = points[first : first + step]
            if sum(factor.shape[1] for factor in factors) < canvas.cells:
                part[:] = canvas.background
            if len(factors) == 1:
                canvas.paint(part, self.structure.blocks[0], factors[0][first : first + step])
                continue
            numbers = np.arange(first, first + len(part))
            for block, factor in zip(self.structure.blocks, factors, strict=True):
                numbers, chosen = np.divmod(numbers, len(factor))
                canvas.paint(part, block, factor.take(chosen, axis=0))
        return canvas.matrices(points)

    def _all_points(self, block: Block, repeats: int, canvas: "_Canvas") -> Array:
        """In the narrowest dtype, since the array that they will fill needs the memory."""
        narrowest = np.min_scalar_type(-1 - largest_magnitude(block.margins()[0]))
        batches, found, affordable = [], 0, 0
        for batch in self._batches(block):
            batches.append(batch.astype(narrowest, copy=False))
            found += len(batch)
            self.run.report(self.noun, repeats * found)
            if found > affordable:
                affordable = found * 5 // 4
                canvas.check_memory(repeats * affordable)
        return np.concatenate(batches)

    def _batches(self, block: Block, size: int = 256, width: int = 0) -> Iterator[Array]:
        """They grow from `size` points, which is 1 where the first are wanted at once."""
        listing = self.begin(block, self.run)
        largest = max(1, _AMOUNTS_PER_BATCH // max(width, len(block.cells)))
        while len(batch := listing.take(size := min(size, largest), self.run)):
            yield batch
            if len(batch) < size:
                return
            self.run.tick()
            size *= 2

    def _combinations(self, blocks: list[Block]) -> Iterator[list[tuple[Block, Array]]]:
        """Each choice of a point in every block, as the blocks whose point has changed."""
        wheels: list[Iterator[Array]] = []
        changed: list[tuple[Block, Array]] = []
        blocks = blocks[::-1]
        while True:
            for block in blocks[len(wheels) :]:
                wheels.append(point for batch in self._batches(block, 1) for point in batch)
                changed.append((block, next(wheels[-1])))
            yield changed
            while wheels and (point := next(wheels[-1], None)) is None:
                wheels.pop()
            if not wheels or point is None:
                return
            changed = [(blocks[len(wheels) - 1], point)]


class _Canvas:
    """Lays the amounts of blocks into flattened matrices, in the user's numbers."""

    def __init__(self, structure: Structure) -> None:
        self._system = system = structure.system
        check_size(math.prod(system.shape), "each point is a matrix of")
        #: How many there are in the table, with its spare line.
        self.cells = math.prod(system.full_shape)
        self._shown = ~system.is_spare()
        self._places = system.rows * system.shape[1] + system.columns
        amounts = system.units.for_user(np.append(structure.point[self._shown], 0))
        self.background = np.full(math.prod(system.shape), amounts[-1], dtype=amounts.dtype)
        self.background[self._places[self._shown]] = amounts[:-1]

    def blank(self, count: int) -> Array:
        return np.tile(self.background, (count, 1))

    def allocate(self, count: int) -> Array:
        return np.empty((count, self.background.size), dtype=self.background.dtype)

    def check_memory(self, count: int) -> None:
        """Ask for twice the array's memory, untouched, before the kernel's points can fill it."""
        try:
            np.empty(2 * count * self.background.nbytes, dtype=np.uint8)
        except (MemoryError, ValueError):
            raise MemoryError(
                "the vertices are too many for one array in this memory: iterate over vertices()"
            ) from None

    def paint(self, points: Array, block: Block, amounts: Array) -> None:
        cells, shown = block.cells, self._shown[block.cells]
        if not shown.all():
            cells, amounts = cells[shown], amounts[:, shown]
        if (lower := self._system.lower[cells]).any():
            amounts = amounts.astype(lower.dtype) + lower
        places = slice(None) if len(cells) == self.background.size else self._places[cells]
        points[:, places] = self._system.units.for_user(amounts)

    def matrices(self, points: Array) -> Array:
        return points.reshape(len(points), *self._system.shape)
