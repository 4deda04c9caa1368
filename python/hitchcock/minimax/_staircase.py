"""A hereditarily minimax matrix with its lines sorted, read without expanding its blocks.

The blocks' bottom-right corners lie along one staircase, and amounts fall to the right and
downwards. So a cell is the greatest amount among the corners that are beyond it both ways, and
those corners are consecutive.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from .._inputs.arithmetic import is_float, is_rational, sums_by
from .._results.frozen import Frozen
from .._types import Array


@dataclass(frozen=True, eq=False, repr=False)
class Staircase(Frozen):
    shape: tuple[int, int]
    #: For each block its first row, the end of its rows, and so for its columns.
    extents: Array
    #: The blocks come in the order of their corners, from top right to bottom left.
    amounts: Array

    def _zeros(self, shape: int | tuple[int, ...]) -> Array:
        zero = Fraction(0) if is_rational(self.amounts[:1]) else 0
        return np.full(shape, zero, dtype=self.amounts.dtype)

    def largest(self) -> Any:
        return self.amounts.max(initial=0)

    def transposed(self) -> Staircase:
        return Staircase(self.shape[::-1], self.extents[::-1, [2, 3, 0, 1]], self.amounts[::-1])

    def cells(self, rows: Array, columns: Array) -> Array:
        """The cells at these pairs of indices, in logarithmic time each."""
        bottoms, negated_rights, maxima = self._index
        low = np.searchsorted(bottoms, rows, side="right")
        high = np.searchsorted(negated_rights, -columns)
        found = self._zeros(len(rows))
        if len(rows) == 1:
            return np.maximum(found, _greatest_between(maxima, int(low[0]), int(high[0])))
        for amounts in maxima:
            if not (pending := low < high).any():
                break
            edges = np.maximum(amounts[low[pending]], amounts[high[pending] - 1])
            found[pending] = np.maximum(found[pending], edges)
            low, high = (low + 1) // 2, high // 2
        return found

    @cached_property
    def _index(self) -> tuple[Array, Array, list[Array]]:
        """The corners as ascending keys, and the greatest amount of every 1, 2, 4, ... blocks."""
        maxima = [self.amounts]
        while len(finer := maxima[-1]) > 1:
            maxima.append(np.maximum(finer[:-1:2], finer[1::2]))
        return self.extents[:, 1].copy(), -self.extents[:, 3], maxima

    def table(self, rows: Array, columns: Array) -> Array:
        """The submatrix of these rows and columns, in time linear in it and in n + m."""
        down, across = _counts_before(rows, self.shape[0]), _counts_before(columns, self.shape[1])
        table = self._zeros((down[-1] + 1, across[-1] + 1))
        np.maximum.at(table, (down[self.extents[:, 1]], across[self.extents[:, 3]]), self.amounts)
        backwards = table[::-1, ::-1]
        for axis in (0, 1):
            np.maximum.accumulate(backwards, axis, out=backwards)
        return table[np.ix_(down[rows + 1], across[columns + 1])]

    def times(self, vector: Array) -> Array:
        """The product with a vector, whose dtype is that of the result."""
        top, bottom, left, right = self.extents.T
        running = np.longdouble if is_float(vector) else vector.dtype
        sums = np.cumsum(np.concatenate([np.zeros(1, vector.dtype), vector]), dtype=running)
        shares = (sums[right] - sums[left]).astype(vector.dtype) * self.amounts.astype(vector.dtype)
        size = self.shape[0] + 1
        steps = sums_by(bottom, shares, size) - sums_by(top, shares, size)
        # From the lightest row up, so that heavy rows do not drown the light ones in rounding.
        return np.cumsum(steps[:0:-1], dtype=running)[::-1].astype(vector.dtype)


def _greatest_between(maxima: list[Array], low: int, high: int) -> Array:
    """The walk of `Staircase.cells` for one cell, which arrays would only slow down."""
    edges = []
    for amounts in maxima:
        if low >= high:
            break
        edges += [amounts[low], amounts[high - 1]]
        low, high = (low + 1) // 2, high // 2
    return np.array(max(edges, default=0), dtype=maxima[0].dtype)


def _counts_before(lines: Array, size: int) -> Array:
    """For each index up to `size`, how many distinct ones of `lines` are less."""
    marks = np.zeros(size + 1, dtype=np.int64)
    marks[lines + 1] = 1
    return marks.cumsum()


@dataclass(frozen=True, eq=False, repr=False)
class RoundedStaircase(Frozen):
    """A staircase of whole numbers, and the cells that are one greater."""

    floors: Staircase
    raised: Array

    @property
    def shape(self) -> tuple[int, int]:
        return self.floors.shape

    def largest(self) -> Any:
        floor = self.floors.largest()
        highest = self.floors.extents[self.floors.amounts == floor].tolist()
        return int(floor) + any(self.raised[a:b, c:d].any() for a, b, c, d in highest)

    def transposed(self) -> RoundedStaircase:
        return RoundedStaircase(self.floors.transposed(), self.raised.T)

    def cells(self, rows: Array, columns: Array) -> Array:
        return self.floors.cells(rows, columns) + self.raised[rows, columns]

    def table(self, rows: Array, columns: Array) -> Array:
        table = self.floors.table(rows, columns)
        table += self.raised[np.ix_(rows, columns)]
        return table

    def times(self, vector: Array) -> Array:
        terms = np.broadcast_to(vector, self.raised.shape)
        return self.floors.times(vector) + terms.sum(axis=1, where=self.raised, initial=0)
