"""Any array-like of numbers as a C-ordered array of int64, float64 or exact objects."""

import math
import numbers
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from .._errors import InputError
from .._run import paced
from .._types import Array, Data
from .._words import number
from .arithmetic import (
    EXACT_IN_FLOAT,
    SHORT,
    as_floats,
    fraction,
    is_float,
    is_infinite,
    narrowed,
    objects,
)

#: Names the element at a flat index for a message, such as "[Minsk, Pskov]".
Place: TypeAlias = Callable[[int], str]

_KERNEL_DTYPES = (np.dtype(np.float64), np.dtype(np.int64))
_SHAPES = {0: "one number", 1: "a list of numbers", 2: "a matrix", 3: "a stack of matrices"}


def position(shape: tuple[int, ...]) -> Place:
    return lambda flat: str([int(i) for i in np.unravel_index(flat, shape)]) if shape else ""


def read_array(
    data: Data,
    name: str,
    dimensions: tuple[int, ...],
    *,
    exact: bool = False,
    place: Place | None = None,
) -> Array:
    """Convert without changing `data`, and without a copy where it is fit already.

    A missing value becomes NaN, for the caller to refuse. `exact` matters to narrow floats alone:
    they are then widened by their shortest decimal, so that float32's 0.1 stays 0.1.
    """
    if type(data) is np.ndarray and data.ndim in dimensions and data.dtype in _KERNEL_DTYPES:
        return _contiguous(data, data.dtype)
    array = _raw_array(data, name)
    if array.ndim not in dimensions:
        wanted = " or ".join(_SHAPES[count] for count in dimensions)
        found = f"has shape {array.shape}" if array.ndim else f"is {data!r:.60}"
        raise InputError(f"{name} must be {wanted}, but {found}")
    kind = array.dtype.kind
    if kind == "f":
        if exact and array.itemsize < 8:
            array = array.astype(str)
        with np.errstate(over="ignore"):
            wide = _contiguous(array, np.float64)
        if array.dtype.kind == "f" and array.itemsize > 8:
            overflowed = np.isinf(wide) & np.isfinite(array)
            refuse(overflowed, array.astype(str), name, "too large for a 64-bit float", place)
        return wide
    if kind in "bi" or (kind == "u" and array.max(initial=0) < 2**63):
        return _contiguous(array, np.int64)
    if kind not in "uO" and not isinstance(data, np.ndarray):
        array = np.array(data, dtype=object)  # Finds the one text among the numbers.
    elif kind in "mM":
        raise InputError(f"{name} holds dates or durations: convert them to numbers")
    return _from_objects(array.astype(object), name, place or position(array.shape))


def _contiguous(array: Array, dtype: Any) -> Array:
    array = np.asarray(array, dtype=dtype, order="C")
    return array if array.flags.aligned else array.copy()


def _raw_array(data: Data, name: str) -> Array:
    if type(data) is np.ndarray:
        return data
    if hasattr(data, "mask") and isinstance(data, np.ma.MaskedArray) and data.mask.any():
        return np.where(data.mask, math.nan, data.data.astype(object))
    try:
        array = np.asarray(data)
    except ValueError:
        raise InputError(f"{name} has rows of different lengths") from None
    if isinstance(data, list | tuple) and is_float(array):
        # NumPy rounds large integers that stand beside a float or a negative number.
        magnitude = np.abs(array)
        if ((magnitude >= EXACT_IN_FLOAT) & (magnitude < math.inf)).any():
            return np.array(data, dtype=object)
    return array


def _from_objects(array: Array, name: str, place: Place) -> Array:
    items = [_one_number(item, name, place, flat) for flat, item in paced(enumerate(array.flat))]
    floats = [item for item in items if isinstance(item, float)]
    if any(isinstance(item, Fraction) for item in items):
        return objects(map(fraction, items), array.shape)
    if not floats:
        return narrowed(objects(items, array.shape))
    large = any(isinstance(item, int) and abs(item) >= EXACT_IN_FLOAT for item in items)
    if large and not any(map(math.isfinite, floats)):
        return objects(items, array.shape)
    return as_floats(objects(items, array.shape), name)


def _one_number(item: Any, name: str, place: Place, flat: int) -> Any:
    if isinstance(item, numbers.Integral | np.bool_):
        return int(item)
    if isinstance(item, numbers.Rational):
        return Fraction(int(item.numerator), int(item.denominator))
    if isinstance(item, Decimal):
        return Fraction(item) if item.is_finite() else math.nan if item.is_nan() else float(item)
    if isinstance(item, numbers.Real):
        return float(item)
    if type(item).__name__ == "NAType":
        return math.nan
    raise InputError(f"{name}{place(flat)} is {item!r:.60}, which is not a real number")


def rounding_of(data: Data) -> float:
    """The relative rounding of the dtype in which `data` came; float64's if it had none."""
    dtype = getattr(data, "dtype", None)
    if isinstance(dtype, np.dtype) and dtype.kind == "f" and dtype.itemsize < 8:
        return float(np.finfo(dtype).eps)
    return 2.0**-52


def refuse(bad: Array, array: Array, name: str, why: str, place: Place | None = None) -> None:
    """Raise for the first element marked `bad`, as "`name`[where] is value: `why`"."""
    if bad.any():
        flat = int(bad.argmax())
        where, value = (place or position(array.shape))(flat), array.flat[flat]
        shown = value if isinstance(value, str) else "NaN" if value != value else number(value)
        raise InputError(f"{name}{where} is {shown}: {why}")


def refuse_nan(array: Array, name: str, place: Place | None = None, advice: str = "") -> None:
    # The minimum is NaN if any element is, and needs no array of flags.
    if array.dtype.kind == "O" or (is_float(array) and math.isnan(array.min(initial=0))):
        refuse(np.asarray(array != array), array, name, advice or "give a number", place)


def check_finite(array: Array, name: str, place: Place | None = None) -> None:
    refuse_nan(array, name, place)
    refuse(is_infinite(array), array, name, "it must be finite", place)


def check_amounts(
    array: Array, name: str, place: Place | None = None, *, infinite: bool = False
) -> None:
    """Masses and bounds: no NaN, nothing negative, and no infinity unless `infinite`."""
    if array.dtype.kind != "O" and _are_plain_amounts(array):
        return
    (refuse_nan if infinite else check_finite)(array, name, place)
    refuse(np.asarray(array < 0), array, name, "it must not be negative", place)


def _are_plain_amounts(array: Array) -> bool:
    if 0 < array.size <= SHORT:
        amounts = array.ravel().tolist()
        return bool(sum(amounts) < math.inf and min(amounts) >= 0)
    return bool(0 <= array.min(initial=0) <= array.max(initial=0) < math.inf)
