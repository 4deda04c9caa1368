"""`vertices` and `count`."""

from argparse import Namespace
from itertools import islice
from typing import Any

import numpy as np

import hitchcock as hk

from .._results.document import Document, Listing
from ..io import Table
from .solving import Solved

MOST_PRINTED = 200


def _polytope(table: Table, run: dict[str, Any]) -> tuple[Any, Document]:
    polytope = hk.Polytope(**table.arguments(), **run)
    document: Document = {
        "status": "optimal",
        "sources": Listing({"name": np.array(table.sources, object), "supply": table.supply}),
        "destinations": Listing(
            {"name": np.array(table.destinations, object), "demand": table.demand}
        ),
    }
    if polytope.is_empty:
        document |= {"status": "infeasible", "message": str(polytope.violated_cut)}
    return polytope, document | {"dimension": polytope.dimension}


def count(table: Table, options: Namespace, run: dict[str, Any]) -> Solved:
    polytope, document = _polytope(table, run)
    found = polytope.count_vertices() if options.vertices else polytope.count_tables()
    return document | {
        "counted": "vertices" if options.vertices else "tables",
        "count": found,
    }, None


def vertices(table: Table, options: Namespace, run: dict[str, Any]) -> Solved:
    """A report without --limit shows the first few vertices, and only counts the others."""
    polytope, document = _polytope(table, run)
    is_listed = options.json or options.output or options.all or options.limit is not None
    wanted = options.limit if is_listed else MOST_PRINTED
    found: list[Any] = []
    total = None
    try:
        walk = polytope.vertices()
        for vertex in islice(walk, wanted):
            found.append(vertex.tolist())
        if next(walk, None) is None:
            total = len(found)
        elif not is_listed:
            total = polytope.count_vertices()
    except hk.TimeLimitError as error:
        document |= {"status": "stopped", "message": str(error).partition(", with no")[0]}
    counts = {"count": len(found) if total is None else total, "complete": total is not None}
    return document | counts | {"vertices": found}, None
