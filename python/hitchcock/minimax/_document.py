"""A minimax plan as listings, for reports and files."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .._results.document import Document, Listing, ends_of, of_plan
from .._results.plan import Plan

if TYPE_CHECKING:
    from ._plan import MinimaxPlan


def expanded(minimax: MinimaxPlan) -> Plan:
    dense = minimax.to_dense()
    rows, columns = np.nonzero(dense)
    return Plan(rows, columns, dense[rows, columns], minimax.shape, minimax._labels)


def of_minimax(plan: MinimaxPlan, most_cells: int) -> Document:
    if plan.shape[0] * plan.shape[1] <= most_cells:
        return of_plan(expanded(plan))
    document: Document = {"shipments": None, **ends_of(plan)}
    for side, ranks in zip(["sources", "destinations"], plan._ranks, strict=True):
        document[side] = document[side].with_columns(rank=ranks + 1)
    blocks = plan.blocks
    document["blocks"] = Listing(
        {
            "first_source_rank": blocks["row_start"] + 1,
            "last_source_rank": blocks["row_stop"],
            "first_destination_rank": blocks["column_start"] + 1,
            "last_destination_rank": blocks["column_stop"],
            "amount": blocks["amount"],
        }
    )
    return document
