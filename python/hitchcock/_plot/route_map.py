"""A plan as routes between its places."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._errors import InputError
from .._inputs.arithmetic import as_floats, sums_by
from .._inputs.arrays import check_finite, read_array
from .._inputs.labels import Axis, Labelled
from .._results.plan import Plan
from .._types import Array, Data
from . import style

_MOST_NAMED = 40
_MOST_DETAILED = 25
_MOST_VECTOR = 5000
_SOURCES = {"marker": "s", "color": style.ORANGE, "label": "Sources"}
_DESTINATIONS = {"marker": "o", "color": style.BLUE, "label": "Destinations"}


@dataclass(frozen=True, eq=False)
class Places:
    """Points as x and y, or as longitude and latitude. A network's two sets are the same."""

    sources: Array
    destinations: Array
    geographic: bool

    @staticmethod
    def read(coordinates: Data, plan: Plan, geographic: bool, one_set: bool) -> Places:
        if coordinates is None or (not one_set and len(coordinates) != 2):
            wanted = "the nodes' points" if one_set else "(sources' points, destinations' points)"
            raise InputError(f"a map needs coordinates={wanted}")
        labels, (n, m) = plan._labels, plan.shape
        sources = _points(coordinates if one_set else coordinates[0], labels.rows, n)
        destinations = sources if one_set else _points(coordinates[1], labels.columns, m)
        if not geographic:
            return Places(sources, destinations, False)
        both = _unwrapped(np.concatenate([sources, destinations]))
        return Places(first := both[:n], first if one_set else both[n:], True)


def _points(data: Data, axis: Axis, count: int) -> Array:
    if hasattr(data, "columns"):
        data = axis.align(Labelled(np.asarray(data), data.index), "coordinates")
    points = as_floats(read_array(data, "coordinates", (2,)), "coordinates")
    check_finite(points, "coordinates")
    if points.shape != (count, 2):
        raise InputError(f"coordinates has shape {points.shape} where {(count, 2)} is needed")
    return points


def _unwrapped(degrees: Array) -> Array:
    """Longitude first, and counted past 180 if the places lie on both sides of that line."""
    latitude, longitude = degrees.T
    if (abs(latitude) > 90).any():
        raise InputError("a latitude is beyond 90 degrees: give latitude first, then longitude")
    if len(longitude) and np.ptp(longitude % 360) < np.ptp(longitude) - 1:
        longitude = longitude % 360
    return np.column_stack([longitude, latitude])


def draw(axes: Any, plan: Plan, places: Places) -> Any:
    amounts = as_floats(plan.amounts, "the plan")
    starts, ends = places.sources[plan.rows], places.destinations[plan.columns]
    _draw_routes(axes, starts, ends, amounts)
    sides = [(places.destinations, plan.columns, plan._labels.columns, _DESTINATIONS)]
    if places.sources is not places.destinations:
        sides.insert(0, (places.sources, plan.rows, plan._labels.rows, _SOURCES))
    for points, lines, axis, look in sides:
        _draw_places(axes, points, sums_by(lines, amounts, len(points)), look)
        if axis.names is not None and len(points) <= _MOST_NAMED:
            for name, point in zip(axis.names, points, strict=True):
                _write_name(axes, name, point, _away_from_routes(point, starts, ends))
    if len(sides) > 1:
        legend = axes.legend(
            loc="upper center", bbox_to_anchor=(0.5, -0.09), ncols=2, frameon=False
        )
        for handle in legend.legend_handles:
            handle.set_sizes([60])
    _frame(axes, places)
    style.set_title(axes, f"Shipments on {len(amounts):,} routes, wider where they carry more")
    return axes


def _draw_places(axes: Any, points: Array, masses: Array, look: dict[str, str]) -> None:
    largest = min(170, max(1.5, 6000 / max(len(points), 1)))
    axes.scatter(
        *points.T,
        s=largest * (0.25 + 0.75 * masses / (masses.max(initial=0) or 1)),
        edgecolors="white",
        linewidths=0.8 if len(points) <= 200 else 0,
        zorder=3 + 1 / (1 + len(points)),  # The fewer on top.
        rasterized=len(points) > _MOST_VECTOR,
        **look,
    )


def _draw_routes(axes: Any, starts: Array, ends: Array, amounts: Array) -> None:
    widest = min(5.0, max(0.5, 30 / math.sqrt(len(amounts) + 1)))
    widths = widest * (0.15 + 0.85 * amounts / (amounts.max(initial=0) or 1))
    lines = style.matplotlib("collections").LineCollection(
        np.stack([starts, ends], axis=1),
        linewidths=widths,
        colors="#7d8b99",
        alpha=0.75,
        rasterized=len(amounts) > _MOST_VECTOR,
    )
    axes.add_collection(lines)
    if len(amounts) > _MOST_DETAILED:
        return
    arrow = {"arrowstyle": "-|>", "color": "#56626e", "linewidth": 0, "mutation_scale": 19}
    tag = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": style.FAINT}
    for start, end, amount in zip(starts, ends, amounts, strict=True):
        if (start != end).any():
            axes.annotate("", start + 0.85 * (end - start), start, arrowprops=arrow)
            middle, text = start + 0.45 * (end - start), style.amount_text(amount)
            axes.text(*middle, text, ha="center", va="center", size=8, bbox=tag, zorder=4)


def _away_from_routes(point: Array, starts: Array, ends: Array) -> tuple[int, int]:
    """Of right, left, up and down, the direction that is farthest from every route at `point`."""
    spokes = np.concatenate(
        [ends[(starts == point).all(axis=1)], starts[(ends == point).all(axis=1)]]
    )
    spokes = spokes[(spokes != point).any(axis=1)] - point
    spokes /= np.hypot(*spokes.T)[:, None]
    sides = [(1, 0), (-1, 0), (0, 1), (0, -1)]
    # Names run sideways, so a side is worth a little more than the top or the bottom.
    return min(sides, key=lambda side: (spokes @ side).max(initial=0) + 0.25 * abs(side[1]))


def _write_name(axes: Any, name: object, point: Array, side: tuple[int, int]) -> None:
    axes.annotate(
        style.name_text(name),
        point,
        (9 * side[0], 9 * side[1]),
        textcoords="offset points",
        ha=["center", "left", "right"][side[0]],
        va=["center", "bottom", "top"][side[1]],
        path_effects=[style.matplotlib("patheffects").withStroke(linewidth=3, foreground="white")],
        zorder=5,
        size=9.5,
        color=style.INK,
    )


def _frame(axes: Any, places: Places) -> None:
    axes.margins(0.12, 0.08)
    aspect = 1.0
    if places.geographic:
        # A degree of longitude shrinks with the cosine of the latitude.
        middle = np.concatenate([places.sources, places.destinations])[:, 1].mean()
        aspect = 1 / max(math.cos(math.radians(middle)), 0.1)
        axes.set(xlabel="Longitude", ylabel="Latitude")
        axes.xaxis.set_major_formatter(lambda x, _: f"{(x + 180) % 360 - 180:g}°")
        axes.yaxis.set_major_formatter("{x:g}°")
    axes.set_aspect(aspect, adjustable="datalim")
    axes.grid(color="#eeeeee")
    axes.set_axisbelow(True)
