"""Small degenerate polytopes, on which the listings, the counts and the tests must all agree."""

from fractions import Fraction

import numpy as np

import hitchcock as hk
from tests.polytope.oracles import affine_dimension, all_tables, as_set, extreme, margin_matrix

UNITS = [1, 1, 1, 10**20, Fraction(1, 3), 0.1]


def degenerate_problem(rng, most_lines=4):
    """Integer margins and matrices of bounds, which now and then leave no plan."""
    shape = rng.integers(1, most_lines + 1, (2, 2)).max(axis=0)
    table = rng.integers(0, rng.choice([2, 3, 4]), shape) * (rng.random(shape) < 2.5 / max(shape))
    capacity = table + rng.choice([0, 1, 1, 2, np.inf], shape)
    if rng.random() < 0.3:
        capacity[:] = rng.choice([max(table.max(), 1), np.inf])
    lower = rng.integers(0, table + 1) * (rng.random(shape) < rng.choice([0, 0.3]))
    supply, demand = table.sum(axis=1), table.sum(axis=0)
    if rng.random() < 0.2:
        supply, demand = rng.permutation(supply), rng.permutation(demand)
    return supply, demand, capacity, lower


def in_unit(amounts, unit):
    if isinstance(unit, float):
        return np.round(amounts * unit, 1)
    return np.frompyfunc(lambda x: x if x == np.inf else int(x) * unit, 1, 1)(amounts)


def trial(rng, backend, against_peer):
    problem = supply, demand, capacity, lower = degenerate_problem(rng)
    polytope = hk.Polytope(*problem, backend=backend)
    tables, vertices = as_set(polytope.tables()), as_set(polytope.vertex_array())
    assert polytope.count_tables() == len(tables)
    assert vertices == extreme(tables, capacity, lower)
    assert polytope.dimension == affine_dimension(vertices)
    if against_peer:
        assert tables == all_tables(*problem)
        compare_with_highs(rng, problem, vertices)
    if not tables:
        assert polytope.violated_cut.verify()
        return

    unit = UNITS[rng.integers(len(UNITS))]
    method = "riives" if lower.size <= (12 if backend == "rust" else 9) else "auto"
    scaled = hk.Polytope(*(in_unit(x, unit) for x in problem), method=method, backend=backend)
    assert as_set(scaled.vertices()) == as_set(in_unit(np.array(list(vertices)), unit))
    table = sorted(tables)[rng.integers(len(tables))]
    point = np.reshape(table, lower.shape)
    assert (point.sum(axis=1) == supply).all() and (point.sum(axis=0) == demand).all()
    assert ((lower <= point) & (point <= capacity)).all()
    assert scaled.contains(in_unit(point, unit))
    assert (
        polytope.is_vertex(point) == scaled.is_vertex(in_unit(point, unit)) == (table in vertices)
    )


def compare_with_highs(rng, problem, vertices):
    from scipy.optimize import linprog

    supply, demand, capacity, lower = problem
    cost = rng.normal(size=lower.size)
    equations = dict(A_eq=margin_matrix(*lower.shape), b_eq=np.r_[supply, demand])
    peer = linprog(cost, **equations, bounds=np.c_[lower.ravel(), capacity.ravel()])
    assert peer.success == bool(vertices)
    assert not vertices or tuple(np.rint(peer.x)) in vertices
