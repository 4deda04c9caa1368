"""`solve_generalized` beside HiGHS, its growth, and Trius' method on the two backends."""

import statistics
from functools import partial

import numpy as np

import hitchcock as hk

from . import families
from .harness import Figure, Race, Seconds, extra_bytes, timed

#: For each family, the usual shape and one of ten times the cells.
SHAPES = {"machines": [(200, 2000), (632, 6325)], "lossy": [(500, 1000), (1581, 3162)]}


def highs(problem):
    """The better of its two methods. Building the constraint matrices is not timed."""
    from scipy import optimize, sparse

    n, m = problem["cost"].shape
    cells = np.arange(n * m)
    spending = sparse.csr_array((problem["usage"].ravel(), (cells // m, cells)))
    delivery = sparse.csr_array((np.ones(n * m), (cells % m, cells)))
    arrays = problem["cost"].ravel(), spending, problem["supply"], delivery, problem["demand"]
    solve = partial(optimize.linprog, *arrays, bounds=(0, problem.get("capacity")))
    best = timed(partial(solve, method="highs-ipm"))
    # The dual simplex can take minutes, so it is stopped once it has lost.
    rival = timed(partial(solve, method="highs-ds", options={"time_limit": best.seconds}))
    if rival.answer.success and rival.seconds < best.seconds:
        best = rival
    return Seconds(best.answer.fun, best.seconds)


def ours(problem, threads, **options):
    return hk.solve_generalized(**problem, threads=threads, **options).objective


def instance(family, shape):
    return lambda rng: getattr(families, family)(rng, *shape)


def far_apart(rng):
    """The cheapest cells are not the optimal ones."""
    problem = families.shifted(rng, 300)
    return dict(problem, supply=1.1 * problem["supply"], usage=rng.uniform(1, 1.3, (300, 300)))


def narrow_routes(rng):
    """Each destination needs about ten routes."""
    return dict(families.lossy(rng, 200, 400), supply=np.full(200, 2.3), capacity=0.1)


def time_growth(family):
    def seconds(shape):
        problems = (instance(family, shape)(np.random.default_rng(seed)) for seed in range(3))
        return statistics.median(timed(ours, problem, 2).seconds for problem in problems)

    usual, large = map(seconds, SHAPES[family])
    return large / usual


def memory(family, shape):
    setup = f"problem = families.{family}(rng, *{shape})"
    return extra_bytes(setup, "hk.solve_generalized(**problem)") / 1e6


def _named(family, shape):
    return f"{family} {shape[0]:,} × {shape[1]:,}"


HIGHS = {"HiGHS": highs}

ROWS = [
    *(
        Race(_named(family, usual), instance(family, usual), ours, HIGHS, target=10)
        for family, (usual, _) in SHAPES.items()
    ),
    Race("far apart 300 × 300", far_apart, ours, HIGHS, most_seeds=1),
    Race("narrow routes 200 × 400", narrow_routes, ours, HIGHS, most_seeds=1),
    *(
        Figure(f"{family}: time at ten times the cells", partial(time_growth, family), "times")
        for family in SHAPES
    ),
    *(
        Figure(f"{_named(family, shape)}: extra memory", partial(memory, family, shape), "MB")
        for family, shapes in SHAPES.items()
        for shape in shapes
    ),
    *(
        Race(
            f"Trius' method, {_named(family, shape)}",
            instance(family, shape),
            partial(ours, method="trius", backend="rust"),
            {"the Python backend": partial(ours, threads=1, backend="python")},
            target=30,
        )
        for family, shape in [("machines", (20, 200)), ("lossy", (100, 200))]
    ),
]
