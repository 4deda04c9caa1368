"""The cells that can move, in groups that move independently of each other.

Given one point, a cell between two strong components of the residual graph never leaves its bound:
this is Lemma 3 of Mironov and Tsurkov, for any capacities. Among the other cells a bridge is fixed
too, and the polytope is the product of those of the biconnected blocks. The time is linear.
"""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ..._run import Run
from ..._types import Array
from .graph import Graph, GraphArrays


def blocks(graph: GraphArrays, usable: Array, run: Run) -> tuple[Array, int]:
    """The block of each cell, with -1 for one that never moves, and the polytope's dimension.

    `usable` has a row for each cell: whether its amount can rise, and whether it can fall.
    """
    table = Graph(graph)
    ahead: list[list[int]] = [[] for _ in range(table.nodes)]
    behind: list[list[int]] = [[] for _ in range(table.nodes)]
    for (row, column), directions in zip(table.ends, usable.tolist(), strict=True):
        run.tick()
        for (tail, head), is_usable in zip([(row, column), (column, row)], directions, strict=True):
            if is_usable:
                ahead[tail].append(head)
                behind[head].append(tail)
    component, movable = (
        _strong_components(ahead, behind, run),
        (usable[:, 0] | usable[:, 1]).tolist(),
    )
    free = [
        {head: k for head, k in cells.items() if movable[k] and component[head] == component[node]}
        for node, cells in enumerate(table.neighbours(run))
    ]
    return _biconnected(free, len(table.ends), run)


def _depth_first(
    neighbours: Sequence[Iterable[int]], roots: Iterable[int], run: Run
) -> Iterator[tuple[int, list[int]]]:
    """Each node as the search leaves it, with the path that led to it."""
    seen = set()
    for root in roots:
        if root in seen:
            continue
        seen.add(root)
        path, untried = [root], [iter(neighbours[root])]
        while path:
            run.tick()
            head = next((node for node in untried[-1] if node not in seen), None)
            if head is None:
                untried.pop()
                yield path.pop(), path
            else:
                seen.add(head)
                path.append(head)
                untried.append(iter(neighbours[head]))


def _strong_components(ahead: list[list[int]], behind: list[list[int]], run: Run) -> dict[int, int]:
    """Kosaraju's two searches."""
    finished = [node for node, _ in _depth_first(ahead, range(len(ahead)), run)]
    against = _depth_first(behind, reversed(finished), run)
    return {node: path[0] if path else node for node, path in against}


def _biconnected(free: list[dict[int, int]], cells: int, run: Run) -> tuple[Array, int]:
    """In a depth-first tree, a cell is in the block of the tree cell above its deeper end."""
    search = _depth_first(free, range(len(free)), run)
    finished = [(node, len(path), path[-1]) for node, path in search if path]
    depth = [0] * len(free)
    for node, level, _ in finished:
        depth[node] = level
    # The least depth that one cell outside the tree leads back to from a node's subtree.
    low = depth.copy()
    for node, _, parent in finished:
        low[node] = min([low[node], *(depth[head] for head in free[node] if head != parent)])
        low[parent] = min(low[parent], low[node])
    labels, block_above, found, dimension = np.full(cells, -1), {}, 0, 0
    for node, _, parent in reversed(finished):
        if low[node] > depth[parent]:
            continue  # A bridge.
        if low[node] == depth[parent]:
            block_above[node], found = found, found + 1
        else:
            block_above[node] = block_above[parent]
        upward = [cell for head, cell in free[node].items() if depth[head] < depth[node]]
        labels[upward] = block_above[node]
        dimension += len(upward) - 1
    return labels, dimension
