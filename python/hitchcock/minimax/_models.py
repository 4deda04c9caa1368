"""Models A, B and C of Mironov and Tsurkov. `minimax_plan` is optimal in all three.

`rate` is the paper's t: the time, or the tax, for each unit shipped.
"""

import math
from fractions import Fraction

from .._inputs.arithmetic import fraction, is_float, is_rational
from .._inputs.arrays import check_amounts, read_array
from .._types import Data, Scalar
from ._functionals import least, of_matrix, reported
from ._margins import Margins
from ._matrices import read_matrix

#: The functional behind each model.
_TIME, _TAX, _EXPECTED_TIME = 1, 5, 8


def completion_time(x: Data, rate: Data = 1, *, exact: bool = False) -> Scalar:
    """Model A: when the last shipment of `x` arrives, if each takes `rate` times its amount."""
    return _of_plan(_TIME, x, rate, exact)


def total_tax(x: Data, rate: Data = 1, *, exact: bool = False) -> Scalar:
    """Model B: each source and destination, and the whole, pays `rate` on its largest shipment."""
    return _of_plan(_TAX, x, rate, exact)


def expected_time(x: Data, rate: Data = 1, *, exact: bool = False) -> Scalar:
    """Model C: the mean completion time of all the submatrices of `x`. It has the limit of Φ8."""
    return _of_plan(_EXPECTED_TIME, x, rate, exact)


def least_completion_time(
    supply: Data, demand: Data, rate: Data = 1, *, exact: bool = False, backend: str | None = None
) -> Scalar:
    """The least `completion_time` of any plan with these margins."""
    return _least(_TIME, Margins.read(supply, demand, exact=exact), rate, exact, backend)


def least_total_tax(
    supply: Data, demand: Data, rate: Data = 1, *, exact: bool = False, backend: str | None = None
) -> Scalar:
    """The least `total_tax` of any plan with these margins."""
    return _least(_TAX, Margins.read(supply, demand, exact=exact), rate, exact, backend)


def least_expected_time(
    supply: Data, demand: Data, rate: Data = 1, *, exact: bool = False, backend: str | None = None
) -> Scalar:
    """The least `expected_time` of any plan with these margins, which one plan alone attains."""
    return _least(_EXPECTED_TIME, Margins.read(supply, demand, exact=exact), rate, exact, backend)


def _of_plan(k: int, x: Data, rate: Data, exact: bool) -> Scalar:
    matrix = read_matrix(x, exact)
    value = of_matrix(matrix, k, None) / _cases(k, matrix.shape, is_float(matrix))
    return _at_rate(value, rate, is_float(matrix), exact or is_rational(matrix))


def _least(k: int, margins: Margins, rate: Data, exact: bool, backend: str | None) -> Scalar:
    value = least(margins, k, backend, None) / _cases(k, margins.shape, margins.is_float)
    return _at_rate(value, rate, margins.is_float, exact or margins.is_rational)


def _cases(k: int, shape: tuple[int, ...], in_floats: bool) -> int:
    """How many submatrices the model averages over."""
    if k != _EXPECTED_TIME or 0 in shape:
        return 1
    # No float sees the empty set among so many, and a power of two divides far faster.
    return math.prod(2**size - (size < 64 or not in_floats) for size in shape)


def _at_rate(value: Fraction, rate: Data, in_floats: bool, exact: bool) -> Scalar:
    given = read_array(rate, "rate", (0,), exact=exact)
    check_amounts(given, "rate")
    in_floats = in_floats or (is_float(given) and not exact)
    return reported(value * fraction(given.item()), in_floats, exact)
