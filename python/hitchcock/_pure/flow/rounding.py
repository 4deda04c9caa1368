"""Telling numbers from rounding noise. Every tolerance is relative, and zero for fractions."""

from typing import Any

#: A sum this much smaller than its terms is zero.
CANCELLATION = 1e-12
#: A rate this much smaller than the largest of its direction is too doubtful to pivot on.
PIVOT = 1e-9
#: A row this near to its limit, relative to its terms, is at the limit.
FEASIBILITY = 1e-11
#: A limit overstepped by this much means that floats have failed.
DRIFT = 1e-10


def noise(value: Any, relative: float) -> Any:
    return abs(value) * relative if isinstance(value, float) else 0


def net(left: Any, right: Any) -> Any:
    """`left + right`, but exactly zero where floats cancel."""
    total = left + right
    return 0.0 if isinstance(total, float) and abs(total) <= abs(left) * CANCELLATION else total


def add_multiple(target: dict[int, Any], factor: Any, source: dict[int, Any]) -> None:
    """`target += factor * source`, for sparse vectors."""
    for key, value in source.items():
        target[key] = net(target.get(key, 0), factor * value)
