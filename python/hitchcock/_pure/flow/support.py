"""A flow with its support, and the changes of support.

Everything that has a level is a *quantity*, and quantities are numbered in one sequence: the flow
of each commodity on each arc, then on each node's artificial arc (these two kinds are the
*variables*), then the *rows*: each arc's total load, and each side constraint's sum.

Column i of D⁻¹ is the circulation, given by its amounts on the cyclic arcs, that raises the i-th
tight row by one and keeps the others. When a step brings some quantity to its limit, every column
is corrected by a multiple of the step's direction so as to keep that quantity too. The paper's
replacing, bordering and cutting are this one correction, adding or dropping a column or an entry.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from .forest import Link, Tree, rehang, trace
from .rounding import add_multiple, net, noise

if TYPE_CHECKING:
    from ..._flow.network import Network

#: Amounts on cycles, by the variable that closes each.
Circulation = dict[int, Any]


@dataclass
class Cycle:
    """What one unit round the cycle that a variable closes does: one column of D."""

    variable: int
    links: list[Link]
    #: The rate of each quantity that it may change. A side constraint's is the paper's R_p(L).
    rates: dict[int, Any]
    #: For each side constraint, the sum of its terms' magnitudes, in floats.
    side_sizes: dict[int, Any]


class Support:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.is_exact = network.cost.dtype == object
        self.one: Any = Fraction(1) if self.is_exact else 1.0
        self.commodities, self.nodes = network.supply.shape
        self.arcs = len(network.tails)
        self.ends = list(zip(network.tails.tolist(), network.heads.tolist(), strict=True))
        self.costs = network.cost.ravel().tolist()
        self.supply = network.supply.tolist()
        self.first_artificial = network.cost.size
        self.first_row = network.cost.size + network.supply.size
        #: By direction, 1 for up and -1 for down: each row's limit, or None.
        self.limits = {1: network.row_upper.tolist(), -1: network.row_lower.tolist()}
        self.side_terms: dict[int, list[tuple[int, Any]]] = defaultdict(list)
        entries = network.side_variables, network.side_rows, network.side_weights
        for variable, row, weight in zip(*(array.tolist() for array in entries), strict=True):
            self.side_terms[variable].append((self.first_row + row, weight))

        self.levels = [0 * self.one] * (self.first_row + len(self.limits[1]))
        self.trees: list[Tree] = []
        #: As many as the tight rows, but for the entering arc's, which comes last during a step.
        self.cycles: list[Cycle] = []
        self.basic: set[int] = set()
        #: Variables outside the support: without flow, and with flow left from the start.
        self.is_idle = ~network.barred.ravel()
        self.loose: set[int] = set()
        #: Arcs that are full with no basic variable, and the variable that fills each.
        self.owners: dict[int, int] = {}
        #: The rows of D, and the direction of the limit that each is held at. The arcs among them
        #: are the paper's U*, and have two basic variables or more.
        self.tight: dict[int, int] = {}
        self.inverse: dict[int, Circulation] = {}
        self.updates = 0
        #: Until the flow is feasible, the objective is the flow on these artificial arcs plus the
        #: violation of these rows. The other artificial arcs must stay empty.
        self.is_feasible = False
        self.charged: set[int] = set()
        self.violated: dict[int, int] = {}

    def own_cost(self, variable: int) -> Any:
        if variable >= self.first_artificial:
            return int(variable in self.charged)
        return self.costs[variable] if self.is_feasible else 0

    def cost_terms(self, cycle: Cycle) -> list[Any]:
        """The terms of the paper's α, the cost of one unit round the cycle."""
        terms = [link.sign * self.own_cost(link.variable) for link in cycle.links]
        for quantity, rate in cycle.rates.items() if self.violated else ():
            terms.append(self.violated.get(quantity - self.first_row, 0) * rate)
        return terms

    def users(self, row: int) -> list[int]:
        """The basic variables of a row that is an arc's."""
        variables = range(row, self.first_artificial, self.arcs) if row < self.arcs else ()
        return [variable for variable in variables if variable in self.basic]

    def cycle_of(self, variable: int) -> Cycle:
        commodity, arc = divmod(variable, self.arcs)
        links = trace(self.trees[commodity], *self.ends[arc], Link(variable, arc, 1))
        cycle = Cycle(variable, links, {}, {})
        for link in links:
            cycle.rates[link.variable] = link.sign
            if link.arc is not None:
                cycle.rates[self.first_row + link.arc] = link.sign
            for side, weight in self.side_terms.get(link.variable, ()):
                cycle.rates[side] = net(cycle.rates.get(side, 0), link.sign * weight)
                cycle.side_sizes[side] = cycle.side_sizes.get(side, 0) + noise(weight, 1)
        return cycle

    def aim(self, entering: int) -> Circulation:
        """The paper's h: what raises a quantity outside the support by one, and keeps tight rows.

        An arc's cycle joins `cycles` until `withdraw` or a change of support.
        """
        if entering >= self.first_row:
            return dict(self.inverse[entering - self.first_row])
        cycle = self.cycle_of(entering)
        amounts = {entering: self.one}
        for quantity, rate in cycle.rates.items():
            if (row := quantity - self.first_row) in self.tight:
                add_multiple(amounts, -rate, self.inverse[row])
        self.cycles.append(cycle)
        return amounts

    def withdraw(self) -> None:
        del self.cycles[len(self.tight) :]

    def admit(self, entering: int) -> None:
        """Free the quantity aimed at to move: an arc joins the support, or a row leaves D."""
        if entering >= self.first_row:
            del self.tight[entering - self.first_row], self.inverse[entering - self.first_row]
            return
        self.basic.add(entering)
        self.is_idle[entering] = False
        self.loose.discard(entering)
        self.owners.pop(entering % self.arcs, None)

    def rates_of(self, quantity: int) -> Circulation:
        rates = ((cycle.variable, cycle.rates.get(quantity)) for cycle in self.cycles)
        return {variable: rate for variable, rate in rates if rate}

    def keep(self, rates: Circulation, amounts: Circulation) -> Circulation:
        """Correct D⁻¹ to keep a quantity, and return `amounts` scaled to raise it by one."""
        pivot = rate_along(rates, amounts)
        unit = {variable: amount / pivot for variable, amount in amounts.items() if amount}
        for column in self.inverse.values():
            if rate := rate_along(rates, column):
                add_multiple(column, -rate, unit)
                self.updates += 1
        return unit

    def tighten(self, row: int, direction: int, amounts: Circulation) -> None:
        """After `admit`: a row that the direction changes becomes a row of D."""
        self.inverse[row] = self.keep(self.rates_of(self.first_row + row), amounts)
        self.tight[row] = direction

    def dismiss(self, leaving: int, amounts: Circulation) -> None:
        """After `admit`: a variable that the direction changes leaves the support."""
        self.keep(self.rates_of(leaving), amounts)
        *others, last = (i for i, cycle in enumerate(self.cycles) if leaving in cycle.rates)
        opened, self.cycles[last] = self.cycles[last], self.cycles[-1]
        self.cycles.pop()
        for column in self.inverse.values():
            column.pop(opened.variable, None)
        if opened.variable != leaving:
            # An older cycle has kept its arcs, but its apex may have moved.
            self._open_into_tree(self.cycle_of(opened.variable), leaving)
        self.basic.remove(leaving)
        self.charged.discard(leaving)
        for index in others:
            self.cycles[index] = self.cycle_of(self.cycles[index].variable)

    def _open_into_tree(self, cycle: Cycle, leaving: int) -> None:
        commodity, arc = divmod(cycle.variable, self.arcs)
        (tail, head), link = self.ends[arc], Link(cycle.variable, arc, 1)
        variables = [link.variable for link in cycle.links]
        if variables.index(leaving) < variables.index(cycle.variable):
            rehang(self.trees[commodity], tail, head, link, leaving)
        else:
            rehang(self.trees[commodity], head, tail, link.reversed(), leaving)

    def saturate(self, arc: int, owner: int, amounts: Circulation) -> None:
        """After `admit`: a full arc's only basic variable leaves the support, with its flow."""
        self.dismiss(owner, amounts)
        self.owners[arc] = owner

    def share(self, arc: int) -> None:
        """Bring a saturated arc into U*, so that another commodity can trade with its owner."""
        if (owner := self.owners.get(arc)) is not None:
            amounts = self.aim(owner)
            self.admit(owner)
            self.tighten(arc, 1, amounts)

    def unshare(self, arc: int) -> None:
        """Take an arc out of U* if only one of its variables is basic."""
        if arc in self.tight and len(users := self.users(arc)) == 1:
            amounts = self.aim(self.first_row + arc)
            self.admit(self.first_row + arc)
            self.saturate(arc, users[0], amounts)


def rate_along(rates: Circulation, amounts: Circulation) -> Any:
    total = 0
    for variable, rate in rates.items():
        if amount := amounts.get(variable):
            total = net(total, rate * amount)
    return total
