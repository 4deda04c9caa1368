"""Least-cost transport by conditionally optimal plans.

After A. L. Lur'e, "An algorithm for solving the transportation problem by approximation with
conditionally optimal plans" (1961). The Rust twin takes the same steps, and its module says where
both depart from the paper.

Each row has a markup (λ), and each column a price: the least cost plus markup at which it can get
more. A column is served only at its price. A line is *labelled* if a chain leads from it to a
column in need, and labelled rows are the paper's deficient ones.
"""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from ..._run import Run
from ..._transport.task import FORBIDDING_COST, Answer, Task
from ..._types import Array
from .routes import Routes

#: As a line's link: it is a column in need, where chains end.
_END = -1
#: As a line's link: its gap is only a lower bound, and must be checked (§4).
_UNCHECKED = -2
_REPORT_EVERY = 64


def lurie(task: Task, run: Run) -> Answer:
    if task.supply.dtype.kind == "f" and _has_endless_gain(task):
        return Answer("out of range", *(np.zeros(0, dtype=np.int64) for _ in range(5)))
    plan = _ConditionalPlan(task)
    plan.serve_from_cheapest_rows(run)
    chains = 0
    while plan.need.sum() > task.dust:
        row = plan.find_row_with_stock(run)
        if row is None:
            return plan.answer("infeasible")
        plan.move_along_chain(row)
        if chains % _REPORT_EVERY == 0:
            run.report("columns served", int((plan.need == 0).sum()), len(plan.need))
        chains += 1
    return plan.answer("optimal")


def _has_endless_gain(task: Task) -> bool:
    values = getattr(task.cost, "values", np.zeros(0))
    gain = values.max(initial=0) if task.negate_cost else -float(values.min(initial=0))
    return bool(gain >= FORBIDDING_COST)


