"""A plan as a matrix of coloured cells."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._inputs.arithmetic import as_floats, sums_by
from .._results.document import names_of
from .._results.plan import Plan
from .._types import Array
from . import style

MOST_NAMED = 50
_MOST_WRITTEN = 20
_MOST_BANDS = 120


def size(shape: tuple[int, int]) -> tuple[float, float]:
    """The inches that a matrix of this shape needs."""
    n, m = shape
    width = 8 if m > MOST_NAMED else min(13, max(6.5, 3 + 0.9 * m))
    height = 6.5 if n > MOST_NAMED else min(10, max(3.4, 2 + 0.42 * n))
    return width, height


def draw(axes: Any, plan: Plan) -> Any:
    """A side of more than `_MOST_BANDS` lines is drawn in bands of neighbouring lines."""
    steps = [max(1, -(-count // _MOST_BANDS)) for count in plan.shape]
    rows, columns = (
        np.append(np.arange(0, max(count, 1), step), max(count, 1))
        for count, step in zip(plan.shape, steps, strict=True)
    )
    shape = len(rows) - 1, len(columns) - 1
    bands = plan.rows // steps[0] * shape[1] + plan.columns // steps[1]
    cells = sums_by(bands, as_floats(plan.amounts, "the plan"), shape[0] * shape[1]).reshape(shape)
    mesh = paint(axes, cells, rows, columns)
    banded = f" in {steps[0]} × {steps[1]} routes" if max(steps) > 1 else ""
    style.add_colour_bar(axes, mesh, f"Amount{banded}")
    labels = plan._labels.rows, plan._labels.columns
    for axis, label, count in zip((axes.yaxis, axes.xaxis), labels, plan.shape, strict=True):
        axis.set_label_text(label.noun.capitalize())
        if count <= MOST_NAMED:
            name_lines(axis, names_of(label, count).tolist())
    style.set_title(axes, f"Shipments on {len(plan.amounts):,} routes")
    return axes


def paint(axes: Any, cells: Array, rows: Array, columns: Array) -> Any:
    """Cells between these edges, with the first row on top, and with their amounts if few."""
    is_small = max(cells.shape) <= MOST_NAMED
    mesh = axes.pcolormesh(
        columns,
        rows,
        np.ma.masked_less_equal(cells, 0),
        rasterized=not is_small,
        **style.colour_scale(cells),
    )
    axes.set(xlim=columns[[0, -1]], ylim=rows[[-1, 0]])
    if is_small:
        axes.hlines(rows, columns[0], columns[-1], color=style.FAINT, linewidth=0.6)
        axes.vlines(columns, rows[0], rows[-1], color=style.FAINT, linewidth=0.6)
    if cells.shape[1] <= _MOST_WRITTEN and cells.shape[0] <= 1.5 * _MOST_WRITTEN:
        _write_amounts(axes, cells, mesh.norm)
    return mesh


def _write_amounts(axes: Any, cells: Array, norm: Any) -> None:
    texts = {(i, j): style.amount_text(cells[i, j]) for i, j in np.argwhere(cells > 0).tolist()}
    room = 72 * (axes.figure.get_figwidth() - 2.8) / cells.shape[1]
    points = min(10, 1.4 * room / max(map(len, texts.values()), default=1))
    for (i, j), text in texts.items():
        colour = "white" if norm(cells[i, j]) > 0.5 else style.INK
        axes.text(j + 0.5, i + 0.5, text, ha="center", va="center", color=colour, size=points)


def name_lines(axis: Any, names: Sequence[object]) -> None:
    texts = [style.name_text(name) for name in names]
    points = 10 if len(names) <= 25 else 8
    longest = max(map(len, texts), default=0)
    room = 72 * (axis.figure.get_figwidth() - 2.8) / max(len(names), 1)
    is_slanted = axis.axis_name == "x" and 0.62 * points * longest > room
    slant = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"} if is_slanted else {}
    axis.set_ticks(np.arange(len(names)) + 0.5, texts, size=points, **slant)
    axis.set_tick_params(length=0, pad=5)
