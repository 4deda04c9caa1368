"""`minimax_value` and `minimax_plan`."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from .._errors import InputError
from .._inputs.arithmetic import approximate, common_denominator, scaled
from .._run import ProgressOption, Run
from .._types import Data, Scalar
from ._margins import Margins, sorted_if_plain
from ._plan import MinimaxPlan
from ._rounding import whole_number_plan
from ._staircase import RoundedStaircase, Staircase

#: Margins this long repay a thread that finds their order while the kernel runs.
_LONG = 1 << 16


def minimax_value(
    supply: Data,
    demand: Data,
    *,
    integer: bool = False,
    exact: bool = False,
    method: str = "auto",
    backend: str | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> Scalar:
    """The least that the largest shipment can be, over all plans with these margins.

    It is a float, or a `Fraction` in exact arithmetic. With `integer=True` it is the `int` that
    holds for plans of whole numbers.
    """
    with _run(method, backend, time_limit, threads, progress) as run:
        if not (integer or exact) and (descending := sorted_if_plain(supply, demand)):
            return run.kernels("minimax").largest_cell(*descending, run)
        with run.preparing():
            margins = Margins.read(supply, demand, exact=exact, whole=integer)
        value = largest_cell(margins, run)
    if integer:
        return math.ceil(value)
    if exact or margins.is_rational:
        return value
    if math.isinf(nearest := approximate(value)):
        raise InputError("the minimax value is too large for a float: use exact=True")
    return nearest


def minimax_plan(
    supply: Data,
    demand: Data,
    *,
    integer: bool = False,
    exact: bool = False,
    method: str = "auto",
    backend: str | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> MinimaxPlan:
    """The one plan in which every submatrix has the least largest cell that its margins allow.

    Time is near linear in n + m, and memory linear. `method="mironov"` runs the paper's own search,
    which finds the same plan in up to quadratic time.

    With `integer=True` the plan has whole numbers and the same margins, and each cell is rounded
    down or up. That takes a byte for each cell.
    """
    with _run(method, backend, time_limit, threads, progress) as run:
        with run.preparing():
            margins = Margins.read(supply, demand, exact=exact, whole=integer)
        if not (integer or exact or margins.is_rational):
            margins = margins.in_floats()
        orders = _meanwhile(margins.orders, run.threads > 1 and sum(margins.shape) > _LONG)
        matrix: Staircase | RoundedStaircase
        if integer:
            staircase, matrix = whole_number_plan(margins, run)
        else:
            staircase = matrix = hereditary_staircase(margins, run)
    value = (int if integer else float if margins.is_float else Fraction)(matrix.largest())
    row_order, column_order = orders()
    return MinimaxPlan(value, margins.shape, row_order, column_order, margins, staircase, matrix)


def largest_cell(margins: Margins, run: Run) -> Scalar:
    """The minimax value: a float for floats, and else a `Fraction`."""
    kernel = run.kernels("minimax").largest_cell
    if margins.is_float:
        return kernel(*margins.descending(), run)
    with run.preparing():
        supply, demand = margins.descending()
        denominator = common_denominator(supply, demand)
        supply, demand = scaled(supply, denominator), scaled(demand, denominator)
    dtype = np.result_type(supply, demand)
    return Fraction(kernel(supply.astype(dtype), demand.astype(dtype), run), denominator)


def hereditary_staircase(margins: Margins, run: Run) -> Staircase:
    """The plan for the sorted margins: in floats for floats, and else in fractions."""
    with run.preparing():
        supply, demand = margins.descending()
    return Staircase(margins.shape, *run.kernels("minimax").blocks(supply, demand, run))


def _meanwhile(job: Callable[[], Any], on_thread: bool) -> Callable[[], Any]:
    """A function that returns the result of `job`, which may start now on a thread of its own."""
    if not on_thread:
        return job
    from concurrent.futures import ThreadPoolExecutor

    executor = ThreadPoolExecutor(1)
    try:
        return executor.submit(job).result
    except RuntimeError:  # The system has no thread to spare.
        return job
    finally:
        executor.shutdown(wait=False)


def _run(method: str, backend: Any, time_limit: Any, threads: Any, progress: Any) -> Run:
    limits = dict(time_limit=time_limit, threads=threads, progress=progress)
    return Run(method=method, paper_method="mironov", backend=backend, **limits)
