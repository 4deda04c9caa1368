"""The vertices by Riives, "Description of the vertices of truncated transportation polytopes".

An *initial set* holds all but n + m - 1 cells at zero and has a non-zero determinant. Raising any
of the held cells to capacity gives the other *admissible sets* (Proposition 10). The free cells are
ratios of determinants, and make a vertex if their signs are right and they are within capacity
(Proposition 11). Vertices with the same tight bounds are the same. The work is O((n + m)²) for each
admissible set, and these far outnumber the vertices.

Departures from the paper, none of which changes the vertices:
- Where it discards singular sets by Proposition 9 and by their determinant, they are not formed
  here: the free cells of an initial set are exactly a spanning tree.
- The sets of one initial set share their cofactors, which are computed once.
- A capacity above the cell's margins is never reached, so that cell is never raised.
"""

import itertools
from collections.abc import Iterator

import numpy as np

from ..._run import Run
from ..._types import Array
from .graph import BlockArrays, Graph, GraphArrays, Listing


def determinants(graph: GraphArrays, margins: Array, run: Run) -> tuple[int, Array]:
    """The determinant of the margin equations in these n + m - 1 cells, and each's numerator."""
    table = Graph(graph)
    determinant, cofactors = _eliminate(table, list(range(len(table.ends))), run)
    right_side = margins.tolist()
    return determinant, np.array([_numerator(row, right_side) for row in cofactors], dtype=object)


def riives_vertices(block: BlockArrays, run: Run) -> Listing:
    arrays, room, start = block
    graph = Graph(arrays)
    margins = [0] * graph.nodes
    for (row, column), amount in zip(graph.ends, start.tolist(), strict=True):
        margins[row] += amount
        margins[column] += amount
    return Listing(_vertices(graph, margins, room.tolist(), run), room)


def _vertices(graph: Graph, margins: list[int], room: list[int], run: Run) -> Iterator[list[int]]:
    bounded = [
        cell
        for cell, (row, column) in enumerate(graph.ends)
        if room[cell] <= min(margins[row], margins[column])
    ]
    seen = set()
    for free in _initial_sets(graph, run):
        determinant, cofactors = _eliminate(graph, free, run)
        for raised in _subsets([cell for cell in bounded if cell not in free]):
            run.tick()
            point, remaining = [0] * len(room), margins.copy()
            for cell in raised:
                point[cell] = room[cell]
                for node in graph.ends[cell]:
                    remaining[node] -= room[cell]
            for cell, row in zip(free, cofactors, strict=True):
                point[cell] = _numerator(row, remaining) // determinant
                if not 0 <= point[cell] <= room[cell]:
                    break
            else:
                tight = bytes((x == 0) + 2 * (x == top) for x, top in zip(point, room, strict=True))
                if tight not in seen:
                    seen.add(tight)
                    yield point


def _initial_sets(graph: Graph, run: Run) -> Iterator[list[int]]:
    """The free cells of each initial set: the spanning trees in lexicographic order."""
    cells = range(len(graph.ends))
    free = graph.greedy_forest(cells)
    while True:
        yield free
        for kept in reversed(range(len(free))):
            run.tick()
            tree = graph.greedy_forest([*free[:kept], *cells[free[kept] + 1 :]])
            if len(tree) == len(free):
                free = tree
                break
        else:
            return


def _subsets(cells: list[int]) -> Iterator[tuple[int, ...]]:
    """By size, then lexicographically, as in the paper's Table I."""
    for size in range(len(cells) + 1):
        yield from itertools.combinations(cells, size)


def _eliminate(graph: Graph, free: list[int], run: Run) -> tuple[int, list[list[int]]]:
    """The determinant d[J] and the adjugate, by Bareiss' fraction-free elimination.

    The matrix has a row for each margin but the last column's, and a column for each free cell.
    """
    order = len(free)
    rows = [[0] * 2 * order for _ in range(order)]
    for place, cell in enumerate(free):
        rows[place][order + place] = 1
        for node in graph.ends[cell]:
            if node < order:
                rows[node][place] = 1
    previous = sign = 1
    for k in range(order):
        found = next((i for i in range(k, order) if rows[i][k]), None)
        if found is None:
            return 0, []
        if found != k:
            rows[k], rows[found], sign = rows[found], rows[k], -sign
        pivot = rows[k][k]
        for i, row in enumerate(rows):
            if i != k and (row[k] or pivot != previous):
                run.tick()
                pairs = zip(row, rows[k], strict=True)
                rows[i] = [(pivot * x - row[k] * y) // previous for x, y in pairs]
        previous = pivot
    return sign * previous, [[sign * x for x in row[order:]] for row in rows]


def _numerator(cofactors: list[int], margins: list[int]) -> int:
    """D[iJ]: the determinant with one free cell's column replaced by the margins."""
    return sum(cofactor * margin for cofactor, margin in zip(cofactors, margins[:-1], strict=True))
