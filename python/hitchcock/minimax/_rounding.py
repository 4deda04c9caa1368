"""The plan of whole numbers: each cell of the hereditary plan rounded down or up.

Which cells go up is a flow problem with whole bounds. The fractional parts solve it, so it has a
whole solution too. Each row in turn raises the cells of the columns that have fallen furthest
behind their fractional parts, and the few columns that end wrong are mended along shortest
alternating paths. Time and memory are O(n·m). Each step handles a whole row in NumPy, so both
backends share this code.

The paper proves the integer value (Theorem 1') but builds no such plan.
"""

from fractions import Fraction

import numpy as np

from .._errors import InputError
from .._inputs.arithmetic import INT64_MAX, approximate, total
from .._run import Run
from .._types import Array
from ._margins import Margins
from ._staircase import RoundedStaircase, Staircase

MOST_CELLS = 2**32

#: The state of a cell: whole already, rounded down, or rounded up.
_WHOLE, _DOWN, _UP = 0, 1, 2
#: Fractional parts guide the first choice only, so a few of their bits are enough.
_SHARE_BITS = 20
_UNREACHED = -1


def whole_number_plan(margins: Margins, run: Run) -> tuple[Staircase, RoundedStaircase]:
    """For the sorted margins: the hereditary plan in floats, and its rounding."""
    n, m = margins.shape
    if n * m > MOST_CELLS:
        raise InputError(
            f"integer=True takes a byte for each cell, and {n:,} × {m:,} is past its limit of "
            f"{MOST_CELLS:,} cells: use minimax_value(integer=True), or the fractional plan"
        )
    supply, demand = margins.descending()
    extents, levels, bits = _precise_blocks(supply, demand, run)
    dtype = np.int64 if total(supply) <= INT64_MAX else object
    floors = Staircase((n, m), extents, (levels >> bits).astype(dtype))
    shares = -(-(levels % 2**bits) >> (bits - _SHARE_BITS))
    fractions = Staircase((n, m), extents, shares.astype(np.int64))
    row_needs = (supply - floors.times(np.ones(m, dtype))).astype(np.int64)
    column_needs = (demand - floors.transposed().times(np.ones(n, dtype))).astype(np.int64)
    if n <= m:
        raised = _raised_cells(fractions, row_needs, column_needs, run)
    else:
        raised = _raised_cells(fractions.transposed(), column_needs, row_needs, run).T
    amounts = np.array([approximate(Fraction(level, 2**bits)) for level in levels], dtype=float)
    return Staircase((n, m), extents, amounts), RoundedStaircase(floors, raised)


def _precise_blocks(supply: Array, demand: Array, run: Run) -> tuple[Array, Array, int]:
    """The blocks, their levels in units of 2^-bits, and `bits`.

    Exact levels can need thousands of digits. Fixed point is off by about n·m units at most, and
    rounding away its last bits makes whole levels whole again. A level that only becomes whole has
    been rounded fairly, and all such moves together are too small to lose the solution.
    """
    bits = spare = (len(supply) * len(demand)).bit_length() + 32
    margins = (side.astype(object) << (bits + spare) for side in (supply, demand))
    extents, levels = run.kernels("minimax").fixed_point_blocks(*margins, run)
    levels = (levels + 2 ** (spare - 1)) >> spare
    positive = levels > 0
    return extents[positive], levels[positive], bits


def _raised_cells(fractions: Staircase, row_needs: Array, column_needs: Array, run: Run) -> Array:
    """Marks as many of the cells with a fractional part, in each row and column, as it needs."""
    state, counts = _fill_rows(fractions, row_needs, run)
    excess = counts - column_needs
    while excess.any():
        run.report("rounding", len(excess) - int(np.count_nonzero(excess)), len(excess))
        _push_excess(state, excess, run)
    state //= _UP
    return state.view(bool)


def _fill_rows(fractions: Staircase, needs: Array, run: Run) -> tuple[Array, Array]:
    """Gives each row its due. The widest rows come last, as they can make up for the most."""
    state = np.full(fractions.shape, _WHOLE, dtype=np.int8)
    width = fractions.shape[1]
    shares, lag, counts = (np.zeros(width, dtype=np.int64) for _ in range(3))
    blocks = list(zip(fractions.extents.tolist(), fractions.amounts.tolist(), strict=True))
    for row in reversed(range(len(needs))):
        run.tick()
        while blocks and blocks[-1][0][1] > row:
            (_, _, left, right), share = blocks.pop()
            shares[left:right] = share
        lag += shares
        if needs[row]:
            columns = np.flatnonzero(shares > 0)
            # Distinct keys make the choice the same on every machine.
            keys = columns - lag[columns] * width
            chosen = columns[keys <= np.partition(keys, needs[row] - 1)[needs[row] - 1]]
            state[row] = (shares > 0) * _DOWN
            state[row, chosen] = _UP
            counts[chosen] += 1
            lag[chosen] -= 1 << _SHARE_BITS
    return state, counts


def _push_excess(state: Array, excess: Array, run: Run) -> None:
    """Moves raised cells within their rows, each a step nearer to a column that lacks one."""
    distance = np.where(excess < 0, 0, _UNREACHED)
    layers: list[tuple[Array, Array]] = []
    unseen = np.arange(len(state))
    while (distance[excess > 0] == _UNREACHED).any():
        run.tick()
        nearer = np.flatnonzero(distance == len(layers))
        assert len(nearer), "the fractional parts prove that a path exists"
        reaches = (state[np.ix_(unseen, nearer)] == _DOWN).any(axis=1)
        rows, unseen = unseen[reaches], unseen[~reaches]
        layers.append((rows, nearer))
        distance[(distance == _UNREACHED) & (state[rows] == _UP).any(axis=0)] = len(layers)
    for depth, (rows, takers) in reversed(list(enumerate(layers))):
        givers = np.flatnonzero((distance == depth + 1) & (excess > 0))
        for row in rows:
            run.tick()
            if not len(givers):
                break
            losing = givers[state[row, givers] == _UP]
            gaining = takers[state[row, takers] == _DOWN][: len(losing)]
            losing = losing[: len(gaining)]
            state[row, losing], state[row, gaining] = _DOWN, _UP
            excess[losing] -= 1
            excess[gaining] += 1
            givers = givers[excess[givers] > 0]
            if depth == 0:
                takers = takers[excess[takers] < 0]
