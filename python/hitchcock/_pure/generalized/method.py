"""Trius' method for the generalized transportation problem: reducing overspend step by step.

Each column starts on its cheapest rows, whatever they hold. The auxiliary problem then lessens the
overspend using only admissible cells, those of zero reduced cost. When it can do no more, its
labels either change the costs so that another cell becomes admissible, or prove that no plan
exists. A change of costs takes time linear in the cells. Their number is finite, with no known
polynomial bound.

The departures from the paper:

- Cells have capacities. One of negative reduced cost is full, and a column may start on many rows.
- A cell of zero usage, where the paper would divide by zero, ends a chain as a row with slack does.
- The costs are never rewritten: the sums of their changes are kept as prices, which are the duals.
- The modules `labelling` and `overspend` each state one more.

E. B. Trius, "Solving the distribution problem by successive reduction of residuals" (1964).
"""

import itertools
import math
from typing import Any

import numpy as np

from ..._run import Run
from ..._types import Array
from .labelling import Labelling
from .overspend import Overspend, Routes

#: Finiteness is proved for exact numbers. After this many steps a line or cell, floats give way.
_FLOAT_STEPS = 100


def trius(
    supply: Array, demand: Array, routes: tuple[Array, ...], run: Run
) -> tuple[str, Array, Array, Array]:
    """The verdict, the routes in use, their amounts, and the prices of rows and then columns.

    With "infeasible" the prices are Farkas' weights. "unsure" means that floats did not suffice.
    """
    with np.errstate(all="ignore"):
        method = _Trius(supply, demand, Routes(*routes), run)
        try:
            verdict = method.solve()
        except ZeroDivisionError:  # A float underflowed.
            verdict = "unsure"
    amounts = np.array(method.plan.amount, dtype=supply.dtype)
    used = np.flatnonzero(amounts)
    return verdict, used, amounts[used], method.price


class _Trius:
    def __init__(self, supply: Array, demand: Array, routes: Routes, run: Run) -> None:
        self.routes, self.demand, self.run = routes, demand.tolist(), run
        self.plan = Overspend(supply, len(demand), routes)
        self.column_nodes = routes.columns + len(supply)
        # A cell's reduced cost is cost + usage * price[row] - price[column].
        self.price = np.zeros(len(supply) + len(demand), dtype=supply.dtype)

    def solve(self) -> str:
        if not self._serve_from_cheapest_rows():
            return "infeasible"
        plan, labelling = self.plan, None
        at_first, reported = len(plan.overspent_rows()), None
        most_steps = _FLOAT_STEPS * (len(plan.amount) + len(self.price))
        for step in itertools.count():
            if labelling is None:
                overspent = len(plan.overspent_rows())
                if overspent != reported:
                    self.run.report("overspent sources", at_first - overspent, at_first)
                    reported = overspent
                if not overspent:
                    return "optimal"
                labelling = Labelling(plan, simplified=False, run=self.run)
            if plan.rounding and step > most_steps:
                break
            if chain := labelling.spread():
                plan.correct(chain)
                self._settle_on_support()
                labelling = None
            elif verdict := self._change_costs(labelling):
                return verdict
        return "unsure"

    def _serve_from_cheapest_rows(self) -> bool:
        """Steps 1 and 2. False if some column's cells cannot carry its demand."""
        plan, cost = self.plan, self.routes.cost.tolist()
        cells_of: list[list[int]] = [[] for _ in self.demand]
        for cell, column in enumerate(self.routes.columns.tolist()):
            cells_of[column].append(cell)
        for node, (demand, cells) in enumerate(zip(self.demand, cells_of, strict=True), plan.rows):
            self.run.tick()
            cells.sort(key=cost.__getitem__)
            left, dust = demand, plan.rounding * demand
            for cell in cells:
                if left > dust:
                    plan.set_amount(cell, min(left, plan.capacity[cell]))
                    left -= plan.amount[cell]
                    self.price[node] = cost[cell]
            if left > dust:
                self.price[:] = 0
                self.price[node] = 1
                return False
        for cell in np.flatnonzero(self.routes.cost == self.price[self.column_nodes]).tolist():
            plan.admit(cell)
        for row in range(plan.rows):
            plan.measure_excess(row)
        return True

    def _settle_on_support(self) -> None:
        """The simplified iterations, after which no set of partly filled cells can come again.

        Each takes a cell to a bound, or ends a row's overspend or slack.
        """
        for _ in range(len(self.plan.amount) + self.plan.rows):
            chain = Labelling(self.plan, simplified=True, run=self.run).spread()
            if chain is None:
                return
            self.plan.correct(chain)

    def _change_costs(self, labelling: Labelling) -> str | None:
        """Steps 4 and 5. Returns a verdict if the costs cannot be changed."""
        self.run.tick()
        plan, routes = self.plan, self.routes
        label = np.array(labelling.label, dtype=self.price.dtype)
        labelled = label > 0
        cells = np.flatnonzero(labelled[routes.rows] | labelled[self.column_nodes])
        column_label = label[self.column_nodes[cells]]
        # How fast each reduced cost moves towards zero: the paper's -w, or w at a full cell.
        pull = plan.side[cells] * (column_label - routes.usage[cells] * label[routes.rows[cells]])
        noise = 2 * plan.rounding * column_label if plan.rounding else 0
        admissible = plan.is_admissible[cells]
        nearing = (pull > noise) & ~admissible
        if not nearing.any():
            self.price = label
            return "infeasible"
        steps = np.maximum(self._distance_from_zero(cells[nearing]), 0) / pull[nearing]
        step: Any = steps.min()
        if not step < math.inf:
            return "unsure"
        self.price[labelled] += step * label[labelled]
        for cell in cells[(pull < -noise) & admissible].tolist():
            plan.dismiss(cell)
        for cell in cells[nearing][steps == step].tolist():
            plan.admit(cell)
            labelling.resume_at(cell)
        return None

    def _distance_from_zero(self, cells: Array) -> Array:
        routes = self.routes
        charge = routes.cost[cells] + routes.usage[cells] * self.price[routes.rows[cells]]
        return self.plan.side[cells] * (charge - self.price[self.column_nodes[cells]])
