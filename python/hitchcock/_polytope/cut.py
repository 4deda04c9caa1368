"""The cut that shows a polytope to be empty."""

from dataclasses import dataclass

import numpy as np

from .._inputs.arithmetic import total
from .._results.display import Result
from .._types import Array
from .._words import number
from .structure import Emptiness
from .system import System


@dataclass(frozen=True, eq=False, repr=False)
class Cut(Result):
    """The `sources` hold more than the `destinations` and the routes to other places can take."""

    sources: Array
    destinations: Array
    _system: System

    def _sides(self) -> list[int]:
        system = self._system
        from_inside = np.isin(system.rows, self.sources)
        to_inside = np.isin(system.columns, self.destinations)
        demand = total(system.demand[self.destinations])
        demand -= total(system.lower[to_inside & ~from_inside])
        escape = total(system.upper[from_inside & ~to_inside])
        return [total(system.supply[self.sources]), demand + escape]

    def verify(self) -> bool:
        held, taken = self._sides()
        return held > taken

    def __str__(self) -> str:
        held, taken = map(number, self._system.units.for_user(np.array(self._sides(), object)))
        sources = self._system.labels.rows.listing(self.sources)
        return f"the supply of {sources} is {held}, but the bounds let out at most {taken}"


def certificate_of(system: System, found: Emptiness) -> Cut:
    return Cut(found.rows, found.columns, system)
