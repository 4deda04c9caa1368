"""Transport problems meant to hurt the engine: ties, structure, odd masses and odd shapes.

Each takes a generator and a size, and returns the keywords of `solve_transport`.
"""

import numpy as np

from .families import _squared_distances, _transport


def _clouds(rng, n, m):
    return _squared_distances(rng.random((n, 2)), rng.random((m, 2)))


def _with_masses(cost, supply, demand):
    return dict(supply=supply / supply.sum(), demand=demand / demand.sum(), cost=cost)


def _gaps_on_a_line(rng, n):
    return np.abs(rng.random(n)[:, None] - rng.normal(0.7, 0.3, n))


def constant(rng, n):
    return _transport(rng, np.ones((n, n)))


def three_costs(rng, n):
    return _transport(rng, rng.integers(0, 3, (n, n)).astype(float))


def products(rng, n):
    """Machol and Wien's matrix, on which augmenting paths are longest."""
    return _transport(rng, np.outer(np.arange(n), np.arange(n)).astype(float))


def line(rng, n):
    """The optimal tree is one long path."""
    return _transport(rng, _gaps_on_a_line(rng, n) ** 2)


def line_ties(rng, n):
    """Any plan that moves all mass the right way is optimal."""
    return _transport(rng, _gaps_on_a_line(rng, n))


def concave(rng, n):
    return _transport(rng, np.sqrt(_gaps_on_a_line(rng, n)))


def street_grid(rng, n):
    x, y = rng.integers(0, 30, (n, 1, 2)), rng.integers(10, 40, (n, 2))
    return _transport(rng, np.abs(x - y).sum(2).astype(float))


def tolls(rng, n):
    """Noise under large charges by row and by column."""
    return _transport(rng, rng.random((n, n)) + 50 * rng.random((n, 1)) + 50 * rng.random(n))


def wild_costs(rng, n):
    """With a much heavier tail than this, POT's answer is not the optimum."""
    return _transport(rng, rng.lognormal(0, 2, (n, n)))


def islands(rng, n):
    """Tight clusters whose supplies and demands do not match."""
    centres = 100 * rng.random((12, 2))
    x, y = (
        centres[rng.choice(12, n, p=rng.dirichlet(np.ones(12)))] + rng.normal(size=(n, 2))
        for _ in range(2)
    )
    return _transport(rng, _squared_distances(x, y))


def near_copies(rng, n):
    x = rng.random((n, 3))
    cost = _squared_distances(x, rng.permutation(x + rng.normal(0, 0.01, x.shape)))
    return _with_masses(cost, np.ones(n), np.ones(n))


def big_m(rng, n):
    """Nine routes in ten are priced out."""
    return _transport(rng, np.where(rng.random((n, n)) < 0.9, 1e6, _clouds(rng, n, n)))


def skewed_masses(rng, n):
    return _with_masses(_clouds(rng, n, n), *rng.lognormal(0, 3, (2, n)))


def zero_masses(rng, n):
    return _with_masses(_clouds(rng, n, n), *rng.random((2, n)) * (rng.random((2, n)) < 0.5))


def tall(rng, n):
    return _transport(rng, _clouds(rng, 5 * n + 1, n // 10 + 1))


def wide(rng, n):
    return _transport(rng, rng.random((n // 3 + 1, 3 * n + 1)))


ALL = [
    *(constant, three_costs, products, line, line_ties, concave, street_grid, tolls, wild_costs),
    *(islands, near_copies, big_m, skewed_masses, zero_masses, tall, wide),
]
