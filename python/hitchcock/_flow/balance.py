"""Whether each commodity's supplies sum to zero."""

import math
from dataclasses import replace

import numpy as np

from .._errors import InputError
from .._inputs.arithmetic import as_fractions, is_float, total
from .._inputs.margins import absorb_rounding
from .._words import number
from .network import allowance
from .problem import Problem


def balanced(problem: Problem, rounding: float) -> Problem:
    """`rounding` is that of the supplies' dtype, which an exact problem must be rid of."""
    if problem.is_exact and is_float(problem.supply):
        problem = replace(problem, supply=as_fractions(problem.supply))
        for row in problem.supply:
            demand = -row[sinks := row < 0]
            absorb_rounding(row[~sinks], demand, 2 * allowance(rounding, len(row)))
            row[sinks] = -demand
    _check_balance(problem)
    return problem


def _check_balance(problem: Problem) -> None:
    supply = problem.supply
    share = 2 * allowance(problem.rounding, supply.shape[1])
    if is_float(supply):
        with np.errstate(over="ignore", invalid="ignore"):
            offered = supply.clip(0).sum(axis=1)
            unsure = np.isinf(offered) | ~(abs(supply.sum(axis=1)) <= share * offered / 2)
    elif supply.dtype.kind == "i" and abs(supply * 1.0).sum() < 2**62:
        unsure = supply.sum(axis=1) != 0
    else:
        unsure = np.ones(len(supply), dtype=bool)
    for commodity in np.flatnonzero(unsure).tolist():
        row = supply[commodity]
        offered, wanted = total(row[row > 0]), -total(row[row < 0])
        if math.inf in (offered, wanted):
            raise InputError("the total supply would overflow: use larger units, or exact=True")
        if abs(offered - wanted) > (share * offered if is_float(supply) else 0):
            kind = "surplus" if offered > wanted else "shortage"
            raise InputError(
                f"the supply{problem.of_commodity(commodity)} totals {number(offered)} at its "
                f"sources and {number(wanted)} at its sinks, a {kind} of "
                f"{number(abs(offered - wanted))}: make it sum to 0, with an extra node that "
                "takes up the difference"
            )
