"""A flow as listings, for reports and files."""

import numpy as np

from .._results.document import Document, Listing, names_of
from .._types import Array
from .problem import Problem


def of_flow(problem: Problem, flow: Array, potentials: Array, prices: Array) -> Document:
    """`flow` and `potentials` have a row for each commodity."""
    count, size = problem.supply.shape
    nodes = names_of(problem.names.nodes, size)
    arc_names = names_of(problem.names.arcs, len(problem.tails))
    commodities, arcs = np.nonzero(flow)
    shipments = Listing(
        {
            "from": nodes[problem.tails[arcs]],
            "to": nodes[problem.heads[arcs]],
            "amount": flow[commodities, arcs],
            "arc": arc_names[arcs],
        }
    )
    full = np.flatnonzero(prices)
    ends = {"from": nodes[problem.tails[full]], "to": nodes[problem.heads[full]]}
    document = {
        "shipments": shipments,
        "full_arcs": Listing({**ends, "arc": arc_names[full], "shadow_price": prices[full]}),
    }
    if not problem.is_flat:
        names = names_of(problem.names.commodities, count)
        return document | {"shipments": shipments.with_columns(commodity=names[commodities])}
    return document | {"nodes": Listing({"name": nodes, "shadow_price": potentials[0]})}
