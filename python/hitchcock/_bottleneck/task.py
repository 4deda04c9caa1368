"""What a bottleneck kernel takes and returns."""

from typing import Literal, NamedTuple

from .._inputs.cells import Cells
from .._types import Array


class Task(NamedTuple):
    """The masses are all float64, all int64 with totals that fit, or all Python integers."""

    supply: Array
    demand: Array
    #: Of float64, where inf forbids a route, or of int64.
    times: Cells
    #: Flat: one for all the routes, or one for each of `times.values`.
    capacity: Array | None
    #: Whether the supply, and whether the demand, must be met in full.
    binding: tuple[bool, bool]
    #: For floats, the share of its own mass by which a line may be missed.
    rounding: float


#: The side that cannot be met, and masks of the rows and the columns that spare supply reaches.
Reach = tuple[Literal["supply", "demand"], Array, Array]


class Answer(NamedTuple):
    status: Literal["optimal", "stopped", "infeasible"]
    #: Rows, columns and amounts, in any order. An amount may be zero.
    shipments: tuple[Array, Array, Array]
    #: The greatest time found too short, if any was.
    too_short: int | float | None
    #: Proves that routes of at most that time cannot carry the plan. None if nothing is shipped.
    reach: Reach | None
    #: With cost 1 on the slowest routes and 0 on the others, flow moves where the cost is the
    #: row's potential less the column's.
    potentials: tuple[Array, Array]
