"""A document in words: first what was read, and then the answer."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .._results.document import Document, Listing, as_matrix, fits_matrix
from .prices import price_lines
from .text import aligned, counted, figure, headline_figure, paragraph

_MOST_IN_FULL, _MOST_IN_SUMMARY = 60, 15
_MOST_MATRIX_COLUMNS = 12
_MOST_NAMED = 8
_SHIPMENT_COLUMNS = ["from", "to", "commodity", "amount", "time", "unit_cost", "cost"]


def opening(document: Document) -> Iterator[str]:
    """Known before the solve, and printed before it."""
    if "total_supply" not in document:
        return
    is_network = "node_count" in document
    nouns = ["node", "arc", "commodity"] if is_network else ["source", "destination"]
    parts = [counted(document[f"{noun}_count"], noun) for noun in nouns]
    origin = f"Read {document['file']}" if document["file"] else "Given"
    yield f"{origin}: {', '.join(parts)}."
    supply, demand = (figure(document[f"total_{side}"], 12) for side in ("supply", "demand"))
    yield f"Total supply {supply}, total demand {demand}."
    if (excess := document.get("surplus") or 0) > 0:
        yield f"Supply exceeds demand: {figure(excess)} will be left over."
    elif excess < 0:
        yield f"Demand exceeds supply: {figure(-excess)} will be unmet."
    if closed := document.get("forbidden_routes"):
        yield f"{counted(closed, 'route was', 'routes were')} read as forbidden."
    if document.get("capacity") is not None:
        yield f"No route may carry more than {figure(document['capacity'])}."
    if limited := document.get("limited_routes"):
        yield f"{counted(limited, 'route has', 'routes have')} a capacity."
    if committed := document.get("committed_routes"):
        yield f"{counted(committed, 'route has', 'routes have')} a minimum."
    if document["problem"] == "generalized":
        yield "Each unit delivered uses up supply at its route's rate. Amounts may be fractions."
    for note in document["notes"]:
        yield from paragraph(f"Note: {note}")
    yield ""


def answer(document: Document, in_full: bool) -> Iterator[str]:
    if "count" in document:
        yield from _polytope_lines(document)
        return
    if document["objective"] is not None:
        yield _headline(document)
        yield from _assurances(document)
    yield from _leftovers(document, in_full)
    if document["status"] in ("optimal", None) or document["objective"] is not None:
        yield ""
        yield from _plan_lines(document, in_full)
    if document["status"] == "optimal":
        yield from price_lines(document, in_full)


def _headline(document: Document) -> str:
    value, problem = headline_figure(document["objective"]), document.get("problem")
    if document["status"] == "stopped":
        bound = document.get("bound")
        limit = (
            ""
            if bound is None or abs(bound) == np.inf
            else f"; the best is between that and {figure(bound)}"
        )
        return f"Stopped early. This plan achieves {value}{limit}."
    if problem == "minimax":
        return (
            f"Least possible largest shipment{' in whole numbers' * document['integer']}: {value}"
        )
    if problem == "bottleneck":
        return f"Least possible longest time: {value}"
    if problem is None:
        return f"Objective: {value}"
    return f"{'Greatest total profit' if document['maximize'] else 'Least total cost'}: {value}"


def _assurances(document: Document) -> Iterator[str]:
    if document["status"] != "optimal":
        return
    if document.get("verified"):
        yield "Verified: the plan keeps every limit, and no plan does better."
    elif "verified" in document:
        yield from paragraph(f"NOT VERIFIED: {'; '.join(document['faults'])}.")
    if document.get("unique"):
        yield "It is the only optimal plan."
    elif document.get("unique") is not None:
        evenest = " This one is the most even." if document["problem"] == "minimax" else ""
        yield f"It is not the only optimal plan: others are just as good.{evenest}"


def _leftovers(document: Document, in_full: bool) -> Iterator[str]:
    for side, column, margin, title in [
        ("sources", "left_over", "supply", "Left over"),
        ("destinations", "unmet", "demand", "Unmet"),
    ]:
        if side not in document or column not in (columns := document[side].columns):
            continue
        amounts = columns[column]
        noise = 1e-11 * columns[margin] if amounts.dtype.kind == "f" and margin in columns else 0
        places = document[side].select(np.asarray(amounts > noise, dtype=bool))
        if len(places):
            shown = places if in_full else places.largest(_MOST_NAMED, column)
            parts = [f"{figure(row[column])} at {row['name']}" for row in shown]
            if len(shown) < len(places):
                parts.append(f"and the rest at {len(places) - len(shown)} more")
            whole = f"{figure(sum(places.columns[column].tolist()))} in all: " * (len(places) > 1)
            yield from paragraph(f"{title}: {whole}{', '.join(parts)}.")


def _plan_lines(document: Document, in_full: bool) -> Iterator[str]:
    if document["shipments"] is None:
        yield from _block_lines(document["blocks"])
    elif document.get("problem") == "minimax" and fits_matrix(
        document, _MOST_IN_FULL, _MOST_MATRIX_COLUMNS
    ):
        yield "Shipments"
        yield from _matrix_lines(as_matrix(document))
    else:
        yield from _shipment_lines(document, in_full)


def _matrix_lines(rows: list[list[Any]]) -> Iterator[str]:
    return aligned([["", *rows[0][1:]], *rows[1:]], names=1, digits=6)


def _shipment_lines(document: Document, in_full: bool) -> Iterator[str]:
    shipments: Listing = document["shipments"]
    if not len(shipments):
        yield "Nothing is shipped."
        return
    keys = [key for key in _SHIPMENT_COLUMNS if key in shipments.columns]
    shown, by = shipments, "time" if "time" in keys else "amount"
    if in_full or len(shipments) <= _MOST_IN_FULL:
        yield "Shipments"
    else:
        shown = shipments.largest(_MOST_IN_SUMMARY, by)
        which = "slowest" if by == "time" else "largest"
        yield f"The {len(shown)} {which} of {len(shipments)} shipments (-o plan.csv saves them all)"
    noun = "profit" if document.get("maximize") else "cost"
    header = [key.replace("cost", noun).replace("_", " ").capitalize() for key in keys]
    yield from aligned([header, *([row[key] for key in keys] for row in shown)], names=2)


def _block_lines(blocks: Listing) -> Iterator[str]:
    shown = blocks.largest(_MOST_IN_SUMMARY, "amount")
    yield from paragraph(
        f"With sources and destinations ranked from the largest, the plan is "
        f"{counted(len(blocks), 'block')} of equal shipments (-o plan.json saves it)."
        + " These have the largest:"
        * (len(shown) < len(blocks))
    )
    rows = (
        [f"{top} to {bottom}", f"{left} to {right}", amount]
        for top, bottom, left, right, amount in map(dict.values, shown)
    )
    yield from aligned([["Sources", "Destinations", "Each shipment"], *rows], names=2)


def _polytope_lines(document: Document) -> Iterator[str]:
    count = document["count"]
    if document.get("counted") == "tables":
        yield f"Plans in whole numbers: {count}"
    elif document.get("complete", True):
        yield f"Vertices: {count}"
    else:
        yield f"Vertices: {count} so far; there {'may be' if 'message' in document else 'are'} more"
    if document["dimension"] >= 0:
        yield f"Dimension of the set of all plans: {document['dimension']}"
    sources, destinations = (document[side].columns["name"] for side in ("sources", "destinations"))
    for number, vertex in enumerate(vertices := document.get("vertices", []), 1):
        yield f"\nVertex {number}"
        body = ([name, *row] for name, row in zip(sources, vertex, strict=True))
        yield from aligned([["", *destinations], *body], names=1)
    if "vertices" in document and len(vertices) < count:
        yield f"\nThese are the first {len(vertices)}: --all prints every one, and -o saves them."
