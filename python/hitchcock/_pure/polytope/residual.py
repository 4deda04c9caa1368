"""A point that moves within a face of the polytope, held as its residual graph."""

import itertools
from collections.abc import Callable, Container, Iterable
from typing import TypeAlias

from ..._run import Run
from .graph import BlockArrays, Graph

#: A tail and a head. From a row to a column the cell's amount rises, and the other way it falls.
Arc: TypeAlias = tuple[int, int]
Neighbours: TypeAlias = Callable[[int], set[int]]


class Residual:
    """A closed cell keeps its amount and gives no neighbours, so closing cells selects a face."""

    def __init__(self, block: BlockArrays, run: Run) -> None:
        arrays, room, start = block
        self.graph, self.run = Graph(arrays), run
        #: How far the point can move along each arc.
        self.slack: dict[Arc, int] = {}
        self._ahead: list[set[int]] = [set() for _ in range(self.graph.nodes)]
        self._behind: list[set[int]] = [set() for _ in range(self.graph.nodes)]
        for (row, column), free, amount in zip(
            self.graph.ends, (room - start).tolist(), start.tolist(), strict=True
        ):
            run.tick()
            self.slack[row, column], self.slack[column, row] = free, amount
            self.open((row, column))

    def amounts(self) -> list[int]:
        return [self.slack[column, row] for row, column in self.graph.ends]

    def ahead(self, node: int) -> set[int]:
        return self._ahead[node]

    def behind(self, node: int) -> set[int]:
        return self._behind[node]

    def inner(self, node: int) -> set[int]:
        """The neighbours by cells strictly between their bounds."""
        return self._ahead[node] & self._behind[node]

    def open(self, arc: Arc) -> None:
        for tail, head in arc, arc[::-1]:
            if self.slack[tail, head]:
                self._ahead[tail].add(head)
                self._behind[head].add(tail)

    def close(self, arc: Arc) -> None:
        for tail, head in arc, arc[::-1]:
            self._ahead[tail].discard(head)
            self._behind[head].discard(tail)

    def send(self, arcs: list[Arc], amount: int) -> None:
        """Move along the arcs, and leave their cells open."""
        for tail, head in arcs:
            self.slack[tail, head] -= amount
            self.slack[head, tail] += amount
            self.close((tail, head))
            self.open((tail, head))

    def shift(self, arc: Arc, distance: int) -> bool:
        """Move along an arc of a closed cell, by shortest cycles, as far as these allow.

        Say whether that was the whole `distance`.
        """
        while distance and (cycle := self.cycle_through(arc)):
            amount = min(distance, *(self.slack[step] for step in cycle))
            self.send(cycle, amount)
            self.close(arc)
            distance -= amount
        return not distance

    def cycle_through(self, arc: Arc) -> list[Arc]:
        """A shortest one through an arc of a closed cell, or no arcs if there is none."""
        self.run.tick()
        last, first = arc
        if not (self.slack[arc] and self._behind[last]):
            return []
        came_from = self.flood([first], self.ahead)
        return (
            [arc, *itertools.pairwise(way_back(came_from, last)[::-1])] if last in came_from else []
        )

    def flood(
        self, start: Iterable[int], neighbours: Neighbours, avoided: Container[int] = ()
    ) -> dict[int, int]:
        """Search breadth first, and return each node reached with the one that led to it."""
        self.run.tick()
        came_from = {node: node for node in start}
        queue = list(came_from)
        for node in queue:
            for head in neighbours(node):
                if head not in came_from and head not in avoided:
                    came_from[head] = node
                    queue.append(head)
        return came_from


def way_back(came_from: dict[int, int], node: int) -> list[int]:
    """The nodes from this one to the start of a flood."""
    way = [node]
    while came_from[way[-1]] != way[-1]:
        way.append(came_from[way[-1]])
    return way
