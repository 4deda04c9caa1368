"""Move one cloud of points onto another at least cost, without a cost matrix."""

import numpy as np

import hitchcock as hk

rng = np.random.default_rng(0)
before, after = rng.normal(size=(2000, 2)), rng.normal(size=(2000, 2)) + np.array([3, 4])
weights = np.full(2000, 1 / 2000)

solution = hk.solve_transport(weights, weights, hk.Distances(before, after))
print(f"The Wasserstein distance is {solution.objective**0.5:.3f}, and the means are 5 apart.")
print(solution.verify())
