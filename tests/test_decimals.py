"""Under `exact=True` a float is its shortest decimal, so tenths behave as their fractions do."""

from fractions import Fraction

import numpy as np
import pytest

import hitchcock as hk


def table(rng):
    shape = rng.integers(1, 5, 2)
    plan = rng.integers(0, 9, shape)
    problem = dict(supply=plan.sum(axis=1), demand=plan.sum(axis=0))
    return problem | dict(capacity=plan + rng.integers(0, 2, shape)), plan


def transport(rng):
    problem, plan = table(rng)
    lower = plan * rng.integers(0, 2, plan.shape) + (rng.random(plan.shape) < 0.05)
    return problem | dict(cost=rng.integers(-9, 9, plan.shape), lower=lower)


def bottleneck(rng):
    problem, plan = table(rng)
    return problem | dict(time=rng.integers(0, 9, plan.shape))


def generalized(rng):
    problem, plan = table(rng)
    usage = rng.choice([10, 10, 10, 9, 11], plan.shape)
    return problem | dict(cost=rng.integers(-9, 9, plan.shape), usage=usage)


def flow(rng):
    commodities, (tails, heads) = rng.integers(1, 4), rng.integers(0, 4, (2, 7))
    amounts, supply = rng.integers(0, 9, (commodities, 7)), np.zeros((commodities, 4), dtype=int)
    np.add.at(supply.T, tails, amounts.T)
    np.subtract.at(supply.T, heads, amounts.T)
    weights = 10 * rng.integers(-1, 2, (1, 7))
    level = (weights * amounts).sum() // 10 + (rng.random(1) < 0.2)
    return dict(
        tails=tails.tolist(),
        heads=heads.tolist(),
        supply=supply,
        cost=rng.integers(-9, 9, 7),
        capacity=amounts.sum(axis=0) + rng.integers(0, 2, 7),
        lower=amounts * rng.integers(0, 2, amounts.shape),
        side_matrix=weights,
        side_lower=level,
        side_upper=level,
    )


def outcome(solver, problem, tenth, backend):
    arrays = {key: tenth(data) for key, data in problem.items() if isinstance(data, np.ndarray)}
    try:
        solution = solver(**problem | arrays, exact=True, backend=backend)
    except hk.InfeasibleError as error:
        assert error.certificate.verify()
        return None
    assert solution.verify()
    return solution.objective


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("make", [transport, bottleneck, generalized, flow])
def test_tenths_in_floats_give_what_fractions_give(backend, make, dtype):
    solver = getattr(hk, f"solve_{make.__name__}")
    for rng in map(np.random.default_rng, range(25)):
        problem = make(rng)
        expected = outcome(solver, problem, lambda array: array * Fraction(1, 10), backend)
        assert (
            outcome(solver, problem, lambda array: (array / 10).astype(dtype), backend) == expected
        )
