"""Plans whose cells share one upper bound c: §3 and §5 of Mironov and Tsurkov.

Everything follows from δ_k, the room that the k heaviest sources have to spare under that bound.
Integers and rationals are decided exactly. For floats, what differs by rounding counts as equal.
"""

from __future__ import annotations

import math
import numbers
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .._errors import InputError
from .._inputs.arithmetic import (
    approximate,
    common_denominator,
    fraction,
    is_rational,
    narrowed,
    plain,
    scaled,
    total,
    unscaled,
)
from .._inputs.arrays import check_amounts, read_array
from .._inputs.cells import Cells, read_cells
from .._inputs.labels import Labels
from .._results.frozen import Frozen
from .._run import Run
from .._transport.certificate import Cut, infeasible
from .._transport.problem import Problem
from .._types import Array, Data, Scalar
from .._words import number
from ._margins import Margins
from ._solve import largest_cell


class ForcedCells(NamedTuple):
    """Two masks, shaped like the plan: the cells that must equal c, and those that must be 0."""

    full: Array
    empty: Array


@dataclass(frozen=True, eq=False, repr=False)
class CharacteristicEquation(Frozen):
    """Equation (3.5), which every plan with cells of at most c satisfies.

    What `rows` send to `columns`, less what the other rows send to the other columns, is
    `constant`, which is c·k·l − δ_k.
    """

    rows: Array
    columns: Array
    delta: Scalar
    constant: Scalar
    _shape: tuple[int, int]
    _labels: Labels = field(default_factory=Labels)

    def left_side(self, x: Data) -> Scalar:
        """The difference of the two sums in the matrix `x`."""
        cells = read_cells(x, "x", self._shape, self._labels)
        rows, columns = cells.coordinates()
        inside = np.isin(rows, self.rows).astype(int) + np.isin(columns, self.columns)
        values = cells.values.ravel()
        return total(values[inside == 2]) - total(values[inside == 0])

    def __repr__(self) -> str:
        block = f"{len(self.rows)} × {len(self.columns)}"
        sizes = f"delta={number(self.delta)}, constant={number(self.constant)}"
        return f"CharacteristicEquation({block}, {sizes})"


def delta(
    supply: Data, demand: Data, c: Data, *, exact: bool = False, backend: str | None = None
) -> Array:
    """δ_1 to δ_n: Σ_j min(demand_j, c·k), less the sum of the k greatest supplies."""
    return _Truncation.read(supply, demand, c, exact, backend).deltas


def is_feasible(
    supply: Data, demand: Data, c: Data, *, exact: bool = False, backend: str | None = None
) -> bool:
    """Whether some plan has no cell above `c`, which is so just when no δ_k is negative."""
    return _Truncation.read(supply, demand, c, exact, backend).is_feasible


def forced_cells(
    supply: Data, demand: Data, c: Data, *, exact: bool = False, backend: str | None = None
) -> ForcedCells:
    """The cells that Lemma 3 fixes in every plan with no cell above `c`.

    Where δ_k is 0, the k heaviest sources send c to each destination that takes at least c·k, and
    the other sources send nothing to the other destinations.
    """
    truncation = _Truncation.read(supply, demand, c, exact, backend)
    truncation.require_feasible()
    n, m = truncation.margins.shape
    tight, widths = truncation.tight_ks(), truncation.widths
    # Each row lies between two tight k: the next fills its left, the previous empties its right.
    following = np.searchsorted(tight, np.arange(n), side="right")
    full_up_to = np.append(widths[tight - 1], 0)[following]
    empty_from = np.append(m, widths[tight - 1])[following]
    row_ranks, column_ranks = (np.argsort(order) for order in truncation.margins.orders())
    return ForcedCells(
        column_ranks < full_up_to[row_ranks, None], column_ranks >= empty_from[row_ranks, None]
    )


def characteristic_equation(
    supply: Data, demand: Data, c: Data, k: int, *, exact: bool = False, backend: str | None = None
) -> CharacteristicEquation:
    """Equation (3.5) for the `k` heaviest sources and the destinations that take at least c·k."""
    truncation = _Truncation.read(supply, demand, c, exact, backend)
    margins = truncation.margins
    if not isinstance(k, numbers.Integral) or not 1 <= k <= margins.shape[0]:
        raise InputError(f"k is {k!r}: give a count of sources, from 1 to {margins.shape[0]}")
    width, room = int(truncation.widths[k - 1]), plain(truncation.deltas[k - 1])
    row_order, column_order = margins.orders()
    rows, columns = np.sort(row_order[:k]), np.sort(column_order[:width])
    constant = (truncation.bound * int(k) * width if width else 0) - room
    return CharacteristicEquation(rows, columns, room, constant, margins.shape, margins.labels)


