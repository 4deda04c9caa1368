"""Proofs that no plan exists, and their wording."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from .._errors import InfeasibleError
from .._inputs.arithmetic import is_infinite, plain, total
from .._results.frozen import Frozen
from .._types import Array
from .._words import number
from .problem import Problem, select


@dataclass(frozen=True, eq=False, repr=False)
class Cut(Frozen):
    """Sets of `sources` and `destinations`, by index, whose amounts cannot be reconciled.

    If `side` is "supply", the sources must ship more than these destinations take, plus all that
    their routes to other destinations carry, less what lower bounds send here from other sources.
    If it is "demand", the same holds with sources and destinations exchanged.
    """

    side: Literal["supply", "demand"]
    sources: Array
    destinations: Array
    _problem: Problem

    def verify(self) -> bool:
        """Whether this cut proves, from the original input, that no plan exists."""
        own, opposite, outlets, forced = self._amounts()
        spare = self._problem.surplus if self.side == "supply" else -self._problem.surplus
        may_keep_some = spare > 0 and own > 0
        return bool(not may_keep_some and own + forced > opposite + outlets)

    def _amounts(self) -> tuple[Any, Any, Any, Any]:
        """The masses of the cut's side and the other, the capacity out, and the flow forced in."""
        problem = self._problem
        in_rows, in_columns = (np.zeros(size, dtype=bool) for size in problem.shape)
        in_rows[self.sources], in_columns[self.destinations] = True, True
        masses = total(problem.supply[in_rows]), total(problem.demand[in_columns])
        outlets: Any = 0
        forced: Any = 0
        for routes in problem.all_routes():
            row_in, column_in = in_rows[routes.rows], in_columns[routes.columns]
            outward, inward = row_in & ~column_in, column_in & ~row_in
            if self.side == "demand":
                outward, inward = inward, outward
            if outward.any():
                capacity = np.array(np.inf) if routes.capacity is None else routes.capacity
                outlets += total(select(capacity, outward))
            if routes.lower is not None:
                forced += total(select(routes.lower, inward))
        own, opposite = masses if self.side == "supply" else masses[::-1]
        return own, opposite, outlets, forced

    def __str__(self) -> str:
        labels = self._problem.labels
        own, opposite, outlets, forced = self._amounts()
        sides = [(labels.rows, self.sources), (labels.columns, self.destinations)]
        (axis, ours), (other_axis, theirs) = sides if self.side == "supply" else sides[::-1]
        verb, other_verb, mass = _WORDS[self.side]
        s, other_s = ("s" if len(lines) == 1 else "" for lines in (ours, theirs))
        others = other_axis.listing(theirs)
        if len(ours) == 0:
            return (
                f"{others} {other_verb}{other_s} {number(opposite)}, "
                f"but the lower bounds there add up to {number(forced)}"
            )
        text = f"{axis.listing(ours)} {verb}{s} {number(own)} but "
        reach = f"reach{'es' if s else ''}"
        if len(theirs) == 0:
            limited = f"the routes there carry at most {number(outlets)}"
            return text + (limited if outlets else f"{reach} no {other_axis.noun}")
        text += f"{reach} a {mass} of {number(opposite)} (only {others})"
        if forced:
            text += f", of which lower bounds on other routes claim {number(forced)}"
        return text + (f", and other routes carry at most {number(outlets)}" if outlets else "")

    def __repr__(self) -> str:
        return f"Cut({self})"


_WORDS = {"supply": ("hold", "take", "demand"), "demand": ("need", "hold", "supply")}


@dataclass(frozen=True, eq=False, repr=False)
class BoundConflict(Frozen):
    """A route whose lower bound is above its capacity, which is 0 if the route is forbidden."""

    source: int
    destination: int
    _lower: Any
    _problem: Problem

    def _capacity(self) -> Any:
        route = self._problem.routes_at(np.array([self.source]), np.array([self.destination]))
        if is_infinite(route.cost)[0]:
            return 0
        return np.inf if route.capacity is None else plain(route.capacity.flat[0])

    def verify(self) -> bool:
        return bool(self._lower > self._capacity())

    def __str__(self) -> str:
        cell, capacity = self._problem.labels.cell(self.source, self.destination), self._capacity()
        limit = f"carries at most {number(capacity)}" if capacity else "is closed"
        return f"lower{cell} is {number(self._lower)}, but that route {limit}"

    def __repr__(self) -> str:
        return f"BoundConflict({self})"


def infeasible(certificate: Cut | BoundConflict) -> InfeasibleError:
    return InfeasibleError(f"no plan exists: {certificate}", certificate)


def plainest_cut(problem: Problem, rows: Array, columns: Array) -> Cut:
    """`rows` and `columns` mark the lines that stock left over can still reach.

    They are a cut on the side of supply and the rest are one on the side of demand. With equal
    totals both are proofs, and the one that names fewer lines is easier to read.
    """
    by_supply = Cut("supply", np.flatnonzero(rows), np.flatnonzero(columns), problem)
    by_demand = Cut("demand", np.flatnonzero(~rows), np.flatnonzero(~columns), problem)
    if problem.surplus:
        return by_demand if problem.surplus > 0 else by_supply
    return by_supply if 2 * (rows.sum() + columns.sum()) <= sum(problem.shape) else by_demand
