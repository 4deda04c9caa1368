"""`hk.compat` beside the libraries that it stands in for."""

import inspect

import numpy as np
import ot
import pytest
from scipy import optimize, sparse

from benches import families
from hitchcock import compat


@pytest.fixture
def abm():
    return tuple(families.depots(np.random.default_rng(0), 6, 9).values())


@pytest.mark.parametrize("name", ["emd", "emd2"])
def test_signatures_are_pots(name):
    ours, theirs = (inspect.signature(getattr(m, name)).parameters.values() for m in (compat, ot))
    ours, theirs = ([(p.name, p.default) for p in side] for side in (ours, theirs))
    assert ours[: len(theirs)] == theirs[: len(ours)]


def test_plan_and_log(backend, abm):
    (plan, log), (their_plan, their_log) = compat.emd(*abm, log=True), ot.emd(*abm, log=True)
    assert plan == pytest.approx(their_plan)
    assert log.keys() == their_log.keys()
    for key in log:
        assert log[key] == (their_log[key] if key == "warning" else pytest.approx(their_log[key]))
    cost, log = compat.emd2(*abm, return_matrix=True)
    assert (cost, log["G"]) == (pytest.approx(ot.emd2(*abm)), pytest.approx(their_plan))


def test_empty_histograms_are_uniform_and_dtypes_follow_the_input(backend, abm):
    cost = abm[2].astype(np.float32)
    assert compat.emd2([], [], cost) == pytest.approx(ot.emd2([], [], cost), rel=1e-6)
    assert compat.emd([], [], cost).dtype == np.float32
    assert compat.emd([1, 2], [2, 1], [[0.0, 1], [1, 0]]).tolist() == [[1, 0], [1, 1]]


def test_several_targets(backend, abm):
    a, b, cost = abm
    targets = np.c_[b, b[::-1]]
    assert compat.emd2(a, targets, cost) == pytest.approx(ot.emd2(a, targets, cost))


def test_sparse_costs_give_a_sparse_plan(backend, abm):
    plan = compat.emd(*abm[:2], sparse.coo_matrix(abm[2]))
    assert isinstance(plan, sparse.coo_matrix)
    assert plan.toarray() == pytest.approx(ot.emd(*abm))


def test_totals_are_treated_as_pot_treats_them(backend, abm):
    a, b, cost = abm
    assert compat.emd2(a, b * (1 + 1e-7), cost) == pytest.approx(ot.emd2(a, b * (1 + 1e-7), cost))
    with pytest.raises(AssertionError, match="same sum"):
        compat.emd(a, 2 * b, cost)
    unchecked = dict(a=a, b=2 * b, M=cost, check_marginals=False)
    assert compat.emd(**unchecked) == pytest.approx(ot.emd(**unchecked))


@pytest.mark.parametrize("shape", [(7, 7), (4, 9), (9, 4), (0, 3)])
@pytest.mark.parametrize("maximize", [False, True])
def test_linear_sum_assignment(backend, shape, maximize):
    cost = np.random.default_rng(0).normal(size=shape)
    ours = compat.linear_sum_assignment(cost, maximize)
    np.testing.assert_array_equal(ours, optimize.linear_sum_assignment(cost, maximize), strict=True)


@pytest.mark.parametrize("cost", [[[np.inf, np.inf], [1, 2]], [[np.nan]], [[-np.inf]], [1, 2]])
def test_what_scipy_refuses_is_a_value_error(backend, cost):
    for solver in (optimize.linear_sum_assignment, compat.linear_sum_assignment):
        with pytest.raises(ValueError):
            solver(cost)
