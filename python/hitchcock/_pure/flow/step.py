"""One iteration (section 4 of the paper): a direction, the longest step along it, a new support.

The paper's three cases are: an arc's flow changes (1), an arc of U* or a side constraint leaves its
limit (2), and two commodities trade places on a saturated arc (3).
"""

from typing import Any, NamedTuple

from .rounding import CANCELLATION, PIVOT, net, noise
from .support import Circulation, Support


class Endless(Exception):
    """Nothing limits the direction with these rates."""

    def __init__(self, rates: dict[int, Any]) -> None:
        self.rates = rates


class Unstable(Exception):
    """Floats have lost the accuracy that an answer needs."""


class _Block(NamedTuple):
    """A quantity that reaches a limit after a step of `length`."""

    quantity: int
    rate: Any
    length: Any


def step(support: Support, quantity: int, bland: bool) -> Any:
    """Move a quantity outside the support, and return the gain, or None if it does not pay.

    Under `bland`, of the quantities that block the step equally, the first in number leaves.
    """
    row = quantity - support.first_row
    if row in support.tight:  # Case 2.
        return _move(support, quantity, {-support.tight[row]}, bland)
    if row in support.owners:  # Case 1, on a saturated arc.
        return _move(support, support.owners[row], {-1}, bland)
    if row >= 0 or not (support.is_idle[quantity] or quantity in support.loose):
        return None
    arc = quantity % support.arcs
    support.share(arc)  # Makes case 3 into case 1.
    gain = _move(support, quantity, {1, -1} if quantity in support.loose else {1}, bland)
    support.unshare(arc)
    return gain


def _move(support: Support, entering: int, directions: set[int], bland: bool) -> Any:
    amounts = support.aim(entering)
    least = _amount_noise(amounts, 10 * CANCELLATION)
    amounts = {variable: amount for variable, amount in amounts.items() if abs(amount) > least}
    slope = _slope(support, amounts)
    direction = 1 if slope < 0 else -1
    if slope == 0 or direction not in directions:
        support.withdraw()
        return None
    amounts = {variable: direction * amount for variable, amount in amounts.items()}
    rates = spread(support, amounts)
    support.admit(entering)
    block = _first_block(support, amounts, rates, bland)
    advance(support, rates, block.length)
    _retire(support, block, amounts)
    return abs(slope) * block.length


def _amount_noise(amounts: Circulation, relative: float) -> Any:
    return max(noise(amount, relative) for amount in amounts.values())


def _slope(support: Support, amounts: Circulation) -> Any:
    slope, doubt = 0, 0
    for cycle in support.cycles:
        if amount := amounts.get(cycle.variable):
            terms = support.cost_terms(cycle)
            slope += amount * sum(terms)
            if not support.is_exact:
                doubt += noise(amount, CANCELLATION) * sum(map(abs, terms))
    return slope if abs(slope) > doubt else 0


def spread(support: Support, amounts: Circulation) -> dict[int, Any]:
    """The paper's y: each quantity's rate along a circulation.

    The last cycle comes first, and each is walked against its flow from the apex. Taking the first
    of equal blocks is then Cunningham's rule, which keeps a plain tree from stalling.
    """
    rates: dict[int, Any] = {}
    for cycle in reversed(support.cycles):
        if amount := amounts.get(cycle.variable):
            quantities = []
            for link in reversed(cycle.links) if amount > 0 else cycle.links:
                quantities.append(link.variable)
                if link.arc is not None:
                    quantities.append(support.first_row + link.arc)
            for quantity in [*quantities, *cycle.side_sizes]:
                rates[quantity] = net(rates.get(quantity, 0), amount * cycle.rates[quantity])
    return rates


def _room(support: Support, quantity: int, direction: int) -> Any:
    """How far a quantity can go in one direction, or None if nothing limits it."""
    level, row = support.levels[quantity], quantity - support.first_row
    if row < 0:
        if quantity >= support.first_artificial and quantity not in support.charged:
            return 0
        return max(level, 0) if direction < 0 else None
    if row in support.tight or support.violated.get(row) == direction:
        return None
    limit = support.limits[support.violated.get(row, direction)][row]
    return None if limit is None else max(direction * net(limit, -level), 0)


def _first_block(
    support: Support, amounts: Circulation, rates: dict[int, Any], bland: bool
) -> _Block:
    best, is_doubtful = None, False
    arc_noise = _amount_noise(amounts, PIVOT)
    for quantity, rate in rates.items():
        if rate == 0 or (room := _room(support, quantity, 1 if rate > 0 else -1)) is None:
            continue
        block = _Block(quantity, rate, room / abs(rate))
        if best is not None and not _comes_first(block, best, bland):
            continue
        if quantity >= support.first_row + support.arcs:
            if abs(rate) > _side_noise(support, amounts, quantity):
                best = block
        elif abs(rate) > arc_noise:
            best = block
        else:
            is_doubtful = True
    if best is None:
        raise Endless(rates) if support.is_feasible and not is_doubtful else Unstable()
    return best


def _comes_first(block: _Block, other: _Block, bland: bool) -> bool:
    if lead := net(other.length, -block.length):
        return lead > 0
    if bland:
        return block.quantity < other.quantity
    return noise(block.rate, 0.1) > abs(other.rate)  # Floats avoid a far smaller pivot.


def _side_noise(support: Support, amounts: Circulation, side: int) -> Any:
    return sum(
        noise(amounts.get(cycle.variable, 0), PIVOT) * cycle.side_sizes.get(side, 0)
        for cycle in support.cycles
    )


def advance(support: Support, rates: dict[int, Any], length: Any) -> None:
    for quantity, rate in rates.items() if length else ():
        support.levels[quantity] = net(support.levels[quantity], length * rate)


def _retire(support: Support, block: _Block, amounts: Circulation) -> None:
    """The paper's rules (26): hold a quantity at the limit that it has reached."""
    quantity, row = block.quantity, block.quantity - support.first_row
    if row < 0:
        support.levels[quantity] = 0 * support.one
        support.dismiss(quantity, amounts)
        if quantity < support.first_artificial:
            support.is_idle[quantity] = True
            support.unshare(quantity % support.arcs)
        return
    direction = support.violated.pop(row, 1 if block.rate > 0 else -1)
    support.levels[quantity] = support.limits[direction][row]
    if len(users := support.users(row)) == 1:
        support.saturate(row, users[0], amounts)
    else:
        support.tighten(row, direction, amounts)
