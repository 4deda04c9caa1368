"""Results as JSON. A fraction is a number, with its exact text beside it under `NAME_exact`."""

import json
import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from .._errors import InputError
from .._inputs.arithmetic import approximate, plain
from .._results.document import FORMAT, Document, Listing
from ._decoding import decode
from ._source import Source, opened

_EXACT = "_exact"


def json_text(document: Document, ascii_only: bool = False) -> Iterator[str]:
    """In pieces, with a line for each row, so that a long listing is never in memory twice."""
    encode = json.JSONEncoder(ensure_ascii=ascii_only, allow_nan=False).encode
    opening = "{"
    for key, value in with_exact_texts(document).items():
        yield f"{opening}\n  {encode(key)}: "
        opening = ","
        if isinstance(value, Listing | list) and len(value):
            rows = map(with_exact_texts, value) if isinstance(value, Listing) else value
            for number, row in enumerate(rows):
                yield f"{',' if number else '['}\n    {encode(row)}"
            yield "\n  ]"
        else:
            yield encode([] if isinstance(value, Listing) else value)
    yield "\n}\n"


def with_exact_texts(record: dict[str, Any]) -> dict[str, Any]:
    portable = {}
    for key, value in record.items():
        if type(value) in (str, int):
            portable[key] = value
            continue
        portable[key] = _mapped(rounded, value)
        if _has_fraction(value):
            portable[key + _EXACT] = _mapped(str, value)
    return portable


def rounded(value: Any) -> Any:
    """As a number that any program can read, or None if it is beyond the floats."""
    if isinstance(value := plain(value), Fraction):
        value = value.numerator if value.denominator == 1 else approximate(value)
    if isinstance(value, float):
        return value + 0.0 if math.isfinite(value) else None
    return value


def _mapped(convert: Any, value: Any) -> Any:
    return [_mapped(convert, item) for item in value] if isinstance(value, list) else convert(value)


def _has_fraction(value: Any) -> bool:
    if isinstance(value, list):
        return any(map(_has_fraction, value))
    return type(value) is Fraction and value.denominator != 1


def read_result(source: Source) -> dict[str, Any]:
    """What `write` or the command line saved as JSON, with exact numbers as `Fraction` again."""
    with opened(source) as content:
        text = decode(content, None, [])
        try:
            saved = json.loads(text, object_hook=_with_fractions)
        except (ValueError, RecursionError, ZeroDivisionError) as error:
            raise InputError(f"it is not a result in JSON ({error})") from None
        if not (isinstance(saved, dict) and "status" in saved and type(saved.get("format")) is int):
            raise InputError('it is not a saved result: that has a "format" number and a "status"')
        if saved["format"] != FORMAT:
            raise InputError(
                f"it is in format {saved['format']}, and this version reads format {FORMAT}: "
                "upgrade hitchcock"
            )
        return saved


def _with_fractions(record: dict[str, Any]) -> dict[str, Any]:
    for key in [key for key in record if key.endswith(_EXACT)]:
        record[key.removesuffix(_EXACT)] = _mapped(_fraction, record.pop(key))
    return record


def _fraction(text: Any) -> Fraction:
    numerator, _, denominator = str(text).partition("/")  # No exponent, which could be vast.
    return Fraction(int(numerator), int(denominator or 1))


def as_document(saved: dict[str, Any]) -> Document:
    """A result that was read back, with its lists of rows as listings again."""
    listings = {"shipments", "sources", "destinations", "blocks", "nodes", "full_arcs"}
    try:
        return {
            key: Listing.of(value) if key in listings and value is not None else value
            for key, value in saved.items()
        }
    except (KeyError, TypeError):
        raise InputError("the rows of a saved result must all have the same fields") from None
