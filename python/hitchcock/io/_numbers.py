"""Numbers as people type them.

"1,200" is one number in London and another in Berlin, so a text has a reading under each decimal
mark. The cells of a whole table then decide between the two.
"""

import math
import re
import unicodedata
from fractions import Fraction
from itertools import compress, repeat
from typing import NamedTuple

import numpy as np

from .._types import Array

_LONGEST = 400
#: Leaves out 1.200, which has a second reading.
_PLAIN = re.compile(
    r"-?(?![1-9][0-9]{0,2}\.[0-9]{3}$)[0-9]{1,99}(?:\.[0-9]{1,99})?(?:[eE][-+]?[0-9]{1,3})?"
)
_CURRENCY = (
    r"(?:US|AU?|CA?|HK|NZ|R)?[$¢-¥֏؋৳฿₠-⃀]|USD|EUR|GBP|CHF|RUB|UAH|PLN|CZK|SEK|NOK|DKK|JPY|CNY|INR"
    r"|CAD|AUD|BRL|Rs\.?|kr\.?|zł|Kč|Ft|руб\.?|р\.|грн\.?|元|円|원"
)
_MEASURE = r"t|tons?|tonnes?|kg|km|h|hrs?|hours?|min|days?|pcs|units?|т|кг|км|ч|шт\.?"
_TYPED = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{_CURRENCY})? ?(?P<inner_sign>-?)"
    r"(?P<digits>[0-9.,][0-9.,' ]*?)(?:[.,]--?)?(?P<exponent>[eE][-+]?[0-9]{1,3})?"
    rf" ?(?P<after>%|(?:{_CURRENCY})(?:/(?:{_MEASURE}))?|{_MEASURE})?"
)
_RATIO = re.compile(r"-?[0-9]{1,100}/[1-9][0-9]{0,99}")
_LOOKALIKES = str.maketrans("−–’٫٬", "--'.,")


def _grammar(mark: str, other: str) -> re.Pattern[str]:
    # Groups are of three digits, or of two and then three as in India.
    grouped = rf"[1-9][0-9]{{0,2}}([{other}' ])(?:[0-9]{{3}}\1)*[0-9]{{3}}"
    indian = rf"[1-9][0-9]?(?:[{other}][0-9]{{2}})+[{other}][0-9]{{3}}" if other == "," else grouped
    return re.compile(rf"(?:{grouped}|{indian}|[0-9]+)(?:[{mark}][0-9]*)?|[{mark}][0-9]+")


_WITH_POINT, _WITH_COMMA = _grammar(".", ","), _grammar(",", ".")

_BARS = frozenset(["-", "--", "---", "–", "—", "−", ".", "x", "×", "х"])
_INFINITIES = frozenset(["m", "м", "inf", "+inf", "infinity", "+infinity", "∞", "+∞"])
_NEGATIVE_INFINITIES = frozenset(["-m", "-inf", "-infinity", "-∞"])


class Typed(NamedTuple):
    """A number in Python's spelling under each decimal mark; None where it cannot be read so."""

    with_point: str | None
    with_comma: str | None
    unit: str = ""


def plain_values(texts: list[str]) -> tuple[Array, Array]:
    """Under each decimal mark, the values of the texts that a program would write; NaN elsewhere.

    This is most of a large table, so no line of Python runs for each text.
    """
    is_plain = np.fromiter(map(bool, map(_PLAIN.fullmatch, texts)), bool, len(texts))
    with_point = np.full(len(texts), math.nan)
    with_point[is_plain] = np.fromiter(map(float, compress(texts, is_plain.tolist())), float)
    has_point = np.fromiter(map(str.__contains__, texts, repeat(".")), bool, len(texts))
    return with_point, np.where(has_point, math.nan, with_point)


def parse(text: str) -> Typed | None:
    if _PLAIN.fullmatch(text):
        return Typed(text, None if "." in text else text)
    if len(text) > _LONGEST:
        return None
    if not text.isascii():
        text = _in_ascii_digits(text)
    if _RATIO.fullmatch(text):
        return Typed(text, text)
    if text.startswith("(") and text.endswith(")"):  # An accountant's negative number.
        text = "-" + text[1:-1]
    found = _TYPED.fullmatch(text)
    return None if found is None else _readings(found)


def _in_ascii_digits(text: str) -> str:
    # Superscripts and vulgar fractions stay as they are: folding them would turn 5² into 52.
    folded = (c if c.isnumeric() else unicodedata.normalize("NFKC", c) for c in text)
    return "".join(str(int(c)) if c.isdecimal() else c for c in folded).translate(_LOOKALIKES)


def _readings(found: re.Match[str]) -> Typed | None:
    sign, exponent = found["sign"] + found["inner_sign"], found["exponent"] or ""
    unit = (found["before"] or "") + (found["after"] or "")
    if len(sign) > 1 or (unit == "%" and exponent):
        return None
    if unit == "%":
        exponent, unit = "e-2", ""

    def reading(grammar: re.Pattern[str], mark: str) -> str | None:
        if not grammar.fullmatch(found["digits"]):
            return None
        return sign + re.sub(f"[^0-9{mark}]", "", found["digits"]).replace(mark, ".") + exponent

    typed = Typed(reading(_WITH_POINT, "."), reading(_WITH_COMMA, ","), unit)
    return typed if typed.with_point or typed.with_comma else None


def approximately(spelling: str | None) -> float:
    if spelling is None:
        return math.nan
    return float(Fraction(spelling) if "/" in spelling else spelling)


def is_mark(text: str) -> bool:
    """Whether this is one of the ways to write that a route is forbidden."""
    return text.lower() in _BARS or infinity_of(text) != 0


def infinity_of(text: str) -> float:
    """The infinity that a mark spells, or 0 for a mere dash or cross."""
    word = text.lower()
    return math.inf if word in _INFINITIES else -math.inf if word in _NEGATIVE_INFINITIES else 0
