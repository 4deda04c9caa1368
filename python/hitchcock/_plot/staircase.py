"""A minimax plan with its lines in order of size. It is sampled, so any size costs the same."""

from typing import Any

import numpy as np

from .._inputs.arithmetic import approximate, as_floats
from .._results.document import names_of
from .._types import Array
from . import heat_map, style

_SAMPLES = 500
_MOST_OUTLINED = 150


def draw(axes: Any, plan: Any) -> Any:
    blocks = plan.blocks
    is_log = _is_crowded_in_the_corner(plan.shape, blocks)
    rows, columns = (_edges(count, is_log) for count in plan.shape)
    if 0 in plan.shape:
        cells = np.zeros((len(rows) - 1, len(columns) - 1))
    else:
        sample = np.ix_(plan.row_order[rows[:-1]], plan.column_order[columns[:-1]])
        cells = as_floats(plan[sample], "the plan")
    mesh = heat_map.paint(axes, cells, rows, columns)
    style.add_colour_bar(axes, mesh, "Amount on each route")
    if len(blocks) <= _MOST_OUTLINED:
        _outline(axes, blocks)
    for axis, label, order, noun in [
        (axes.yaxis, plan._labels.rows, plan.row_order, "Sources"),
        (axes.xaxis, plan._labels.columns, plan.column_order, "Destinations"),
    ]:
        axis.set_label_text(f"{noun}, largest first")
        if len(order) <= heat_map.MOST_NAMED:
            heat_map.name_lines(axis, names_of(label, len(order))[order].tolist())
            continue
        if is_log and len(order) > _SAMPLES:
            getattr(axes, f"set_{axis.axis_name}scale")("symlog", linthresh=1, linscale=0.3)
        axis.set_major_formatter("{x:,.0f}")
    largest = style.amount_text(approximate(plan.value))
    style.set_title(axes, f"Minimax plan: the largest shipment is {largest}")
    return axes


def _is_crowded_in_the_corner(shape: tuple[int, int], blocks: Array) -> bool:
    """Whether the few largest lines carry so much that a linear scale would hide them."""
    if not len(blocks):
        return False
    amounts = as_floats(blocks["amount"], "the plan")
    areas = (blocks["row_stop"] - blocks["row_start"]) * (
        blocks["column_stop"] - blocks["column_start"]
    ).astype(float)
    heavy = areas[amounts >= amounts.max() / 10].sum()
    return bool(heavy < 1e-3 * shape[0] * shape[1])


def _edges(count: int, is_log: bool) -> Array:
    if count <= _SAMPLES:
        return np.arange(max(count, 1) + 1)
    spread = np.geomspace(1, count, _SAMPLES) if is_log else np.linspace(1, count, _SAMPLES)
    return np.unique(np.append(0, spread.round().astype(np.int64)))


def _outline(axes: Any, blocks: Array) -> None:
    fields = ["row_start", "row_stop", "column_start", "column_stop"]
    rectangles = [
        [(left, top), (right, top), (right, bottom), (left, bottom)]
        for top, bottom, left, right in zip(*(blocks[name] for name in fields), strict=True)
    ]
    outlines = style.matplotlib("collections").PolyCollection(
        rectangles,
        facecolors="none",
        edgecolors=style.INK,
        linewidths=1.1 if len(blocks) <= 40 else 0.4,
        zorder=3,
    )
    axes.add_collection(outlines, autolim=False)
