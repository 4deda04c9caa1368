"""`minimax_plan` beside a sort, and `minimax_value` beside a linear program."""

from functools import partial

import numpy as np

import hitchcock as hk

from . import families
from .harness import Figure, Race, extra_bytes, timed

MILLION = 10**6


def plan_value(margins, threads=1, **options):
    return hk.minimax_plan(**margins, threads=threads, **options).value


def sort_both(margins):
    for margin in margins.values():
        np.argsort(margin)


def by_highs(margins):
    """By the interior point method: the dual simplex is several times slower here."""
    from scipy import sparse
    from scipy.optimize import linprog

    n, m = len(margins["supply"]), len(margins["demand"])
    sums = [
        sparse.kron(sparse.eye(n), np.ones((1, m))),
        sparse.kron(np.ones((1, n)), sparse.eye(m)),
    ]
    return linprog(
        np.r_[np.zeros(n * m), 1],
        A_ub=sparse.hstack([sparse.eye(n * m), -np.ones((n * m, 1))]),
        b_ub=np.zeros(n * m),
        A_eq=sparse.hstack([sparse.vstack(sums), np.zeros((n + m, 1))]),
        b_eq=np.r_[margins["supply"], margins["demand"]],
        method="highs-ipm",
    ).fun


def nearly_tight(rng):
    """Every δ_k is 0 but for rounding, so that no span of rows can be ruled out."""
    return {side: rng.permutation(MILLION) / 10 for side in ("supply", "demand")}


def bytes_a_line(shape):
    setup = f"margins = families.margins(rng, {MILLION}, {shape!r})"
    return extra_bytes(setup, "hk.minimax_plan(**margins)") / (2 * MILLION)


def growth(shape):
    small, large = (families.margins(np.random.default_rng(0), n, shape) for n in (10**5, MILLION))
    return timed(plan_value, large, None).seconds / timed(plan_value, small, None).seconds


def integer_seconds(shape):
    margins = families.whole_margins(np.random.default_rng(0), 2000, shape, mean=10**6)
    return timed(partial(hk.minimax_plan, integer=True), *margins).seconds


def worst(measure):
    return lambda: max(map(measure, families.MARGIN_SHAPES))


INSTANCES = {
    name: partial(families.margins, n=MILLION, shape=name) for name in families.MARGIN_SHAPES
}

ROWS = [
    *(
        Race(f"plan, {name} 10^6", instance, plan_value, {"np.argsort": sort_both}, target=1 / 15)
        for name, instance in (INSTANCES | {"nearly tight": nearly_tight}).items()
    ),
    Race(
        "value, uniform 200",
        partial(families.margins, n=200, shape="uniform"),
        lambda margins, threads: hk.minimax_value(**margins, threads=threads),
        {"HiGHS": by_highs},
        target=100_000,
        most_seeds=1,
    ),
    Race(
        "the paper's search, lognormal 1000",
        partial(families.margins, n=1000, shape="lognormal"),
        partial(plan_value, method="mironov", backend="rust"),
        {"the Python backend": partial(plan_value, method="mironov", backend="python")},
        target=30,
    ),
    Figure("plan at 10^6, memory on the worst shape", worst(bytes_a_line), "bytes a line", 300),
    Figure("plan from 10^5 to 10^6, growth on the worst shape", worst(growth), "times", 15),
    Figure("integer plan at 2000, on the worst shape", worst(integer_seconds), "s"),
]
