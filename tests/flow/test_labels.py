"""pandas' labels, and NetworkX's graphs."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import hitchcock as hk


def test_labels_are_matched_by_name_and_come_back():
    arcs = pd.DataFrame(
        {"from": ["Tartu", "Pskov", "Tartu"], "to": ["Pskov", "Minsk", "Minsk"], "km": [1, 1, 5]},
        index=["east", "south", "direct"],
    )
    supply = pd.DataFrame({"Minsk": [-4, -2], "Tartu": [4, 0], "Pskov": [0, 2]}, ["oil", "rye"])
    solution = hk.solve_flow(
        arcs["from"],
        arcs["to"][::-1],
        supply,
        arcs["km"].sort_index(),
        pd.Series({"south": 5, "direct": 9, "east": 9}),
        side_matrix=pd.DataFrame({"direct": [1, 0], "south": [0, 0], "east": [0, 1]}, ["a", "b"]),
        side_upper=pd.Series({"b": 2, "a": 7}),
    )
    assert solution.flow.loc["oil"].to_dict() == {"east": 2, "south": 2, "direct": 2}
    assert solution.side_prices.to_dict() == {"a": 0, "b": -3}
    assert list(solution.node_potentials.columns) == ["Minsk", "Tartu", "Pskov"]
    assert solution.verify()


def test_errors_use_the_names():
    supply = pd.Series({"Tartu": 4, "Minsk": -4})
    with pytest.raises(hk.InfeasibleError, match="node Tartu must send out 4"):
        hk.solve_flow(["Tartu"], ["Minsk"], supply, [1], [3])
    with pytest.raises(hk.InputError, match=r"heads\[0\] is 'Brest', which supply does not name"):
        hk.solve_flow(["Tartu"], ["Brest"], supply, [1])


def test_numbers_that_name_nodes_are_not_positions():
    assert hk.solve_flow([1], [0], pd.Series({1: 2, 0: -2}), [3]).objective == 6
    assert hk.solve_flow([0], [1], pd.Series({"a": 2, "b": -2}), [3]).objective == 6


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])
def test_graphs_agree_with_networkx(kind, backend):
    rng = np.random.default_rng(0)
    graph = kind(nx.grid_2d_graph(4, 4).to_directed())
    graph.add_edge((0, 0), (0, 1))
    for *_, edge in graph.edges(data=True):
        edge.update(weight=int(rng.integers(1, 10**6)), capacity=int(rng.integers(3, 6)))
    del edge["capacity"]
    graph.nodes[0, 0]["demand"], graph.nodes[3, 3]["demand"] = -6, 6
    solution = hk.solve_flow(**hk.from_networkx(graph))
    assert (solution.objective, solution.to_dict()) == nx.network_simplex(graph)
    result = solution.to_networkx()
    assert type(result) is kind
    assert list(result.edges) == list(graph.edges)
    assert [flow for *_, flow in result.edges(data="flow")] == solution.flow.tolist()


def test_a_list_of_attributes_makes_commodities():
    graph = nx.DiGraph([("a", "b", {"weight": 2}), ("b", "a", {"weight": 3})])
    nx.set_node_attributes(graph, {"a": {"oil": -1, "rye": 2}, "b": {"oil": 1, "rye": -2}})
    solution = hk.solve_flow(**hk.from_networkx(graph, demand=["oil", "rye"]))
    assert solution.to_dict() == {"a": {"b": [1, 0]}, "b": {"a": [0, 2]}}
    with pytest.raises(hk.InputError, match="to_directed"):
        hk.from_networkx(graph.to_undirected())


def test_parallel_arcs_without_keys():
    solution = hk.solve_flow([0, 0], [1, 1], [3, -3], [1, 2], [2, 2])
    assert solution.to_dict() == {0: {1: 3}, 1: {}}
    assert list(solution.to_networkx().edges(data="flow")) == [(0, 1, 2), (0, 1, 1)]
