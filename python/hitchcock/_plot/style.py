"""What the pictures share: colours, numbers and names."""

from typing import Any

import numpy as np

from .._extras import require
from .._types import Array

INK, FAINT, BLUE, ORANGE = "#222222", "#d9d9d9", "#1f5fa8", "#d9730d"

_LONGEST_NAME = 26
_WIDE_RANGE = 300


def matplotlib(module: str) -> Any:
    return require(f"matplotlib.{module}", "drawing a plan")


def amount_text(amount: float) -> str:
    if not 1e-3 <= amount < 1e7:
        return f"{amount:.3g}"
    return f"{amount:,.0f}" if amount >= 1000 else f"{amount:.4g}"


def name_text(name: object) -> str:
    """Short, and with no dollar sign that would start a formula."""
    text = " ".join(str(name).split())
    if len(text) > _LONGEST_NAME:
        text = f"{text[: _LONGEST_NAME - 9]}…{text[-8:]}"
    return text.replace("$", r"\$")


def colour_scale(amounts: Array) -> dict[str, Any]:
    """Keywords for a mesh. The least amount is clearly darker than no amount, which is white."""
    colours = matplotlib("colors")
    blues = colours.LinearSegmentedColormap.from_list("amount", ["#cfe2f3", "#4a90c9", "#08306b"])
    positive = amounts[amounts > 0]
    if not positive.size:
        return {"cmap": blues, "norm": colours.Normalize(0, 1)}
    most = positive.max()
    if most > _WIDE_RANGE * np.median(positive) / 10:
        least = max(np.quantile(positive, 0.001), most * 1e-12)
        return {"cmap": blues, "norm": colours.LogNorm(least, most)}
    return {"cmap": blues, "norm": colours.Normalize(0, most)}


def add_colour_bar(axes: Any, mesh: Any, label: str) -> None:
    bar = axes.figure.colorbar(mesh, ax=axes, label=label, shrink=0.9, aspect=28, pad=0.03)
    bar.outline.set_visible(False)


def set_title(axes: Any, title: str) -> None:
    axes.set_title(title, loc="left", fontweight="bold", color=INK, pad=10)
    for spine in axes.spines.values():
        spine.set_color("#999999")
