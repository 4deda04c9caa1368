"""The edges that lead from a vertex to its children in the reverse search.

At a vertex the cells strictly between their bounds form a forest, and the edges are the cycles of
the residual graph that enter each tree at most once. Among the edges that raise a given cell, the
*canonical* one is the first that a depth-first search over the trees finds. It starts at the cell's
row, goes against the arcs, and ends at the cell's column, the *goal*. From a tree it tries the goal
first, then the nodes in ascending order, each from the lowest node of the tree joined to it.

A neighbour is a child if the edge to it is canonical there. That can be told, and ruled out, from
the beginning of the cycle alone, so most edges of a degenerate vertex are never formed.
"""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

from .residual import Arc, Residual, way_back


class _Path(NamedTuple):
    goal: int
    #: For each node of the goal's tree, its neighbour on the way to the goal.
    home: dict[int, int]
    nodes: list[int]
    #: The least slack on the path and on the cell that it lowers.
    amount: int
    #: The nodes of the trees that the path has entered, and of the goal's.
    taken: set[int]

    def along(self, point: Residual, nodes: list[int]) -> "_Path":
        slacks = (point.slack[arc] for arc in itertools.pairwise([self.nodes[-1], *nodes]))
        return self._replace(nodes=self.nodes + nodes, amount=min([self.amount, *slacks]))

    def entering(self, point: Residual) -> "_Path":
        return self._replace(taken=self.taken.union(point.flood(self.nodes[-1:], point.inner)))


def child_edges(point: Residual, row: int, column: int) -> Iterator[tuple[list[Arc], int]]:
    """The cycle and the amount that lead to each child in which a closed cell is lower."""
    if not point.slack[column, row]:
        return
    home = point.flood([column], point.inner)
    pending = [_Path(column, home, [row], point.slack[column, row], set(home)).entering(point)]
    while pending:
        path = pending.pop()
        if path.nodes[-1] not in home:
            pending += _branches(point, path)
            continue
        path = path.along(point, way_back(home, path.nodes[-1])[1:])
        if _is_canonical(point, path):
            yield [(column, row), *itertools.pairwise(path.nodes)], path.amount


def _branches(point: Residual, path: _Path) -> Iterator[_Path]:
    """The steps within the present tree, into the goal's, and into promising others."""
    end, home = path.nodes[-1], set(path.home)
    for node in point.inner(end).difference(path.nodes) | (point.ahead(end) & home):
        yield path.along(point, [node])
    if far := point.ahead(end) - path.taken:
        leads_home = set(point.flood(home, point.behind, path.taken))
        for node in far & leads_home:
            longer = path.along(point, [node]).entering(point)
            if _is_canonical(point, longer) or _may_narrow(point, longer, leads_home):
                yield longer


def _may_narrow(point: Residual, path: _Path, nodes: set[int]) -> bool:
    """Whether an arc among `nodes` could yet lower the amount, which would change the neighbour."""

    def reaches(first: int, last: int, avoided: int) -> bool:
        reached = point.flood([first], lambda node: point.ahead(node) & nodes, [avoided])
        return first != avoided and last in reached

    return path.amount > 1 and any(
        reaches(path.nodes[-1], tail, head) and reaches(head, path.goal, tail)
        for tail in nodes
        for head in point.ahead(tail) & nodes
        if point.slack[tail, head] < path.amount and path.home.get(tail, head) == head
    )


def _is_canonical(point: Residual, path: _Path) -> bool:
    """Whether the search at the neighbour would follow the path, if its amount stays as it is.

    The arcs that the amount fills cut the path into the parts that lie in one tree there. Off the
    path the two vertices have the same residual graph.
    """
    searched: set[int] = set()
    on_path = set(path.nodes)
    for length, (last, following) in enumerate(itertools.pairwise(path.nodes), start=1):
        if point.slack[last, following] != path.amount:
            continue
        tree = point.flood(set(path.nodes[:length]) - searched, point.inner, on_path)
        if any(node < last for node in point.ahead(following).intersection(tree)):
            return False
        if following == path.goal:
            break
        searched.update(tree)
        behind = set().union(*map(point.behind, tree)) - searched
        rivals = (node for node in behind if node < following or node == path.goal)
        explored = point.flood(rivals, point.behind, searched)
        if not path.taken.isdisjoint(explored):
            return False
        searched.update(explored)
    return True
