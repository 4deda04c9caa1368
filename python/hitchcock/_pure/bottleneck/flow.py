"""A partial plan on a changing set of routes, completed by Dinic's maximum flow."""

from __future__ import annotations

import copy
import math
from itertools import pairwise
from typing import Any, Literal

import numpy as np

from ..._bottleneck.task import Reach, Task
from ..._run import Run
from ..._types import Array

_SIDES: tuple[Literal["supply"], Literal["demand"]] = ("supply", "demand")

#: A line is a side, 0 for the rows and 1 for the columns, and an index.
Line = tuple[int, int]


class Flow:
    def __init__(self, task: Task, run: Run) -> None:
        self._task, self._run = task, run
        self._margins = [task.supply.tolist(), task.demand.tolist()]
        #: Each margin less what has been shipped.
        self._left = [list(margin) for margin in self._margins]
        #: For each column, the positive amount from each row.
        self._received: list[dict[int, Any]] = [{} for _ in task.demand]
        #: For each row, the capacity of its admitted route to each column.
        self._admitted: list[dict[int, Any]] = [{} for _ in task.supply]

    def admit(self, rows: Array, columns: Array, capacity: Array | None) -> None:
        """From now on only the amounts on these routes, which come in row order, may change."""
        starts = np.searchsorted(rows, np.arange(len(self._admitted) + 1)).tolist()
        for row, (start, end) in enumerate(pairwise(starts)):
            self._run.tick()
            limits = (
                [math.inf] * (end - start) if capacity is None else capacity[start:end].tolist()
            )
            self._admitted[row] = dict(zip(columns[start:end].tolist(), limits, strict=True))

    def take_back_the_rest(self) -> None:
        """Empties the routes that are not admitted."""
        for column, amounts in enumerate(self._received):
            for row in [row for row in amounts if column not in self._admitted[row]]:
                amount = amounts.pop(row)
                self._left[0][row] += amount
                self._left[1][column] += amount

    def shipments(self) -> tuple[Array, Array, Array]:
        rows = [row for amounts in self._received for row in amounts]
        columns = [column for column, amounts in enumerate(self._received) for _ in amounts]
        amounts = [amount for amounts in self._received for amount in amounts.values()]
        return (
            np.array(rows, int),
            np.array(columns, int),
            np.array(amounts, self._task.supply.dtype),
        )

    def complete(
        self, *, keep_eased: bool = False
    ) -> tuple[tuple[Array, Array, Array] | None, Reach | None]:
        """Ships all that the admitted routes allow. Returns the plan, or else a cut.

        Moves within rounding would blur a later cut, so they go on a copy unless `keep_eased`.
        """
        reached, rounding = self._maximise(), self._task.rounding or 0
        binding = [side for side in (0, 1) if self._task.binding[side]]
        first = binding[0]
        if sum(self._left[first]) > 2 * rounding * sum(self._margins[first]):
            return None, (_SIDES[first], *reached)
        lines = (zip(self._left[side], self._margins[side], strict=True) for side in binding)
        if all(left <= rounding * mass for side in lines for left, mass in side):
            return self.shipments(), None
        # What is left is tiny beside the total. It is the rounding of heavy lines if they can
        # absorb it, each within its own rounding. Otherwise it is the real mass of a light line.
        trial = self if keep_eased else copy.copy(self)
        trial._left, trial._received = [*map(list, self._left)], [*map(dict, self._received)]
        for side in binding:
            trial._ease(side, rounding)
            reached = trial._maximise()
            is_short = any(left > 0 for left in trial._left[side])
            trial._ease(side, -rounding)
            if is_short:
                return None, (_SIDES[side], *reached)
        return trial.shipments(), None

    def _ease(self, side: int, share: float) -> None:
        """Lowers each mass of `side` by `share` of itself, and raises those of the other side."""
        for which, change in [(side, -share), (1 - side, share)]:
            for index, mass in enumerate(self._margins[which]):
                self._left[which][index] += change * mass

    def _maximise(self) -> tuple[Array, Array]:
        """Makes the flow maximal, and marks the rows and the columns that spare supply reaches."""
        while True:
            sources = [(0, row) for row, left in enumerate(self._left[0]) if left > 0]
            onward = self._lay_out(sources)
            if not any(side == 1 and self._left[1][index] > 0 for side, index in onward):
                break
            for source in sources:
                self._drain(source, onward)
        reached = [np.zeros(len(margin), dtype=bool) for margin in self._margins]
        for side, index in onward:
            reached[side][index] = True
        return reached[0], reached[1]

    def _lay_out(self, layer: list[Line]) -> dict[Line, list[Line]]:
        """Searches breadth first. For each line reached, its neighbours in the next layer."""
        onward: dict[Line, list[Line]] = {}
        unseen = [set(range(len(margin))) for margin in self._margins]
        while layer:
            for side, index in layer:
                unseen[side].remove(index)
            for line in layer:
                self._run.tick()
                side, index = line
                joined = (self._received if side else self._admitted)[index]
                others = ((1 - side, other) for other in joined.keys() & unseen[1 - side])
                onward[line] = [other for other in others if self._room(line, other) > 0]
            layer = list({other for line in layer for other in onward[line]})
        return onward

    def _drain(self, source: Line, onward: dict[Line, list[Line]]) -> None:
        """Searches depth first, until `source` is empty or leads nowhere."""
        path = [source]
        while path and self._left[0][source[1]] > 0:
            line = side, index = path[-1]
            if side == 1 and self._left[1][index] > 0:
                self._augment(path)
                path = [source]
            elif not onward[line]:
                path.pop()
                if path:
                    onward[path[-1]].pop()
            elif self._room(line, onward[line][-1]) > 0:
                path.append(onward[line][-1])
            else:
                onward[line].pop()

    def _room(self, tail: Line, head: Line) -> Any:
        """How much more may go from a row to a column, or be taken back the other way."""
        row, column = (head[1], tail[1]) if tail[0] else (tail[1], head[1])
        most, carried = self._admitted[row].get(column), self._received[column].get(row, 0)
        if most is None:
            return 0
        return carried if tail[0] else most if most == math.inf else most - carried

    def _augment(self, path: list[Line]) -> None:
        self._run.tick()
        rooms = [self._room(*step) for step in pairwise(path)]
        amount = min(self._left[0][path[0][1]], self._left[1][path[-1][1]], *rooms)
        self._left[0][path[0][1]] -= amount
        self._left[1][path[-1][1]] -= amount
        for ((side, tail), (_, head)), room in zip(pairwise(path), rooms, strict=True):
            if side == 0:
                most, amounts = self._admitted[tail][head], self._received[head]
                amounts[tail] = most if amount == room else min(most, amounts.get(tail, 0) + amount)
            elif amount == room:
                del self._received[tail][head]
            else:
                self._received[tail][head] -= amount
