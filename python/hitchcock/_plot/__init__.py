"""Pictures of results, drawn with matplotlib."""

from typing import Any

from .._errors import InputError
from .._extras import require
from .._flow.solution import FlowSolution
from .._results.document import MOST_CELLS
from .._results.plan import Plan
from .._types import Data
from ..minimax._document import expanded
from ..minimax._plan import MinimaxPlan
from . import heat_map, route_map, staircase
from .shipments import plan_of_flow, points_of

KINDS = ("heatmap", "staircase", "map")


def draw(result: Any, axes: Any, kind: str | None, coordinates: Data, geographic: bool) -> Any:
    """See `Result.plot`. `axes` may also be a figure, which is then given a fitting size."""
    is_minimax, is_flow = isinstance(result, MinimaxPlan), isinstance(result, FlowSolution)
    if kind not in (None, *KINDS):
        raise InputError(f'kind is {kind!r}: use "heatmap", "staircase" or "map"')
    if kind == "staircase" and not is_minimax:
        raise InputError("only a minimax plan has a staircase")
    if is_minimax and (kind == "staircase" or (kind is None and coordinates is None)):
        return staircase.draw(_axes(axes, heat_map.size(result.shape)), result)
    plan = _plan(result)
    if coordinates is None:
        coordinates, geographic = points_of(result)
    if kind == "heatmap" or (kind is None and coordinates is None):
        return heat_map.draw(_axes(axes, heat_map.size(plan.shape)), plan)
    places = route_map.Places.read(coordinates, plan, geographic, one_set=is_flow)
    return route_map.draw(_axes(axes, (8, 6.5)), plan, places)


def _plan(result: Any) -> Plan:
    if isinstance(result, MinimaxPlan):
        if result.shape[0] * result.shape[1] > MOST_CELLS:
            raise InputError('this plan is too large to draw cell by cell: use kind="staircase"')
        return expanded(result)
    if isinstance(result, FlowSolution):
        return plan_of_flow(result)
    return result if isinstance(result, Plan) else result.plan


def _axes(given: Any, size: tuple[float, float]) -> Any:
    if given is None:
        given = require("matplotlib.pyplot", "drawing a plan").figure()
    if not hasattr(given, "set_size_inches"):
        return given
    given.set_size_inches(size)
    given.set_layout_engine("constrained")
    return given.add_subplot()
