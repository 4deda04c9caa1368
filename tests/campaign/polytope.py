"""Small degenerate polytopes, against the tables that brute force finds in them."""

from fractions import Fraction

import numpy as np

import hitchcock as hk
from tests.polytope.oracles import affine_dimension, all_tables, as_set, extreme, margin_matrix

UNITS = [10**20, Fraction(1, 3), 0.1]


def degenerate_problem(rng, most_lines=4):
    """Integer margins and matrices of bounds, which now and then leave no plan."""
    shape = rng.integers(1, most_lines + 1, (2, 2)).max(axis=0)
    table = rng.multinomial(rng.integers(4, 10), np.full(shape.prod(), 1 / shape.prod()))
    table = table.reshape(shape)
    capacity = table + np.array([0, 1, 1, 2, np.inf])[rng.integers(5, size=shape)]
    if rng.random() < 0.3:
        capacity[:] = table.max() if rng.random() < 0.5 else np.inf
    lower = np.minimum(table, rng.random(shape) < rng.integers(2) * 0.2)
    supply, demand = table.sum(axis=1), table.sum(axis=0)
    if rng.random() < 0.2:
        supply, demand = rng.permutation(supply), rng.permutation(demand)
    return supply, demand, capacity, lower


def in_unit(amounts, unit):
    if isinstance(unit, float):
        return amounts / round(1 / unit)
    return np.frompyfunc(lambda x: x if x == np.inf else int(x) * unit, 1, 1)(amounts)


def trial(rng, backend, against_peer):
    problem = _, _, capacity, lower = degenerate_problem(rng)
    polytope = hk.Polytope(*problem, backend=backend)
    tables = all_tables(*problem)
    vertices = extreme(tables, capacity, lower)
    assert as_set(polytope.vertex_array()) == vertices
    assert polytope.dimension == affine_dimension(vertices)
    if against_peer:
        compare_with_highs(rng, problem, vertices)
    if not tables:
        assert polytope.violated_cut.verify()
        return

    question = rng.integers(5)
    if question == 0:
        assert as_set(polytope.tables()) == tables
    elif question == 1:
        assert polytope.count_tables() == len(tables)
    elif question == 2 and lower.size <= (12 if backend == "rust" else 9):
        assert as_set(polytope.vertices(method="riives")) == vertices
    elif question == 3:
        table = sorted(tables)[rng.integers(len(tables))]
        point, method = np.reshape(table, lower.shape), ["auto", "riives"][rng.integers(2)]
        assert polytope.is_vertex(point, method=method) == (table in vertices)
        assert point in polytope and point + 1 not in polytope
    else:
        unit = UNITS[rng.integers(len(UNITS))]
        scaled = hk.Polytope(*(in_unit(x, unit) for x in problem), backend=backend)
        assert as_set(scaled.vertices()) == as_set(in_unit(np.array(list(vertices)), unit))


def compare_with_highs(rng, problem, vertices):
    from scipy.optimize import linprog

    supply, demand, capacity, lower = problem
    cost = rng.normal(size=lower.size)
    equations = dict(A_eq=margin_matrix(*lower.shape), b_eq=np.r_[supply, demand])
    peer = linprog(cost, **equations, bounds=np.c_[lower.ravel(), capacity.ravel()])
    assert peer.success == bool(vertices)
    assert not vertices or tuple(np.rint(peer.x)) in vertices
