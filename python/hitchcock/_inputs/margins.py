"""Supplies and demands, and whether their totals agree."""

import math
from fractions import Fraction
from typing import Any

from .._errors import InputError
from .._types import Array, Data
from .._words import number
from .arithmetic import total
from .arrays import check_amounts, read_array, rounding_of
from .labels import Axis

#: Leaves room to add up and subtract masses without reaching infinity.
_LARGEST_FLOAT_TOTAL = 1e305


def read_margin(data: Data, name: str, axis: Axis, *, exact: bool = False) -> Array:
    """A vector of finite masses, none negative, in the order of `axis`.

    It is a copy, since users change a margin in place between one solve and the next.
    """
    margin = read_array(axis.align(data, name), name, (1,), exact=exact, place=axis.place)
    check_amounts(margin, name, axis.place)
    return margin.copy()


def margin_rounding(supply: Data, demand: Data) -> float:
    """The share of the total by which float totals may differ, given as the user passed them.

    Normalising a vector sums it, so the allowance grows with the logarithm of its length.
    """
    lines = max(len(supply), len(demand), 2)
    epsilon = max(rounding_of(supply), rounding_of(demand))
    narrow = epsilon > 2.0**-52
    return epsilon * (1 + math.log2(lines) / 4 if narrow else 4 + math.log2(lines) + lines**0.5)


def surplus(supply: Array, demand: Array, rounding: float) -> Any:
    """Total supply less total demand: 0 if these are floats that differ by `rounding` at most."""
    offered, wanted = total(supply), total(demand)
    if not (isinstance(offered, float) or isinstance(wanted, float)):
        return offered - wanted
    if max(offered, wanted) > _LARGEST_FLOAT_TOTAL:
        raise InputError(
            f"the total of supply or demand is beyond {_LARGEST_FLOAT_TOTAL:g} and would "
            "overflow: use larger units, or exact=True"
        )
    return 0.0 if abs(offered - wanted) <= rounding * max(offered, wanted) else offered - wanted


def absorb_rounding(supply: Array, demand: Array, rounding: float) -> None:
    """For fractions read from floats: totals that only the rounding parts are still equal.

    The largest demand takes up the difference, in place.
    """
    difference = total(supply) - total(demand)
    if difference and abs(difference) <= Fraction(rounding) * total(demand):
        demand[demand.argmax()] += difference


def unequal_totals(supply: Array, demand: Array, way_out: str) -> InputError:
    offered, wanted = total(supply), total(demand)
    gap = "a surplus" if offered > wanted else "a shortage"
    return InputError(
        f"supply totals {number(offered)} and demand totals {number(wanted)}, "
        f"{gap} of {number(abs(offered - wanted))}: {way_out}"
    )
