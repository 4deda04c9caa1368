"""The number of tables: the product of the blocks' counts, each by the method that suits it."""

import math
from collections import Counter, defaultdict

import numpy as np

from .._errors import InputError
from .._inputs.arithmetic import total
from .._run import Run
from .._types import Array
from . import dense_count
from .structure import Block, Structure

#: The memory for one step's states. Two steps are held at once.
_STATE_BYTES = 400_000_000
#: The time of a step through a hash table, in steps through an array.
_HASHED_STEP = {"rust": 12, "python": 400}


def count_tables(structure: Structure, run: Run) -> int:
    return math.prod(_count_block(block, run) for block in structure.blocks)


def _count_block(block: Block, run: Run) -> int:
    run.tick()
    if block.dimension == 1:
        ends = run.kernels("polytope").walk_vertices(block.for_kernel(), run).take(2, run)
        return abs(int(ends[0, 0]) - int(ends[1, 0])) + 1
    supply, demand = block.margins()
    room = np.zeros(block.shape, dtype=block.room.dtype)
    room[block.rows, block.columns] = block.room
    # Each way round, the capacities are cut in a way that keeps equal rows equal.
    tables = [
        (supply, demand, np.minimum(room, demand)),
        (demand, supply, np.minimum(room.T, supply)),
    ]
    short = min(tables, key=lambda table: len(table[0]))
    if len(short[0]) == 2:
        count = _count_two_rows(*short, run)
    elif total(supply) * max(block.shape) >= 2**62:
        count = None
    else:
        table = min(tables, key=lambda table: _hashed_steps(*table))
        if dense_count.steps(*short) < _hashed_steps(*table) * _HASHED_STEP[run.backend]:
            count = dense_count.count_tables(*short, run)
        else:
            count = _count_by_states(*table, run)
    if count is None:
        raise InputError(
            f"the count is out of reach: for {block.shape[0]} rows and {block.shape[1]} columns "
            f"that share a total of {total(supply):,} it needs more memory than the limit of "
            "2 GB. Merge some rows or columns, or use larger units"
        )
    return count


def _count_two_rows(supply: Array, demand: Array, room: Array, run: Run) -> int | None:
    """The first row fixes the table, and is counted by inclusion and exclusion over its bounds."""
    least, columns = demand - room[1], len(demand)
    free = int(supply[0]) - total(least)
    signs = Counter({0: 1})  # For each amount, the signed number of sets of bounds that it breaks.
    for width in (room[0] - least + 1).tolist():
        for excess, sign in list(signs.items()):
            run.tick()
            if excess + width <= free:
                signs[excess + width] -= sign
        if len(signs) * (200 + columns // 8) > _STATE_BYTES:
            return None
    count = 0
    for excess, sign in signs.items():
        run.tick()
        count += sign * math.comb(free - excess + columns - 1, columns - 1)
    return count


def _hashed_steps(supply: Array, demand: Array, room: Array) -> int:
    """An estimate from the number of states, of which equal rows leave only the sorted ones."""
    alike = defaultdict(list)
    for capacities, margin in zip(room, supply.tolist(), strict=True):
        alike[capacities.tobytes() if room.dtype.kind != "O" else tuple(capacities)].append(margin)
    states = math.prod(
        min(math.prod(x + 1 for x in margins), math.comb(max(margins) + len(margins), len(margins)))
        for margins in alike.values()
    )
    return states * len(supply) * (1 + min(int(room.max()), int(demand.max())) // 4)


def _count_by_states(supply: Array, demand: Array, room: Array, run: Run) -> int | None:
    # A band of open cells keeps its order, in which few rows are part filled at a time.
    columns = np.argsort(-demand, kind="stable") if room.all() else np.arange(len(demand))
    supply, demand, room = (x.astype(np.int64) for x in (supply, demand[columns], room[:, columns]))
    rows = np.lexsort(room.T)
    count_bytes = int(np.log2(room + 1).sum()) // 8
    most_states = _STATE_BYTES // (8 * len(supply) + 160 + count_bytes)
    return run.kernels("polytope").count_tables(
        supply[rows], demand, np.ascontiguousarray(room[rows]), most_states, run
    )
