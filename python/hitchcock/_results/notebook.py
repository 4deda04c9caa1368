"""A result as an HTML table."""

from html import escape
from typing import Any

from .._words import number
from .document import Listing, as_matrix, describe, fits_matrix

_MOST_ROWS, _MOST_COLUMNS = 25, 15


def as_html(result: Any) -> str:
    document = describe(result, most_cells=_MOST_ROWS * _MOST_COLUMNS)
    caption = repr(result)
    if fits_matrix(document, _MOST_ROWS, _MOST_COLUMNS):
        return _table(caption, as_matrix(document), named_rows=True)
    noun = "shipments" if document["shipments"] is not None else "blocks"
    listing: Listing = document[noun]
    shown = listing.largest(_MOST_ROWS, "amount")
    if len(shown) < len(listing):
        caption += f": the {len(shown)} largest of {len(listing):,} {noun}"
    header = [name.replace("_", " ") for name in shown.columns]
    return _table(caption, [header, *(list(row.values()) for row in shown)], named_rows=False)


def _table(caption: str, rows: list[list[Any]], named_rows: bool) -> str:
    head = "".join(_cell("th", value) for value in rows[0])
    body = "".join(
        "<tr>"
        + "".join(_cell("th" if named_rows and not k else "td", v) for k, v in enumerate(row))
        + "</tr>"
        for row in rows[1:]
    )
    # The classes keep a notebook from typesetting what stands between two dollar signs.
    return (
        f'<table class="tex2jax_ignore mathjax_ignore"><caption>{escape(caption)}</caption>'
        f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    )


def _cell(tag: str, value: Any) -> str:
    text = "" if value is None else value if isinstance(value, str) else number(value)
    return f"<{tag}>{escape(text)}</{tag}>"
