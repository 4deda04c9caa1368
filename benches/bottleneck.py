"""`solve_bottleneck` beside bisection over SciPy's maximum flow."""

from functools import partial

import numpy as np

import hitchcock as hk

from . import families
from .harness import Race


def by_maximum_flow(problem):
    """The least time alone: unlike ours, it does not go on to spare the slowest routes."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_flow

    supply, demand, time = problem["supply"], problem["demand"], problem["time"]
    n, m = time.shape
    source, sink = n + m, n + m + 1

    def is_enough(limit):
        rows, columns = np.nonzero(time <= limit)
        heads = np.concatenate([n + columns, np.full(m, sink), np.arange(n)])
        capacity = np.concatenate([supply[rows], demand, supply])
        counts = np.concatenate([[0], np.bincount(rows, minlength=n), np.ones(m), [n, 0]])
        arrays = (array.astype(np.int32) for array in (capacity, heads, counts.cumsum()))
        graph = csr_array(tuple(arrays), shape=(sink + 1, sink + 1))
        return maximum_flow(graph, source, sink).flow_value == supply.sum()

    times = np.unique(time)
    low, high = 0, len(times) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if is_enough(times[middle]) else (middle + 1, high)
    return times[low]


def ours(problem, threads):
    return hk.solve_bottleneck(**problem, threads=threads).objective


ROWS = [
    Race(
        f"{family} 2000",
        partial(families.deliveries, n=2000, family=family),
        ours,
        {"bisection over SciPy's maximum flow": by_maximum_flow},
        target=5,
        tolerance=0,
    )
    for family in ("random", "plane", "shifted")
]
