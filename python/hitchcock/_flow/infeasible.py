"""Why no flow exists: a cut if one will do, and otherwise Farkas' weights, each in words."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._errors import InfeasibleError
from .._inputs.arithmetic import dot, is_float, total
from .._results.frozen import Frozen
from .._types import Array
from .._words import number
from .network import Answer, net_outflow
from .problem import Problem
from .verify import proves_infeasibility

#: The level sets of the potentials that are tried as cuts.
_MOST_CUTS = 50


@dataclass(frozen=True, eq=False, repr=False)
class FlowCertificate(Frozen):
    """Weights with which the constraints add up to a contradiction (Farkas' lemma).

    They have the shapes and signs of a solution's potentials, arc prices and side prices. If the
    proof is a cut, `nodes` are those that must send out more than their leaving arcs can carry.
    """

    node_weights: Array
    arc_weights: Array
    side_weights: Array
    nodes: Array | None
    _problem: Problem

    def verify(self) -> bool:
        """Check the proof against the original input."""
        node_weights = np.reshape(self.node_weights, self._problem.supply.shape)
        return proves_infeasibility(
            self._problem, [node_weights, self.arc_weights, self.side_weights]
        )

    def __repr__(self) -> str:
        if self.nodes is not None:
            return f"FlowCertificate(a cut round {self._problem.names.nodes.listing(self.nodes)})"
        counts = map(np.count_nonzero, (self.arc_weights, self.side_weights))
        return "FlowCertificate(weights on {} arcs and {} side constraints)".format(*counts)


def infeasibility(given: Problem, problem: Problem, answer: Answer) -> InfeasibleError:
    """`problem` is `given` in the arithmetic of `answer`."""
    assert answer.potentials is not None and answer.prices is not None
    arcs = len(problem.tails)
    weights = [answer.potentials, answer.prices[:arcs], 0 - answer.prices[arcs:]]
    reason, nodes = _one_bound(problem, weights), None
    if reason is None:
        cuts = (_Cut(problem, inside) for inside in _level_sets(answer.potentials))
        if cut := next((cut for cut in cuts if cut.is_overloaded), None):
            reason, weights, nodes = cut.in_words(), cut.weights(), np.flatnonzero(cut.inside)
        else:
            reason = _conflict(problem, weights)
    weights[0] = weights[0][0] if given.is_flat else weights[0]
    certificate = FlowCertificate(weights[0], weights[1], weights[2], nodes, given)
    return InfeasibleError(f"no flow is feasible: {reason}", certificate)


def _one_bound(problem: Problem, weights: list[Array]) -> str | None:
    """The words for an arc or a side constraint whose own bounds cross."""
    sides, capacity = problem.sides, problem.capacity.values
    for row in np.flatnonzero(weights[2])[:1]:
        low, high = sides.lower.tolist()[row], sides.upper.tolist()[row]
        if None not in (low, high) and low > high:
            name = problem.names.sides.name(row)
            return (
                f"side constraint {name} must be at least {number(low)} but at most {number(high)}"
            )
    if problem.lower is None or weights[0].any() or weights[2].any():
        return None
    arc = int(np.flatnonzero(weights[1])[0])
    least = number(total(problem.lower[:, arc]))
    return (
        f"{problem.arc_name(arc)} must carry {least}, but its capacity is {number(capacity[arc])}"
    )


def _level_sets(potentials: Array) -> Iterator[Array]:
    sets = (row >= level for row in potentials for level in np.unique(row)[:0:-1])
    return itertools.islice(sets, _MOST_CUTS)


class _Cut:
    """A set of nodes, with the commodities that have to leave it."""

    def __init__(self, problem: Problem, inside: Array) -> None:
        self.problem, self.inside = problem, inside
        leaves = inside[problem.tails] & ~inside[problem.heads]
        enters = inside[problem.heads] & ~inside[problem.tails]
        lower = problem.lower
        free = problem.supply if lower is None else problem.supply - net_outflow(problem, lower)
        self.leaving = leaving = np.asarray(free[:, inside].sum(axis=1) > 0)
        is_open = (~problem.barred & leaving[:, None]).any(axis=0)
        self.arcs = leaves & is_open
        self.load = total(problem.supply[leaving][:, inside])
        self.room = total(problem.capacity.values[self.arcs])
        self.forced_in = 0 if lower is None else total(lower[leaving][:, enters])
        self.taken = 0 if lower is None else total(lower[~leaving][:, self.arcs])

    @property
    def is_overloaded(self) -> bool:
        need, room = self.load + self.forced_in + self.taken, self.room
        size = total(abs(self.problem.supply[self.leaving])) + abs(need) + abs(room)
        noise = 4 * self.problem.rounding * size if is_float(self.problem.supply) else 0
        return bool(self.problem.capacity.finite[self.arcs].all() and need - room > noise)

    def weights(self) -> list[Array]:
        masks = np.outer(self.leaving, self.inside), self.arcs, np.zeros(len(self.problem.sides))
        return [mask.astype(np.int64) for mask in masks]

    def in_words(self) -> str:
        names, supply = self.problem.names, self.problem.supply
        sends = 2 * self.inside.sum() <= len(self.inside)
        nodes = np.flatnonzero(self.inside if sends else ~self.inside)
        verb, way = ("send out", "leave") if sends else ("take in", "enter")
        words = f"{names.nodes.listing(nodes)} must {verb} {number(self.load + self.forced_in)}"
        if len(supply) > 1:
            words += f" of {names.commodities.listing(np.flatnonzero(self.leaving))}"
        if self.forced_in:
            words += f" ({number(self.forced_in)} of it because of lower bounds)"
        them = "it" if len(nodes) == 1 else "them"
        if not self.arcs.any():
            return f"{words}, but no usable arc {way}s {them}"
        arcs = names.arcs.listing(np.flatnonzero(self.arcs))
        beside = " beside the other commodities' lower bounds" if self.taken else ""
        room = number(self.room - self.taken)
        return f"{words}, but only {room} can {way} {them}{beside}, by {arcs}"


def _conflict(problem: Problem, weights: list[Array]) -> str:
    potentials, tolls, prices = weights
    sides, names = problem.sides, problem.names
    parts = []
    if tolls.any():
        noun = "capacity" if np.count_nonzero(tolls) == 1 else "capacities"
        parts.append(f"the {noun} of {names.arcs.listing(np.flatnonzero(tolls))}")
    if prices.any():
        parts.append(names.sides.listing(np.flatnonzero(prices)))
    bounds = np.where(prices > 0, sides.lower.values, sides.upper.values)
    allowed = dot(tolls, problem.capacity.values) - dot(prices, bounds)
    needed = _least_weighted_use(problem, potentials, tolls, prices)
    if not tolls.any() and np.count_nonzero(prices) == 1:
        row = int(np.flatnonzero(prices)[0])
        least, most = ("least", "most") if prices[row] < 0 else ("most", "least")
        return (
            f"{parts[0]} must be at {most} {number(bounds[row])}, but any flow that meets the "
            f"supplies makes it at {least} {number(0 - needed / prices[row])}"
        )
    return (
        f"{' and '.join(parts)} cannot all hold: added up with the certificate's weights they "
        f"allow {number(allowed)}, but any flow that meets the supplies takes {number(needed)}"
    )


def _least_weighted_use(problem: Problem, potentials: Array, tolls: Array, prices: Array) -> Any:
    if problem.lower is None:
        return dot(potentials.ravel(), problem.supply.ravel())
    lower, sides = problem.lower, problem.sides
    free = problem.supply - net_outflow(problem, lower)
    rebate = dot(prices[sides.rows] * sides.weights, lower.ravel()[sides.variables])
    return dot(potentials.ravel(), free.ravel()) + dot(tolls, lower.sum(axis=0)) - rebate
