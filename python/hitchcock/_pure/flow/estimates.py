"""Prices from Dᵀ, potentials from the trees, the violations of optimality, and β (section 3).

A reduced cost here is the paper's estimate ∇ with its sign changed.
"""

from typing import Any

import numpy as np

from ..._types import Array
from .forest import ROOT, top_down
from .rounding import CANCELLATION
from .support import Support, rate_along


class Estimates:
    """`quantities` are those outside the support that promise a gain, and `slopes` their rates."""

    def __init__(self, support: Support) -> None:
        self._support, network = support, support.network
        self._slopes: dict[int, Any] = {}
        self.prices = np.zeros(len(support.limits[1]), dtype=network.cost.dtype)
        self._price_coupling_rows()
        charges = self._charges()
        self.potentials = self._potentials(charges.ravel().tolist())
        at_tails, at_heads = self.potentials[:, network.tails], self.potentials[:, network.heads]
        reduced = charges + at_heads - at_tails
        if not support.is_exact:
            reduced[abs(reduced) <= CANCELLATION * abs(at_tails)] = 0
        self._price_saturated_arcs(reduced)
        self._reduced = reduced.ravel()
        is_violation = support.is_idle & (self._reduced < 0)
        loose = list(support.loose)
        is_violation[loose] = self._reduced[loose] != 0
        self._variables = np.flatnonzero(is_violation)
        rows = sorted(self._slopes)
        self.quantities = [*self._variables.tolist(), *(support.first_row + row for row in rows)]
        self.slopes = [
            *self._reduced[self._variables].tolist(),
            *(self._slopes[row] for row in rows),
        ]

    def _price_coupling_rows(self) -> None:
        support = self._support
        costs = {cycle.variable: sum(support.cost_terms(cycle)) for cycle in support.cycles}
        for row, direction in support.violated.items():
            self.prices[row] = direction
        for row, direction in support.tight.items():
            slope = rate_along(costs, support.inverse[row])
            self.prices[row] = -slope
            if direction * slope > 0 and support.limits[1][row] != support.limits[-1][row]:
                self._slopes[row] = slope

    def _charges(self) -> Array:
        """Each variable's cost with the prices of its rows."""
        support, network = self._support, self._support.network
        costs = network.cost if support.is_feasible else np.zeros_like(network.cost)
        charges = costs + self.prices[: support.arcs]
        side_charges = self.prices[network.side_rows] * network.side_weights
        np.add.at(charges.ravel(), network.side_variables, side_charges)
        return charges

    def _potentials(self, charges: list[Any]) -> Array:
        support = self._support
        potentials = np.zeros_like(support.network.supply)
        for commodity, tree in enumerate(support.trees):
            known = {ROOT: 0}
            for node in top_down(tree):
                parent, (variable, arc, sign) = tree[node]
                charge = support.own_cost(variable) if arc is None else charges[variable]
                known[node] = known[parent] + sign * charge
            potentials[commodity] = [known[node] for node in range(support.nodes)]
        return potentials

    def _price_saturated_arcs(self, reduced: Array) -> None:
        for arc, owner in self._support.owners.items():
            slope = reduced.item(owner)
            self.prices[arc] = -slope
            reduced[:, arc] -= slope
            if slope > 0:
                self._slopes[arc] = slope

    def settled_prices(self) -> Array:
        """Once nothing is left to improve, a price of the wrong sign is noise."""
        network = self._support.network
        is_limited = np.where(self.prices > 0, network.row_upper.finite, network.row_lower.finite)
        return np.where(is_limited, self.prices, 0)

    def suboptimality(self) -> tuple[Any, Array] | None:
        """β (formula 21) and the prices that prove it, or None if it is infinite.

        Each arc's price is raised until no commodity gains by the arc.
        """
        support, variables = self._support, self._variables
        prices, arcs = self.prices.copy(), variables % max(support.arcs, 1)
        prices[: support.arcs] = np.maximum(prices[: support.arcs], 0)
        np.maximum.at(prices, arcs, self.prices[arcs] - self._reduced[variables])
        loose = (variable for variable in support.loose if variable in variables)
        beta = sum(self._reduced.item(variable) * support.levels[variable] for variable in loose)
        is_changed = prices != self.prices
        is_changed[support.arcs :] = prices[support.arcs :] != 0
        for row in np.flatnonzero(is_changed).tolist():
            beta -= self.prices.item(row) * support.levels[support.first_row + row]
            if price := prices.item(row):
                if (limit := support.limits[1 if price > 0 else -1][row]) is None:
                    return None
                beta += price * limit
        return beta, prices
