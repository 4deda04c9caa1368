"""The result of `solve_flow`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from .._results.document import Document
from .._results.solution import Solution
from .._results.verification import Verification
from .._types import Array
from .document import of_flow
from .graphs import flow_dict, flow_graph
from .labels import attach
from .problem import Problem
from .verify import verify_solution


@dataclass(frozen=True, eq=False, repr=False)
class FlowSolution(Solution):
    """A feasible flow, with the potentials and prices that prove `bound`.

    With `u` for the node potentials, each commodity's reduced cost on each arc,

        cost + arc_prices - side_prices @ side_matrix - u[tail] + u[head],

    is not negative, and in an optimal solution it is zero where the flow is above its lower bound.
    Each member is an array, or a Series or DataFrame if the input had pandas' labels.
    """

    _flow: Array
    _node_potentials: Array
    _arc_prices: Array
    _side_prices: Array
    _problem: Problem

    @property
    def flow(self) -> Any:
        """Shaped like `supply`, with arcs for nodes."""
        names = self._problem.names
        return attach(self._shaped(self._flow), names, names.arcs)

    @property
    def node_potentials(self) -> Any:
        """Shaped like `supply`. One more unit from node i to node j costs `u[i] - u[j]`."""
        names = self._problem.names
        return attach(self._shaped(self._node_potentials), names, names.nodes)

    @property
    def arc_prices(self) -> Any:
        """What one more unit of each arc's capacity would save. Never negative."""
        return self._problem.names.arcs.attach(self._arc_prices)

    @property
    def side_prices(self) -> Any:
        """The derivative of the objective by each side constraint's bound."""
        return self._problem.names.sides.attach(self._side_prices)

    def _shaped(self, values: Array) -> Array:
        return values[0] if self._problem.is_flat else values

    def _listings(self) -> Document:
        return of_flow(self._problem, self._flow, self._node_potentials, self._arc_prices)

    def verify(self) -> Verification:
        duals = [self._node_potentials, self._arc_prices, self._side_prices]
        return verify_solution(self._problem, self._flow, duals, self.objective, self.bound)

    def to_dict(self) -> dict[Any, dict[Any, Any]]:
        """The flow as NetworkX's `min_cost_flow` gives it: `flow[tail][head]`.

        A multigraph's has `flow[tail][head][key]`; other parallel arcs are added up. With several
        commodities, each entry is a list.
        """
        return flow_dict(self._problem, self._flow)

    def to_networkx(self) -> Any:
        """A graph whose edges have a `flow` and a `price`, and whose nodes have a `potential`."""
        return flow_graph(self._problem, self._flow, self._node_potentials, self._arc_prices)
