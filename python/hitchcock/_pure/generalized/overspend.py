"""The plan of Trius' auxiliary problem, which may overspend rows, and its three corrections.

The step of correction 3 is bounded by the overspend that remains, as those of the other two are.
The printed formula leaves that bound out, and would give slack to a row that has a price.
"""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ..._types import Array

#: Floats that differ by this share count as equal.
_ROUNDING = 2.0**-46

# The side of a cell: the direction in which its amount can leave a bound.
EMPTY, PARTLY_FILLED, FULL = 1, 0, -1


class Routes(NamedTuple):
    """The cells that can be used, in order of row. Capacities are positive."""

    rows: Array
    columns: Array
    cost: Array
    usage: Array
    capacity: Array


class Chain(NamedTuple):
    """Cells from an overspent row, the `root`, that in turn give up production and take it on.

    It ends at a row with slack or a cell of zero usage (correction 2), at another overspent row
    (correction 1), or by coming back to where its cell number `loop` began (correction 3).
    """

    root: int
    cells: list[int]
    loop: int | None = None


class Overspend:
    """A plan that meets every demand. Nodes are the rows, then the columns."""

    def __init__(self, supply: Array, columns: int, routes: Routes) -> None:
        exact = supply.dtype == object
        self.rounding: Any = 0 if exact else _ROUNDING
        self.zero: Any = Fraction(0) if exact else 0.0
        self.rows = len(supply)
        self.supply = supply.tolist()
        self.row_of: list[int] = routes.rows.tolist()
        self.column_of: list[int] = (routes.columns + self.rows).tolist()
        self.row_starts: list[int] = np.searchsorted(routes.rows, range(self.rows + 1)).tolist()
        self.usage, self.capacity = routes.usage.tolist(), routes.capacity.tolist()
        self.amount = [self.zero] * len(self.usage)
        self.side = np.full(len(self.usage), EMPTY, dtype=np.int8)
        self.is_admissible = np.zeros(len(self.usage), dtype=bool)
        self.admissible_at: list[list[int]] = [[] for _ in range(self.rows + columns)]
        # Use less supply: overspend if positive, slack if negative. It never changes sign.
        self.excess = [self.zero] * self.rows

    def overspent_rows(self) -> list[int]:
        return [row for row, excess in enumerate(self.excess) if excess > 0]

    def admit(self, cell: int) -> None:
        self.is_admissible[cell] = True
        self.admissible_at[self.row_of[cell]].append(cell)
        self.admissible_at[self.column_of[cell]].append(cell)

    def dismiss(self, cell: int) -> None:
        self.is_admissible[cell] = False
        self.admissible_at[self.row_of[cell]].remove(cell)
        self.admissible_at[self.column_of[cell]].remove(cell)

    def set_amount(self, cell: int, amount: Any) -> None:
        self.amount[cell] = amount
        full = amount >= self.capacity[cell]
        self.side[cell] = FULL if full else PARTLY_FILLED if amount > 0 else EMPTY

    def measure_excess(self, row: int) -> None:
        cells = range(self.row_starts[row], self.row_starts[row + 1])
        use = sum(self.usage[cell] * self.amount[cell] for cell in cells if self.amount[cell])
        excess = use - self.supply[row]
        self.excess[row] = excess if abs(excess) > self.rounding * self.supply[row] else self.zero

    def correct(self, chain: Chain) -> None:
        """Move as much as the cells, the root's overspend and the last row's slack allow."""
        rates, arriving = self._rates(chain)
        last_row = self.row_of[chain.cells[-1]]
        room = [
            (self.capacity[cell] - self.amount[cell] if rate > 0 else self.amount[cell]) / abs(rate)
            for cell, rate in zip(chain.cells, rates, strict=True)
        ]
        step = min(self.excess[chain.root], *room)
        if arriving > 0 and self.excess[last_row] < 0:
            step = min(step, -self.excess[last_row] / arriving)
        for cell, rate, limit in zip(chain.cells, rates, room, strict=True):
            if limit > step + self.rounding * step:
                self.set_amount(cell, self.amount[cell] + step * rate)
            else:
                self.set_amount(cell, self.capacity[cell] if rate > 0 else self.zero)
        # Summing anew keeps the rounding of a vast overspend out of what remains of it.
        self.measure_excess(chain.root)
        self.excess[chain.root] = max(self.excess[chain.root], self.zero)
        if arriving > 0:
            self.measure_excess(last_row)

    def _rates(self, chain: Chain) -> tuple[list[Any], Any]:
        """For each unit taken off the root: each cell's change, and what the last row takes on."""
        rates, carried = [], [self.zero + 1]
        for place, cell in enumerate(chain.cells):
            if place % 2 == 0:
                carried.append(carried[-1] / self.usage[cell])
                rates.append(-carried[-1])
            else:
                rates.append(carried[-1])
                carried.append(carried[-1] * self.usage[cell])
        if chain.loop is None:
            return rates, carried[-1]
        # Each turn of the cycle brings back a smaller share, and the turns sum to this many.
        turns = 1 / (1 - carried[-1] / carried[chain.loop])
        return rates[: chain.loop] + [rate * turns for rate in rates[chain.loop :]], self.zero
