"""Moving checked arrays between floats, integers and rationals."""

import math
import operator
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from .._errors import InputError
from .._run import paced
from .._types import Array, Scalar

INT64_MAX = 2**63 - 1
#: A float holds every integer up to this size.
EXACT_IN_FLOAT = 2**53
#: Up to this length Python reduces a list sooner than NumPy gets started, which small solves feel.
SHORT = 100


def is_float(array: Array) -> bool:
    return array.dtype.kind == "f"


def is_rational(array: Array) -> bool:
    """Whether the user gave a `Fraction` or a `Decimal`, which asks for exact arithmetic."""
    return array.dtype.kind == "O" and any(isinstance(item, Fraction) for item in array.flat)


def is_infinite(array: Array) -> Array:
    if array.dtype.kind != "O":
        return np.isinf(array)
    flags = (isinstance(item, float) and math.isinf(item) for item in paced(array.flat))
    return np.fromiter(flags, dtype=bool, count=array.size).reshape(array.shape)


def objects(items: Any, shape: tuple[int, ...]) -> Array:
    return np.fromiter(paced(items), dtype=object, count=math.prod(shape)).reshape(shape)


def fraction(value: Any) -> Any:
    """`value` exactly, with a float read as its shortest decimal. An infinity stays a float."""
    if isinstance(value, float | np.floating):
        return Fraction(Decimal(str(value))) if np.isfinite(value) else float(value)
    return Fraction(int(value)) if isinstance(value, np.integer) else Fraction(value)


def as_fractions(array: Array) -> Array:
    return objects(map(fraction, array.ravel().tolist()), array.shape)


def as_floats(array: Array, name: str) -> Array:
    try:
        return array.astype(np.float64, copy=False)
    except OverflowError:
        raise InputError(f"{name} holds a number too large for a float: use exact=True") from None


def narrowed(integers: Array) -> Array:
    """An array of Python integers as int64 if they all fit, else as it is."""
    try:
        return integers.astype(np.int64, copy=False)
    except OverflowError:
        return integers


def common_denominator(*arrays: Array) -> int:
    """The least whole number that makes every finite element of these exact arrays whole."""
    rationals = (array for array in arrays if array.dtype.kind == "O")
    items = (item for array in rationals for item in array.flat if not isinstance(item, float))
    return math.lcm(*{item.denominator for item in paced(items)})


def scaled(array: Array, denominator: int) -> Array:
    """An exact array times its common denominator: int64 if that fits. Infinities stay."""
    if array.dtype.kind == "i" and denominator == 1:
        return array
    items = (
        item if isinstance(item, float) else item.numerator * (denominator // item.denominator)
        for item in array.ravel().tolist()
    )
    return narrowed(objects(items, array.shape))


def unscaled(integers: Array, denominator: int) -> Array:
    items = (Fraction(item, denominator) for item in integers.ravel().tolist())
    return objects(items, integers.shape)


def least(array: Array) -> Any:
    """Of a vector that is not empty and holds no NaN."""
    return min(array.tolist()) if len(array) <= SHORT else plain(array.min())


def greatest(array: Array) -> Any:
    """Of a vector that is not empty and holds no NaN."""
    return max(array.tolist()) if len(array) <= SHORT else plain(array.max())


def largest_magnitude(array: Array) -> Any:
    """As a Python number, so that the magnitude of the least int64 does not wrap."""
    if 0 < array.size <= SHORT:
        return max(map(abs, array.ravel().tolist()))
    return max(plain(array.max()), -plain(array.min())) if array.size else 0


def total(array: Array) -> Any:
    """The sum as a Python number, exact unless the array is of floats."""
    if 0 < array.size <= SHORT:
        return sum(array.ravel().tolist())
    if is_float(array):
        with np.errstate(over="ignore"):
            return float(array.sum())
    if array.dtype.kind == "i" and largest_magnitude(array) * array.size <= INT64_MAX:
        return int(array.sum())
    return sum(paced(array.ravel().tolist()))


def dot(left: Array, right: Array) -> Any:
    """The inner product of two vectors as a Python number, exact unless one is of floats."""
    if 0 < len(left) <= SHORT and "O" not in (left.dtype.kind, right.dtype.kind):
        return sum(map(operator.mul, left.tolist(), right.tolist()))
    if is_float(left) or is_float(right):
        with np.errstate(over="ignore", invalid="ignore"):
            return float((left.astype(float, copy=False) * right.astype(float, copy=False)).sum())
    both_machine = left.dtype.kind == right.dtype.kind == "i"
    if both_machine and largest_magnitude(left) * largest_magnitude(right) * len(left) <= INT64_MAX:
        return int(left @ right)
    return sum(a * b for a, b in zip(left.tolist(), right.tolist(), strict=True))


def sums_by(index: Array, amounts: Array, size: int) -> Array:
    """The sum of the amounts at each index below `size`, in the amounts' own arithmetic."""
    if is_float(amounts):
        return np.bincount(index, amounts, size).astype(np.float64, copy=False)
    sums = np.zeros(size, dtype=amounts.dtype)
    np.add.at(sums, index, amounts)
    return sums


def descending_order(exact: Array) -> Array:
    """A stable order of a vector of Python's numbers. Floats nearly sort them, and far sooner."""
    items = exact.tolist()
    rough = np.argsort([-approximate(item) for item in paced(items)], kind="stable")
    return np.array(sorted(rough.tolist(), key=items.__getitem__, reverse=True), dtype=np.int64)


def plain(value: Any) -> Any:
    """A NumPy scalar as the Python number that it holds."""
    return value.item() if isinstance(value, np.generic) else value


def approximate(value: Scalar) -> float:
    """The nearest float, which is infinite beyond the floats' range."""
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf
