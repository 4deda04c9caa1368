"""A checked flow problem, in the user's own terms."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._inputs.labels import Axis
from .._types import Array


@dataclass(frozen=True, eq=False)
class Limits:
    """Bounds of which some may be missing. `values` is zero where `finite` is false."""

    values: Array
    finite: Array

    def converted(self, convert: Callable[[Array], Array]) -> Limits:
        return Limits(convert(self.values), self.finite)

    def tolist(self) -> list[Any]:
        """With None for a missing bound."""
        return np.where(self.finite, self.values.astype(object), np.array(None)).tolist()


@dataclass(frozen=True, eq=False)
class Sides:
    """The side constraints' nonzero weights, in order of variable: `commodity * arcs + arc`."""

    rows: Array
    variables: Array
    weights: Array
    lower: Limits
    upper: Limits

    def __len__(self) -> int:
        return len(self.lower.values)


@dataclass(frozen=True, eq=False)
class Names:
    nodes: Axis
    arcs: Axis
    commodities: Axis
    sides: Axis


@dataclass(frozen=True, eq=False)
class Problem:
    """`supply` and `lower` have a row for each commodity; `cost` and `barred` may have one for all.

    A barred arc is one whose cost was infinite, and is now zero.
    """

    tails: Array
    heads: Array
    supply: Array
    cost: Array
    barred: Array
    capacity: Limits
    lower: Array | None
    sides: Sides
    names: Names
    #: Whether `supply` came as a vector, so that results lose their axis of commodities.
    is_flat: bool
    #: Whether fractions were given or asked for.
    is_exact: bool
    #: The relative rounding of the masses and bounds as given: zero unless they were floats.
    rounding: float

    @property
    def flow_shape(self) -> tuple[int, int]:
        return len(self.supply), len(self.tails)

    @property
    def is_plain(self) -> bool:
        """One commodity without side constraints."""
        return len(self.supply) == 1 and len(self.sides) == 0

    @property
    def has_whole_flow(self) -> bool:
        """Whether the flow is to be given in integers."""
        return self.is_plain and not (self.is_exact or self.rounding)

    @property
    def masses(self) -> list[Array]:
        """Every array of numbers but the costs."""
        sides, lower = self.sides, [] if self.lower is None else [self.lower]
        bounds = [limits.values for limits in (self.capacity, sides.lower, sides.upper)]
        return [self.supply, sides.weights, *lower, *bounds]

    def converted(self, convert: Callable[[Array], Array]) -> Problem:
        """The same problem in another arithmetic."""
        sides = replace(
            self.sides,
            weights=convert(self.sides.weights),
            lower=self.sides.lower.converted(convert),
            upper=self.sides.upper.converted(convert),
        )
        return replace(
            self,
            supply=convert(self.supply),
            cost=convert(self.cost),
            capacity=self.capacity.converted(convert),
            lower=None if self.lower is None else convert(self.lower),
            sides=sides,
        )

    def arc_name(self, arc: int) -> str:
        """Such as "arc 3 (Tartu → Minsk)"."""
        tail, head = (self.names.nodes.name(ends[arc]) for ends in (self.tails, self.heads))
        return f"arc {self.names.arcs.name(arc)} ({tail} → {head})"

    def of_commodity(self, commodity: int) -> str:
        """Such as " of commodity 2", or nothing if there is only one."""
        is_alone = len(self.supply) == 1
        return "" if is_alone else f" of commodity {self.names.commodities.name(commodity)}"
