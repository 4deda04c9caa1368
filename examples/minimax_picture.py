"""Draw the picture of docs/minimax.md: `python examples/minimax_picture.py [OUT.svg]`."""

import sys

import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

import hitchcock as hk

supply, demand = np.array([31, 26, 13, 8]), np.array([21, 21, 15, 8, 8, 3, 2])
distance = abs(np.linspace(0, 6, 4)[:, None] - np.arange(7))
minimax = hk.minimax_plan(supply, demand)
plans = {
    "Cheapest": hk.solve_transport(supply, demand, distance).plan.to_dense(),
    "Proportional": np.outer(supply, demand) / supply.sum(),
    "Minimax": minimax.to_dense(),
}

figure = Figure(figsize=(10, 2.5), layout="constrained")
for axes, (name, cells) in zip(figure.subplots(1, 3), plans.items(), strict=True):
    axes.pcolormesh(cells, cmap="Blues", vmin=0, vmax=30)
    for (row, column), amount in np.ndenumerate(cells):
        if amount:
            axes.text(column + 0.5, row + 0.5, f"{round(amount, 1):g}", ha="center", va="center")
    axes.set_xticks(np.arange(7) + 0.5, demand)
    axes.set_yticks(np.arange(4) + 0.5, supply)
    axes.tick_params(length=0)
    axes.set(title=f"{name}: largest shipment {cells.max():.2g}", xlabel="demand", ylabel="supply")
    axes.set(aspect="equal", ylim=(4, 0))
for top, bottom, left, right, _ in minimax.blocks:
    axes.add_patch(Rectangle((left, top), right - left, bottom - top, fill=False, linewidth=1.5))

if len(sys.argv) > 1:
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": ""}):
        figure.savefig(sys.argv[1], metadata={"Date": None, "Creator": None})
