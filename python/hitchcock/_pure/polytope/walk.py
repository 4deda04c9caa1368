"""Every vertex once, by reverse search over the vertices themselves, never over their bases.

One vertex is the root, and the cells at a bound there are put in order. The *level* of any other
vertex is the first of these cells in which it differs from the root. Its parent lies along the
canonical edge (see `edges`) that moves this cell back towards the root and keeps the earlier ones
still. The parents form a tree, which is walked depth first with no record of the vertices seen.
The scheme is from Avis and Fukuda, "A pivoting algorithm for convex hulls and vertex enumeration
of arrangements and polyhedra", who apply it to bases.

A degenerate vertex of a large polytope has too many edges to look through. So the walk covers ever
larger faces around the root in stages, and the work done always follows the output.
"""

from collections.abc import Iterator

from ..._run import Run
from .edges import child_edges
from .graph import BlockArrays, Listing
from .residual import Arc, Residual

#: A stage walks the previous one's face again, which costs little if that is this much smaller.
_LEAST_LEVELS_PER_STAGE = 12


def walk_vertices(block: BlockArrays, run: Run) -> Listing:
    return Listing(_vertices(Residual(block, run)), block[1])


def _vertices(point: Residual) -> Iterator[list[int]]:
    exits = _move_to_vertex(point)
    yield point.amounts()
    stages, first = [], 0
    while first < len(exits):
        stages.append(range(first, first + max(_LEAST_LEVELS_PER_STAGE, (len(exits) - first) // 8)))
        first = stages[-1].stop
    for arc in exits:
        point.close(arc)
    for stage in reversed(stages):
        for arc in exits[stage.start : stage.stop]:
            point.open(arc)
        for level in _walk_face(point, exits[stage.start :]):
            if level < len(stage):
                yield point.amounts()


def _move_to_vertex(point: Residual) -> list[Arc]:
    """Cancel the cycles of inner cells. Return the arcs along which the others leave a bound."""
    for row, column in point.graph.ends:
        if column in point.inner(row):
            point.close((row, column))
            point.shift((column, row), point.slack[column, row], point.inner)
            point.open((row, column))
    return [
        (row, column) if point.slack[row, column] else (column, row)
        for row, column in point.graph.ends
        if not (point.slack[row, column] and point.slack[column, row])
    ]


def _walk_face(point: Residual, exits: list[Arc]) -> Iterator[int]:
    """Move to each vertex of the face but the root, yield its level, and end at the root."""
    moves = _children(point, exits)
    while moves:
        level, cycle, amount = moves.pop()
        point.send(cycle, amount)
        if amount > 0:
            yield level
            moves.append((level, cycle, -amount))
            moves += _children(point, exits[: level + 1])


def _children(point: Residual, exits: list[Arc]) -> list[tuple[int, list[Arc], int]]:
    children = []
    for level, arc in enumerate(exits):
        point.close(arc)
        children += [(level, cycle, amount) for cycle, amount in child_edges(point, arc)]
    for arc in exits:
        point.open(arc)
    return children
