"""What every solution has."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Literal

from .._types import Scalar
from .._words import number
from .display import Result
from .verification import Verification


@dataclass(frozen=True, eq=False, repr=False)
class Solution(Result, ABC):
    """A feasible answer. The optimum lies between `bound`, proved by duality, and `objective`."""

    status: Literal["optimal", "stopped"]
    objective: Scalar
    bound: Scalar

    @abstractmethod
    def verify(self) -> Verification:
        """Check feasibility, dual feasibility and the gap against the original input."""

    def __repr__(self) -> str:
        bound = "" if self.status == "optimal" else f", bound={number(self.bound)}"
        return f"{type(self).__name__}({self.status}, objective={number(self.objective)}{bound})"
