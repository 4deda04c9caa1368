"""A result as plain facts and listings: what every report, file and notebook table is made from."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from .._errors import InputError
from .._inputs.arithmetic import objects, plain
from .._inputs.labels import Axis
from .._types import Array
from .result import Result

if TYPE_CHECKING:
    from .plan import Plan

FORMAT = 1
#: A minimax plan with more cells than this is given by its blocks alone.
MOST_CELLS = 25_000_000

#: Each value is a number, a text, None, a list of those, or a `Listing`.
Document: TypeAlias = dict[str, Any]

_CHUNK = 10_000


@dataclass(frozen=True, eq=False)
class Listing:
    """A table, held as its named columns."""

    columns: dict[str, Array]

    @staticmethod
    def of(rows: list[dict[str, Any]]) -> Listing:
        names = rows[0] if rows else []
        return Listing({key: objects((row[key] for row in rows), (len(rows),)) for key in names})

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def __iter__(self) -> Iterator[dict[str, Any]]:
        for start in range(0, len(self), _CHUNK):
            chunk = (column[start : start + _CHUNK].tolist() for column in self.columns.values())
            for row in zip(*chunk, strict=True):
                yield dict(zip(self.columns, row, strict=True))

    def with_columns(self, **columns: Array) -> Listing:
        return Listing({**self.columns, **columns})

    def select(self, rows: Any) -> Listing:
        return Listing({name: column[rows] for name, column in self.columns.items()})

    def largest(self, count: int, by: str) -> Listing:
        """All the rows as they stand if there are `count` at most, else the greatest."""
        if len(self) <= count:
            return self
        return self.select(np.argsort(-abs(self.columns[by]), kind="stable")[:count])


def names_of(axis: Axis, count: int) -> Array:
    """The names as texts or integers; positions where there are none."""
    if axis.names is None:
        return np.arange(count)
    names = map(plain, axis.names)
    return objects((name if type(name) in (str, int) else str(name) for name in names), (count,))


def describe(result: Any, most_cells: int = MOST_CELLS) -> Document:
    if not isinstance(result, Result):
        raise InputError(f"a solution or a plan is needed, not {type(result).__name__}")
    return result._document(most_cells)


def opening(status: str | None, objective: Any) -> Document:
    return {"format": FORMAT, "status": status, "objective": objective}


def ends_of(plan: Any) -> Document:
    labels, (n, m) = plan._labels, plan.shape
    return {
        "sources": Listing({"name": names_of(labels.rows, n)}),
        "destinations": Listing({"name": names_of(labels.columns, m)}),
    }


def of_plan(plan: Plan) -> Document:
    ends = ends_of(plan)
    sources, destinations = (listing.columns["name"] for listing in ends.values())
    columns = {"from": sources[plan.rows], "to": destinations[plan.columns], "amount": plan.amounts}
    return {"shipments": Listing(columns), **ends}


def of_solution(solution: Any) -> Document:
    document = of_plan(solution.plan)
    for side, members in [
        ("sources", {"left_over": "unused_supply", "shadow_price": "row_potentials"}),
        ("destinations", {"unmet": "unmet_demand", "shadow_price": "column_potentials"}),
    ]:
        found = {key: getattr(solution, name, None) for key, name in members.items()}
        columns = {key: np.asarray(value) for key, value in found.items() if value is not None}
        document[side] = document[side].with_columns(**columns)
    return document


def as_matrix(document: Document) -> list[list[Any]]:
    """The shipments with a row for each source, under a row of names. None is no shipment."""
    sources, destinations = (
        document[side].columns["name"].tolist() for side in ("sources", "destinations")
    )
    amounts = {(row["from"], row["to"]): row["amount"] for row in document["shipments"]}
    body = [[name, *(amounts.get((name, to)) for to in destinations)] for name in sources]
    return [[None, *destinations], *body]


def fits_matrix(document: Document, rows: int, columns: int) -> bool:
    if document.get("shipments") is None or "sources" not in document:
        return False
    return len(document["sources"]) <= rows and len(document["destinations"]) <= columns
