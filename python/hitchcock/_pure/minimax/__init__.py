"""The hereditarily minimax matrix, by Step A of Mironov and Tsurkov (1998).

The twin of `rust/core/src/minimax`, which explains the method. Every kernel takes margins in
descending order. Floats are solved in fixed point, as integers on a fine grid.
"""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from ..._run import Run
from ..._types import Array
from .margin import Side
from .search import Part
from .step_a import Block, step_a

__all__ = ["blocks", "delta", "fixed_point_blocks", "largest_cell"]

#: What is left of a line below this share of it is the rounding of the input: 0.1 + 0.2 − 0.3.
_RESOLUTION = 2**48


def largest_cell(supply: Array, demand: Array, run: Run) -> float | Fraction:
    """The minimax value: a float for floats, and a `Fraction` for integers."""
    if supply.dtype.kind == "f":
        grid = _Grid(supply, demand, run)
        return float(_highest_level(*grid.balanced(), run) / grid.one)
    return _highest_level(supply.tolist(), demand.tolist(), run)


def blocks(supply: Array, demand: Array, run: Run) -> tuple[Array, Array]:
    """The extents and the amounts of the positive blocks, for floats or for fractions."""
    if supply.dtype.kind != "f":
        return _arrays(
            step_a(*_sides(supply.tolist(), demand.tolist(), run), Fraction, run), object
        )
    grid = _Grid(supply, demand, run)
    found = step_a(*_sides(*grid.balanced(), run), operator.floordiv, run, _RESOLUTION)
    return _arrays(found, float, lambda level: level / grid.one)


def fixed_point_blocks(supply: Array, demand: Array, run: Run) -> tuple[Array, Array]:
    """The same for integers, with each level rounded down."""
    sides = _sides(supply.tolist(), demand.tolist(), run)
    return _arrays(step_a(*sides, operator.floordiv, run), object)


def delta(supply: Array, demand: Array, bound: int | float, run: Run) -> Array:
    """δ_1 to δ_n of formula (3.3), for floats or integers. `bound` is at most the first demand."""
    if supply.dtype.kind != "f":
        return np.array(_delta(supply.tolist(), demand.tolist(), int(bound), run), dtype=object)
    grid = _Grid(supply, demand, run)
    deltas = _delta(grid.supply, grid.demand, grid.fixed(bound), run)
    return np.array([value / grid.one for value in deltas], dtype=float)


def _delta(supply: list[int], demand: list[int], bound: int, run: Run) -> list[int]:
    # The first `limited` columns could take more than the first k rows may send them.
    limited, balance, deltas = len(demand), 0, []
    for k, mass in enumerate(supply, 1):
        while limited and demand[limited - 1] < bound * k:
            limited -= 1
            balance += demand[limited]
        balance -= mass
        deltas.append(balance + bound * k * limited)
        run.tick()
    return deltas


def _sides(supply: list[Any], demand: list[Any], run: Run) -> tuple[Side, Side]:
    return Side.whole(supply, run), Side.whole(demand, run)


def _highest_level(supply: list[int], demand: list[int], run: Run) -> Fraction:
    rows, columns = _sides(supply, demand, run)
    if not (rows.groups and columns.groups):
        return Fraction(0)
    corner = Part(rows, columns, Fraction, run).scan()
    return corner.level


def _arrays(
    found: list[Block], dtype: type, amount: Callable[[Any], Any] = lambda level: level
) -> tuple[Array, Array]:
    extents = np.array([block.extent for block in found], dtype=np.int64).reshape(-1, 4)
    return extents, np.array([amount(block.level) for block in found], dtype=dtype)


class _Grid:
    """Float margins as integers, so fine that n·m units are lost in the lightest's last place."""

    def __init__(self, supply: Array, demand: Array, run: Run) -> None:
        lightest = min(side[side > 0].min(initial=1.0) for side in (supply, demand))
        cells = len(supply) * len(demand)
        self.one: int = 2 ** (80 + cells.bit_length() - math.frexp(lightest)[1])
        self._run = run
        self.supply = [self.fixed(mass) for mass in supply.tolist()]
        self.demand = [self.fixed(mass) for mass in demand.tolist()]

    def fixed(self, value: float) -> int:
        self._run.tick()
        numerator, denominator = value.as_integer_ratio()
        return numerator * self.one // denominator

    def balanced(self) -> tuple[list[int], list[int]]:
        """Totals may differ by rounding. Each demand takes its share of the difference."""
        offered, wanted = sum(self.supply), sum(self.demand) or 1
        return self.supply, [mass * offered // wanted for mass in self.demand]
