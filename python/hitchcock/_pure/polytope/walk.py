"""Every vertex once, by reverse search over the vertices themselves, never over their bases.

The root is the lexicographically greatest vertex. The *level* of any other is the first cell in
which it falls short of the root. Its parent lies along the canonical edge (see `edges`) that raises
this cell and keeps the earlier ones still. The parents form a tree, which is walked depth first
with no record of the vertices seen. The scheme is from Avis and Fukuda, "A pivoting algorithm for
convex hulls and vertex enumeration of arrangements and polyhedra", who apply it to bases.

A degenerate vertex of a large polytope has too many edges to look through. So the walk covers ever
larger faces around the root in stages, and the work done always follows the output.
"""

import itertools
from collections.abc import Iterator

from ..._run import Run
from .edges import child_edges
from .graph import BlockArrays, Listing
from .residual import Arc, Residual


def walk_vertices(block: BlockArrays, run: Run) -> Listing:
    return Listing(_vertices(Residual(block, run)), block[1])


def _vertices(point: Residual) -> Iterator[list[int]]:
    cells = point.graph.ends
    levels = []  # The cells that can fall while those before them are as at the root.
    for place, (row, column) in enumerate(cells):
        point.close((row, column))
        point.shift((row, column), point.slack[row, column])
        if point.cycle_through((column, row)):
            levels.append(place)
    yield point.amounts()
    # A stage walks the previous face again, which costs little if that is much smaller.
    bounds = [0]
    while bounds[-1] < len(levels):
        bounds.append(bounds[-1] + max(2, (len(levels) - bounds[-1]) // 8))
    for end, first in itertools.pairwise(reversed(bounds)):
        for cell in cells[levels[first] :]:
            point.open(cell)
        for level in _walk_face(point, [cells[place] for place in levels[first:]]):
            if first + level < end:
                yield point.amounts()


def _walk_face(point: Residual, cells: list[Arc]) -> Iterator[int]:
    """Move to each vertex of the face but the root, yield its level, and end at the root."""
    moves = _children(point, cells)
    while moves:
        level, cycle, amount = moves.pop()
        point.send(cycle, amount)
        if amount > 0:
            yield level
            moves.append((level, cycle, -amount))
            moves += _children(point, cells[: level + 1])


def _children(point: Residual, cells: list[Arc]) -> list[tuple[int, list[Arc], int]]:
    children = []
    for level, cell in enumerate(cells):
        point.close(cell)
        children += [(level, cycle, amount) for cycle, amount in child_edges(point, *cell)]
    for cell in cells:
        point.open(cell)
    return children
