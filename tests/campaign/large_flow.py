"""Flow problems large enough for corridors and for estimated side prices."""

import numpy as np

from benches import families
from benches.flow import grid

from .flow import agree, highs_outcome, outcome


def make_single(rng):
    if rng.random() < 0.3:
        problem = grid(rng, rng.integers(39, 50))
    else:
        problem = families.network(rng, rng.integers(1500, 3000), degree=rng.choice([2, 4, 14]))
    return _roughened(rng, problem)


def make_coupled(rng):
    nodes, commodities, sides = rng.integers(128, 200), rng.integers(1, 4), rng.integers(1, 7)
    problem = families.network(rng, nodes, commodities, sides, degree=rng.choice([3, 8]))
    weights, budget = problem["side_matrix"], problem["side_upper"]
    if rng.random() < 0.3:
        weights = weights * rng.choice([1, 1, -1], weights.shape)
    upper = budget * rng.choice(
        [0, 0.3, 1, 3, -1, np.inf], sides, p=[0.1, 0.3, 0.3, 0.15, 0.05, 0.1]
    )
    lower = np.where(np.isinf(upper), budget, upper) - rng.choice([0, 99, np.inf], sides)
    problem.update(side_matrix=weights, side_lower=lower, side_upper=upper)
    return _roughened(rng, problem)


def _roughened(rng, problem):
    def some(share, array):
        return rng.random(array.shape) < share

    cost, capacity = problem["cost"], problem["capacity"]
    match rng.integers(8):
        case 0:
            cost = cost % 3
        case 1:
            cost = np.where(some(0.02, cost), -cost, cost)
        case 2:
            cost = cost * rng.lognormal(0, 2, cost.shape) * rng.choice([1e-13, 1, 1e9])
        case 3:
            cost = np.where(some(0.1, cost), rng.choice([np.inf, 1e7]), cost)
    if rng.random() < 0.3:
        capacity = np.where(some(rng.choice([0.3, 1]), capacity), np.inf, capacity)
    elif rng.random() < 0.15:
        capacity = np.minimum(capacity, 600)
    unit = rng.choice([1, 1, 0.1])
    masses = {"supply": problem["supply"], "capacity": capacity}
    return problem | {"cost": cost} | {k: v if unit == 1 else v * unit for k, v in masses.items()}


def agrees_with_highs(problem, ours):
    """HiGHS's tolerances are absolute, so it is given costs of a usual size."""
    unit = np.median(abs(problem["cost"][np.isfinite(problem["cost"])])) / 100 or 1
    theirs = highs_outcome(problem | {"cost": problem["cost"] / unit})
    return agree(ours if isinstance(ours, str) else ours / unit, theirs)


def trial(rng, backend, against_peer):
    problem = make_single(rng) if rng.random() < 0.4 else make_coupled(rng)
    ours = outcome(problem, backend=backend, time_limit=60)
    assert not against_peer or agrees_with_highs(problem, ours), ours
