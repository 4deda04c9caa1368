"""The base of the results that hold shipments, and so can be saved and shown."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any

from .._types import Data
from .frozen import Frozen

if TYPE_CHECKING:
    from .document import Document


class Result(Frozen, ABC):
    @abstractmethod
    def _document(self, most_cells: int) -> Document:
        """A plan that is held as blocks lists its cells only if it has at most `most_cells`."""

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

    def _repr_html_(self) -> str:
        from .notebook import as_html

        return as_html(self)
