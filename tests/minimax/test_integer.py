import numpy as np
import pytest

import hitchcock as hk
from benches import families
from tests.campaign.minimax import whole_margins

pytestmark = pytest.mark.usefixtures("backend")


def assert_is_a_rounding(supply, demand, fractional):
    plan = hk.minimax_plan(supply, demand, integer=True)
    cells = plan.to_dense()
    assert cells.dtype == np.int64
    assert (cells.sum(axis=1) == supply).all()
    assert (cells.sum(axis=0) == demand).all()
    assert (abs(cells - fractional) < 1).all()
    assert cells.max() == plan.value == hk.minimax_value(supply, demand, integer=True)
    return cells


@pytest.mark.parametrize("seed", range(14))
def test_each_cell_is_the_exact_one_rounded(seed):
    rng = np.random.default_rng(seed)
    supply, demand = whole_margins(rng, *rng.integers(2, 40, size=2))
    exact = hk.minimax_plan(supply, demand, exact=True, backend="rust").to_dense()
    cells = assert_is_a_rounding(supply, demand, exact)
    assert (cells == hk.minimax_plan(supply, demand, integer=True, backend="rust")[:, :]).all()


def test_fractional_parts_too_small_for_floats():
    supply, demand = np.array([3, 2, 2]) + 3 * 2**58, np.array([5, 1, 1]) + 3 * 2**58
    assert_is_a_rounding(supply, demand, hk.minimax_plan(supply, demand, exact=True).to_dense())


@pytest.mark.parametrize("mean", [3, 10**7])
@pytest.mark.parametrize("shape", families.MARGIN_SHAPES)
def test_larger_plans(shape, mean):
    supply, demand = families.whole_margins(np.random.default_rng(0), 300, shape, mean)
    assert_is_a_rounding(supply, demand, hk.minimax_plan(supply, demand).to_dense())


@pytest.mark.parametrize("seed", [88, 108, 109])
def test_columns_that_the_first_pass_gets_wrong_are_mended(seed):
    supply, demand = families.whole_margins(np.random.default_rng(seed), 40, "uniform", 20)
    states = []
    hk.minimax_plan(supply, demand, integer=True, progress=states.append)
    assert states[-1].stage == "rounding"
    assert_is_a_rounding(supply, demand, hk.minimax_plan(supply, demand, exact=True).to_dense())


def test_whole_floats_are_whole_numbers():
    assert hk.minimax_plan([6.0, 4.0], [7, 3], integer=True)[1, 0] in (3, 4)


def test_a_plan_past_the_limit_is_refused():
    ones = np.ones(100_000, dtype=int)
    with pytest.raises(hk.InputError, match="limit"):
        hk.minimax_plan(ones, ones, integer=True)
    assert hk.minimax_value(ones, ones, integer=True) == 1
