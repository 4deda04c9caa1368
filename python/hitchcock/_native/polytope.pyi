from typing import TypeAlias, final

from .._run import Run
from .._types import Array

_Graph: TypeAlias = tuple[tuple[int, int], Array, Array]
_Block: TypeAlias = tuple[_Graph, Array, Array]

__all__ = [
    "Listing",
    "blocks",
    "count_tables",
    "determinants",
    "feasible_point",
    "list_tables",
    "riives_vertices",
    "walk_vertices",
]

@final
class Listing:
    def take(self, most: int, run: Run) -> Array: ...

def feasible_point(graph: _Graph, margins: Array, room: Array, run: Run) -> tuple[Array, Array]: ...
def blocks(graph: _Graph, usable: Array, run: Run) -> tuple[Array, int]: ...
def determinants(graph: _Graph, margins: Array, run: Run) -> tuple[int, Array]: ...
def count_tables(
    supply: Array, demand: Array, room: Array, most_states: int, run: Run
) -> int | None: ...
def walk_vertices(block: _Block, run: Run) -> Listing: ...
def riives_vertices(block: _Block, run: Run) -> Listing: ...
def list_tables(block: _Block, run: Run) -> Listing: ...