def is_unique(
    supply: Data, demand: Data, *, exact: bool = False, backend: str | None = None
) -> bool:
    """Whether only one plan attains the minimax value, by the criterion of Theorem 3.

    That is so when each part that Lemma 3 leaves free has a single row or a single column.
    """
    run, margins = Run(backend=backend), Margins.read(supply, demand, exact=exact)
    if not (value := largest_cell(margins, run)):
        return True
    truncation = _Truncation(margins, value, run)
    tight = truncation.tight_ks()
    tops, bottoms = np.append(0, tight), np.append(tight, np.count_nonzero(margins.supply))
    lefts, rights = np.append(truncation.widths[tight - 1], 0), truncation.columns_above(tops)
    return not ((bottoms - tops > 1) & (rights - lefts > 1)).any()


@dataclass(frozen=True, eq=False)
class _Truncation:
    """Margins and a bound for all cells, which is a float if and only if they are."""

    margins: Margins
    bound: Any
    run: Run

    @staticmethod
    def read(supply: Data, demand: Data, c: Data, exact: bool, backend: str | None) -> _Truncation:
        run, given = Run(backend=backend), read_array(c, "c", (0,), exact=exact)
        check_amounts(given, "c", infinite=True)
        exact = exact or is_rational(given)
        margins, bound = Margins.read(supply, demand, exact=exact), given.item()
        if bound == math.inf:  # As good as any bound above every demand.
            bound = 2 * plain(margins.demand.max(initial=0)) + 1
        if exact or margins.is_rational:
            return _Truncation(margins, fraction(bound), run)
        if margins.is_float or isinstance(bound, float):
            return _Truncation(margins.in_floats(), approximate(bound), run)
        return _Truncation(margins, bound, run)

    @cached_property
    def _scaled(self) -> tuple[Array, Array, Any, int]:
        """Sorted margins and the bound as floats or Python integers, and their denominator."""
        supply, demand = self.margins.descending()
        if self.margins.is_float:
            return supply, demand, self.bound, 1
        denominator = math.lcm(common_denominator(supply, demand), self.bound.denominator)
        supply, demand = (scaled(side, denominator).astype(object) for side in (supply, demand))
        return supply, demand, int(self.bound * denominator), denominator

    @cached_property
    def _scaled_deltas(self) -> Array:
        supply, demand, bound, _ = self._scaled
        bound = min(bound, plain(demand.max(initial=0)))
        return self.run.kernels("minimax").delta(supply, demand, bound, self.run)

    @property
    def deltas(self) -> Array:
        if self.margins.is_float:
            return self._scaled_deltas
        if isinstance(self.bound, int):
            return narrowed(self._scaled_deltas)
        return unscaled(self._scaled_deltas, self._scaled[3])

    @property
    def _rounding(self) -> Any:
        return 4 * self.margins.rounding if self.margins.is_float else 0

    @cached_property
    def widths(self) -> Array:
        """l_1 to l_n: how many destinations take at least c·k."""
        return self._count_columns(
            np.arange(1, self.margins.shape[0] + 1), -self._rounding, "right"
        )

    def columns_above(self, ks: Array) -> Array:
        """How many destinations take more than c·k."""
        return self._count_columns(ks, self._rounding, "left")

    def _count_columns(self, ks: Array, leeway: Any, side: Any) -> Array:
        _, demand, bound, _ = self._scaled
        with np.errstate(over="ignore"):
            return np.searchsorted(-demand, -bound * (1 + leeway) * ks.astype(demand.dtype), side)

    @cached_property
    def _value(self) -> Any:
        return largest_cell(self.margins, self.run)

    @property
    def is_feasible(self) -> bool:
        """No δ_k is negative from the minimax value up, and for floats that is the finer test."""
        return bool(self.bound >= self._value * (1 - self._rounding))

    def tight_ks(self) -> Array:
        """The k at which δ_k is 0 and some destination takes at least c·k."""
        noise = self._rounding * np.cumsum(self._scaled[0])
        is_tight = (self._scaled_deltas <= noise) & (self.widths > 0)
        return np.flatnonzero(is_tight & (self.bound <= self._value * (1 + self._rounding))) + 1

    def require_feasible(self) -> None:
        if self.is_feasible:
            return
        k = int(self._scaled_deltas.argmin()) + 1
        margins = self.margins
        routes = Cells(margins.shape, np.broadcast_to(0, margins.shape))
        bounds = np.array(self.bound), None
        problem = Problem(
            margins.supply, margins.demand, routes, *bounds, margins.labels, False, False, 0, 0.0
        )
        row_order, column_order = margins.orders()
        rows, columns = row_order[:k], column_order[self.widths[k - 1] :]
        raise infeasible(Cut("supply", np.sort(rows), np.sort(columns), problem))
