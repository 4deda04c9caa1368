"""Choosing the arithmetic and the kernel, and turning to exact numbers where floats fail."""

from __future__ import annotations

import sys
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._inputs.arithmetic import (
    approximate,
    as_floats,
    as_fractions,
    fraction,
    is_float,
    largest_magnitude,
)
from .._run import Run
from .._types import Array
from .merging import Merger
from .network import Answer, Network, row_scales, standard_form
from .problem import Limits, Problem

#: Whole numbers up to this size stay far above the tolerances of the kernels in floats.
_WHOLE_IN_FLOATS = 2**35
#: Sums up to this size leave the network simplex its headroom in 64-bit integers.
_WHOLE_IN_INTEGERS = 2**58
#: Floats between this size and its inverse leave room for the products that a solve forms.
_FLOAT_RANGE = 1e250
#: Potentials this far above the costs that matter would drown them in rounding.
_DWARFING = 2.0**16
_RESTARTS = 2
#: Constraints that contradict each other by this share of their terms may only be rounded.
_DOUBTFUL_MARGIN = 2.0**-48


@dataclass(frozen=True)
class Request:
    """`start` is a flow in the user's terms, which need not be feasible."""

    start: Array | None
    gap: Any
    run: Run

    @property
    def follows_paper(self) -> bool:
        return self.run.method == "pilipchuk" or self.run.backend == "python"


def find_answer(problem: Problem, request: Request) -> tuple[Problem, Answer]:
    """The problem in the arithmetic that answered it, and the answer in the user's terms.

    Integers are tried first, then floats, then fractions, which cannot fail.
    """
    if not problem.is_exact:
        path, mass = _reach(problem)
        if problem.is_plain and not request.follows_paper and _fits_integers(problem, path, mass):
            answer = _solve(problem, request)
            if answer.status != "unstable":
                return problem, answer
        if _suits_floats(problem, path, mass):
            in_floats = problem.converted(lambda array: as_floats(array, "the problem"))
            with np.errstate(all="ignore"):
                answer = _solve(in_floats, request)
            if _is_trusted(problem, answer):
                return in_floats, answer
    with request.run.preparing():
        in_fractions = problem.converted(as_fractions)
    return in_fractions, _solve(in_fractions, request)


def _reach(problem: Problem) -> tuple[float, float]:
    """Bounds on the cost of a path, and on the flow that supplies and lower bounds call for."""
    path = approximate(largest_magnitude(problem.cost)) * problem.supply.shape[1]
    masses = [problem.supply] if problem.lower is None else [problem.supply, problem.lower]
    counts = (approximate(largest_magnitude(mass)) * int(np.count_nonzero(mass)) for mass in masses)
    return path, sum(counts)


def _fits_integers(problem: Problem, path: float, mass: float) -> bool:
    if any(array.dtype.kind != "i" for array in [*problem.masses, problem.cost]):
        return False
    shift_fits = problem.lower is None or largest_magnitude(problem.capacity.values) < 2**62
    return shift_fits and max(path, mass) < _WHOLE_IN_INTEGERS


def _suits_floats(problem: Problem, path: float, mass: float) -> bool:
    if problem.has_whole_flow and max(mass, path * (not is_float(problem.cost))) > _WHOLE_IN_FLOATS:
        return False
    if any(approximate(largest_magnitude(array)) > sys.float_info.max for array in problem.masses):
        return False
    weights = abs(problem.sides.weights.astype(float))
    return max(path, mass, weights.max(initial=1), 1 / float(weights.min(initial=1))) < _FLOAT_RANGE


def _is_trusted(problem: Problem, answer: Answer) -> bool:
    if problem.has_whole_flow and largest_magnitude(answer.flow) > _WHOLE_IN_FLOATS:
        return False
    arrays = (
        array for array in (answer.flow, answer.potentials, answer.prices) if array is not None
    )
    return answer.status != "unstable" and all(np.isfinite(array).all() for array in arrays)


