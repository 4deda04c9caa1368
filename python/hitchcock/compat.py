"""POT's and SciPy's calls, so that moving to Hitchcock is a change of one import.

There is no limit on iterations, so `numItermax` is ignored, as are `numThreads`, `processes` and
`potentials_init`. Where POT would warn and return a plan that is not one, these raise.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ._errors import InfeasibleError, InputError
from ._inputs.cells import is_scipy_sparse
from ._inputs.margins import unequal_totals
from ._transport.solution import TransportSolution
from ._transport.solve import solve_assignment, solve_transport
from ._types import Array, Data

__all__ = ["emd", "emd2", "linear_sum_assignment"]

#: POT takes totals as equal to six decimals.
_TOTALS_TOLERANCE = 1.5e-6


class _UnequalTotalsError(InputError, AssertionError):
    """POT asserts that the totals agree, and its callers may catch that."""


class _NoAssignmentError(InfeasibleError, ValueError):
    """SciPy raises a `ValueError`, and its callers may catch that."""


def emd(
    a: Data,
    b: Data,
    M: Data,
    numItermax: int = 100000,
    log: bool = False,
    center_dual: bool = True,
    numThreads: int | str = 1,
    check_marginals: bool = True,
    potentials_init: Data = None,
) -> Any:
    """As `ot.emd`: the optimal plan, or with `log` that and a dict of the cost and the duals.

    An empty `a` or `b` means equal weights. The plan is sparse if `M` is.
    """
    a, b, M, dtype = _histograms(a, b, M)
    solution = _solve(a, b, M, check_marginals)
    plan = _matrix(solution, M, dtype)
    return (plan, _log(solution, a, b, dtype, center_dual)) if log else plan


def emd2(
    a: Data,
    b: Data,
    M: Data,
    processes: int = 1,
    numItermax: int = 100000,
    log: bool = False,
    return_matrix: bool = False,
    center_dual: bool = True,
    numThreads: int | str = 1,
    check_marginals: bool = True,
    potentials_init: Data = None,
) -> Any:
    """As `ot.emd2`: the least cost, or with `log` or `return_matrix` a list of that and a dict.

    If `b` is a matrix, the result is a list with one such answer for each of its columns.
    """
    a, b, M, dtype = _histograms(a, b, M)

    def answer(demand: Array) -> Any:
        solution = _solve(a, demand, M, check_marginals)
        if not (log or return_matrix):
            return _cost(solution, dtype)
        details = _log(solution, a, demand, dtype, center_dual)
        if return_matrix:
            details["G"] = _matrix(solution, M, dtype)
        return [details["cost"], details]

    return [answer(demand) for demand in b.T] if b.ndim == 2 else answer(b)


def linear_sum_assignment(cost_matrix: Data, maximize: bool = False) -> tuple[Array, Array]:
    """As in `scipy.optimize`: the rows, ascending, and the columns of an optimal assignment."""
    try:
        plan = solve_assignment(_without_labels(cost_matrix), maximize=bool(maximize)).plan
    except InfeasibleError as error:
        message = f"cost matrix is infeasible: {error.certificate}"
        raise _NoAssignmentError(message, error.certificate) from None
    return plan.rows.copy(), plan.columns.copy()


def _without_labels(matrix: Data) -> Data:
    """POT and SciPy match by position."""
    return matrix.to_numpy() if hasattr(matrix, "to_numpy") else matrix


def _histograms(a: Data, b: Data, M: Data) -> tuple[Array, Array, Data, Any]:
    """With the dtype of the results: that of `a`, else of `b`, else of `M`."""
    a, b, M = np.asarray(a), np.asarray(b), M if is_scipy_sparse(M) else np.asarray(M)
    if M.ndim != 2:
        raise InputError(f"M must be a matrix, but has shape {M.shape}")
    dtype = a.dtype if a.size else b.dtype if b.size else M.dtype
    if not (a.size and b.size) and dtype.kind != "f":
        dtype = np.dtype(float)
    a, b = (h if h.size else np.ones(n) / max(n, 1) for h, n in zip((a, b), M.shape, strict=True))
    return a, b, M, dtype


def _solve(a: Array, b: Array, M: Data, check_marginals: bool) -> TransportSolution:
    offered, wanted = a.sum(dtype=float), b.sum(dtype=float)
    if check_marginals and abs(offered - wanted) > _TOTALS_TOLERANCE * max(1, offered):
        raise _UnequalTotalsError(str(unequal_totals(a, b, "a and b must have the same sum")))
    if offered != wanted and 0 < offered < np.inf and 0 < wanted < np.inf:
        a, b = a.astype(float), b.astype(float) * (offered / wanted)
    return solve_transport(a, b, M)


def _cost(solution: TransportSolution, dtype: Any) -> Any:
    narrow = dtype.kind == "f" and dtype.itemsize < 8
    return dtype.type(solution.objective) if narrow else float(solution.objective)


def _matrix(solution: TransportSolution, M: Data, dtype: Any) -> Any:
    plan = solution.plan
    matrix = plan.to_scipy().tocoo() if is_scipy_sparse(M) else plan.to_dense()
    if is_scipy_sparse(M) and type(M).__name__.endswith("matrix"):
        matrix = type(M.tocoo())(matrix)
    # Casting a plan of fractions to integers would leave something that is not a plan.
    is_lossy = dtype.kind != "f" and (plan.amounts % 1 != 0).any()
    return matrix if is_lossy else matrix.astype(dtype, copy=False)


def _log(
    solution: TransportSolution, a: Array, b: Array, dtype: Any, center_dual: bool
) -> dict[str, Any]:
    floats = dtype if dtype.kind == "f" else float
    u, v = solution.row_potentials.astype(float), solution.column_potentials.astype(float)
    if center_dual and a.any():
        shift = (b @ v - a @ u) / (a.sum() + b.sum())
        u, v = u + shift, v - shift
    return {
        "cost": _cost(solution, dtype),
        "u": u.astype(floats),
        "v": v.astype(floats),
        "warning": None,
        "result_code": 1,
    }
