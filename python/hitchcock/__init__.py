"""Exact, fast solvers for transportation-type problems, with a proof for each answer."""

import importlib as _importlib
import typing as _typing

__version__ = "0.1.0"

__all__ = [
    "AdmissibleSet",
    "BottleneckSolution",
    "Distances",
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

#: Each name is loaded on first use, so that a program pays only for the solvers that it calls.
_HOMES = {
    "._batch": ["solve_many"],
    "._bottleneck.solution": ["BottleneckSolution"],
    "._bottleneck.solve": ["solve_bottleneck"],
    "._errors": [
        "HitchcockError",
        "InfeasibleError",
        "InputError",
        "TimeLimitError",
        "UnboundedError",
    ],
    "._flow.graphs": ["from_networkx"],
    "._flow.solution": ["FlowSolution"],
    "._flow.solve": ["solve_flow"],
    "._generalized.solution": ["GeneralizedSolution"],
    "._generalized.solve": ["solve_generalized"],
    "._polytope.admissible": ["AdmissibleSet"],
    "._polytope.polytope": ["Polytope"],
    "._progress": ["Progress"],
    "._results.plan": ["Plan"],
    "._results.solution": ["Solution"],
    "._results.verification": ["Verification"],
    "._transport.distances": ["Distances"],
    "._transport.solution": ["TransportSolution"],
    "._transport.solve": ["solve_assignment", "solve_transport"],
    ".minimax._plan": ["MinimaxPlan"],
    ".minimax._solve": ["minimax_plan", "minimax_value"],
}

if _typing.TYPE_CHECKING:
    from . import compat, io, minimax
    from ._batch import solve_many
    from ._bottleneck.solution import BottleneckSolution
    from ._bottleneck.solve import solve_bottleneck
    from ._errors import HitchcockError, InfeasibleError, InputError, TimeLimitError, UnboundedError
    from ._flow.graphs import from_networkx
    from ._flow.solution import FlowSolution
    from ._flow.solve import solve_flow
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
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        for home, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(_importlib.import_module(home, __name__), name)
                return globals()[name]
        return _importlib.import_module(f".{name}", __name__)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
