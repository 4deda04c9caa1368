"""The proof that a generalized problem has no plan, and its wording."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._errors import InfeasibleError
from .._inputs.arithmetic import approximate, total
from .._results.frozen import Frozen
from .._types import Array
from .._words import number
from .engines import Answer, cheapest_charges
from .problem import Problem
from .verify import shortage

#: A float shortage below this share of its terms may be the rounding of the check itself.
CHECK_ROUNDING = 2.0**-47


@dataclass(frozen=True, eq=False, repr=False)
class FarkasCertificate(Frozen):
    """Weights u >= 0 for the sources and v for the destinations, under which demand exceeds supply:

        v @ demand - sum(capacity * maximum(v - u[:, None] * usage, 0)) > u @ supply

    The sum is over the allowed routes, and those without a capacity add nothing to it.
    """

    _row_weights: Array
    _column_weights: Array
    _problem: Problem

    @property
    def row_weights(self) -> Any:
        return self._problem.labels.rows.attach(self._row_weights)

    @property
    def column_weights(self) -> Any:
        return self._problem.labels.columns.attach(self._column_weights)

    @property
    def sources(self) -> Array:
        """The positions of the sources that run short."""
        return np.flatnonzero(self._row_weights > 0)

    @property
    def destinations(self) -> Array:
        """The positions of the destinations that cannot all be served."""
        return np.flatnonzero(self._column_weights > 0)

    def verify(self) -> bool:
        """Check the inequality against the original input."""
        needed, held, size = shortage(self._problem, self._row_weights, self._column_weights)
        noise = 0 if self._problem.exact else CHECK_ROUNDING * size
        return bool((self._row_weights >= 0).all() and held + noise < needed < math.inf)

    def __repr__(self) -> str:
        labels = self._problem.labels
        short, wanting = (
            labels.rows.listing(self.sources),
            labels.columns.listing(self.destinations),
        )
        return f"FarkasCertificate({short}; {wanting})"


def certificate_of(problem: Problem, answer: Answer) -> FarkasCertificate:
    """A kernel's weights, in the problem's arithmetic, with the greatest source's weight 1."""
    scale = answer.row_prices.max(initial=0) or answer.column_prices.max(initial=0) or 1
    answer = answer._replace(
        row_prices=answer.row_prices / scale, column_prices=answer.column_prices / scale
    )
    if answer.row_prices.dtype.kind == "O" and not problem.exact:
        answer = answer.rounded()
    matters = (problem.demand > 0) & (answer.column_prices > 0)
    weights = np.where(matters, answer.column_prices, 0 * problem.unit)
    if not problem.exact:  # Rounding must not leave an unlimited route below its column's weight.
        weights = np.minimum(weights, cheapest_charges(problem, 0, answer.row_prices, matters))
    return FarkasCertificate(answer.row_prices, weights, problem)


def shortfall(certificate: FarkasCertificate) -> float:
    """The share by which all demands must fall, at least, for a plan to exist."""
    weights = certificate._row_weights, certificate._column_weights
    needed, held, size = shortage(certificate._problem, *weights)
    return approximate((needed - held) / size) if 0 < size < math.inf else math.nan


def no_plan(certificate: FarkasCertificate) -> InfeasibleError:
    problem = certificate._problem
    sources, destinations = certificate.sources, certificate.destinations
    wanting = problem.labels.columns.listing(destinations)
    need, their = ("needs", "its") if len(destinations) == 1 else ("need", "their")
    if not len(sources):
        reason = _why_routes_fail(certificate, f"{wanting} {need}", their)
        return InfeasibleError(f"no plan exists: {reason}", certificate)
    needed, held, _ = shortage(problem, certificate._row_weights, certificate._column_weights)
    hold, them = ("holds", "it") if len(sources) == 1 else ("hold", "them")
    reason = (
        f"{problem.labels.rows.listing(sources)} {hold} {_shown(problem, held)}, "
        f"but {wanting} {need} at least {_shown(problem, needed)} of {them}"
    )
    if number(held) == number(needed):
        reason += f", which is {approximate(needed - held):.3g} more"
    if (certificate._row_weights[sources] != 1).any():
        reason += ", counting each source's supply at its weight in certificate.row_weights"
    return InfeasibleError(f"no plan exists: {reason}", certificate)


def _shown(problem: Problem, value: Any) -> str:
    """Fractions of many digits are shown as decimals."""
    is_long = problem.exact and value.denominator > 10**6
    return number(approximate(value) if is_long else value)


def _why_routes_fail(certificate: FarkasCertificate, need: str, their: str) -> str:
    """With no source short, the destinations' routes are too narrow, or there are none."""
    problem, destinations = certificate._problem, certificate.destinations
    chosen = np.zeros_like(certificate._column_weights)
    chosen[destinations] = 1
    lacking, _, _ = shortage(problem, certificate._row_weights, chosen)
    wanted = total(problem.demand[destinations])
    carried = wanted - lacking
    routes = f"{their} routes carry at most {number(carried)}" if carried else "no route is open"
    return f"{need} {number(wanted)}, but {routes}"
