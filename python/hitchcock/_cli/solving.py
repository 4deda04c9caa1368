"""`solve` and `minimax`: call the solver, and add to its result what a planner will ask."""

import math
from argparse import Namespace
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

import hitchcock as hk

from .._errors import InputError
from .._inputs.arithmetic import as_fractions, is_float, is_infinite, is_rational, narrowed, objects
from .._inputs.labels import Labelled
from .._inputs.margins import margin_rounding, surplus, unequal_totals
from .._results.document import MOST_CELLS, Document, describe
from .._types import Array
from .._words import listing, number
from ..io import Network, Table

Solved = tuple[Document, Any]

_MOST_CELLS_PRINTED = 10_000


def problem_kind(problem: Table | Network, options: Namespace) -> str:
    """Also refuses the options that have no meaning for that kind."""
    if isinstance(problem, Network):
        if options.command != "solve":
            raise InputError(f"{options.command} needs a table, and this file holds a network")
        kind, unusable = "flow", ["objective", "maximize", "capacity", "usage", "coordinates"]
    elif options.command in ("vertices", "count"):
        kind, unusable = options.command, []
    elif "minimax" in (options.command, options.objective):
        kind, unusable = "minimax", ["maximize", "usage"]
    elif options.objective == "bottleneck":
        kind, unusable = "bottleneck", ["maximize", "usage"]
    elif problem.usage is not None:
        kind, unusable = "generalized", ["integer"]
    else:
        kind, unusable = "transport", []
    for name in unusable:
        if getattr(options, name) not in (None, False, "cost"):
            raise InputError(f"--{name} cannot be used for a {kind} problem")
    if isinstance(problem, Table):
        _check_table(problem, kind)
    return kind


def _check_table(table: Table, kind: str) -> None:
    if table.usage is not None and kind != "generalized":
        raise InputError("a table with usage can only be solved for its cost")
    if table.lower is not None and kind in ("generalized", "bottleneck", "minimax"):
        raise InputError(f"a {kind} problem cannot have lower bounds: remove that column")
    if table.cost is None and kind in ("transport", "generalized", "bottleneck"):
        raise InputError("the file has margins but no costs: try hitchcock minimax")


def excess(table: Table, options: Namespace) -> Any:
    """Supply less demand, where the command allows a difference."""
    supply, demand = table.supply, table.demand
    difference = surplus(supply, demand, margin_rounding(supply, demand))
    if difference and options.command != "solve":
        is_minimax = options.command == "minimax" and options.file is not None
        way_out = ", or use hitchcock solve --objective minimax" if is_minimax else ""
        raise unequal_totals(supply, demand, f"make them equal{way_out}")
    if difference and options.strict:
        raise unequal_totals(supply, demand, "make them equal, or leave out --strict")
    return difference


def solve_transport(table: Table, options: Namespace, run: dict[str, Any]) -> Solved:
    _check_whole(table, options)
    arguments = table.arguments(maximize=options.maximize)
    is_balanced = not excess(table, options)
    solution = hk.solve_transport(**arguments, unbalanced=not is_balanced, **run)
    document = _with_table(describe(solution), solution, table)
    if is_balanced:
        _anchor_prices(document, options.maximize)
    if solution.status == "optimal":
        with suppress(hk.TimeLimitError):  # The plan stands without this.
            document["unique"] = solution.is_unique(
                backend=options.backend, time_limit=options.time_limit, progress=run["progress"]
            )
    return document, solution


def solve_generalized(table: Table, options: Namespace, run: dict[str, Any]) -> Solved:
    solution = hk.solve_generalized(**table.arguments(maximize=options.maximize), **run)
    return _with_table(describe(solution), solution, table), solution


def solve_bottleneck(table: Table, options: Namespace, run: dict[str, Any]) -> Solved:
    _check_whole(table, options)
    arguments = table.arguments()
    arguments["time"] = arguments.pop("cost")
    solution = hk.solve_bottleneck(**arguments, unbalanced=bool(excess(table, options)), **run)
    document = _with_margins(describe(solution), table)
    times = _along(table.cost, solution.plan)
    document["shipments"] = document["shipments"].with_columns(time=times)
    return document | _verdict(solution), solution


