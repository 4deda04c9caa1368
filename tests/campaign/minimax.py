"""One small, nasty minimax problem."""

import math
from fractions import Fraction

import numpy as np

import hitchcock as hk


def whole_margins(rng, n, m):
    """With zeros, ties, near ties and tight δ_k, in no order."""
    kind = rng.integers(4)
    if kind == 0:
        table = rng.integers(0, 4, (n, m)) * (rng.random((n, m)) < rng.random())
    elif kind == 1:
        table = 1000 + rng.integers(0, 3, (n, m))
    elif kind == 2:
        table = (rng.pareto(0.8, (n, 1)) * rng.pareto(0.8, m)).clip(0, 1e9).astype(int)
    else:
        steps = np.arange(m) < rng.integers(0, m + 1, (n, 1))
        table = steps * rng.integers(1, 1000) + (rng.random((n, m)) < 0.05)
    return table.sum(axis=1), rng.permutation(table.sum(axis=0))


def value_by_every_pair(supply, demand):
    """The largest (A_k + B_l − S) / (k·l), for whole margins of moderate size."""
    a, b = (np.sort(margin)[::-1].cumsum() for margin in (supply, demand))
    masses = a[:, None] + b - a[-1]
    cells = np.outer(np.arange(len(a)) + 1, np.arange(len(b)) + 1)
    near_best = masses / cells >= (masses / cells).max() * (1 - 1e-9)
    return max(map(Fraction, masses[near_best].tolist(), cells[near_best].tolist()))


def linear_program(supply, demand):
    """The margin equations, and cells ≤ c with c as the last variable, for `linprog`."""
    n, m = len(supply), len(demand)
    sums = np.vstack([np.kron(np.eye(n), np.ones(m)), np.kron(np.ones(n), np.eye(m))])
    return dict(
        A_eq=np.c_[sums, np.zeros(n + m)],
        b_eq=np.r_[supply, demand].astype(float),
        A_ub=np.c_[np.eye(n * m), -np.ones(n * m)],
        b_ub=np.zeros(n * m),
    )


def highs_value(supply, demand):
    from scipy.optimize import linprog

    cost = np.r_[np.zeros(len(supply) * len(demand)), 1]
    return linprog(cost, **linear_program(supply, demand)).fun


def trial(rng, backend, against_peer):
    n, m = rng.integers(1, 60 if rng.random() < 0.05 else 8, size=2)
    supply, demand = whole_margins(rng, n, m)
    value = value_by_every_pair(supply, demand)
    kind = rng.choice(["float", "mixed", "rational", "integer"])
    if kind == "float":
        unit = 10.0 ** rng.uniform(-200, 200)
        plan = hk.minimax_plan(supply * unit, demand * unit, backend=backend)
        assert math.isclose(plan.value, value * unit, rel_tol=1e-12)
    elif kind == "mixed":
        table = 10.0 ** (rng.uniform(-60, 60, (n, 1)).round(-1) + rng.uniform(-60, 60, m).round(-1))
        plan = hk.minimax_plan(table.sum(axis=1), table.sum(axis=0), backend=backend)
        assert np.allclose(plan @ np.ones(m), table.sum(axis=1), rtol=1e-12, atol=0)
        assert np.allclose(np.ones(n) @ plan, table.sum(axis=0), rtol=1e-12, atol=0)
    elif kind == "rational":
        unit = Fraction(1, int(rng.integers(1, 30)))
        plan = hk.minimax_plan(supply * unit, demand * unit, backend=backend)
        assert plan.value == value * unit
    else:
        plan = hk.minimax_plan(supply, demand, integer=True, backend=backend)
        assert plan.value == math.ceil(value)
    assert plan.verify(), plan.verify()
    assert len(plan.blocks) <= n + m - 1
    if not against_peer:
        return
    assert hk.minimax_value(supply, demand, exact=True, backend=backend) == value
    truth = hk.minimax_plan(supply, demand, exact=True, method="mironov", backend="python")
    if kind == "integer":
        assert (abs(plan.to_dense() - truth.to_dense()) < 1).all()
    elif kind == "rational":
        assert (plan.to_dense() == truth.to_dense() * unit).all()
    elif kind == "float":
        error = abs(plan.to_dense() / unit - truth.to_dense().astype(float))
        assert error.max() <= 1e-12 * supply.sum()
    if n * m <= 64:
        assert math.isclose(highs_value(supply, demand), value, rel_tol=1e-7)
