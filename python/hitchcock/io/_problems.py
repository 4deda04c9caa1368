"""What the readers return."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._inputs.arithmetic import EXACT_IN_FLOAT, largest_magnitude
from .._inputs.labels import Labelled
from .._types import Array, Data


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """A transport problem as a file gave it. What the file does not give is None.

    `cost` is `inf` on a forbidden route. For a long list of routes that fills little of its
    matrix, the matrices are SciPy sparse arrays. `notes` say what the reader had to decide.
    """

    sources: tuple[str, ...]
    destinations: tuple[str, ...]
    supply: Array
    demand: Array
    cost: Data = None
    capacity: Data = None
    lower: Data = None
    usage: Data = None
    #: The points of the sources and of the destinations: latitude and longitude, or x and y.
    coordinates: tuple[Array, Array] | None = None
    geographic: bool = False
    notes: tuple[str, ...] = ()

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.sources), len(self.destinations)

    @property
    def forbidden_routes(self) -> int:
        if self.cost is None:
            return 0
        if isinstance(self.cost, np.ndarray):
            return int(np.count_nonzero(abs(self.cost) == math.inf))
        return math.prod(self.shape) - int(self.cost.nnz)

    def arguments(self, *, maximize: bool = False) -> dict[str, Any]:
        """Keywords for a solver, with the names: `solve_transport(**table.arguments())`."""
        cost = self.cost
        if maximize and self.forbidden_routes and isinstance(cost, np.ndarray):
            cost = np.where(cost == math.inf, -math.inf, cost)
        matrices = {
            "cost": cost,
            "capacity": self.capacity,
            "lower": self.lower,
            "usage": self.usage,
        }
        return {
            "supply": Labelled(self.supply, self.sources),
            "demand": Labelled(self.demand, self.destinations),
            **{name: matrix for name, matrix in matrices.items() if matrix is not None},
            **({"maximize": True} if maximize else {}),
        }

    def __repr__(self) -> str:
        return f"Table({self.shape[0]} sources, {self.shape[1]} destinations)"


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """A flow problem as a file gave it, except that its nodes count from 0."""

    tails: Array
    heads: Array
    supply: Array
    cost: Array
    capacity: Array
    lower: Array | None = None
    notes: tuple[str, ...] = ()

    def arguments(self) -> dict[str, Any]:
        """Keywords for the solver: `solve_flow(**network.arguments())`."""
        return {name: value for name, value in vars(self).items() if name != "notes"}

    def __repr__(self) -> str:
        commodities = f", {len(self.supply)} commodities" if self.supply.ndim == 2 else ""
        return f"Network({self.supply.shape[-1]} nodes, {len(self.tails)} arcs{commodities})"


def numbered(prefix: str, count: int) -> tuple[str, ...]:
    """Names for what a file leaves unnamed."""
    return tuple(f"{prefix}{number}" for number in range(1, count + 1))


def with_infinities(numbers: Array, where: Array) -> Array:
    """`numbers` with `inf` in those places, in a dtype that rounds none of the others."""
    if not where.any():
        return numbers
    is_large = numbers.dtype.kind == "i" and largest_magnitude(numbers) >= EXACT_IN_FLOAT
    return np.where(where, math.inf, numbers.astype(object) if is_large else numbers)