def _solve(problem: Problem, request: Request) -> Answer:
    scales = row_scales(problem)
    with request.run.preparing():
        network = standard_form(problem, scales)
    if (crossed := _crossed_limits(network)) is not None:
        return crossed
    merger = Merger.of(network)
    network = merger.merged()
    if len(network.supply) == 1 and len(problem.sides) == 0 and not request.follows_paper:
        answer = _by_simplex(network, request)
    else:
        start = None if request.start is None else merger.summed(_shifted(problem, request.start))
        answer = _by_support(network, replace(request, start=start))
        if problem.rounding and (lenient := _forgiving(network, answer)):
            answer = _by_support(lenient, replace(request, start=answer.flow.clip(0)))
    answer = merger.split(answer)
    if scales is not None and answer.prices is not None:
        answer = replace(answer, prices=answer.prices * scales)
    if problem.lower is not None and answer.status != "unbounded":
        answer = replace(answer, flow=answer.flow + problem.lower)
    return answer


def _crossed_limits(network: Network) -> Answer | None:
    """The proof that a row's upper limit is below the least that it can be."""
    lower, upper = network.row_lower, network.row_upper
    has_floor = lower.finite.copy()
    has_floor[: len(network.tails)] = True
    is_crossed = upper.finite & has_floor & (upper.values < lower.values)
    if not is_crossed.any():
        return None
    prices = np.zeros_like(upper.values)
    prices[is_crossed.argmax()] = 1
    return Answer("infeasible", np.zeros_like(network.cost), np.zeros_like(network.supply), prices)


def _shifted(problem: Problem, flow: Array) -> Array:
    flow = as_floats(flow, "start") if is_float(problem.supply) else as_fractions(flow)
    flow = flow if problem.lower is None else flow - problem.lower
    return np.ascontiguousarray(np.where((flow > 0) & ~problem.barred, flow, 0))


def _by_simplex(network: Network, request: Request) -> Answer:
    """Where the simplex finds no optimum, the support kernel goes on from its flow to the proof."""
    kernels, limits = request.run.kernels("flow"), network.row_upper
    if network.cost.dtype.kind != "i":
        answer = Answer.of(network, kernels.single(network, request.run))
        if answer.status == "unstable" or _is_dwarfed(network, answer):
            return _by_support(network, replace(request, start=answer.flow))
        return answer
    # A capacity too large to add up stands for none, unless the flow turns out to reach it.
    is_small = limits.values <= _WHOLE_IN_INTEGERS // (len(network.tails) + 1)
    relaxed = replace(network, row_upper=Limits(limits.values, limits.finite & is_small))
    answer = Answer.of(network, kernels.single(relaxed, request.run))
    if not is_small.all() and (answer.flow > limits.values)[:, ~is_small].any():
        return replace(answer, status="unstable")
    return answer


def _by_support(network: Network, request: Request) -> Answer:
    kernels = request.run.kernels("flow")
    kernel = kernels.pilipchuk if request.follows_paper else kernels.partitioned
    gap = min(request.gap, sys.float_info.max)
    gap = float(gap) if is_float(network.cost) else fraction(gap)
    answer = Answer.of(network, kernel(network, request.start, gap, request.run))
    # A new support for the same flow sheds the old one's rounding, and its dear, empty arcs.
    for _ in range(_RESTARTS):
        if not (answer.status == "unstable" or _is_dwarfed(network, answer)):
            break
        start = np.where(answer.flow > 0, answer.flow, 0)
        answer = Answer.of(network, kernel(network, start, gap, request.run))
    return answer


def _forgiving(network: Network, answer: Answer) -> Network | None:
    """If a proof of infeasibility rests on rounding alone, the network with that much allowed."""
    prices = answer.prices
    if answer.status != "infeasible" or prices is None or not is_float(prices):
        return None
    limits = np.where(prices > 0, network.row_upper.values, network.row_lower.values)
    terms = np.concatenate([(answer.potentials * network.supply).ravel(), -prices * limits])
    noise = _DOUBTFUL_MARGIN * abs(terms).sum()
    if terms.sum() > noise:
        return None
    is_involved = abs(prices) > 1e-3 * abs(prices).max(initial=0)
    allowed = np.divide(2 * noise, abs(prices), out=np.zeros_like(prices), where=is_involved)
    return replace(network, row_rounding=network.row_rounding + allowed)


def _is_dwarfed(network: Network, answer: Answer) -> bool:
    if answer.status != "optimal" or answer.potentials is None or not is_float(network.cost):
        return False
    used = abs(network.cost[answer.flow != 0])
    return bool(abs(answer.potentials).max(initial=0) > _DWARFING * used.max(initial=0))
