"""In floats, computing D⁻¹ and the flow anew from the support, so that rounding cannot pile up."""

from ..._run import Run
from .forest import ROOT, top_down
from .rounding import DRIFT, FEASIBILITY, add_multiple, net
from .start import excess, surplus, total_rows
from .step import Unstable, advance, spread
from .support import Circulation, Support, rate_along


def refresh(support: Support, run: Run) -> None:
    _invert(support, run)
    total_rows(support)
    for arc, owner in support.owners.items():
        shortfall = support.limits[1][arc] - support.levels[support.first_row + arc]
        support.levels[owner] = net(support.levels[owner], shortfall)
    for commodity in range(support.commodities):
        _balance(support, commodity)
    total_rows(support)
    amounts: Circulation = {}
    for row, direction in support.tight.items():
        shortfall = support.limits[direction][row] - support.levels[support.first_row + row]
        add_multiple(amounts, shortfall, support.inverse[row])
    advance(support, spread(support, amounts), 1.0)
    _clear_flows(support)
    _check_rows(support)


def _invert(support: Support, run: Run) -> None:
    """Gauss and Jordan's elimination: each row in turn takes the column that changes it most."""
    free = {-1 - index: {cycle.variable: 1.0} for index, cycle in enumerate(support.cycles)}
    support.inverse = free
    for row in support.tight:
        run.tick()
        rates = support.rates_of(support.first_row + row)
        size, best = max((abs(rate_along(rates, free[key])), key) for key in free if key < 0)
        if size == 0:
            raise Unstable
        support.inverse[row] = support.keep(rates, free.pop(best))
    support.updates = 0


def _balance(support: Support, commodity: int) -> None:
    """Set a tree's flows to those that balance its nodes."""
    tree = support.trees[commodity]
    for _, link in tree.values():
        support.levels[link.variable] = 0.0
    left = excess(support, commodity)
    for node in reversed(list(top_down(tree))):
        parent, link = tree[node]
        support.levels[link.variable] = link.sign * left[node]
        if parent != ROOT:
            left[parent] = net(left[parent], left[node])


def _clear_flows(support: Support) -> None:
    """Clear the noise from the flows that should be zero."""
    largest = max(map(abs, support.levels[: support.first_row]), default=0.0)
    for variable in support.basic:
        flow, artificial = support.levels[variable], variable - support.first_artificial
        is_pinned = artificial >= 0 and variable not in support.charged
        if flow < 0 or is_pinned or (artificial >= 0 and flow <= FEASIBILITY * largest):
            commodity = artificial // support.nodes if artificial >= 0 else variable // support.arcs
            if not abs(flow) <= DRIFT * largest + support.network.supply_rounding[commodity]:
                raise Unstable
            support.levels[variable] = 0.0


def _check_rows(support: Support) -> None:
    for row, size in enumerate(total_rows(support)):
        for direction in (1, -1):
            if (beyond := surplus(support, row, direction)) <= 0:
                continue
            is_charged = support.violated.get(row) == direction
            if beyond <= size * (FEASIBILITY if is_charged else DRIFT):
                support.levels[support.first_row + row] = support.limits[direction][row]
            elif not is_charged:
                raise Unstable