def solve_flow(network: Network, options: Namespace, run: dict[str, Any]) -> Solved:
    if options.integer and network.supply.ndim == 2:
        raise InputError("--integer cannot be used for several commodities")
    _check_whole(network, options)
    # The names are the file's own numbers, which count from 1.
    names = [range(1, count + 1) for count in network.supply.shape]
    named: dict[str, Any] = {
        "supply": Labelled(network.supply, *names),
        "tails": Labelled(network.tails, range(1, len(network.tails) + 1)),
    }
    solution = hk.solve_flow(**(network.arguments() | named), **run)
    document = describe(solution)
    arcs = document["shipments"].columns["arc"].astype(np.int64) - 1
    _add_costs(document, network.cost[arcs])
    return document | _verdict(solution), solution


def _check_whole(problem: Table | Network, options: Namespace) -> None:
    """Whole amounts in give whole amounts out, so --integer has only to check them."""
    for name in ("supply", "demand", "capacity", "lower") if options.integer else ():
        if (given := getattr(problem, name, None)) is not None:
            amounts = np.ravel(given.data if hasattr(given, "nnz") else given)
            finite = amounts[~is_infinite(amounts)]
            if len(broken := finite[finite % 1 != 0]):
                raise InputError(
                    f"--integer needs whole amounts, but a {name} is {number(broken[0])}"
                )


def _verdict(result: Any) -> Document:
    report = result.verify()
    return {"verified": bool(report), "faults": list(report.faults)}


def _along(matrix: Any, plan: Any) -> Array:
    if not len(plan.rows):
        return np.zeros(0)
    return np.asarray(matrix[plan.rows, plan.columns]).ravel()


def _add_costs(document: Document, unit_costs: Array) -> None:
    amounts = document["shipments"].columns["amount"]
    if is_rational(amounts):
        unit_costs = as_fractions(unit_costs)
    exact = not (is_float(amounts) or is_float(unit_costs))
    with np.errstate(over="ignore"):
        costs = amounts.astype(object if exact else float) * unit_costs
    document["shipments"] = document["shipments"].with_columns(unit_cost=unit_costs, cost=costs)


def _with_margins(document: Document, table: Table) -> Document:
    return document | {
        "sources": document["sources"].with_columns(supply=table.supply),
        "destinations": document["destinations"].with_columns(demand=table.demand),
    }


def _with_table(document: Document, solution: Any, table: Table) -> Document:
    _add_costs(document, _along(table.cost, solution.plan))
    return _with_margins(document, table) | _verdict(solution)


def _anchor_prices(document: Document, maximize: bool) -> None:
    """With equal totals, prices are fixed only up to a constant. Give the least useful supply 0."""
    sources, destinations = document["sources"], document["destinations"]
    u, v = (side.columns["shadow_price"] for side in (sources, destinations))
    if not is_float(u):
        u, v = u.astype(object), v.astype(object)
    stocked = u[sources.columns["supply"] > 0] if sources.columns["supply"].any() else u
    shift = stocked.min() if maximize else stocked.max()
    # More supply can be left over, so it does no harm even at an empty source.
    u = np.maximum(u - shift, 0) if maximize else np.minimum(u - shift, 0)
    document["sources"] = sources.with_columns(shadow_price=u)
    document["destinations"] = destinations.with_columns(shadow_price=v + shift)


def solve_minimax(table: Table, options: Namespace, run: dict[str, Any]) -> Solved:
    _check_whole(replace(table, capacity=None), options)
    supply, demand = table.supply, table.demand
    if (difference := excess(table, options)) > 0:
        supply = _levelled(supply, demand, options)
    elif difference < 0:
        demand = _levelled(demand, supply, options)
    margins = Labelled(supply, table.sources), Labelled(demand, table.destinations)
    plan = hk.minimax_plan(*margins, integer=options.integer, **run)
    _check_routes(plan, table)
    is_listed = options.json or options.output or options.all
    document = _with_margins(
        describe(plan, MOST_CELLS if is_listed else _MOST_CELLS_PRINTED), table
    )
    if options.integer and is_listed and document["shipments"] is None:
        raise InputError(f"a plan of whole numbers can be listed up to {MOST_CELLS:,} cells")
    document["sources"] = document["sources"].with_columns(left_over=table.supply - supply)
    document["destinations"] = document["destinations"].with_columns(unmet=table.demand - demand)
    if not (options.integer or difference):
        document["unique"] = hk.minimax.is_unique(
            supply, demand, exact=options.exact, backend=options.backend
        )
    return document | {"integer": options.integer} | _verdict(plan), plan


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
