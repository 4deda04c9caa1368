"""The problem that the options describe."""

import math
import os
import re
from argparse import Namespace
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from .._errors import InputError
from .._inputs.arithmetic import is_infinite, total
from .._inputs.arrays import read_array
from .._results.document import FORMAT, Document
from .._types import Array
from ..io import Network, Table, read, read_into
from ..io._coordinates import with_coordinates
from ..io._numbers import parse
from ..io._problems import numbered
from ..io._source import name_of
from .terminal import in_options

_READING = ["format", "instance", "sheet", "area", "margins", "column"]
_SPELLING = ["decimal", "encoding", "exact"]


def input_files(options: Namespace) -> list[str]:
    named = [options.file, options.usage, options.coordinates, options.capacity]
    return [name for name in named if name is not None]


def load(options: Namespace) -> Table | Network:
    problem = _from_lists(options) if options.file is None else _from_file(options)
    if isinstance(problem, Network):
        return problem
    spelling = {name: getattr(options, name) for name in _SPELLING}
    if options.usage is not None:
        problem = read_into(problem, options.usage, cells="usage", **spelling)
    if options.capacity is not None:
        problem = _with_capacity(problem, options.capacity, spelling)
    if options.coordinates is not None:
        problem = with_coordinates(problem, options.coordinates, **spelling)
    return problem


def _from_file(options: Namespace) -> Table | Network:
    if options.supply is not None or options.demand is not None:
        raise InputError("give a file, or --supply and --demand, but not both")
    cells = "time" if options.objective == "bottleneck" else "cost"
    return read(
        options.file,
        cells="capacity" if options.command in ("vertices", "count") else cells,
        separator=options.separator,
        **{name: getattr(options, name) for name in _READING + _SPELLING},
    )


def _from_lists(options: Namespace) -> Table:
    if options.supply is None or options.demand is None:
        raise InputError("give a file, or both --supply and --demand")
    supply = _amounts(options.supply, "--supply", options)
    demand = _amounts(options.demand, "--demand", options)
    return Table(numbered("S", len(supply)), numbered("D", len(demand)), supply, demand)


def _amounts(text: str, option: str, options: Namespace) -> Array:
    """Commas part the numbers, unless semicolons do."""
    words = re.split(r"\s*;\s*" if ";" in text else r"\s*,\s*|\s+", text.strip(" ,;[]"))
    return read_array([_amount(word, option, options.exact) for word in words], option, (1,))


def _amount(word: str, option: str, exact: bool) -> Any:
    if (typed := parse(word)) is None:
        raise InputError(f"{option} has {word!r:.40}, which is not a number")
    spelling = str(typed.with_point or typed.with_comma)
    if (value := Fraction(spelling)) < 0:
        raise InputError(f"{option} has {word}, but must not be negative")
    if value.denominator == 1:
        return value.numerator
    return value if exact or "/" in spelling else float(value)


def _with_capacity(table: Table, given: str, spelling: dict[str, Any]) -> Table:
    """Where the table has capacities of its own, both hold."""
    if given.lower() == "inf":
        return table
    if (typed := parse(given)) is not None:
        if None not in typed[:2] and typed.with_point != typed.with_comma and "," in given:
            raise InputError(f"--capacity {given} is ambiguous: write it without a comma")
        capacity = _amount(given, "--capacity", spelling["exact"])
    elif given == "-" or os.path.exists(given):
        both = read_into(table, given, cells="capacity", **spelling)
        table, capacity = replace(table, notes=both.notes), both.capacity
    else:
        raise InputError(f"--capacity {given} is neither a number nor a file")
    if (own := table.capacity) is not None:
        if isinstance(own, np.ndarray):
            capacity = np.minimum(own, capacity)
        else:
            capacity = own.minimum(capacity)
    return replace(table, capacity=capacity)


def understood(problem: Table | Network, options: Namespace) -> Document:
    """What was read, for the top of the report."""
    file = None if options.file is None else name_of(options.file)
    document: Document = {"format": FORMAT, "status": None, "objective": None, "file": file}
    if isinstance(problem, Network):
        supply = np.atleast_2d(problem.supply)
        document |= {
            "node_count": supply.shape[1],
            "arc_count": len(problem.tails),
            "commodity_count": len(supply),
            "total_supply": total(supply[supply > 0]),
            "total_demand": -total(supply[supply < 0]),
        }
    else:
        document |= {
            "source_count": problem.shape[0],
            "destination_count": problem.shape[1],
            "total_supply": total(problem.supply),
            "total_demand": total(problem.demand),
            "forbidden_routes": _closed_routes(problem),
            "capacity": None if getattr(problem.capacity, "shape", ()) else problem.capacity,
            "limited_routes": _limited_routes(problem),
            "committed_routes": 0 if problem.lower is None else _nonzero(problem.lower),
        }
    return document | {"notes": [in_options(note) for note in problem.notes]}


def _stored(matrix: Any) -> Array:
    return matrix if isinstance(matrix, np.ndarray) else matrix.data


def _nonzero(matrix: Any) -> int:
    return int(np.count_nonzero(_stored(matrix)))


def _closed_routes(table: Table) -> int:
    if table.cost is not None or not getattr(table.capacity, "shape", ()):
        return table.forbidden_routes
    return math.prod(table.shape) - _nonzero(table.capacity)


def _limited_routes(table: Table) -> int:
    if not getattr(table.capacity, "shape", ()):
        return 0
    capacity = _stored(table.capacity)
    return int(np.count_nonzero(~is_infinite(capacity) & (capacity != 0)))
