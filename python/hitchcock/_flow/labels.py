"""The names of nodes, arcs, commodities and side constraints, where the input has any."""

from __future__ import annotations

import numbers
from typing import TYPE_CHECKING, Any

import numpy as np

from .._errors import InputError
from .._inputs.labels import Axis, Labelled
from .._types import Array, Data
from .problem import Names

if TYPE_CHECKING:
    from .reading import Arguments


def is_labelled(data: Data) -> bool:
    return isinstance(data, Labelled) or hasattr(data, "iloc")


def find_names(given: Arguments) -> Names:
    """Each axis takes its names, and their order, from the first argument that has them."""
    return Names(
        nodes=_axis("node", given, last=["supply"]),
        arcs=_axis(
            "arc", given, last=["tails", "heads", "cost", "capacity", "lower", "side_matrix"]
        ),
        commodities=_axis("commodity", given, first=["supply", "cost", "lower"]),
        sides=_axis("side constraint", given, ["side_matrix"], ["side_lower", "side_upper"]),
    )


def _axis(
    noun: str, given: Arguments, first: list[str] | None = None, last: list[str] | None = None
) -> Axis:
    """From the first axis of a matrix among `first`, or else the last axis of one of `last`."""
    for argument in [*(first or []), *(last or [])]:
        data = getattr(given, argument)
        if not is_labelled(data):
            continue
        columns = data.columns if isinstance(data, Labelled) or data.ndim == 2 else None
        is_first = argument in (first or [])
        if is_first and columns is None:
            continue
        axis = Axis(noun, data.index if is_first or columns is None else columns, argument)
        axis.order_in(axis.names, argument)
        return axis
    return Axis(noun)


def are_positions(ends: Data, nodes: Axis) -> bool:
    """Whether arcs' ends count nodes from 0. Where pandas names them, only if no name could be."""
    if not hasattr(nodes.names, "get_indexer") or not hasattr(ends, "__len__"):
        return True
    if any(isinstance(name, numbers.Number) for name in nodes.names):
        return False
    return all(isinstance(end, numbers.Number) for end in ends)


def node_numbers(ends: Data, argument: str, names: Names) -> Array:
    numbers = {name: number for number, name in enumerate(names.nodes.names)}
    found: list[Any] = []
    for arc, end in enumerate(ends.tolist() if isinstance(ends, np.ndarray) else ends):
        try:
            found.append(numbers[end])
        except (KeyError, TypeError):
            raise InputError(
                f"{argument}{names.arcs.place(arc)} is {end!r:.60}, which supply does not name: "
                "give every node a supply, even if it is 0"
            ) from None
    return np.array(found, dtype=np.int64)


def attach(values: Array, names: Names, axis: Axis) -> Any:
    """A Series or a DataFrame if the input had pandas' labels on these axes, else the array."""
    if values.ndim == 1:
        return axis.attach(values)
    if not any(hasattr(side.names, "get_indexer") for side in (names.commodities, axis)):
        return values
    import pandas

    return pandas.DataFrame(values, index=names.commodities.names, columns=axis.names)
