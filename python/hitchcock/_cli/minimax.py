"""`minimax`, and `solve --objective minimax`."""

import math
from argparse import Namespace
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

import hitchcock as hk

from .._errors import InputError
from .._inputs.arithmetic import as_fractions, is_infinite, is_rational, narrowed, objects
from .._inputs.labels import Labelled
from .._results.document import MOST_CELLS, describe
from .._types import Array
from .._words import listing, number
from ..io import Table
from .kinds import check_whole, excess
from .solving import Solved, verdict, with_margins

_MOST_CELLS_PRINTED = 10_000


def solve_minimax(table: Table, options: Namespace, run: dict[str, Any]) -> Solved:
    check_whole(replace(table, capacity=None), options)
    supply, demand = table.supply, table.demand
    if (difference := excess(table, options)) > 0:
        supply = _levelled(supply, demand, options)
    elif difference < 0:
        demand = _levelled(demand, supply, options)
    margins = Labelled(supply, table.sources), Labelled(demand, table.destinations)
    plan = hk.minimax_plan(*margins, integer=options.integer, **run)
    _check_routes(plan, table)
    is_listed = options.json or options.output or options.all
    document = with_margins(describe(plan, MOST_CELLS if is_listed else _MOST_CELLS_PRINTED), table)
    if options.integer and is_listed and document["shipments"] is None:
        raise InputError(f"a plan of whole numbers can be listed up to {MOST_CELLS:,} cells")
    document["sources"] = document["sources"].with_columns(left_over=table.supply - supply)
    document["destinations"] = document["destinations"].with_columns(unmet=table.demand - demand)
    if not (options.integer or difference):
        document["unique"] = hk.minimax.is_unique(
            supply, demand, exact=options.exact, backend=options.backend
        )
    return document | {"integer": options.integer} | verdict(plan), plan


def _levelled(larger: Array, smaller: Array, options: Namespace) -> Array:
    """`larger` with its greatest amounts cut to one level, so that the totals agree.

    No other choice gives a smaller minimax value: that rises with the sums of the k greatest
    amounts, and levelling makes all those sums least at once.
    """
    amounts, rest = as_fractions(larger), sum(as_fractions(smaller).tolist(), Fraction(0))
    order = np.argsort(amounts, kind="stable").tolist()
    for position, line in enumerate(order):
        level = rest / (len(order) - position)
        amounts[line] = min(amounts[line], math.floor(level) if options.integer else level)
        rest -= amounts[line]
    if options.integer:
        return narrowed(objects(map(int, amounts), amounts.shape))
    is_exact = options.exact or is_rational(larger) or is_rational(smaller)
    return amounts if is_exact else amounts.astype(float)


def _check_routes(plan: Any, table: Table) -> None:
    """The minimax plan follows from the margins alone, so it may break the table's other rules."""
    if any(hasattr(matrix, "nnz") for matrix in (table.cost, table.capacity)):
        raise InputError("a minimax plan needs the routes that this list leaves out")
    if table.forbidden_routes:
        _refuse_routes(is_infinite(table.cost) & (plan.to_dense() > 0), table, "use the forbidden")
    if np.ndim(table.capacity):
        _refuse_routes(plan.to_dense() > table.capacity, table, "overload the")
    elif table.capacity is not None and plan.value > table.capacity:
        raise hk.InfeasibleError(
            f"every plan has a shipment of {number(plan.value)} or more, "
            f"and --capacity is {number(table.capacity)}"
        )


def _refuse_routes(broken: Array, table: Table, verb: str) -> None:
    routes = [f"{table.sources[i]}/{table.destinations[j]}" for i, j in np.argwhere(broken)]
    if routes:
        raise InputError(
            f"the minimax plan would {verb} {listing('route', routes)}, so it is not shown. "
            "To spread shipments over the open routes, use hitchcock solve --capacity C"
        )
