"""Small, nasty flow problems: loops, parallel arcs, loose parts, ties and dependent constraints."""

import math

import numpy as np

import hitchcock as hk
from benches.flow import linear_programme


def make_problem(rng, most_nodes=7):
    """Built round a hidden flow, which the bounds fit tightly and now and then miss."""
    nodes, commodities = rng.integers(1, most_nodes + 1), rng.choice([1, 1, 2, 2, 3, 5])
    arcs = rng.integers(1, 4 * nodes + 2)
    tails, heads = rng.integers(0, nodes, (2, arcs))
    shape, unit = (commodities, arcs), rng.choice([1, 1, 0.1, 0.25, math.pi])
    hidden = rng.integers(0, 5, shape) * (rng.random(shape) < rng.choice([0.2, 0.6]))
    if rng.random() < 0.25:
        hidden = _paths_from_few_hubs(rng, tails, heads, commodities)
    supply = np.zeros((commodities, nodes), dtype=np.int64)
    np.add.at(supply.T, tails, hidden.T)
    np.add.at(supply.T, heads, -hidden.T)
    capacity = hidden.sum(axis=0) + rng.choice([0, 0, 1, 3], arcs) - _misses(rng, arcs)
    masses = {"supply": supply}
    if rng.random() < 0.9:
        masses["capacity"] = np.where(rng.random(arcs) < 0.25, np.inf, capacity.clip(0))
    if rng.random() < 0.25:
        masses["lower"] = (hidden - rng.integers(0, 3, shape)) * (rng.random(shape) < 0.4)
    problem = {name: mass if unit == 1 else mass * unit for name, mass in masses.items()}
    problem.update(tails=tails, heads=heads, cost=_costs(rng, hidden, masses.get("lower", 0)))
    if rng.random() < 0.55:
        problem.update(_sides(rng, hidden * unit))
    if commodities == 1 and rng.random() < 0.8:
        problem.update({name: problem[name][0] for name in ("supply", "lower") if name in problem})
    return problem


def _misses(rng, count):
    return rng.integers(0, 3, count) * (rng.random() < 0.15)


def _paths_from_few_hubs(rng, tails, heads, commodities):
    tails, heads = (tails, heads) if rng.random() < 0.5 else (heads, tails)
    hidden = np.zeros((commodities, len(tails)), dtype=np.int64)
    for row in hidden:
        node, amount = rng.choice(tails[:2]), rng.integers(1, 5)
        for _ in range(rng.integers(1, 4)):
            if len(onward := np.flatnonzero(tails == node)):
                arc = rng.choice(onward)
                row[arc] += amount
                node = heads[arc]
    return hidden


def _costs(rng, hidden, lower):
    shape = hidden.shape if rng.random() < 0.5 else hidden.shape[1:]
    cost = rng.integers(rng.choice([0, 0, -2]), rng.choice([1, 3, 20]), shape)
    if rng.random() < 0.3:
        cost = cost + rng.random(shape)
    elif rng.random() < 0.2:
        cost = cost * 0.1
    if rng.random() < 0.15:
        is_free = ~np.atleast_2d(lower).any(axis=0)
        cost = np.where((rng.random(shape) < 0.15) & is_free, np.inf, cost)
    return cost


def _sides(rng, hidden):
    count = rng.integers(1, 5)
    shape = (count, *hidden.shape) if rng.random() < 0.7 else (count, hidden.shape[1])
    weights = rng.integers(-3, 4, shape) * (rng.random(shape) < rng.choice([0.3, 0.9]))
    if rng.random() < 0.3:
        weights = weights * rng.uniform(0.5, 2, shape)
    if count > 1 and rng.random() < 0.4:
        weights[-1] = 2 * weights[0] - weights[-2]
    sums = (weights.reshape(count, -1, hidden.shape[1]) * hidden).sum(axis=(1, 2))
    sums = sums + _misses(rng, count)
    below, above = rng.choice([0, 0, 0, 2, np.inf], (2, count))
    return {"side_matrix": weights, "side_lower": sums - below, "side_upper": sums + above}


def outcome(problem, **options):
    """The objective, "infeasible" or "unbounded", once its certificate has been checked."""
    try:
        solution = hk.solve_flow(**problem, **options)
    except hk.InfeasibleError as error:
        assert error.certificate.verify(), error
        return "infeasible"
    except hk.UnboundedError as error:
        check_endless(problem, error)
        return "unbounded"
    assert solution.status == "optimal"
    assert solution.verify(), solution.verify()
    return solution.objective


def check_endless(problem, error):
    cycle, direction = error.cycle, np.atleast_2d(error.direction).astype(float)
    assert list(problem["heads"][cycle]) == list(np.roll(problem["tails"][cycle], -1))
    costs = np.broadcast_to(problem["cost"], direction.shape)
    assert any(
        (y[cycle] > 0).all() and c[cycle].sum() < 0 for y, c in zip(direction, costs, strict=True)
    )
    programme, ray = linear_programme(problem), direction.ravel() / direction.max()
    assert programme["c"] @ ray < 0
    assert np.allclose(programme["A_eq"] @ ray, 0)
    assert (programme["A_ub"] @ ray <= 1e-9).all()
    assert (ray >= 0).all()
    assert not ray[np.isfinite(programme["bounds"][:, 1])].any()


def highs_outcome(problem):
    from scipy.optimize import linprog

    programme = linear_programme(problem)
    result = linprog(**programme)
    if result.status == 0:
        return result.fun
    # HiGHS does not always tell the two failures apart.
    is_feasible = linprog(**{**programme, "c": 0 * programme["c"]}).status == 0
    return "unbounded" if is_feasible else "infeasible"


def agree(ours, theirs):
    if isinstance(ours, str) or isinstance(theirs, str):
        return ours == theirs
    return math.isclose(ours, theirs, rel_tol=1e-7, abs_tol=1e-7)


def trial(rng, backend, against_peer):
    problem = make_problem(rng, 25 if backend == "rust" and rng.random() < 0.1 else 7)
    method = rng.choice(["auto", "auto", "pilipchuk"]).item()
    ours = outcome(problem, method=method, backend=backend)
    if against_peer:
        theirs = highs_outcome(problem)
        assert agree(ours, theirs), (ours, theirs)
