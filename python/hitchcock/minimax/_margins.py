"""The two margins of a minimax problem: checked, in one arithmetic, and sorted."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .._inputs.arithmetic import (
    as_floats,
    as_fractions,
    descending_order,
    is_float,
    is_rational,
    narrowed,
    objects,
)
from .._inputs.arrays import refuse
from .._inputs.labels import Axis, Labels
from .._inputs.margins import absorb_rounding, margin_rounding, read_margin, surplus, unequal_totals
from .._types import Array, Data

#: Up to this length equal masses keep their order. Beyond it a stable sort would cost too much.
_LONGEST_STABLE_SORT = 1 << 16
_SURELY_IN_RANGE = 1e280


@dataclass(frozen=True, eq=False)
class Margins:
    """Both of floats, both of integers (int64, or else both objects), or both of fractions."""

    supply: Array
    demand: Array
    labels: Labels
    #: The share of itself by which a float margin may be off, since the totals may differ so.
    rounding: float

    @staticmethod
    def read(supply: Data, demand: Data, *, exact: bool = False, whole: bool = False) -> Margins:
        labels = Labels.of(supply, demand)
        offered, wanted = _read_both(supply, demand, labels, exact)
        has_floats = is_float(offered) or is_float(wanted)
        rounding = margin_rounding(supply, demand)
        if whole:
            offered = _whole(offered, "supply", labels.rows)
            wanted = _whole(wanted, "demand", labels.columns)
        elif exact or is_rational(offered) or is_rational(wanted):
            offered, wanted = map(as_fractions, _read_both(supply, demand, labels, True))
            absorb_rounding(offered, wanted, rounding if has_floats else 0)
        elif has_floats:
            offered, wanted = as_floats(offered, "supply"), as_floats(wanted, "demand")
        if surplus(offered, wanted, rounding):
            way_out = "a minimax plan needs equal totals, so scale or trim one of them"
            raise unequal_totals(offered, wanted, way_out)
        dtype = np.result_type(offered, wanted)
        offered, wanted = (side.astype(dtype, copy=False) for side in (offered, wanted))
        return Margins(offered, wanted, labels, rounding)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.supply), len(self.demand)

    @property
    def is_float(self) -> bool:
        return is_float(self.supply)

    @property
    def is_rational(self) -> bool:
        return is_rational(self.supply)

    def in_floats(self) -> Margins:
        floats = as_floats(self.supply, "supply"), as_floats(self.demand, "demand")
        surplus(*floats, self.rounding)  # Refuses a total that would overflow.
        return Margins(*floats, self.labels, self.rounding)

    def orders(self) -> tuple[Array, Array]:
        """The sources and the destinations from the heaviest to the lightest."""
        return _descending_order(self.supply), _descending_order(self.demand)

    def descending(self) -> tuple[Array, Array]:
        supply, demand = (
            side[descending_order(side)] if side.dtype.kind == "O" else np.sort(side)[::-1].copy()
            for side in (self.supply, self.demand)
        )
        return supply, demand


def sorted_if_plain(supply: Data, demand: Data) -> list[Array] | None:
    """Two float64 vectors in descending order, if `Margins.read` would take them as they are.

    On short margins the general checks cost several times as much as finding the value.
    """
    descending = []
    for side in (supply, demand):
        if not (type(side) is np.ndarray and side.dtype == float and side.ndim == 1 and len(side)):
            return None
        descending.append(masses := np.sort(side)[::-1].copy())
        if not 0 <= masses[-1] <= masses[0] < _SURELY_IN_RANGE:  # NaN is sorted to the front.
            return None
    return None if surplus(supply, demand, margin_rounding(supply, demand)) else descending


def _descending_order(masses: Array) -> Array:
    if masses.dtype.kind == "O":
        return descending_order(masses)
    return np.argsort(-masses, kind="stable" if len(masses) <= _LONGEST_STABLE_SORT else None)


def _read_both(supply: Data, demand: Data, labels: Labels, exact: bool) -> tuple[Array, Array]:
    return (
        read_margin(supply, "supply", labels.rows, exact=exact),
        read_margin(demand, "demand", labels.columns, exact=exact),
    )


def _whole(masses: Array, name: str, axis: Axis) -> Array:
    if masses.dtype.kind == "i":
        return masses
    why = "integer=True needs whole numbers, so round it or use smaller units"
    refuse(np.asarray(masses % 1 != 0), masses, name, why, axis.place)
    return narrowed(objects(map(int, masses.tolist()), masses.shape))
