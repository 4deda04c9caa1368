"""Trius' multiplicative labels: the overspend that one unit at each row or column can remove.

Overspent rows have the label 1. A row passes u * usage to a column in which it can give up
production, and a column passes its label (the paper's -v) over usage to a row that can take it on.
Where two chains meet, the greater label wins.

The paper then inspects the losing chain for an empty cell, and corrects the plan if it has none.
Here the greater label just runs back along that chain, which it can do under the same condition,
until it reaches the other overspent row (correction 1) or its own chain (correction 3).
"""

from collections import deque

from ..._run import Run
from .overspend import Chain, Overspend


class Labelling:
    """A `simplified` labelling keeps to the cells strictly between their bounds."""

    def __init__(self, plan: Overspend, *, simplified: bool, run: Run) -> None:
        self.plan, self.simplified, self.run = plan, simplified, run
        self.label = [plan.zero] * len(plan.admissible_at)
        self.origin: dict[int, int] = {}  # The cell through which each label came.
        self.waiting = deque(plan.overspent_rows())
        for row in self.waiting:
            self.label[row] = plan.zero + 1

    def resume_at(self, cell: int) -> None:
        """Go on through a cell that has become admissible."""
        plan = self.plan
        self.waiting.append(plan.row_of[cell] if plan.amount[cell] else plan.column_of[cell])

    def spread(self) -> Chain | None:
        """A chain that lessens the overspend, or None once the labels prove that there is none."""
        while self.waiting:
            node = self.waiting.popleft()
            scan = self._scan_row if node < self.plan.rows else self._scan_column
            if chain := scan(node):
                return chain
        return None

    def _scan_row(self, row: int) -> Chain | None:
        self.run.tick()
        plan = self.plan
        for cell in plan.admissible_at[row]:
            amount = plan.amount[cell]
            if not amount or (self.simplified and amount >= plan.capacity[cell]):
                continue
            offer = self.label[row] * plan.usage[cell]
            if chain := self._offer(offer, row, cell, plan.column_of[cell]):
                return chain
        return None

    def _scan_column(self, column: int) -> Chain | None:
        plan = self.plan
        for cell in plan.admissible_at[column]:
            amount, row = plan.amount[cell], plan.row_of[cell]
            if cell == self.origin[column] or amount >= plan.capacity[cell]:
                continue
            if self.simplified and not amount:
                continue
            if not plan.usage[cell] or plan.excess[row] < 0:
                nodes, cells = self._chain_through(column, cell)
                return Chain(nodes[0], cells)
            if chain := self._offer(self.label[column] / plan.usage[cell], column, cell, row):
                return chain
        return None

    def _offer(self, offer: float, tail: int, cell: int, head: int) -> Chain | None:
        held = self.label[head]
        if not offer > held:
            return None
        if held:
            if not offer > held + self.plan.rounding * held:
                return None
            nodes, cells = self._chain_through(tail, cell)
            if head in nodes:
                return Chain(nodes[0], cells, loop=nodes.index(head))
            if head not in self.origin:
                return Chain(nodes[0], cells)
        self.label[head], self.origin[head] = offer, cell
        self.waiting.append(head)
        return None

    def _chain_through(self, node: int, last_cell: int) -> tuple[list[int], list[int]]:
        """The nodes from an overspent row to `node`, and the cell that leaves each."""
        nodes, cells = [node], [last_cell]
        while node in self.origin:
            cell = self.origin[node]
            node = self.plan.row_of[cell] + self.plan.column_of[cell] - node
            nodes.append(node)
            cells.append(cell)
        return nodes[::-1], cells[::-1]
