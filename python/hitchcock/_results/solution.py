"""What every solution has."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Any, Literal

from .._types import Array, Scalar
from .._words import number
from .document import Document, of_solution, opening
from .plan import Plan
from .result import Result
from .verification import Verification


@dataclass(frozen=True, eq=False, repr=False)
class Solution(Result):
    """A feasible answer. The optimum lies between `bound`, proved by duality, and `objective`."""

    status: Literal["optimal", "stopped"]
    objective: Scalar
    bound: Scalar

    @abstractmethod
    def verify(self) -> Verification:
        """Check feasibility, dual feasibility and the gap against the original input."""

    def _document(self, most_cells: int) -> Document:
        return opening(self.status, self.objective) | {"bound": self.bound} | self._listings()

    def _listings(self) -> Document:
        return of_solution(self)

    def __repr__(self) -> str:
        bound = "" if self.status == "optimal" else f", bound={number(self.bound)}"
        return f"{type(self).__name__}({self.status}, objective={number(self.objective)}{bound})"


@dataclass(frozen=True, eq=False, repr=False)
class PricedSolution(Solution):
    """A plan with the potentials that prove it. They are pandas Series if the input had labels."""

    plan: Plan
    _row_potentials: Array
    _column_potentials: Array

    @property
    def row_potentials(self) -> Any:
        """The derivative of the objective by each supply. It is 0 where some is unused."""
        return self.plan._labels.rows.attach(self._row_potentials)

    @property
    def column_potentials(self) -> Any:
        """The derivative of the objective by each demand."""
        return self.plan._labels.columns.attach(self._column_potentials)
