"""`solve`: call the solver, and add to its result what a planner will ask."""

from argparse import Namespace
from contextlib import suppress
from typing import Any

import numpy as np

import hitchcock as hk

from .._errors import InputError
from .._inputs.arithmetic import as_fractions, is_float, is_rational
from .._inputs.labels import Labelled
from .._results.document import Document, describe
from .._types import Array
from ..io import Network, Table
from .kinds import check_whole, excess

Solved = tuple[Document, Any]


def solve_transport(table: Table, options: Namespace, run: dict[str, Any]) -> Solved:
    check_whole(table, options)
    arguments = table.arguments(maximize=options.maximize)
    solution = hk.solve_transport(**arguments, unbalanced=bool(excess(table, options)), **run)
    document = _with_table(describe(solution), solution, table)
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
    check_whole(table, options)
    arguments = table.arguments()
    arguments["time"] = arguments.pop("cost")
    solution = hk.solve_bottleneck(**arguments, unbalanced=bool(excess(table, options)), **run)
    document = with_margins(describe(solution), table)
    times = _along(table.cost, solution.plan)
    document["shipments"] = document["shipments"].with_columns(time=times)
    return document | verdict(solution), solution


def solve_flow(network: Network, options: Namespace, run: dict[str, Any]) -> Solved:
    if options.integer and network.supply.ndim == 2:
        raise InputError("--integer cannot be used for several commodities")
    check_whole(network, options)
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
    return document | verdict(solution), solution


def verdict(result: Any) -> Document:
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


def with_margins(document: Document, table: Table) -> Document:
    return document | {
        "sources": document["sources"].with_columns(supply=table.supply),
        "destinations": document["destinations"].with_columns(demand=table.demand),
    }


def _with_table(document: Document, solution: Any, table: Table) -> Document:
    _add_costs(document, _along(table.cost, solution.plan))
    return with_margins(document, table) | verdict(solution)
