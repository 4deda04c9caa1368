"""From the user's margins and bounds to a checked `System`."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from .._inputs.arithmetic import as_fractions, is_float, is_infinite, is_rational, narrowed, total
from .._inputs.arrays import refuse
from .._inputs.cells import Cells, read_bounds, read_cells
from .._inputs.labels import Labels
from .._inputs.margins import margin_rounding, read_margin, unequal_totals
from .._types import Array, Data
from .system import System, Units, balanced, check_size, endless_beside, in_units

#: A decimal of up to 15 digits comes back from a float unchanged.
_FAITHFUL_BELOW = 10**15
#: What rounding to a float and reading that as a decimal may do to a number, with some to spare.
FLOAT_ROUNDING = Fraction(1, 2**51)


def read_system(supply: Data, demand: Data, capacity: Data, lower: Data, exact: bool) -> System:
    labels = Labels.of(supply, demand, capacity=capacity, lower=lower)
    margins = [
        read_margin(supply, "supply", labels.rows, exact=True),
        read_margin(demand, "demand", labels.columns, exact=True),
    ]
    layout, bounds = _read_bounds(capacity, lower, (len(margins[0]), len(margins[1])), labels)
    exact = exact or any(map(is_rational, margins + bounds))
    system = system_of(margins, layout, bounds, labels, exact)

    floats = not exact and any(map(is_float, margins))
    rounding = Fraction(margin_rounding(supply, demand)) if floats else 0
    offered, wanted = total(system.supply), total(system.demand)
    if abs(offered - wanted) > rounding * max(offered, wanted):
        shown = [as_fractions(margin) if exact else margin for margin in margins]
        raise unequal_totals(shown[0], shown[1], "add a source or destination to take it up")
    system = balanced(system)
    longest = max(system.supply.max(initial=0), system.demand.max(initial=0))
    if system.units.kind is float and (longest >= _FAITHFUL_BELOW or system.units.rounding):
        units = replace(system.units, rounding=system.units.rounding + FLOAT_ROUNDING)
        system = replace(system, units=units)
    return system.compact()


def system_of(
    margins: list[Array], layout: Cells, bounds: list[Array], labels: Labels, exact: bool
) -> System:
    """`bounds` are the lower and the upper, each one number or shaped like `layout.values`."""
    endless = is_infinite(bounds[1])
    finite = np.where(endless, np.zeros((), bounds[1].dtype), bounds[1])
    scale, (supply, demand, lower, upper) = in_units(*margins, bounds[0], finite)
    if endless.any():
        beyond = narrowed(np.array(endless_beside(supply, lower), dtype=object))
        upper = np.where(endless, beyond, upper.astype(np.result_type(beyond, upper)))
    kind = Fraction if exact else float if scale > 1 or any(map(is_float, margins)) else int
    lower, upper = (np.broadcast_to(x, layout.values.shape).ravel() for x in (lower, upper))
    used = np.flatnonzero((upper != 0) | (lower != 0))
    rows, columns = layout.coordinates(used)
    bounded = lower[used], upper[used]
    return System(layout.shape, supply, demand, rows, columns, *bounded, Units(kind, scale), labels)


def _read_bounds(
    capacity: Data, lower: Data, shape: tuple[int, int], labels: Labels
) -> tuple[Cells, list[Array]]:
    """The cells that may be used, and their lower and upper bounds."""
    if hasattr(capacity, "tocsr"):
        layout = _stored_cells(capacity, lower, shape, labels)
    else:
        check_size(math.prod(shape), "the table has", "open fewer with a sparse capacity")
        layout = Cells(shape, np.broadcast_to(0, shape))
    lower, capacity = 0 if lower is None else lower, math.inf if capacity is None else capacity
    least = read_bounds(lower, "lower", layout, labels, exact=True, infinite=False)
    most = read_bounds(capacity, "capacity", layout, labels, exact=True, infinite=True)
    return layout, [least, most]


def _stored_cells(capacity: Data, lower: Data, shape: tuple[int, int], labels: Labels) -> Cells:
    stored = read_cells(capacity, "capacity", shape, labels)
    check_size(stored.values.size, "capacity stores")
    if hasattr(lower, "__len__") and getattr(lower, "shape", None) != ():
        least = read_cells(lower, "lower", shape, labels)
        outside = (least.values != 0).ravel() & (stored.positions(*least.coordinates()) < 0)
        refuse(outside, least.values, "lower", "capacity lacks this cell", least.place(labels))
    return stored
