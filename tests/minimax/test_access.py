"""Reading a plan without expanding it, and its proof."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import hitchcock as hk
from hitchcock.minimax._staircase import Staircase
from tests.minimax.examples import EXAMPLES


@pytest.fixture(params=[{}, {"exact": True}, {"integer": True}], ids=str)
def plan(request, backend):
    return hk.minimax_plan(
        [8, 0, 14, 13, 3, 14, 10], [2, 12, 10, 4, 0, 12, 8, 6, 8], **request.param
    )


def test_blocks_tile_the_plan(backend):
    plan = hk.minimax_plan([13, 31, 8, 26], [21, 2, 15, 8, 21, 3, 8])
    tiles = np.zeros(plan.shape)
    for top, bottom, left, right, amount in plan.blocks:
        tiles[np.ix_(plan.row_order[top:bottom], plan.column_order[left:right])] += amount
    assert (tiles == np.asarray(plan)).all()


def test_indexing_follows_numpy(plan):
    dense = plan.to_dense()
    assert [[plan[i, j] for j in range(9)] for i in range(-7, 0)] == dense.tolist()
    every, mask = slice(None), np.arange(7) % 2 == 0
    pairs = ([0, 3, 3], [1, -1, 5])
    keys = [2, (every, 1), (slice(5, 1, -2), [1, 1, 0]), pairs, np.ix_(*pairs), mask, (..., 2)]
    for key in [*keys, (slice(0), every), (3, [0, 1])]:
        assert np.array_equal(plan[key], dense[key])
    for key in [(7, 0), (0, -10), (0, 0, 0), (0.5, 0)]:
        with pytest.raises(IndexError):
            plan[key]


@pytest.mark.parametrize("unit", [1, 0.5, Fraction(1, 3), 2**59])
def test_products(plan, unit):
    dense = plan.to_dense().astype(object)
    right, left = (np.arange(size * 2).reshape(size, 2).astype(object) - 4 for size in (9, 7))
    right, left = right * unit, left.T * unit
    is_exact = not (isinstance(unit, float) or isinstance(plan.value, float))
    for found, expected in [
        (plan @ right, dense @ right),
        (plan @ right[:, 0].tolist(), dense @ right[:, 0]),
        (left @ plan, left @ dense),
        (left[0] @ plan, left[0] @ dense),
    ]:
        assert found.shape == expected.shape
        assert abs(found - expected).max() <= (0 if is_exact else 1e-12 * unit)


def test_a_factor_of_the_wrong_length(plan):
    with pytest.raises(hk.InputError, match="9 columns"):
        plan @ np.ones(7)
    with pytest.raises(hk.InputError, match="7 rows"):
        np.ones(9) @ plan


def test_a_plan_of_ten_billion_cells_is_never_expanded(backend):
    masses = np.repeat([3.0, 1.0], 50_000)
    plan = hk.minimax_plan(masses, masses)
    assert (plan[0, -1], plan[-1, -1]) == (2e-5, 0)
    assert plan[7].shape == (100_000,)
    assert np.allclose(np.ones(100_000) @ plan, masses)


def test_labels(backend):
    supply, demand = pd.Series({"Minsk": 4, "Tartu": 6}), pd.Series({"Riga": 7, "Brest": 3})
    plan = hk.minimax_plan(supply, demand)
    assert plan.to_frame().loc["Minsk", "Brest"] == 0.5
    assert (plan @ pd.Series({"Brest": 1, "Riga": 0})).to_dict() == {"Minsk": 0.5, "Tartu": 2.5}
    with pytest.raises(hk.InputError, match=r"supply\[Minsk\]"):
        hk.minimax_plan(-supply, demand)


def rebuilt(plan, blocks):
    blocks = np.array(blocks, dtype=object)
    amounts = blocks[:, 4].astype(plan.blocks["amount"].dtype)
    staircase = Staircase(plan.shape, blocks[:, :4].astype(np.int64), amounts)
    return replace(plan, value=amounts.max(), _staircase=staircase, _matrix=staircase)


@pytest.mark.parametrize("exact", [False, True])
def test_verify_rejects_spoiled_plans(exact):
    plan = hk.minimax_plan(*EXAMPLES["10"][:2], exact=exact)
    blocks = plan.blocks.tolist()
    assert rebuilt(plan, blocks).verify()
    for index, block in enumerate(blocks):
        for field, change in [*((field, 1) for field in range(4)), (4, Fraction(1, 10**6))]:
            spoiled = [*block[:field], block[field] + change, *block[field + 1 :]]
            assert not rebuilt(plan, [*blocks[:index], spoiled, *blocks[index + 1 :]]).verify()
    assert not replace(plan, value=plan.value - 1).verify()
    assert not replace(plan, row_order=plan.row_order[::-1]).verify()
    assert not replace(plan, row_order=plan.row_order * 0).verify()


def test_verify_rejects_a_feasible_plan_that_is_not_minimax():
    cells = [(0, 1, 1, 2, 2), (0, 1, 0, 1, 4), (1, 2, 1, 2, 1), (1, 2, 0, 1, 3)]
    report = rebuilt(hk.minimax_plan([6, 4], [7, 3]), cells).verify()
    assert (report.feasible, report.dual_feasible, report.gap_closed) == (True, False, False)


def test_verify_rejects_a_minimax_plan_that_is_not_hereditary():
    plan = hk.minimax_plan([16, 14, 10], [27, 10, 3])
    rest = [[5, 2], [4, 1], [1, 0]]
    cells = [(i, i + 1, j + 1, j + 2, rest[i][j]) for i in range(3) for j in range(2) if rest[i][j]]
    report = rebuilt(plan, [*cells, (0, 3, 0, 1, 9)]).verify()
    assert (report.feasible, report.dual_feasible, report.gap_closed) == (True, False, True)


def test_verify_rejects_a_spoiled_rounding():
    plan = hk.minimax_plan([6, 4], [7, 3], integer=True)
    raised = plan._matrix.raised[:, [0, 0]]
    assert not replace(plan, _matrix=replace(plan._matrix, raised=raised)).verify()
