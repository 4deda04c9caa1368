"""Numbers and lists as they appear in messages."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

_MOST_NAMED = 6


def number(value: Any) -> str:
    """A number without noise: 3 for 3.0, and 0.3 for 0.1 + 0.2."""
    if isinstance(value, int | np.integer | Fraction):
        return str(value)
    return f"{float(value):.12g}"


def plural(noun: str) -> str:
    return f"{noun[:-1]}ies" if noun.endswith("y") else f"{noun}s"


def listing(noun: str, names: Sequence[object]) -> str:
    """Such as "source A", "sources A and B", or "sources A, B, C, D, E and 40 more"."""
    if len(names) <= 1:
        return f"{noun} {names[0]}" if len(names) else f"no {noun}"
    shown = [str(name) for name in names[:_MOST_NAMED]]
    if len(names) > _MOST_NAMED:
        shown[-1] = f"{len(names) - _MOST_NAMED + 1:,} more"
    return f"{plural(noun)} {', '.join(shown[:-1])} and {shown[-1]}"
