"""Numbers, sentences and aligned tables for the report."""

import textwrap
import unicodedata
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

from .._inputs.arithmetic import approximate
from .._words import plural

WIDTH = 88


def figure(value: Any, digits: int = 10) -> str:
    """Without the noise of rounding, and without separators, so that it can be copied."""
    if not isinstance(value, float):
        return str(value)
    whole_digits = len(f"{abs(value):.0f}")
    return f"{value + 0.0:.{max(digits, whole_digits + 2) if whole_digits < 14 else 15}g}"


def headline_figure(value: Any) -> str:
    if isinstance(value, Fraction) and value.denominator > 1:
        decimal = figure(approximate(value))
        is_exact = decimal[-1].isdigit() and Fraction(decimal) == value
        return f"{value} ({'' if is_exact else 'about '}{decimal})"
    return figure(value, 12)


def counted(count: int, noun: str, several: str | None = None) -> str:
    return f"{count} {noun if count == 1 else several or plural(noun)}"


def paragraph(text: str) -> list[str]:
    return textwrap.wrap(text, WIDTH, break_long_words=False, break_on_hyphens=False)


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    letters = (letter for letter in text if unicodedata.category(letter) not in ("Mn", "Cf"))
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in letters)


def _shown(value: Any, digits: int) -> str:
    text = "-" if value is None else figure(value, digits)
    return (
        text if text.isprintable() else "".join(c for c in text if unicodedata.category(c) != "Cc")
    )


def aligned(rows: Iterable[Iterable[Any]], names: int, digits: int = 10) -> Iterator[str]:
    """The first `names` columns to the left, and the others to the right."""
    texts = [[_shown(value, digits) for value in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*texts, strict=True)]
    for row in texts:
        gaps = [" " * (width - _width(text)) for text, width in zip(row, widths, strict=True)]
        cells = (
            text + gap if column < names else gap + text
            for column, (text, gap) in enumerate(zip(row, gaps, strict=True))
        )
        yield ("  " + "  ".join(cells)).rstrip()
