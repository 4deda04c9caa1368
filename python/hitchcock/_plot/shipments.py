"""What the pictures need from the several kinds of solution."""

from typing import Any

import numpy as np

from .._inputs.arithmetic import as_floats, sums_by
from .._inputs.labels import Axis, Labels
from .._results.plan import Plan


def plan_of_flow(solution: Any) -> Plan:
    """The flow from node to node, summed over commodities and parallel arcs."""
    problem = solution._problem
    size, names = problem.supply.shape[1], problem.names.nodes.names
    flow = as_floats(np.atleast_2d(np.asarray(solution.flow)), "the flow").sum(axis=0)
    tails = np.where(flow < 0, problem.heads, problem.tails)[flow != 0]
    heads = np.where(flow < 0, problem.tails, problem.heads)[flow != 0]
    pairs, index = np.unique(tails * size + heads, return_inverse=True)
    amounts = sums_by(index, abs(flow[flow != 0]), len(pairs))
    labels = Labels(Axis("from node", names), Axis("to node", names))
    return Plan(pairs // size, pairs % size, amounts, (size, size), labels)


def points_of(result: Any) -> tuple[Any, bool]:
    """The points of a solution whose cost was `Distances` in a plane or on the globe."""
    cost: Any = getattr(getattr(result, "_problem", None), "cost", None)
    if not hasattr(cost, "metric") or cost.x.shape[1] != 2:
        return None, False
    return (cost.x, cost.y), cost.metric == "haversine"
