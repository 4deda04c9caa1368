"""Every integer point once, with no dead ends.

The cells outside a spanning tree fix the point, and turn like the wheels of an odometer. A wheel
moves by a cycle through the later cells, so the point is always feasible. It goes up from the
amount that it found, and then down from there. A table takes one search for a cycle, and one or two
more for each wheel that has run out.
"""

from collections.abc import Iterator

from ..._run import Run
from .graph import BlockArrays, Listing
from .residual import Residual


def list_tables(block: BlockArrays, run: Run) -> Listing:
    return Listing(_tables(Residual(block, run)), block[1])


def _tables(point: Residual) -> Iterator[list[int]]:
    ends = point.graph.ends
    tree = set(point.graph.greedy_forest(reversed(range(len(ends)))))
    cells = [ends[cell] for cell in range(len(ends)) if cell not in tree]
    wheels: list[Iterator[bool]] = []
    while True:
        for row, column in cells[len(wheels) :]:
            point.close((row, column))
            wheels.append(_turns(point, row, column, point.slack[column, row]))
        yield point.amounts()
        while not next(wheels[-1], False):
            wheels.pop()
            if not wheels:
                return


def _turns(point: Residual, row: int, column: int, first: int) -> Iterator[bool]:
    """Move a closed cell to each amount but the `first`, and then open it."""
    while point.shift((row, column), 1):
        yield True
    distance = point.slack[column, row] - first + 1
    while first and point.shift((column, row), distance):
        yield True
        distance = 1
    point.open((row, column))
