"""The number of tables, by dynamic programming over what the rows have left.

The cells are filled one at a time, column by column. Rows with the same capacities in the columns
to come are interchangeable, so a state lists their remainders in ascending order, as in Miller and
Harrison, "Exact sampling and counting for fixed-margin matrices". Between columns a state is
dropped if it has a negative δ_k (Lemma 1 of Mironov and Tsurkov). The work is the number of states
times the amounts that a cell can take.
"""

import itertools
import operator
from collections import Counter
from typing import TypeAlias

import numpy as np

from ..._run import Run
from ..._types import Array

#: For each vector of remainders, the number of partial tables that leave it.
States: TypeAlias = Counter[tuple[int, ...]]


def count_tables(
    supply: Array, demand: Array, room: Array, most_states: int, run: Run
) -> int | None:
    """None if more than `most_states` would have to be held at once.

    The rows of `room` are sorted from the last column to the first, so that interchangeable rows
    are neighbours. No sum of the numbers overflows.
    """
    states: States = Counter({tuple(supply.tolist()): 1})
    for index in range(len(demand)):
        column = _Column(demand[index:], room[:, index:], run)
        states = column.begin(states)
        for row in np.flatnonzero(room[:, index]).tolist():
            states = column.fill(row, states, most_states)
            if len(states) > most_states:
                return None
        run.report("columns", index + 1, len(demand))
    return states.total()


class _Column:
    """The first of the columns that remain."""

    def __init__(self, demand: Array, room: Array, run: Run) -> None:
        self.run = run
        self.room, self.later_room = room[:, 0].tolist(), room[:, 1:].sum(axis=1).tolist()
        self.later_demand = int(demand[1:].sum())
        counts = np.arange(1, len(room) + 1)[:, None]
        #: The most that these columns can take from any 1, 2, ... rows.
        self.most_from = np.minimum(demand, counts * room.max(axis=0)).sum(axis=1).tolist()
        differs = np.append(True, (room[1:] != room[:-1]).any(axis=1))
        #: For each row, the first that is interchangeable with it.
        self.first_alike = np.flatnonzero(differs)[differs.cumsum() - 1].tolist()

    def begin(self, states: States) -> States:
        """Merge the states that have become alike, and drop those that cannot be completed."""
        kept: States = Counter()
        for state, count in states.items():
            self.run.tick()
            largest = itertools.accumulate(sorted(state, reverse=True))
            if all(map(operator.le, largest, self.most_from)):
                merged = sorted(zip(self.first_alike, state, strict=True))
                kept[tuple(left for _, left in merged)] += count
        return kept

    def fill(self, row: int, states: States, most_states: int) -> States:
        """Give a row's cell each amount that the rest of its row and of its column can make up."""
        filled: States = Counter()
        first, room_below = self.first_alike[row], self.room[row + 1 :]
        for state, count in states.items():
            left, below = state[row], state[row + 1 :]
            wanted = sum(state) - self.later_demand
            least = max(0, wanted - sum(map(min, below, room_below)), left - self.later_room[row])
            for amount in range(least, min(wanted, left, self.room[row]) + 1):
                self.run.tick()
                alike = sorted((*state[first:row], left - amount))
                filled[(*state[:first], *alike, *below)] += count
                if len(filled) > most_states:
                    return filled
        return filled
