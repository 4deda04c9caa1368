"""Solving as one the commodities that differ only in where they go from a common origin.

Any flow of their sum splits into paths from the origin, so nothing is lost. The same holds for a
common destination, with every arc turned round.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._inputs.arithmetic import is_float
from .._types import Array
from .network import Answer, Network


@dataclass(frozen=True, eq=False)
class Merger:
    """`groups` lists the members of each merged commodity. `sign` is 1 for common origins."""

    network: Network
    groups: list[list[int]]
    sign: int

    @staticmethod
    def of(network: Network) -> Merger:
        if len(network.supply) < 2:
            return Merger(network, [[0]] * len(network.supply), 1)
        hubs = {sign: _hubs(sign * network.supply) for sign in (1, -1)}
        sign = min(hubs, key=lambda sign: len(set(hubs[sign])))
        return Merger(network, _groups(network, hubs[sign]), sign)

    @property
    def _is_idle(self) -> bool:
        return len(self.groups) == len(self.network.supply)

    def summed(self, values: Array) -> Array:
        if self._is_idle:
            return values
        return np.array(
            [values[members].sum(axis=0) for members in self.groups], dtype=values.dtype
        )

    def merged(self) -> Network:
        network, arcs = self.network, len(self.network.tails)
        if self._is_idle:
            cost, barred = map(np.ascontiguousarray, (network.cost, network.barred))
            return replace(network, cost=cost, barred=barred)
        leaders = [members[0] for members in self.groups]
        group_led = np.full(len(network.supply), -1)
        group_led[leaders] = np.arange(len(leaders))
        commodities, side_arcs = np.divmod(network.side_variables, max(arcs, 1))
        kept = group_led[commodities] >= 0
        return replace(
            network,
            supply=self.summed(network.supply),
            cost=np.ascontiguousarray(network.cost[leaders]),
            barred=np.ascontiguousarray(network.barred[leaders]),
            side_variables=(group_led[commodities] * arcs + side_arcs)[kept],
            side_rows=network.side_rows[kept],
            side_weights=network.side_weights[kept],
            supply_rounding=self.summed(network.supply_rounding),
        )

    def split(self, answer: Answer) -> Answer:
        """Members share their group's potentials. A circulation goes to one of them."""
        if self._is_idle:
            return answer
        flow = np.zeros(self.network.cost.shape, dtype=answer.flow.dtype)
        group_of = np.zeros(len(flow), dtype=np.int64)
        for group, members in enumerate(self.groups):
            group_of[members] = group
            if len(members) > 1 and answer.status in ("optimal", "stopped"):
                self._share_out(answer.flow[group], members, flow)
            else:
                flow[members[0]] = answer.flow[group]
        potentials = None if answer.potentials is None else answer.potentials[group_of]
        return replace(answer, flow=flow, potentials=potentials)

    def _share_out(self, total: Array, members: list[int], flow: Array) -> None:
        network = self.network
        tails, heads = (network.tails, network.heads)[:: self.sign]
        demands = -self.sign * network.supply[members]
        origin = int(demands.min(axis=0).argmin())
        stock = _Stock(tails, heads, total, origin)
        # The largest member takes what is left, and with it the rounding.
        *served, last = np.argsort(-demands[:, origin], kind="stable").tolist()
        for member in served:
            for node in np.flatnonzero(demands[member] > 0).tolist():
                stock.deliver(node, demands.item(member, node), flow[members[member]])
        flow[members[last], list(stock.left)] = list(stock.left.values())


def _hubs(supply: Array) -> list[int]:
    """Each commodity's only source, or a negative number of its own if it has several or none."""
    is_source = supply > 0
    own = -1 - np.arange(len(supply))
    if not supply.size:
        return own.tolist()
    return np.where(is_source.sum(axis=1) == 1, is_source.argmax(axis=1), own).tolist()


def _groups(network: Network, hubs: list[int]) -> list[list[int]]:
    if len(set(hubs)) == len(hubs):
        return [[commodity] for commodity in range(len(hubs))]
    arcs = len(network.tails)
    starts = np.searchsorted(network.side_variables, np.arange(len(hubs) + 1) * arcs).tolist()
    costs_are_shared = network.cost.strides[0] == 0
    groups = defaultdict(list)
    for commodity, hub in enumerate(hubs):
        traits = [] if costs_are_shared else [network.cost[commodity], network.barred[commodity]]
        if starts[commodity] < starts[commodity + 1]:
            entries = slice(starts[commodity], starts[commodity + 1])
            side_arcs = network.side_variables[entries] - commodity * arcs
            traits += [side_arcs, network.side_rows[entries], network.side_weights[entries]]
        keys = (tuple(trait) if trait.dtype == object else trait.tobytes() for trait in traits)
        groups[(hub, *keys)].append(commodity)
    return list(groups.values())


class _Stock:
    """What is left of a flow from one origin, as paths are taken out of it."""

    def __init__(self, tails: Array, heads: Array, flow: Array, origin: int) -> None:
        used = np.flatnonzero(flow != 0)
        self.left: dict[int, Any] = dict(zip(used.tolist(), flow[used].tolist(), strict=True))
        self._origin = origin
        self._noise = 2.0**-48 if is_float(flow) else 0
        self._entering = defaultdict(list)
        for arc, tail, head in zip(
            self.left, tails[used].tolist(), heads[used].tolist(), strict=True
        ):
            self._entering[head].append((arc, tail))

    def deliver(self, node: int, demand: Any, flow: Array) -> None:
        while demand > 0:
            arcs, end = self._walk_back(node)
            if not arcs:
                return  # Rounding has left nothing for the last of this demand.
            amount = min(self.left[arc] for arc in arcs)
            if end == "origin":
                amount = min(amount, demand)
                demand -= amount
            for arc in arcs:
                is_spent = self.left[arc] - amount <= self._noise * amount
                self.left[arc] = 0 if is_spent else self.left[arc] - amount
                flow[arc] += 0 if end == "nowhere" else amount

    def _walk_back(self, node: int) -> tuple[list[int], str]:
        """A path from the origin, a cycle, or an arc of rounding that comes from nowhere."""
        arcs: list[int] = []
        visited: dict[int, int] = {}
        while node != self._origin:
            if node in visited:
                return arcs[visited[node] :], "cycle"
            visited[node] = len(arcs)
            entering = self._entering[node]
            while entering and not self.left[entering[-1][0]]:
                entering.pop()
            if not entering:
                return arcs[-1:], "nowhere"
            arc, node = entering[-1]
            arcs.append(arc)
        return arcs, "origin"
