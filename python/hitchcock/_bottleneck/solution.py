"""The result of a bottleneck problem."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from .._inputs.arithmetic import total
from .._results.plan import Plan
from .._results.solution import Solution
from .._results.verification import Verification
from .._transport.certificate import Cut
from .._transport.problem import Problem
from .._transport.solution import TransportSolution
from .._types import Array, Scalar
from .verify import verify


@dataclass(frozen=True, eq=False, repr=False)
class BottleneckSolution(Solution):
    """A plan whose `objective` is the time of its slowest route, or 0 if nothing is shipped."""

    plan: Plan
    _problem: Problem
    #: Lines that the routes faster than `bound` cannot serve.
    _cut: Cut | None
    #: The derivatives of `slowest_amount` by each supply and by each demand.
    _potentials: tuple[Array, Array]

    @property
    def slowest_amount(self) -> Scalar:
        """The amount that travels for the whole of `objective`."""
        plan = self.plan
        times = self._problem.routes_at(plan.rows, plan.columns).cost
        amount = total(plan.amounts[times == self.objective])
        return Fraction(amount) if self._problem.exact else amount

    @property
    def unused_supply(self) -> Any:
        return self._as_transport(self._problem).unused_supply

    @property
    def unmet_demand(self) -> Any:
        return self._as_transport(self._problem).unmet_demand

    def _as_transport(self, problem: Problem) -> TransportSolution:
        """The plan as an answer to `problem`, with the slowest amount as its cost."""
        amount = self.slowest_amount
        return TransportSolution(self.status, amount, amount, self.plan, *self._potentials, problem)

    def verify(self) -> Verification:
        """Check the plan, that no smaller time is feasible, and that no smaller amount is."""
        return verify(self)
