"""A task's allowed routes, a row or a column at a time."""

import math
from typing import Any

import numpy as np

from ..._transport.distances import Distances
from ..._transport.task import FORBIDDING_COST, Task
from ..._types import Array


class Routes:
    """If demand is to be left over, one more row, at no cost, supplies what is missing."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._dtype = task.supply.dtype
        self._n, self._m = len(task.supply), len(task.demand)
        self._has_extra_row = task.imbalance < 0
        cost = task.cost
        if not isinstance(cost, Distances) and cost.is_sparse:
            self._rows, self._columns = cost.coordinates()
            self._by_column = np.argsort(self._columns, kind="stable")
            sorted_columns = self._columns[self._by_column]
            self._column_starts = np.searchsorted(sorted_columns, np.arange(self._m + 1))

    def from_row(self, row: int) -> tuple[Array, Array]:
        """The columns that the row may serve, ascending, and the costs."""
        cost = self._task.cost
        if row == self._n:
            return np.arange(self._m), np.zeros(self._m, dtype=self._dtype)
        if isinstance(cost, Distances) or cost.starts is None:
            return self._allowed(np.arange(self._m), np.s_[row, :])
        flat = np.s_[cost.starts[row] : cost.starts[row + 1]]
        return self._allowed(self._columns[flat], flat)

    def into_column(self, column: int) -> tuple[Array, Array]:
        """The rows that may serve the column, ascending, and the costs."""
        cost = self._task.cost
        if isinstance(cost, Distances) or cost.starts is None:
            rows, costs = self._allowed(np.arange(self._n), np.s_[:, column])
        else:
            flat = self._by_column[self._column_starts[column] : self._column_starts[column + 1]]
            rows, costs = self._allowed(self._rows[flat], flat)
        if self._has_extra_row:
            return np.append(rows, self._n), np.append(costs, np.zeros(1, dtype=self._dtype))
        return rows, costs

    def capacity(self, row: int, column: int) -> Any:
        capacity, cost = self._task.capacity, self._task.cost
        if capacity is None or row == self._n:
            return math.inf
        if capacity.ndim == 0:
            return capacity.item()
        if isinstance(cost, Distances) or cost.starts is None:
            return capacity[row, column]
        first, last = cost.starts[row], cost.starts[row + 1]
        return capacity[first + np.searchsorted(self._columns[first:last], column)]

    def _allowed(self, lines: Array, index: Any) -> tuple[Array, Array]:
        task = self._task
        if isinstance(task.cost, Distances):
            costs = task.cost._between(*index)
        else:
            costs = task.cost.values[index].astype(self._dtype)
        if task.negate_cost:
            costs = -costs
        allowed = costs < FORBIDDING_COST if self._dtype.kind == "f" else np.full(len(costs), True)
        if task.capacity is not None:
            allowed &= (task.capacity if task.capacity.ndim == 0 else task.capacity[index]) > 0
        return lines[allowed], costs[allowed]
