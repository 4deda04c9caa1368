"""What the transport kernels of both backends take and return."""

from __future__ import annotations

from typing import NamedTuple

from .._inputs.cells import Cells
from .._types import Array
from .distances import Distances


class Shipments(NamedTuple):
    """In order of row, then of column."""

    rows: Array
    columns: Array
    amounts: Array


class Start(NamedTuple):
    """An earlier plan with its potentials, all in floats. It is only ever a hint."""

    rows: Array
    columns: Array
    amounts: Array
    row_potentials: Array
    column_potentials: Array


class Task(NamedTuple):
    """Ship the smaller total at least cost, in one of two arithmetics.

    In floats, the masses are float64 and the costs float64, int64 or `Distances`. A cost from
    `FORBIDDING_COST` up forbids its route. In integers, the masses are Python's own, and so are
    the costs unless they are int64. A capacity is 0-d, or shaped like the cost's values.
    """

    supply: Array
    demand: Array
    cost: Cells | Distances
    negate_cost: bool
    capacity: Array | None
    #: 1 if supply is to be left over, -1 if demand is, and 0 if the totals count as equal.
    imbalance: int
    #: So much may stay unshipped, because float masses do not add up exactly.
    dust: float
    start: Start | None = None


FORBIDDING_COST = 1e290


class Answer(NamedTuple):
    """A status, and with "optimal" or "stopped" a plan and its potentials.

    With "infeasible", the two last arrays mark the lines that stock left over can reach.
    "out of range" says that a float cost is NaN or that sums of the costs could overflow.
    """

    status: str
    rows: Array
    columns: Array
    amounts: Array
    by_row: Array
    by_column: Array

    @property
    def shipments(self) -> Shipments:
        return Shipments(self.rows, self.columns, self.amounts)
