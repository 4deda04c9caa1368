"""Flows against LEMON, OR-Tools and HiGHS."""

import os
from functools import partial
from pathlib import Path

import numpy as np

import hitchcock as hk

from . import families
from .harness import Race, Seconds, timed

DATA = Path(os.environ.get("HITCHCOCK_DATA", Path(__file__).parents[2] / "shared" / "data"))


def linear_programme(problem):
    """The arguments of SciPy's `linprog` for those of `solve_flow`."""
    from scipy import sparse

    supply = np.atleast_2d(problem["supply"]).astype(float)
    (commodities, nodes), arcs = supply.shape, len(problem["tails"])

    def given(name, default, shape):
        value = problem.get(name)
        return np.broadcast_to(np.asarray(default if value is None else value, float), shape)

    cost, lower = (given(name, 0, (commodities, arcs)).ravel() for name in ("cost", "lower"))
    capacity = given("capacity", np.inf, arcs)
    # A shared capacity also bounds each commodity, and HiGHS is much faster for being told so.
    bounds_each = commodities == 1 or (lower >= 0).all()
    upper = np.where(np.isinf(cost), 0, np.tile(capacity, commodities) if bounds_each else np.inf)
    ends = np.r_[problem["tails"], problem["heads"]], np.tile(np.arange(arcs), 2)
    incidence = sparse.csr_array((np.repeat([1.0, -1.0], arcs), ends), shape=(nodes, arcs))
    rows = [sparse.csr_array((0, cost.size))]
    limits = [np.zeros(0)]
    if commodities > 1:
        rows.append(sparse.hstack([sparse.eye_array(arcs)] * commodities))
        limits.append(capacity)
    if (weights := problem.get("side_matrix")) is not None:
        weights = weights[:, None] if weights.ndim == 2 else weights
        weights = np.broadcast_to(weights, (len(weights), commodities, arcs))
        sides = sparse.csr_array(weights.reshape(len(weights), -1).astype(float))
        rows += [sides, -sides]
        limits.append(given("side_upper", np.inf, len(weights)))
        limits.append(-given("side_lower", -np.inf, len(weights)))
    limits = np.concatenate(limits)
    return {
        "c": np.where(np.isinf(cost), 0, cost),
        "A_ub": sparse.vstack(rows, format="csr")[np.isfinite(limits)],
        "b_ub": limits[np.isfinite(limits)],
        "A_eq": sparse.block_diag([incidence] * commodities, format="csr"),
        "b_eq": supply.ravel(),
        "bounds": np.c_[lower, upper],
    }


def merged_by_origin(problem):
    """Spares HiGHS the commodities that Hitchcock merges: those of one cost and one source."""
    supply = np.atleast_2d(problem["supply"])
    if np.ndim(problem["cost"]) > 1 or ((supply > 0).sum(axis=1) != 1).any():
        return problem
    origins = supply.argmax(axis=1)
    return {**problem, "supply": [supply[origins == o].sum(axis=0) for o in np.unique(origins)]}


def highs(method, problem):
    """Only the solve is timed. Presolve is off, since on these problems it mostly costs time.

    A method that is cut short counts with the time that it had, which can only flatter it.
    """
    from scipy.optimize import linprog

    programme = linear_programme(merged_by_origin(problem))
    options = {"presolve": False, "time_limit": 5}
    result = timed(partial(linprog, **programme, method=method, options=options))
    return Seconds(result.answer.fun if result.answer.success else None, result.seconds)


def lemon(problem):
    from pylmcf import pylmcf_cpp

    arrays = (problem[name] for name in ("supply", "tails", "heads", "capacity", "cost"))
    return int(pylmcf_cpp.lmcf(*arrays) @ problem["cost"])


def or_tools(problem):
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    solver = SimpleMinCostFlow()
    arcs = (problem[name] for name in ("tails", "heads", "capacity", "cost"))
    solver.add_arcs_with_capacity_and_unit_cost(*arcs)
    solver.set_nodes_supplies(np.arange(len(problem["supply"])), problem["supply"])
    assert solver.solve() == solver.OPTIMAL
    return solver.optimal_cost()


def grid(rng, side):
    """Streets both ways between neighbours: long paths, unlike those of `families.network`."""
    nodes = np.arange(side * side).reshape(side, side)
    near, far = (
        np.r_[nodes[:-1].ravel(), nodes[:, :-1].ravel()],
        np.r_[nodes[1:].ravel(), nodes[:, 1:].ravel()],
    )
    amounts, ends = rng.integers(1, 300, side), rng.permutation(nodes.size)
    supply = np.zeros(nodes.size, dtype=np.int64)
    supply[ends[:side]], supply[ends[side : 2 * side]] = amounts, -amounts
    cost, capacity = rng.integers(1, 10_000, 2 * len(near)), rng.integers(300, 1000, 2 * len(near))
    tails, heads = np.r_[near, far], np.r_[far, near]
    return {"tails": tails, "heads": heads, "supply": supply, "cost": cost, "capacity": capacity}


def ours(problem, threads, **options):
    return hk.solve_flow(**problem, threads=threads, **options).objective


def network(nodes, commodities=1, sides=0):
    return partial(families.network, nodes=nodes, commodities=commodities, sides=sides)


def public(name):
    return lambda rng: hk.io.read(DATA / name).arguments()


NETWORK_PEERS = {"LEMON": lemon, "OR-Tools": or_tools}
HIGHS = {"HiGHS simplex": partial(highs, "highs-ds"), "HiGHS barrier": partial(highs, "highs-ipm")}
PILIPCHUK = partial(ours, method="pilipchuk")

ROWS = [
    Race("network, 2^14 nodes", network(2**14), ours, NETWORK_PEERS, 1.2),
    Race("network, 2^17 nodes", network(2**17), ours, NETWORK_PEERS, 1.2),
    Race("grid, 256 × 256 nodes", partial(grid, side=256), ours, NETWORK_PEERS),
    Race(
        "network, 4096 nodes, 2 commodities, 5 side constraints",
        network(4096, 2, 5),
        ours,
        HIGHS,
        5,
    ),
    Race("network, 1024 nodes, 8 commodities", network(1024, 8), ours, HIGHS, 3),
    Race(
        "Pilipchuk's method, 256 nodes, 2 commodities, 5 side constraints",
        network(256, 2, 5),
        PILIPCHUK,
        {"Python backend": partial(PILIPCHUK, threads=1, backend="python")},
        30,
    ),
    *(
        Race(name, public(name), ours, HIGHS, 1, most_seeds=1)
        for name in ["netgen_1.min", "grid1", "planar30", "planar100"]
        if DATA.is_dir()
    ),
]
