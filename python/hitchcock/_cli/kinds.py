"""Which problem a file and the options describe, and whether they fit it."""

from argparse import Namespace
from typing import Any

import numpy as np

from .._errors import InputError
from .._inputs.arithmetic import is_infinite
from .._inputs.margins import margin_rounding, surplus, unequal_totals
from .._words import number
from ..io import Network, Table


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


def check_whole(problem: Table | Network, options: Namespace) -> None:
    """Whole amounts in give whole amounts out, so --integer has only to check them."""
    for name in ("supply", "demand", "capacity", "lower") if options.integer else ():
        if (given := getattr(problem, name, None)) is not None:
            amounts = np.ravel(given.data if hasattr(given, "nnz") else given)
            finite = amounts[~is_infinite(amounts)]
            if len(broken := finite[finite % 1 != 0]):
                raise InputError(
                    f"--integer needs whole amounts, but a {name} is {number(broken[0])}"
                )
