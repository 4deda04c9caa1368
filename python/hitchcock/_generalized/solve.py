"""`solve_generalized`: floats first, and fractions if the floats' answer fails its check."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .._errors import InputError
from .._inputs.arithmetic import dot
from .._run import OutOfTime, ProgressOption, Run
from .._types import Data
from .certificate import CHECK_ROUNDING, certificate_of, no_plan, shortfall
from .engines import Answer, run_kernel
from .problem import Problem, read_problem
from .solution import GeneralizedSolution, solution_of
from .verify import Tolerance, check

#: A float answer must pass a stricter check than that of `verify()`.
_OWN_TOLERANCE = 1e-10
#: Where the duals outweigh the objective by more than this, their rounding could hide a gap.
_WORST_CONDITION = 1e5
#: Whole numbers beyond this differ by less than floats are trusted to see.
_LARGE_WHOLE = 2**36


def solve_generalized(
    supply: Data,
    demand: Data,
    cost: Data,
    usage: Data,
    *,
    capacity: Data = None,
    maximize: bool = False,
    method: str = "auto",
    backend: str | None = None,
    exact: bool = False,
    time_limit: float | None = None,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> GeneralizedSolution:
    """Meet every demand at least cost, where each route uses up its source at its own rate.

    The plan `x` has `sum_j usage[i, j] * x[i, j] <= supply[i]` and `sum_i x[i, j] == demand[j]`.
    This is a linear program: a demand may be split among sources, even if all input is whole.

    Args:
        supply: What each source holds.
        demand: What each destination must receive.
        cost: For each unit delivered. `inf`, or a cell that a sparse array lacks, forbids a route.
        usage: What each unit delivered takes from its source: a matrix or one number, 0 or more.
        capacity: The most that a route can deliver: a matrix or one number.
        maximize: Take `cost` as a profit. `-inf` then forbids a route.
        method: "auto" for the fastest engine, or "trius" for Trius' method.
        backend: "rust" or "python". The default is `HITCHCOCK_BACKEND`, else Rust.
        exact: Give `Fraction` results. `Fraction` or `Decimal` input implies it.
        time_limit: Seconds, after which a feasible plan comes back with the status "stopped".
        threads: The default is the cores that the process may use.
        progress: `True` shows a bar, and a function receives each `Progress`.

    Raises:
        InputError: An argument cannot be used as given.
        InfeasibleError: No plan exists. Its `certificate` has Farkas' weights.
        TimeLimitError: Time ran out before any feasible plan was found.
    """
    with Run(
        method=method,
        paper_method="trius",
        backend=backend,
        time_limit=time_limit,
        threads=threads,
        progress=progress,
    ) as run:
        matrices = dict(cost=cost, usage=usage, capacity=capacity)
        with run.preparing():
            problem = read_problem(supply, demand, matrices, maximize=bool(maximize), exact=exact)
        if not problem.exact:
            with np.errstate(all="ignore"):
                return _solve_floats(problem, run)
        answer = run_kernel(problem, True, run)
        if answer.verdict == "infeasible":
            raise no_plan(certificate_of(problem, answer))
        return solution_of(problem, answer)


def _solve_floats(problem: Problem, run: Run) -> GeneralizedSolution:
    rough, cut = _answer_within_rounding(problem, False, run)
    if rough.verdict == "optimal":
        solution = solution_of(problem, rough)
        if _is_sound(solution, cut):
            return solution
    try:
        answer, _ = _answer_within_rounding(problem, True, run)
    except OutOfTime:
        if stopped := next(_feasible_solutions(problem, rough), None):
            return stopped
        raise
    if answer.verdict == "infeasible":
        raise no_plan(certificate_of(problem.exactly(), answer))
    solution = solution_of(problem, answer.rounded())
    if not solution.verify():
        raise InputError(
            "the optimum or its potentials lie beyond the range of floats: "
            "bring the units of cost, usage and supply nearer to 1, or use exact=True"
        )
    return solution


def _answer_within_rounding(problem: Problem, exact: bool, run: Run) -> tuple[Answer, float]:
    """A kernel's answer, and the share by which demands were cut to make up for their rounding.

    Raises if floats can prove a shortage that is more than rounding.
    """
    cut, eased = 0.0, problem
    while (answer := run_kernel(eased, exact, run)).verdict == "infeasible":
        certificate = certificate_of(problem, answer)
        lacking = shortfall(certificate)
        if lacking > problem.rounding + CHECK_ROUNDING and certificate.verify():
            raise no_plan(certificate)
        most = 2 * (problem.rounding + CHECK_ROUNDING) if problem.rounding else 0
        if cut >= most or not (exact or lacking > -most):
            break
        cut = min(most, max(4 * cut, 2.0**-50, 1.01 * lacking))
        eased = replace(problem, demand=problem.demand * (1 - cut))
    return answer, cut


def _is_sound(solution: GeneralizedSolution, cut: float) -> bool:
    problem, plan = solution._problem, solution.plan
    for margin in (problem.supply, problem.demand):
        if margin.dtype.kind == "i" and margin.max(initial=0) > _LARGE_WHOLE:
            return False
    worth = dot(abs(solution._row_potentials), problem.supply)
    worth += dot(abs(solution._column_potentials), problem.demand)
    turnover = abs(problem.cost.at(plan.rows, plan.columns) * plan.amounts).sum()
    return worth <= _WORST_CONDITION * turnover and bool(
        check(solution, Tolerance(_OWN_TOLERANCE + 2 * cut, 2 * cut))
    )


def _feasible_solutions(problem: Problem, rough: Answer) -> Iterator[GeneralizedSolution]:
    """The rough answer as a stopped solution, if it is one: with its prices, or else with none."""
    answer = rough._replace(verdict="stopped")
    for row_prices in (rough.row_prices, np.zeros_like(rough.row_prices)):
        values = np.nan_to_num(rough.column_prices, posinf=0, neginf=0)
        solution = solution_of(
            problem, answer._replace(row_prices=row_prices, column_prices=values)
        )
        report = solution.verify()
        if report.feasible and report.dual_feasible and math.isfinite(solution.bound):
            yield solution
