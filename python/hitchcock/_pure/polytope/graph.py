"""The bipartite graph of a table, and the lazy listing that the enumerations return."""

import itertools
from collections.abc import Iterable, Iterator
from typing import TypeAlias

import numpy as np

from ..._run import Run
from ..._types import Array

#: The shape of a table, and the row and the column of each of its cells.
GraphArrays: TypeAlias = tuple[tuple[int, int], Array, Array]
#: A connected graph, the room of each cell, and a point, which fixes the margins.
BlockArrays: TypeAlias = tuple[GraphArrays, Array, Array]


class Graph:
    """The rows are the first nodes, and the columns follow. A cell joins its two `ends`."""

    def __init__(self, arrays: GraphArrays) -> None:
        (self.rows, width), rows, columns = arrays
        self.nodes = self.rows + width
        self.ends = list(zip(rows.tolist(), (columns + self.rows).tolist(), strict=True))

    def neighbours(self, run: Run) -> list[dict[int, int]]:
        """For each node, the cell that leads to each neighbour."""
        neighbours: list[dict[int, int]] = [{} for _ in range(self.nodes)]
        for cell, (row, column) in enumerate(self.ends):
            run.tick()
            neighbours[row][column] = neighbours[column][row] = cell
        return neighbours

    def greedy_forest(self, cells: Iterable[int]) -> list[int]:
        """Those of `cells` that close no cycle with earlier ones."""
        leader = list(range(self.nodes))

        def find(node: int) -> int:
            while leader[node] != node:
                leader[node] = leader[leader[node]]
                node = leader[node]
            return node

        forest = []
        for cell in cells:
            first, second = map(find, self.ends[cell])
            if first != second:
                leader[first] = second
                forest.append(cell)
        return forest


class Listing:
    """Points without repeats."""

    def __init__(self, points: Iterator[list[int]], like: Array) -> None:
        self._points, self._like = points, like

    def take(self, most: int, run: Run) -> Array:
        """The next points as the rows of a matrix: fewer than `most` only at the end."""
        points = list(itertools.islice(self._points, most))
        return np.array(points, dtype=self._like.dtype).reshape(-1, len(self._like))
