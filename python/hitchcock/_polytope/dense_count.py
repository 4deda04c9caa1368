"""The number of tables with few rows and large margins, by prefix sums over arrays of states.

A state is what each row has sent to the columns so far. The count of a state r is the sum of the
previous column's counts over the states u ≤ r. All u have the same total, and on that plane

    [u ≤ r] = Σ_i (−1)^i [u_j > r_j for j < i] [u_j ≤ r_j for j > i].

Term i ignores row i, so it is a cumulative sum over an array with an axis for each other row. A
column then costs O(n²) passes over such arrays, however many ways there are to fill it. Capacities
are brought in by inclusion and exclusion. The passes are NumPy's, on both backends.
"""

import functools
import itertools
import math
from collections.abc import Iterator

import numpy as np

from .._run import Run
from .._types import Array

_MOST_ENTRIES = 1 << 24
_MOST_ROWS = 8
_STATES_PER_PART = 1 << 14
#: A count is held in limbs so short that a whole array of them sums in int64.
_LIMB_BITS = 38


def steps(supply: Array, demand: Array, room: Array) -> float:
    """An estimate of the work, which is infinite if the arrays would be too large."""
    if len(supply) > _MOST_ROWS:
        return math.inf
    least, most = _windows(supply, *_ascending(demand, room))
    entries = [math.prod(sorted(widths)[1:]) for widths in (most - least + 2).tolist()]
    if max(entries) > _MOST_ENTRIES:
        return math.inf
    binding = np.count_nonzero(room < np.minimum(supply[:, None], demand), axis=0)
    return sum(entries) * len(supply) * (len(supply) + 2 ** int(binding.max())) + 20_000 * room.size


def count_tables(supply: Array, demand: Array, room: Array, run: Run) -> int | None:
    """None if the counts grow too long for the memory."""
    demand, room = _ascending(demand, room)
    least, most = _windows(supply, demand, room)
    sent = demand.cumsum()
    states = _states(least[0], most[0], sent[0])
    limbs = [np.ones(states.shape[1], dtype=np.int64)]
    for column in range(1, len(demand) - 1):
        following = _states(least[column], most[column], sent[column])
        if following.shape[1] * len(limbs) > 2 * _MOST_ENTRIES:
            return None
        breaches = list(_breaches(room[:, column], demand[column], most[column]))
        limbs = _carried([_spread(states, limb, following, breaches, run) for limb in limbs])
        states = following
        run.report("columns", column + 1, len(demand))
    # The windows leave the last column just what it can take.
    return sum(int(limb.sum()) << (_LIMB_BITS * place) for place, limb in enumerate(limbs))


def _ascending(demand: Array, room: Array) -> tuple[Array, Array]:
    order = np.argsort(demand, kind="stable")
    return demand[order].astype(np.int64), room[:, order].astype(np.int64)


def _windows(supply: Array, demand: Array, room: Array) -> tuple[Array, Array]:
    """The least and the most that each row can have sent after each column but the last."""
    supply, so_far = supply.astype(np.int64), room.cumsum(axis=1).T
    sent = demand.cumsum()[:-1, None]
    most = np.minimum(np.minimum(supply, so_far[:-1]), sent)
    by_others = most.sum(axis=1, keepdims=True) - most
    return np.maximum(supply - (so_far[-1] - so_far[:-1]), sent - by_others).clip(min=0), most


def _states(least: Array, most: Array, sent: int) -> Array:
    """The whole vectors within the window that sum to `sent`, as the columns of a matrix."""
    widest = int(np.argmax(most - least))
    others = [row for row in range(len(least)) if row != widest]
    axes = np.ix_(*(np.arange(least[row], most[row] + 1) for row in others))
    rest = functools.reduce(np.subtract, axes, np.array(sent))
    fits = (least[widest] <= rest) & (rest <= most[widest])
    states = np.empty((len(least), np.count_nonzero(fits)), dtype=np.int64)
    states[widest] = rest[fits]
    for row, places in zip(others, np.nonzero(fits), strict=True):
        np.add(places, least[row], out=states[row])
    return states


def _breaches(room: Array, demand: int, most: Array) -> Iterator[tuple[int, Array]]:
    """The sign of each set of cells that can exceed their capacities, and what each then takes."""
    choices = [(0, top + 1) if top < limit else (0,) for top, limit in zip(room, most, strict=True)]
    for taken in itertools.product(*choices):
        if sum(taken) <= demand:
            yield (-1) ** int(np.count_nonzero(taken)), np.array(taken)


def _spread(
    states: Array, counts: Array, following: Array, breaches: list[tuple[int, Array]], run: Run
) -> Array:
    """One limb of the next column's counts. Sums may wrap on the way, but the result fits."""
    spread = np.zeros(following.shape[1], dtype=np.int64)
    # Each axis begins with a zero, for the states below the window.
    origin = states.min(axis=1) - 1
    widths = states.max(axis=1) - origin + 1
    for ignored in range(len(states)):
        rows = [row for row in range(len(states)) if row != ignored]
        sums = np.zeros(widths[rows], dtype=np.int64)
        for part in _parts(counts, run):
            sums.ravel()[_places(states[:, part], rows, origin, widths)] = counts[part]
        for axis, row in enumerate(rows):
            run.tick()
            _accumulate(np.moveaxis(sums, axis, 0))
            if row < ignored:
                sums -= sums.take([-1], axis=axis)
        for sign, taken in breaches:
            for part in _parts(spread, run):
                places = _places(following[:, part], rows, origin + taken, widths)
                spread[part] += sign * sums.take(places)
    return spread


def _accumulate(sums: Array) -> None:
    """Prefix sums along the first axis, in place. `cumsum` is slow across long strides."""
    if sums.strides[0] == sums.itemsize or sums[0].size < 1000:
        np.cumsum(sums, axis=0, out=sums)
    else:
        for previous, layer in itertools.pairwise(sums):
            layer += previous


def _parts(counts: Array, run: Run) -> Iterator[slice]:
    """Runs of states that stay in the processor's cache."""
    for first in range(0, len(counts), _STATES_PER_PART):
        run.tick()
        yield slice(first, first + _STATES_PER_PART)


def _places(states: Array, rows: list[int], origin: Array, widths: Array) -> Array:
    """The flat places in an array with an axis for each of `rows`, clipped to its edges."""
    places, offsets = np.zeros_like(states[0]), np.empty_like(states[0])
    for row in rows:
        places *= widths[row]
        np.subtract(states[row], origin[row], out=offsets)
        places += offsets.clip(0, widths[row] - 1, out=offsets)
    return places


def _carried(limbs: list[Array]) -> list[Array]:
    carry = np.zeros_like(limbs[0])
    for limb in limbs:
        limb += carry
        carry = limb >> _LIMB_BITS
        limb &= (1 << _LIMB_BITS) - 1
    return [*limbs, carry] if carry.any() else limbs
