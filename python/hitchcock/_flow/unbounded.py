"""Why the cost has no floor: a cycle of negative cost, taken from an endless direction."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from .._errors import UnboundedError
from .._inputs.arithmetic import total
from .._types import Array
from .._words import number
from .problem import Problem

_MOST_SHOWN = 8


def unboundedness(problem: Problem, direction: Array) -> UnboundedError:
    costs = np.broadcast_to(problem.cost, problem.flow_shape)
    cycles = [
        (total(costs[commodity, arcs]), commodity, arcs)
        for commodity in np.flatnonzero((direction != 0).any(axis=1)).tolist()
        for arcs in _cycles(problem, direction[commodity])
    ]
    cost, commodity, arcs = min(cycles)
    nodes = [str(problem.names.nodes.name(problem.tails[arc])) for arc in [*arcs, arcs[0]]]
    if len(nodes) > _MOST_SHOWN:
        nodes[_MOST_SHOWN - 2 : -1] = ["..."]
    message = (
        f"the cost has no lower limit: each unit{problem.of_commodity(commodity)} sent round "
        f"{' → '.join(nodes)} ({problem.names.arcs.listing(arcs)}) costs {number(cost)}, "
        "and no capacity stops it"
    )
    if len(cycles) > 1 and len(problem.sides):
        message += "; flow round other cycles makes up for it in the side constraints"
    return UnboundedError(message, arcs, direction[0] if problem.is_flat else direction)


def _cycles(problem: Problem, circulation: Array) -> Iterator[list[int]]:
    """Cycles that add up to a circulation, each as its arcs in order from the first in number."""
    left: dict[int, Any] = {
        arc: circulation[arc] for arc in np.flatnonzero(circulation > 0).tolist()
    }
    leaving = defaultdict(list)
    for arc in left:
        leaving[problem.tails[arc]].append(arc)
    while left:
        node = problem.tails[next(iter(left))]
        path: list[int] = []
        visited: dict[int, int] = {}
        while node not in visited and leaving[node]:
            visited[node] = len(path)
            path.append(leaving[node][-1])
            node = problem.heads[path[-1]]
        # A path that ends nowhere is rounding, and loses its last arc.
        arcs = path[visited.get(node, -1) :]
        amount = min(left[arc] for arc in arcs)
        for arc in arcs:
            left[arc] -= amount
            if not left[arc]:
                del left[arc]
                leaving[problem.tails[arc]].pop()
        if node in visited:
            first = arcs.index(min(arcs))
            yield arcs[first:] + arcs[:first]
