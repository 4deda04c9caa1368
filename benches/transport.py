"""Transport and assignment against POT, SciPy and lap."""

import functools

import numpy as np

import hitchcock as hk

from . import families
from .harness import Figure, Race, extra_bytes, timed


def ours(problem, threads):
    return hk.solve_transport(**problem, threads=threads).objective


def pot(problem):
    import ot

    cost = np.asarray(problem["cost"])
    return ot.emd2(problem["supply"], problem["demand"], cost, numItermax=10**12)


def against_pot(family, *size, target=3, most_seeds=None):
    name = f"{family.__name__} {' × '.join(map(str, size))}"
    return Race(name, lambda rng: family(rng, *size), ours, {"POT": pot}, target, most_seeds)


def scipy_assignment(cost):
    from scipy.optimize import linear_sum_assignment

    return cost[linear_sum_assignment(cost)].sum()


def lap_assignment(cost):
    import lap

    return lap.lapjv(cost)[0]


def pot_assignment(cost):
    return pot(dict(supply=np.ones(len(cost)), demand=np.ones(len(cost)), cost=cost))


def assignment(family):
    peers = {"SciPy": scipy_assignment, "lap": lap_assignment, "POT": pot_assignment}
    if family is families.shifted:  # Augmenting paths take minutes here.
        peers = {"POT": pot_assignment}
    return Race(
        f"assignment {family.__name__} 4000",
        lambda rng: family(rng, 4000)["cost"],
        lambda cost, threads: hk.solve_assignment(cost, threads=threads).objective,
        peers,
        target=5,
    )


def points(rng, n, metric="sqeuclidean"):
    supply, demand = families._margins(rng, n, n)
    return dict(supply=supply, demand=demand, cost=hk.Distances(*rng.random((2, n, 2)), metric))


def pot_on_a_ready_matrix(problem):
    return timed(pot, problem | {"cost": np.asarray(problem["cost"])})


def restart(family):
    def instance(rng):
        problem = family(rng, 4000)
        earlier, demand = hk.solve_transport(**problem), problem["demand"].copy()
        demand[rng.choice(4000, 40, replace=False)] *= np.resize([1.1, 0.9], 40)
        return problem | {"demand": demand / demand.sum(), "start": earlier}

    cold = {"a cold solve": lambda problem: ours(problem | {"start": None}, 2)}
    return Race(f"start= on {family.__name__} 4000", instance, ours, cold, target=3)


def lurie(problem, threads, backend="rust"):
    return hk.solve_transport(**problem, method="lurie", backend=backend).objective


def extra_share_of_matrix():
    setup = "problem = families.plane(rng, 4000)"
    return extra_bytes(setup, "hk.solve_transport(**problem)") / (8 * 4000**2)


def megabytes_for_points(n):
    setup = f"from benches.transport import points; problem = points(rng, {n})"
    return extra_bytes(setup, "assert hk.solve_transport(**problem).verify()") / 1e6


def seconds(family, n):
    problem = family(np.random.default_rng(0), n)
    return timed(ours, problem, 2).seconds


SQUARE = {families.random: 20, families.plane: 6, families.shifted: 10, families.embeddings: 10}

ROWS = [
    *(against_pot(family, 4000, target=target) for family, target in SQUARE.items()),
    against_pot(families.images, 64, target=25),
    against_pot(families.depots, 50, 50_000, target=50),
    *(against_pot(family, 1000) for family in SQUARE),
    against_pot(families.images, 32),
    against_pot(families.random, 30, target=1),
    *(assignment(family) for family in (families.random, families.plane, families.shifted)),
    Race(
        "Distances 10000", lambda rng: points(rng, 10_000), ours, {"POT": pot_on_a_ready_matrix}, 15
    ),
    *(restart(family) for family in (families.random, families.plane)),
    Race(
        "Lur'e's method, plane 100",
        lambda rng: families.plane(rng, 100),
        lurie,
        {"the Python backend": lambda problem: lurie(problem, 1, "python")},
        target=30,
    ),
    Figure("extra memory, plane 4000", extra_share_of_matrix, "of the cost matrix", 0.25),
    Figure("extra memory, Distances 100000", lambda: megabytes_for_points(100_000), "MB", 1000),
    *(
        Figure(f"time, {family.__name__} {n}", functools.partial(seconds, family, n), "s")
        for family, sizes in [(families.plane, (2000, 8000)), (points, (1000, 30_000, 100_000))]
        for n in sizes
    ),
]
