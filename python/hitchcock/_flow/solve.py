"""`solve_flow`: check the input, find the answer, and wrap it or raise its error."""

from __future__ import annotations

import numbers
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np

from .._errors import InputError
from .._inputs.arrays import check_finite, rounding_of
from .._run import OutOfTime, ProgressOption, Run
from .._types import Array, Data, Scalar
from .balance import balanced
from .engines import Request, find_answer
from .infeasible import infeasibility
from .network import Answer
from .problem import Problem
from .reading import Arguments, check_shape, place_in, read_by_commodity, read_problem
from .solution import FlowSolution
from .unbounded import unboundedness
from .verify import FlowCheck
from .wrapping import is_whole, wrap

#: A start in floats may come from another solver, with that solver's tolerance.
_START_TOLERANCE = 1e-6


def solve_flow(
    tails: Data,
    heads: Data,
    supply: Data,
    cost: Data,
    capacity: Data = None,
    *,
    lower: Data = None,
    side_matrix: Data = None,
    side_lower: Data = None,
    side_upper: Data = None,
    start: FlowSolution | Data = None,
    gap: Scalar = 0,
    method: str = "auto",
    backend: str | None = None,
    exact: bool = False,
    time_limit: float | None = None,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> FlowSolution:
    """The cheapest flow of one commodity, or of K that share the arcs, under side constraints.

    Args:
        tails, heads: Each arc's ends. Nodes count from 0, unless a pandas `supply` names them.
        supply: `(nodes,)` or `(K, nodes)`: positive at sources, negative at sinks, summing to 0.
        cost: `(arcs,)` or `(K, arcs)`. It may be negative, and `inf` forbids an arc.
        capacity: `(arcs,)`, shared by all commodities. `inf` or None is no limit.
        lower: The least flow, shaped like the flow. The default is 0.
        side_matrix: Weights of the flows in l side constraints: `(l, arcs)` if all commodities
            weigh the same, `(l, K, arcs)`, or sparse `(l, K * arcs)`.
        side_lower, side_upper: `(l,)`: bounds on the weighted sums. Equal ones make an equation.
        start: Any feasible flow, or an earlier solution of a problem of the same shape.
        gap: Stop as soon as `objective - bound <= gap`.
        method: `"auto"`, or `"pilipchuk"` for that paper's support method.

    Raises:
        InfeasibleError: With a cut or Farkas' weights as its `certificate`.
        UnboundedError: With the arcs of a cycle of negative cost as its `cycle`.
    """
    with Run(
        method=method,
        paper_method="pilipchuk",
        backend=backend,
        time_limit=time_limit,
        threads=threads,
        progress=progress,
    ) as run:
        sides = side_matrix, side_lower, side_upper
        with run.preparing():
            given = read_problem(
                Arguments(tails, heads, supply, cost, capacity, lower, *sides), exact
            )
            given = balanced(given, rounding_of(supply))
            request = Request(_read_start(given, start), _checked_gap(gap), run)
        problem, answer = _answer(given, request)
    if answer.status == "infeasible":
        raise infeasibility(given, problem, answer)
    if answer.status == "unbounded":
        raise unboundedness(problem, answer.flow)
    return wrap(given, problem, answer)


def _answer(given: Problem, request: Request) -> tuple[Problem, Answer]:
    try:
        problem, answer = find_answer(given, request)
    except OutOfTime:
        if request.start is None or FlowCheck(given, request.start).faults():
            raise
        return given, Answer("stopped", request.start.copy())
    has_start = request.start is not None
    if (
        has_start
        and answer.status == "optimal"
        and given.has_whole_flow
        and not is_whole(answer.flow)
    ):
        # Among tied optima, the fractions of a start can survive.
        try:
            return find_answer(given, replace(request, start=None, gap=0))
        except OutOfTime:
            pass
    return problem, answer


def _checked_gap(gap: Any) -> Any:
    gap = float(gap) if isinstance(gap, Decimal | np.floating) else gap
    if isinstance(gap, bool) or not isinstance(gap, numbers.Real) or gap != gap or gap < 0:
        raise InputError(f"gap is {gap!r}: give a cost, 0 or more")
    return gap


def _read_start(problem: Problem, start: FlowSolution | Data) -> Array | None:
    """An earlier solution is only a hint, since the problem may have changed."""
    if start is None:
        return None
    data = start.flow if isinstance(start, FlowSolution) else start
    names = problem.names
    flow = read_by_commodity(data, "start", names, names.arcs, problem.is_exact)
    shapes: list[tuple[int, ...]] = [problem.flow_shape]
    shapes = [problem.flow_shape[1:], *shapes] if len(problem.supply) == 1 else shapes
    check_shape(flow, "start", shapes, "that of the flow")
    check_finite(flow, "start", place_in(flow, names, names.arcs))
    flow = flow.reshape(problem.flow_shape)
    if not isinstance(start, FlowSolution):
        inexact = replace(problem, is_exact=False)
        for fault in FlowCheck(inexact, flow, _START_TOLERANCE).faults():
            raise InputError(f"start is not feasible, for {fault}: mend it, or leave start out")
    return flow