class _ConditionalPlan:
    """Lines are numbered rows first: column k is line `n + k`."""

    def __init__(self, task: Task) -> None:
        self.task, self.routes = task, Routes(task)
        self.stock, self.need = task.supply.copy(), task.demand.copy()
        if task.imbalance < 0:
            missing = np.array([self.need.sum() - self.stock.sum()], dtype=self.stock.dtype)
            self.stock = np.append(self.stock, missing)
        n, m = len(self.stock), len(self.need)
        self.n = n
        #: The markups, then the prices.
        self.level = np.zeros(n + m, dtype=self.stock.dtype)
        #: For each line, the amount and the cost of its shipments, by the line at the other end.
        self.shipments: list[dict[int, tuple[Any, Any]]] = [{} for _ in range(n + m)]
        #: For each line, the other ends of the routes that are at capacity.
        self.full: list[set[int]] = [set() for _ in range(n + m)]
        self.is_labelled = np.zeros(n + m, dtype=bool)
        #: Each labelled line comes after its link.
        self.labelled: list[int] = []
        #: The next line of a chain, or for an unlabelled line the one it is nearest to joining.
        self.link = np.full(n + m, _UNCHECKED)
        #: The rise that would join an unlabelled line to its link, if `has_gap`.
        self.gap = np.zeros(n + m, dtype=self.stock.dtype)
        self.has_gap = np.zeros(n + m, dtype=bool)

    def serve_from_cheapest_rows(self, run: Run) -> None:
        """§1: the first conditionally optimal plan."""
        for k in range(len(self.need)):
            run.tick()
            rows, costs = self.routes.into_column(k)
            if len(rows):
                price = self.level[self.n + k] = costs.min()
                for row in rows[costs == price].tolist():
                    amount = min(self.stock[row], self.need[k], self._room(row, self.n + k))
                    if amount > 0:
                        self._add(row, self.n + k, amount)
                        self.stock[row] -= amount
                        self.need[k] -= amount
        for k in np.flatnonzero(self.need > 0).tolist():
            run.tick()
            self.link[self.n + k] = _END
            self._label(self.n + k)

    def find_row_with_stock(self, run: Run) -> int | None:
        """§2 and §5: label lines, raising the labelled ones as needed, until a chain can start."""
        while self.has_gap.any():
            run.tick()
            near = np.flatnonzero(self.has_gap)
            line = int(near[self.gap[near].argmin()])
            if self.link[line] == _UNCHECKED:
                self._check(line)
                continue
            rise = self.gap[line]
            if rise > 0:
                self.level[self.is_labelled] += rise
                self.gap[near] -= rise
            if line < self.n and self.stock[line] > 0:
                return line
            self._label(line)
        return None

    def move_along_chain(self, source: int) -> None:
        """§3: each row sends more to the next column, and less to the one before."""
        chain = [source]
        while self.link[chain[-1]] != _END:
            chain.append(int(self.link[chain[-1]]))
        steps = list(pairwise(chain))
        limits = [
            self._room(line, link) if line < self.n else self.shipments[line][link][0]
            for line, link in steps
        ]
        k = chain[-1] - self.n
        amount = min(self.stock[source], self.need[k], *limits)
        self.stock[source] -= amount
        self.need[k] -= amount
        for line, link in steps:
            if line < self.n:
                self._add(line, link, amount)
            else:
                self._add(link, line, -amount)
        broken = [line for line, link in steps if not self._can_step(line, link)]
        if self.need[k] == 0:
            broken.append(chain[-1])
        if broken:
            self._unlabel_from(broken[-1])

    def _can_step(self, line: int, link: int) -> bool:
        return link not in self.full[line] if line < self.n else link in self.shipments[line]

    def _label(self, line: int) -> None:
        self.is_labelled[line], self.has_gap[line] = True, False
        self.labelled.append(line)
        others, gaps = self._gaps(line, as_link=True)
        nearer = ~self.is_labelled[others] & (~self.has_gap[others] | (gaps < self.gap[others]))
        others = others[nearer]
        self.gap[others], self.link[others], self.has_gap[others] = gaps[nearer], line, True

    def _check(self, line: int) -> None:
        """§4: find the labelled line that this one is nearest to joining."""
        others, gaps = self._gaps(line, as_link=False)
        usable = np.flatnonzero(self.is_labelled[others])
        self.has_gap[line] = len(usable) > 0
        if len(usable):
            nearest = usable[gaps[usable].argmin()]
            self.gap[line], self.link[line] = gaps[nearest], others[nearest]

    def _gaps(self, line: int, *, as_link: bool) -> tuple[Array, Array]:
        """The lines, ascending, that could come just before this one in a chain, or just after.

        A chain goes from a row to a column by a route with room, and on to a row that serves it.
        """
        is_row = line < self.n
        if is_row == as_link:
            others = np.array(sorted(self.shipments[line]), dtype=np.int64)
            gaps = [self._advantage(*sorted((line, other))) for other in others.tolist()]
            return others, np.array(gaps, dtype=self.level.dtype)
        if is_row:
            columns, costs = self.routes.from_row(line)
            others = columns + self.n
            gaps = costs + self.level[line] - self.level[others]
        else:
            others, costs = self.routes.into_column(line - self.n)
            gaps = costs + self.level[others] - self.level[line]
        if self.full[line]:
            has_room = ~np.isin(others, list(self.full[line]))
            others, gaps = others[has_room], gaps[has_room]
        return others, np.maximum(gaps, 0)

    def _advantage(self, row: int, column: int) -> Any:
        """How far below the column's price a shipment comes. Only a full one can."""
        if column not in self.full[row]:
            return 0
        return max(self.level[column] - (self.shipments[row][column][1] + self.level[row]), 0)

    def _unlabel_from(self, first: int) -> None:
        """Drop the chains through `first`, and keep all other labels."""
        self.is_labelled[first] = False
        for line in self.labelled:
            if self.link[line] != _END and not self.is_labelled[self.link[line]]:
                self.is_labelled[line] = False
        dropped = [first, *(line for line in self.labelled if not self.is_labelled[line])]
        self.labelled = [line for line in self.labelled if self.is_labelled[line]]
        self.link[(self.link >= 0) & ~self.is_labelled[self.link]] = _UNCHECKED
        self.gap[dropped], self.link[dropped], self.has_gap[dropped] = 0, _UNCHECKED, True

    def _room(self, row: int, column: int) -> Any:
        capacity = self.routes.capacity(row, column - self.n)
        if capacity == math.inf or column not in self.shipments[row]:
            return capacity
        return capacity - self.shipments[row][column][0]

    def _add(self, row: int, column: int, change: Any) -> None:
        fills = change == self._room(row, column)
        if column in self.shipments[row]:
            amount, cost = self.shipments[row][column]
        else:
            columns, costs = self.routes.from_row(row)
            amount, cost = 0, costs[np.searchsorted(columns, column - self.n)]
        capacity = self.routes.capacity(row, column - self.n)
        amount = capacity if fills else amount + change
        for line, other in [(row, column), (column, row)]:
            self.shipments[line][other] = amount, cost
            if amount == 0:
                del self.shipments[line][other]
            if amount >= capacity:
                self.full[line].add(other)
            else:
                self.full[line].discard(other)

    def answer(self, status: str) -> Answer:
        n = len(self.task.supply)
        cells = [(row, column) for row in range(n) for column in sorted(self.shipments[row])]
        rows, columns = np.array(cells, dtype=np.int64).reshape(-1, 2).T.copy()
        amounts = np.array([self.shipments[i][j][0] for i, j in cells], dtype=self.level.dtype)
        if status == "infeasible":
            by_row, by_column = ~self.is_labelled[:n], ~self.is_labelled[self.n :]
        else:
            by_row, by_column = 0 - self.level[:n], self.level[self.n :]
        return Answer(status, rows, columns - self.n, amounts, by_row, by_column)
