"""The result of a transport or assignment problem."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._errors import HitchcockError
from .._inputs.arithmetic import sums_by
from .._polytope.polytope import Polytope
from .._results.solution import PricedSolution
from .._results.verification import Verification
from .._types import Array
from . import face
from .problem import Problem
from .verify import verify


@dataclass(frozen=True, eq=False, repr=False)
class TransportSolution(PricedSolution):
    """A cheapest plan, with its prices and what it leaves over."""

    _problem: Problem

    @property
    def unused_supply(self) -> Any:
        problem = self._problem
        left = self._left_of(problem.supply, self.plan.rows, problem.surplus > 0)
        return problem.labels.rows.attach(left)

    @property
    def unmet_demand(self) -> Any:
        problem = self._problem
        left = self._left_of(problem.demand, self.plan.columns, problem.surplus < 0)
        return problem.labels.columns.attach(left)

    def _left_of(self, margin: Array, lines: Array, has_spare: bool) -> Array:
        left = margin - sums_by(lines, self.plan.amounts, len(margin))
        noise = self._problem.rounding * margin if self._problem.rounding else 0
        left = np.where((left > noise) & has_spare, left, margin * 0)
        left.flags.writeable = False
        return left

    def verify(self) -> Verification:
        potentials = self._row_potentials, self._column_potentials
        return verify(self._problem, self.plan, potentials, self.objective)

    def is_unique(self, **options: Any) -> bool:
        """Whether no other plan is optimal. It takes the keywords that `Polytope` shares."""
        return face.is_unique(self._optimum(), options)

    def optimal_face(self, **options: Any) -> Polytope:
        """All optimal plans. It takes the keywords that `Polytope` shares, and passes them on."""
        return face.optimal_face(self._optimum(), options)

    def _optimum(self) -> face.Optimum:
        if self.status != "optimal":
            raise HitchcockError(
                "the solve was stopped early, so the optimal plans are not known: allow more time"
            )
        return face.Optimum(self._problem, self.plan, self._row_potentials, self._column_potentials)
