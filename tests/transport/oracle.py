"""Transport as a linear program for HiGHS."""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog


def highs_optimum(supply, demand, cost, capacity=None, lower=None, maximize=False, **_):
    """The optimum with a dense `cost`, or None if there is no plan."""
    supply, demand, cost = (np.asarray(a, dtype=float) for a in (supply, demand, cost))
    (n, m), allowed = cost.shape, np.isfinite(cost)
    high = np.where(allowed, np.asarray(np.inf if capacity is None else capacity, dtype=float), 0)
    low = np.asarray(0 if lower is None else lower, dtype=float)
    low = np.where(allowed, low, 0) if low.ndim == 0 else low
    if (low > high).any():
        return None
    if n * m == 0:
        return 0.0
    rows, columns = sparse.kron(sparse.eye(n), np.ones(m)), sparse.kron(np.ones(n), sparse.eye(m))
    sides = [(rows, supply), (columns, demand)]
    full, spare = sides if supply.sum() < demand.sum() else sides[::-1]
    sign = -1 if maximize else 1
    result = linprog(
        sign * np.where(allowed, cost, 0).ravel(), *spare, *full, np.c_[low.ravel(), high.ravel()]
    )
    assert result.status in (0, 2), result.message
    return sign * result.fun if result.status == 0 else None
