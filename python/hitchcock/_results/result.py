"""The base of every result: immutable, also after pickling, and able to show itself."""

from typing import Any

import numpy as np

from .._types import Data


class Result:
    """A subclass is a `@dataclass(frozen=True, eq=False, repr=False)` that owns its arrays."""

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.setflags(write=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        Result.__post_init__(self)

    def plot(
        self,
        ax: Any = None,
        *,
        kind: str | None = None,
        coordinates: Data = None,
        geographic: bool = False,
    ) -> Any:
        """Draw the plan on the matplotlib axes `ax`, or in a new figure, and return the axes.

        `kind` is "heatmap", "staircase" or "map". The default is the map where there are
        coordinates, the staircase for a minimax plan, and otherwise the heat map.

        `coordinates` is a pair, the points of the sources and of the destinations; for a flow, the
        points of the nodes. A point is x and y, or latitude and longitude if `geographic`. A cost
        given as `Distances` in two dimensions brings its own.
        """
        from .._plot import draw

        return draw(self, ax, kind, coordinates, geographic)

    def _repr_html_(self) -> str | None:
        from .notebook import as_html

        return as_html(self)
