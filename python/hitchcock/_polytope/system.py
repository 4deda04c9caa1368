"""The constraints of a polytope in whole numbers, so that every decision is exact."""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from .._errors import InputError
from .._inputs.arithmetic import (
    EXACT_IN_FLOAT,
    as_fractions,
    common_denominator,
    is_float,
    largest_magnitude,
    narrowed,
    scaled,
    total,
)
from .._inputs.labels import Labels
from .._types import Array

MOST_CELLS = 50_000_000
#: Leaves room for the kernels to add a few totals in int64.
_LARGEST_MACHINE_TOTAL = 2**60


@dataclass(frozen=True)
class Units:
    """The user's amounts are ours divided by `scale`, as `int`, `float` or `Fraction`.

    Where floats cannot hold the points, a float may miss a margin by the share `rounding` of it.
    In the face of a float solution it may also miss a margin or a bound by `noise` of our units.
    """

    kind: type = int
    scale: int = 1
    rounding: Fraction = Fraction(0)
    noise: Fraction = Fraction(0)

    def for_user(self, amounts: Array) -> Array:
        if self.kind is int:
            return amounts
        if self.kind is Fraction:
            return _each(lambda amount: Fraction(amount, self.scale), amounts)
        if self.scale <= EXACT_IN_FLOAT and largest_magnitude(amounts) <= EXACT_IN_FLOAT:
            return amounts.astype(np.float64) / self.scale
        # Python divides integers of any size with one rounding.
        floats, used = np.zeros(amounts.shape), amounts.astype(bool)
        floats[used] = _each(lambda amount: amount / self.scale, amounts[used])
        return floats


def _each(convert: Callable[[int], Any], amounts: Array) -> Array:
    """Points repeat few amounts many times, so each is converted once."""
    return np.asarray(np.frompyfunc(functools.cache(convert), 1, 1)(amounts))


@dataclass(frozen=True, eq=False)
class System:
    """Cell k, at `rows[k]` and `columns[k]`, lies between `lower[k]` and `upper[k]`. Others are 0.

    The cells are in order of row, then of column. The amounts are finite, and all int64 or all
    Python integers. One row or column beyond `shape`, the *spare line*, may take up what unequal
    totals leave over; the user's matrices lack it.
    """

    shape: tuple[int, int]
    supply: Array
    demand: Array
    rows: Array
    columns: Array
    lower: Array
    upper: Array
    units: Units
    labels: Labels

    @property
    def full_shape(self) -> tuple[int, int]:
        return len(self.supply), len(self.demand)

    def graph(self, cells: Any = slice(None)) -> tuple[tuple[int, int], Array, Array]:
        return self.full_shape, self.rows[cells], self.columns[cells]

    def is_spare(self, cells: Any = slice(None)) -> Array:
        return (self.rows[cells] == self.shape[0]) | (self.columns[cells] == self.shape[1])

    def find(self, rows: Array, columns: Array) -> Array:
        """The numbers of these cells, with -1 for one that is always 0."""
        width = len(self.demand)
        places, wanted = np.append(self.rows * width + self.columns, -1), rows * width + columns
        found = np.searchsorted(places[:-1], wanted)
        return np.where(places[found] == wanted, found, -1)

    @property
    def endless(self) -> int:
        return endless_beside(self.supply, self.lower)

    def compact(self) -> System:
        """The same in one dtype, which is int64 if no sum can overflow."""
        endless, upper = self.endless, self.upper
        if largest_magnitude(upper) > endless:
            upper = np.minimum(upper, np.array(endless, dtype=upper.dtype))
        dtype = np.int64 if endless == _LARGEST_MACHINE_TOTAL else object
        amounts = dict(supply=self.supply, demand=self.demand, lower=self.lower, upper=upper)
        return replace(self, **{name: _held(array, dtype) for name, array in amounts.items()})

    def whole(self) -> System | None:
        """The system, in units of 1, with the same integer points. None if plainly it has none."""
        scale = self.units.scale
        if scale == 1:
            return replace(self, units=Units())
        arrays = self.supply, self.demand, self.lower, self.upper
        supply, demand, lower, upper = (array.astype(object) for array in arrays)
        # A line with a spare cell may fall short, so the fraction of its margin goes there.
        spare = self.is_spare()
        margin, lines = (
            (demand, self.columns) if len(supply) > self.shape[0] else (supply, self.rows)
        )
        fractions = margin[lines[spare]] % scale
        for array, places in (margin, lines[spare]), (lower, spare), (upper, spare):
            array[places] -= fractions
        if spare.any():
            (supply if margin is demand else demand)[-1] -= fractions.sum()
        lower, upper = np.maximum(-(-lower // scale), 0), upper // scale
        margins = np.concatenate([supply, demand])
        if (margins % scale).any() or (margins < 0).any():
            return None
        amounts = dict(supply=supply // scale, demand=demand // scale, lower=lower, upper=upper)
        return replace(self, units=Units(), **amounts).compact()


def endless_beside(supply: Array, lower: Array) -> int:
    """A capacity that no cell can reach, which stands for all greater ones and for infinity."""
    return int(max(_LARGEST_MACHINE_TOTAL, 2 * (total(supply) + total(lower))))


def _held(array: Array, dtype: type) -> Any:
    """A read-only copy: the user may change the original later."""
    copy: Array = array.astype(dtype)
    copy.flags.writeable = False
    return copy


def in_units(*arrays: Array) -> tuple[int, list[Array]]:
    """The least denominator of these finite arrays, and each times it. Floats are decimals."""
    exact = [_exact_values(array) for array in arrays]
    scale = common_denominator(*(values for values, _ in exact))
    return scale, [
        np.asarray(narrowed(scaled(values, scale))[places]).reshape(array.shape)
        for (values, places), array in zip(exact, arrays, strict=True)
    ]


def _exact_values(array: Array) -> tuple[Array, Any]:
    """Exact numbers, and the index that makes the array out of them."""
    if not is_float(array):
        return array, ...
    if largest_magnitude(array) < EXACT_IN_FLOAT and (np.rint(array) == array).all():
        return array.astype(np.int64), ...
    distinct, places = np.unique(array, return_inverse=True)
    return as_fractions(distinct), places


def check_size(cells: int, subject: str, way_out: str = "split the problem") -> None:
    if cells > MOST_CELLS:
        raise InputError(f"{subject} {cells:,} cells, and the limit is {MOST_CELLS:,}: {way_out}")


def rescaled(system: System, factor: int) -> System:
    """The same polytope in units `factor` times smaller."""
    names = "supply", "demand", "lower", "upper"
    amounts = {name: getattr(system, name).astype(object) * factor for name in names}
    units = replace(
        system.units, scale=system.units.scale * factor, noise=system.units.noise * factor
    )
    return replace(system, units=units, **amounts)


def balanced(system: System) -> System:
    """Shrink the margins with the greater total in proportion, which keeps their ties."""
    offered, wanted = total(system.supply), total(system.demand)
    if offered == wanted:
        return system
    side, ratio = "supply" if offered > wanted else "demand", Fraction(*sorted([offered, wanted]))
    shrunk = getattr(system, side).astype(object) * ratio.numerator
    finer = rescaled(system, ratio.denominator)
    units = replace(finer.units, rounding=finer.units.rounding + 2 * (1 - ratio))
    return replace(finer, units=units, **{side: shrunk})
