"""Shadow prices in plain words.

The optimum is convex in the margins, so a price bounds the effect of a change, and equals it while
the same routes stay in use. Hence "up to" and "at least", which hold for degenerate plans too.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .._results.document import Document, Listing
from .text import aligned, figure, paragraph

_MOST_IN_FULL, _MOST_IN_SUMMARY = 20, 5


def price_lines(document: Document, in_full: bool) -> Iterator[str]:
    if "full_arcs" in document:
        yield from _arc_lines(document["full_arcs"], in_full)
        return
    sides = {"supply": document["sources"], "demand": document["destinations"]}
    if not all("shadow_price" in side.columns and len(side) for side in sides.values()):
        return
    sides = {margin: _without_noise(side) for margin, side in sides.items()}
    yield "\nShadow prices: what one more unit would do"
    rows: list[list[Any]] = []
    for margin, side in sides.items():
        shown = _shown(side, in_full)
        rows += [
            [f"{margin} at {row['name']}", _effect(row["shadow_price"], document.get("maximize"))]
            for row in shown
        ]
        if len(shown) < len(side):
            rows.append([f"and {len(side) - len(shown)} smaller", ""])
    yield from aligned(rows, names=2)
    if document.get("problem") == "transport" and not document["surplus"]:
        spare = min(sides["supply"], key=lambda row: (not row["supply"], abs(row["shadow_price"])))
        yield from paragraph(
            f"All the supply is in use, so more demand needs more supply: the prices of demand "
            f"assume that it is added at {spare['name']}."
        )


def _shown(listing: Listing, in_full: bool) -> Listing:
    is_short = in_full or len(listing) <= _MOST_IN_FULL
    return listing if is_short else listing.largest(_MOST_IN_SUMMARY, "shadow_price")


def _without_noise(side: Listing) -> Listing:
    prices = side.columns["shadow_price"]
    if not isinstance(prices[0], float):
        return side
    noise = 1e-13 * np.median(abs(prices))
    return side.with_columns(shadow_price=np.where(abs(prices) <= noise, 0.0, prices))


def _effect(price: Any, maximize: bool | None) -> str:
    if price == 0:
        return "gains nothing" if maximize else "saves nothing"
    if maximize:
        return f"gains up to {figure(price)}" if price > 0 else f"loses at least {figure(-price)}"
    return f"saves up to {figure(-price)}" if price < 0 else f"costs at least {figure(price)}"


def _arc_lines(arcs: Listing, in_full: bool) -> Iterator[str]:
    if not len(arcs):
        yield "\nShadow prices: more capacity would save nothing on any arc."
        return
    yield "\nShadow prices: what one more unit of capacity would do"
    shown = _shown(arcs, in_full)
    rows = [
        [f"from {row['from']} to {row['to']}", _effect(-abs(row["shadow_price"]), False)]
        for row in shown
    ]
    if len(shown) < len(arcs):
        rows.append([f"and {len(arcs) - len(shown)} smaller", ""])
    yield from aligned(rows, names=2)
