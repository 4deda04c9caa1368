"""A point of the polytope, or a cut that shows it to be empty.

A maximum flow from the rows to the columns: a greedy start, then shortest augmenting paths as in
Edmonds and Karp, with every path of one search used before the next search.
"""

import itertools

import numpy as np

from ..._run import Run
from ..._types import Array
from .graph import GraphArrays
from .residual import Residual, way_back


def feasible_point(
    graph: GraphArrays, margins: Array, room: Array, run: Run
) -> tuple[Array, Array]:
    """The amounts, and the nodes that unsent supply can reach: none if the margins are met.

    `margins` holds the supplies and then the demands, and their totals are equal.
    """
    flow = Residual((graph, room, np.zeros_like(room)), run)
    unmet, rows = margins.tolist(), flow.graph.rows

    def augment(path: list[int]) -> None:
        run.tick()
        arcs = list(itertools.pairwise(path))
        if amount := min(unmet[path[0]], unmet[path[-1]], *(flow.slack[arc] for arc in arcs)):
            flow.send(arcs, amount)
            unmet[path[0]] -= amount
            unmet[path[-1]] -= amount

    paths = [list(ends) for ends in flow.graph.ends]
    while True:
        for path in paths:
            augment(path)
        came_from = flow.flood((row for row in range(rows) if unmet[row]), flow.ahead)
        wanting = [node for node in came_from if node >= rows and unmet[node]]
        paths = [way_back(came_from, node)[::-1] for node in wanting]
        if not paths:
            return np.array(flow.amounts(), room.dtype), np.array(list(came_from), np.int64)
