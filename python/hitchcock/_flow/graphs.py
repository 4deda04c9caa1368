"""The way in from a NetworkX graph, and the way back."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from .._errors import InputError
from .._extras import require
from .._inputs.arrays import read_array
from .._inputs.labels import Labelled
from .._types import Array
from .problem import Problem


def from_networkx(
    graph: Any,
    *,
    demand: str | Sequence[str] = "demand",
    capacity: str = "capacity",
    weight: str | Sequence[str] = "weight",
    lower: str | Sequence[str] | None = None,
) -> dict[str, Any]:
    """The arguments of `solve_flow` for a directed NetworkX graph or multigraph.

    The keywords name attributes, and mean what they do in `networkx.min_cost_flow`: a demand is
    negative at a source, and is 0 where it is missing, as are a weight and a lower bound; a missing
    capacity is no limit. A list of names gives an attribute for each commodity. The arcs are in the
    order of `graph.edges`. Use it as `solve_flow(**from_networkx(graph))`.
    """
    if not (hasattr(graph, "is_directed") and graph.is_directed()):
        raise InputError("graph must be a directed NetworkX graph: try graph.to_directed()")
    edges = graph.edges(keys=True) if graph.is_multigraph() else graph.edges()
    nodes, arcs = list(graph.nodes), list(edges)
    on_nodes = [graph.nodes[node] for node in nodes]
    on_arcs = [graph.edges[arc] for arc in arcs]
    numbers = {node: number for number, node in enumerate(nodes)}
    arguments = {
        "tails": Labelled([numbers[arc[0]] for arc in arcs], arcs),
        "heads": [numbers[arc[1]] for arc in arcs],
        "supply": _supply(on_nodes, nodes, demand),
        "cost": _attribute(on_arcs, weight, 0),
        "capacity": _attribute(on_arcs, capacity, math.inf),
    }
    return arguments if lower is None else {**arguments, "lower": _attribute(on_arcs, lower, 0)}


def _attribute(items: list[dict[str, Any]], name: str | Sequence[str], missing: Any) -> list[Any]:
    if isinstance(name, str):
        return [item.get(name, missing) for item in items]
    return [_attribute(items, one, missing) for one in name]


def _supply(items: list[dict[str, Any]], nodes: list[Any], name: str | Sequence[str]) -> Labelled:
    names = [name] if isinstance(name, str) else list(name)

    def place(flat: int) -> str:
        row, node = divmod(flat, len(nodes))
        return f"[{nodes[node]}][{names[row]!r}]"

    demand = read_array(_attribute(items, names, 0), "graph.nodes", (2,), place=place)
    supply = 0 - (demand if demand.dtype.kind == "f" else demand.astype(object))
    return Labelled(supply[0], nodes) if isinstance(name, str) else Labelled(supply, names, nodes)


def _edges(problem: Problem) -> list[tuple[Any, ...]]:
    """Each arc's tail and head, and its key if it is named as a multigraph's edge is."""
    nodes, edges = problem.names.nodes, []
    for arc, ends in enumerate(zip(problem.tails, problem.heads, strict=True)):
        edge, name = tuple(map(nodes.name, ends)), problem.names.arcs.name(arc)
        edges.append(name if isinstance(name, tuple) and name[:-1] == edge else edge)
    return edges


def _entries(problem: Problem, values: Array) -> list[Any]:
    return (values[0] if problem.is_flat else values.T).tolist()


def flow_dict(problem: Problem, flow: Array) -> dict[Any, dict[Any, Any]]:
    nodes = range(problem.supply.shape[1])
    nested: dict[Any, dict[Any, Any]] = {problem.names.nodes.name(node): {} for node in nodes}
    edges = _edges(problem)
    first_of = {edge: arc for arc, edge in reversed(list(enumerate(edges)))}
    totals = flow.copy()
    for arc, edge in enumerate(edges):
        if first_of[edge] != arc:
            totals[:, first_of[edge]] += flow[:, arc]
    for edge, entry in zip(edges, _entries(problem, totals), strict=True):
        holder = nested[edge[0]].setdefault(edge[1], {}) if len(edge) == 3 else nested[edge[0]]
        holder.setdefault(edge[-1], entry)
    return nested


def flow_graph(problem: Problem, flow: Array, potentials: Array, prices: Array) -> Any:
    networkx, edges = require("networkx", "to_networkx()"), _edges(problem)
    is_simple = len({edge for edge in edges if len(edge) == 2}) == len(edges)
    graph = networkx.DiGraph() if is_simple else networkx.MultiDiGraph()
    for node, potential in enumerate(_entries(problem, potentials)):
        graph.add_node(problem.names.nodes.name(node), potential=potential)
    for edge, amount, price in zip(edges, _entries(problem, flow), prices.tolist(), strict=True):
        graph.add_edge(*edge, flow=amount, price=price)
    return graph
