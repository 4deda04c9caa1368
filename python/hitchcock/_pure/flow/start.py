"""A first support for any flow that is not negative, and the end of its violations."""

from collections import defaultdict
from typing import Any

from .forest import ROOT, Link, Tree
from .rounding import net, noise
from .support import Support


def begin(support: Support, flow: list[Any]) -> None:
    """D starts empty. What the flow leaves unbalanced goes on artificial arcs."""
    support.levels[: len(flow)] = flow
    support.trees = [_grow_tree(support, commodity) for commodity in range(support.commodities)]
    total_rows(support)
    for row in range(len(support.limits[1])):
        for direction in (1, -1):
            if surplus(support, row, direction) > 0:
                support.violated[row] = direction
    for variable, amount in enumerate(flow):
        if amount:
            support.is_idle[variable] = False
            if variable not in support.basic:
                _leave_outside(support, variable)


def _leave_outside(support: Support, variable: int) -> None:
    arc, flow = variable % support.arcs, support.levels[variable]
    fills = flow == support.limits[1][arc] == support.levels[support.first_row + arc]
    if fills and not support.users(arc):
        support.owners[arc] = variable
    else:
        support.loose.add(variable)


def excess(support: Support, commodity: int) -> list[Any]:
    """What each node has left to send, not counting the artificial arcs."""
    left = list(support.supply[commodity])
    for arc, (tail, head) in enumerate(support.ends):
        if (flow := support.levels[commodity * support.arcs + arc]) and tail != head:
            left[tail], left[head] = net(left[tail], -flow), net(left[head], flow)
    return left


def _neighbours(support: Support, commodity: int) -> dict[int, list[tuple[int, Link]]]:
    """Who could hang from each node, by an arc that is neither empty nor filled."""
    children = defaultdict(list)
    for arc, (tail, head) in enumerate(support.ends):
        variable = commodity * support.arcs + arc
        if support.levels[variable] not in (0, support.limits[1][arc]):
            children[head].append((tail, Link(variable, arc, 1)))
            children[tail].append((head, Link(variable, arc, -1)))
    return children


def _grow_tree(support: Support, commodity: int) -> Tree:
    """Each unbalanced node hangs from the root, and so does one node of every other part."""
    tree: Tree = {}
    first = support.first_artificial + commodity * support.nodes
    for node, left in enumerate(excess(support, commodity)):
        if abs(left) > support.network.supply_rounding[commodity]:
            tree[node] = ROOT, Link(first + node, None, 1 if left > 0 else -1)
            support.levels[first + node] = abs(left)
            support.charged.add(first + node)
    children = _neighbours(support, commodity)
    # Empty arcs lead towards the nodes with a supply, and stall less if they lead to the root.
    terminals = (node for node, supply in enumerate(support.supply[commodity]) if supply)
    for top in [*tree, *terminals, *range(support.nodes)]:
        tree.setdefault(top, (ROOT, Link(first + top, None, 1)))
        stack = [top]
        while stack:
            parent = stack.pop()
            for child, link in children.pop(parent, ()):
                if child not in tree:
                    tree[child] = parent, link
                    stack.append(child)
    support.basic.update(link.variable for _, link in tree.values())
    return tree


def total_rows(support: Support) -> list[Any]:
    """Set each row's level from the flow, and return the sums of its terms' magnitudes."""
    totals = [0 * support.one] * len(support.limits[1])
    sizes = [0] * len(totals)
    for variable, flow in enumerate(support.levels[: support.first_artificial]):
        if flow:
            load = support.first_row + variable % support.arcs, 1
            for quantity, weight in [load, *support.side_terms.get(variable, ())]:
                totals[quantity - support.first_row] += weight * flow
                sizes[quantity - support.first_row] += noise(weight * flow, 1)
    support.levels[support.first_row :] = totals
    return sizes


def surplus(support: Support, row: int, direction: int) -> Any:
    """How far a row is beyond one of its limits, and beyond the rounding of the input."""
    if (limit := support.limits[direction][row]) is None:
        return 0
    beyond = direction * net(support.levels[support.first_row + row], -limit)
    return beyond - support.network.row_rounding.item(row)


def pardon(support: Support) -> None:
    """Stop charging for what is no longer violated, and note whether the flow is feasible."""
    for variable in list(support.charged):
        commodity, node = divmod(variable - support.first_artificial, support.nodes)
        if (left := support.levels[variable]) <= support.network.supply_rounding[commodity]:
            support.supply[commodity][node] -= support.trees[commodity][node][1].sign * left
            support.levels[variable] = 0 * support.one
            support.charged.remove(variable)
    for row, direction in list(support.violated.items()):
        if surplus(support, row, direction) <= 0:
            del support.violated[row]
    support.is_feasible = not (support.charged or support.violated)
