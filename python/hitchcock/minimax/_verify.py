"""The proof of a minimax plan, in O((n + m) log(n + m)) and without the solver.

Any k sources and l destinations must exchange at least their masses less the total, in k·l cells.
That bounds the largest cell of every plan, and the plan's highest block attains the bound.

The same holds in every submatrix if the plan is a staircase: each cell is the greatest amount among
the corners beyond it, and no corner is strictly beyond another. The submatrix's largest cell then
fills a top-left block with only zeros to its bottom right.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from .._inputs.arithmetic import is_float, total
from .._inputs.labels import Axis
from .._results.verification import Verification
from .._types import Array
from .._words import number
from ._staircase import Staircase

if TYPE_CHECKING:
    from ._plan import MinimaxPlan

#: For floats: of a line's own mass or the mean mass, whichever is less; and of the value.
_TOLERANCE = 1e-9
#: Of the mean mass. Below it a line among very many may be lost.
_RESOLUTION = 1e-13


def verify_plan(plan: MinimaxPlan) -> Verification:
    if misplaced := _misplaced(plan):
        return Verification.of(misplaced, [], ["the bound cannot be checked"])
    primal = _margin_faults(plan)
    largest = plan._matrix.largest()
    if largest != plan.value:
        primal.append(f"the largest cell is {number(largest)}, not {number(plan.value)}")
    return Verification.of(primal, _staircase_faults(plan._staircase), _gap_faults(plan))


def _misplaced(plan: MinimaxPlan) -> list[str]:
    top, bottom, left, right = plan._staircase.extents.T
    for order, first, end, size in [
        (plan.row_order, top, bottom, len(plan._margins.supply)),
        (plan.column_order, left, right, len(plan._margins.demand)),
    ]:
        if not np.array_equal(np.sort(order), np.arange(size)):
            return ["the order of the lines is not a permutation"]
        if not ((first >= 0) & (first < end) & (end <= size)).all():
            return ["a block is empty or lies outside the plan"]
    return []


def _margin_faults(plan: MinimaxPlan) -> list[str]:
    margins, matrix = plan._margins, plan._matrix
    faults = [] if (plan._staircase.amounts >= 0).all() else ["a cell is negative or NaN"]
    dtype = margins.supply.dtype if total(margins.supply) < 2**63 or margins.is_float else object
    for side, masses, order, axis in [
        (matrix, margins.supply, plan.row_order, margins.labels.rows),
        (matrix.transposed(), margins.demand, plan.column_order, margins.labels.columns),
    ]:
        sums = np.empty(len(order), dtype)
        sums[order] = side.times(np.ones(side.shape[1], dtype))
        faults += _line_faults(sums, masses, axis, margins.rounding)
    return faults


def _line_faults(sums: Array, masses: Array, axis: Axis, rounding: float) -> list[str]:
    allowed: Any = 0
    if is_float(masses) and len(masses):
        mean = masses.mean()
        allowed = _TOLERANCE * np.minimum(masses, mean) + _RESOLUTION * mean + 4 * rounding * masses
        allowed += len(masses) * math.ulp(0.0)
    wrong = np.flatnonzero(~(abs(sums - masses) <= allowed))
    return [
        f"{axis.listing([line])} has {number(sums[line])} in the plan, not {number(masses[line])}"
        for line in wrong[:1]
    ]


def _staircase_faults(staircase: Staircase) -> list[str]:
    top, bottom, left, right = staircase.extents.T
    if (np.diff(bottom) < 0).any() or (np.diff(right) > 0).any():
        return ["the corners of the blocks do not form a staircase"]
    # Two sums of rectangles are equal just when their corners, counted with signs, cancel.
    step_top, edge = np.append(0, bottom)[:-1], np.zeros_like(right)
    plus = [(top, left), (bottom, right), (step_top, right), (bottom, edge)]
    minus = [(top, right), (bottom, left), (step_top, edge), (bottom, right)]
    stride = staircase.shape[1] + 1
    keys = [np.sort(np.concatenate([i * stride + j for i, j in side])) for side in (plus, minus)]
    if not np.array_equal(keys[0], keys[1]):
        return ["the blocks overlap or leave a hole"]
    if (staircase.cells(top, left) != staircase.amounts).any():
        return ["a block is higher than one above it or to its left"]
    return []


def _gap_faults(plan: MinimaxPlan) -> list[str]:
    margins, staircase = plan._margins, plan._staircase
    bound: Any = 0
    allowed: Any = 0
    if len(staircase.amounts):
        top, bottom, left, right = staircase.extents.T
        first = np.argmin(top + left)
        height, width = int(bottom[first]), int(right[first])
        taken = total(margins.demand[plan.column_order[:width]])
        from_others = total(margins.supply[plan.row_order[height:]])
        if margins.is_float:
            bound = (taken - from_others) / (height * width)
            allowed = _TOLERANCE * bound + 4 * margins.rounding * taken / (height * width)
            allowed += math.ulp(0.0)
        else:
            bound = Fraction(taken - from_others, height * width)
            bound = math.ceil(bound) if isinstance(plan.value, int) else bound
    if abs(plan.value - bound) <= allowed:
        return []

    return [f"the value is {number(plan.value)}, but the bound that proves it is {number(bound)}"]
