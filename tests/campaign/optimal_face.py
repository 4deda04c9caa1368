"""Small transport problems full of ties, whose optimal plans are picked out of all their tables."""

from fractions import Fraction

import numpy as np

import hitchcock as hk
from tests.campaign.polytope import degenerate_problem
from tests.polytope.oracles import all_tables, as_set, extreme

MASS_UNITS = [1, 1, 0.1, 1 / 7, np.pi * 1e-15, np.e * 1e15, Fraction(1, 3)]
COST_UNITS = [1, 0.1, 1e-13, np.pi]


def times(amounts, unit):
    if not isinstance(unit, Fraction):
        return amounts * unit
    return np.frompyfunc(lambda x: x if x == np.inf else int(x) * unit, 1, 1)(amounts)


def trial(rng, backend, against_peer):
    """Brute force is the peer, and is cheap enough for every trial."""
    problem = supply, demand, capacity, lower = degenerate_problem(rng)
    cost, maximize = rng.integers(-1, 2, lower.shape) * rng.integers(1, 3), rng.random() < 0.3
    # Without its last line the problem has unequal totals, and that line takes what is left over.
    shown = [np.s_[:, :], np.s_[:-1, :], np.s_[:, :-1]][rng.integers(3)]
    hidden = np.ones(lower.shape, dtype=bool)
    hidden[shown] = False
    cost[hidden], capacity[hidden], lower[hidden] = 0, np.inf, 0
    if not (tables := all_tables(*problem)):
        return
    values = {table: cost.ravel() @ table for table in tables}
    best = (max if maximize else min)(values.values())
    plans = {table for table in tables if values[table] == best}
    vertices = np.reshape(list(extreme(plans, capacity, lower)), (-1, *lower.shape))[(..., *shown)]

    unit = MASS_UNITS[rng.integers(len(MASS_UNITS))]
    cost_unit = 1 if isinstance(unit, Fraction) else rng.choice(COST_UNITS)
    solution = hk.solve_transport(
        times(supply[shown[0]], unit),
        times(demand[shown[1]], unit),
        cost[shown] if cost_unit == 1 else cost[shown] * cost_unit,
        capacity=times(capacity[shown], unit),
        lower=times(lower[shown], unit),
        unbalanced=True,
        maximize=maximize,
        backend=backend,
    )
    face = solution.optimal_face(backend=backend)
    found = (face.vertex_array() / unit).astype(float)
    assert as_set(np.round(found, 9) + 0) == as_set(vertices)
    assert solution.is_unique(backend=backend) == (len(plans) == 1)
    assert face.contains(solution.plan)
    assert unit != 1 or face.count_tables() == len(plans)
