"""Exact, fast solvers for transportation-type problems, with a proof for each answer."""

import importlib as _importlib
import typing as _typing

from . import compat, minimax
from ._batch import solve_many
from ._bottleneck.solution import BottleneckSolution
from ._bottleneck.solve import solve_bottleneck
from ._errors import HitchcockError, InfeasibleError, InputError, TimeLimitError, UnboundedError
from ._flow.graphs import from_networkx
from ._flow.solution import FlowSolution
from ._flow.solve import solve_flow
from ._generalized.certificate import FarkasCertificate
from ._generalized.solution import GeneralizedSolution
from ._generalized.solve import solve_generalized
from ._polytope.admissible import AdmissibleSet
from ._polytope.polytope import Polytope
from ._progress import Progress
from ._results.plan import Plan
from ._results.solution import Solution
from ._results.verification import Verification
from ._transport.distances import Distances
from ._transport.solution import TransportSolution
from ._transport.solve import solve_assignment, solve_transport
from .minimax._plan import MinimaxPlan
from .minimax._solve import minimax_plan, minimax_value

__version__ = "0.1.0"

__all__ = [
    "AdmissibleSet",
    "BottleneckSolution",
    "Distances",
    "FarkasCertificate",
    "FlowSolution",
    "GeneralizedSolution",
    "HitchcockError",
    "InfeasibleError",
    "InputError",
    "MinimaxPlan",
    "Plan",
    "Polytope",
    "Progress",
    "Solution",
    "TimeLimitError",
    "TransportSolution",
    "UnboundedError",
    "Verification",
    "compat",
    "from_networkx",
    "io",
    "minimax",
    "minimax_plan",
    "minimax_value",
    "solve_assignment",
    "solve_bottleneck",
    "solve_flow",
    "solve_generalized",
    "solve_many",
    "solve_transport",
]

if _typing.TYPE_CHECKING:
    from . import io
else:

    def __getattr__(name):
        if name == "io":  # On first use: the readers would slow down every import.
            return _importlib.import_module(".io", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
