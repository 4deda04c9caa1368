"""Exact, fast solvers for transportation-type problems, with a proof for each answer."""

from ._errors import HitchcockError, InfeasibleError, InputError, TimeLimitError, UnboundedError
from ._progress import Progress
from ._results.plan import Plan
from ._results.solution import Solution
from ._results.verification import Verification

__version__ = "0.1.0"

__all__ = [
    "HitchcockError",
    "InfeasibleError",
    "InputError",
    "Plan",
    "Progress",
    "Solution",
    "TimeLimitError",
    "UnboundedError",
    "Verification",
]
