"""The main loop: which quantity steps, and when to stop."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._inputs.arithmetic import approximate
from ..._run import OutOfTime, Run
from ..._types import Array
from .estimates import Estimates
from .refresh import refresh
from .start import begin, pardon
from .step import Endless, Unstable, step
from .support import Support

if TYPE_CHECKING:
    from ..._flow.network import Network

#: Zero steps in a row, for each node of each tree and each side constraint, before Bland's rule.
PATIENCE = 10
#: The updates of columns of D⁻¹ between two fresh inversions, in floats.
_UPDATES_PER_REFRESH = 20_000


def pilipchuk(
    network: Network, start: Array | None, gap: Any, run: Run
) -> tuple[str, Array, Array, Array]:
    """The status, the flow, the potentials and the rows' prices.

    `start` need be neither basic nor feasible, only free of negative and of barred flow.
    """
    support = Support(network)
    begin(support, [] if start is None else start.ravel().tolist())
    search = _Search(support, gap, run)
    status = search.finish()
    flow = np.array(support.levels[: support.first_artificial], dtype=network.cost.dtype)
    return status, flow, search.potentials.ravel(), search.prices


class _Search:
    def __init__(self, support: Support, gap: Any, run: Run) -> None:
        self.support, self.gap, self.run = support, gap, run
        self.cost: Any = 0
        #: The best bound so far, and the potentials and prices that prove it.
        self.bound: Any = None
        self.potentials = self.prices = np.zeros(0, dtype=support.network.cost.dtype)
        self.steps = self.zero_steps = 0
        #: Whether nothing has moved since the last refresh.
        self.is_fresh = False

    def finish(self) -> str:
        support = self.support
        try:
            with np.errstate(all="ignore"):  # The caller sees any overflow in the answer.
                while (status := self._round()) is None:
                    pass
        except OutOfTime:
            if not support.is_feasible:
                raise
            return "stopped"
        except Unstable:
            return "unstable"
        except Endless as ray:
            support.levels = [ray.rates.get(v, 0) for v in range(support.first_artificial)]
            return "unbounded"
        return status

    def _round(self) -> str | None:
        """Compute the estimates and step by them. Return the outcome once there is one."""
        support = self.support
        if not support.is_feasible:
            pardon(support)
            if support.is_feasible:
                self.cost, self.zero_steps = self._flow_cost(), 0
        estimates = Estimates(support)
        if support.is_feasible:
            self._improve_bound(estimates)
        self._report()
        is_near = self.gap and self.bound is not None and self.cost - self.bound <= self.gap
        if is_near and estimates.quantities:
            return "stopped"
        has_moved = self._sweep(estimates)
        if not (support.is_exact or self.is_fresh):
            # No verdict is given in floats before it has been reached on fresh numbers.
            if not has_moved or support.updates > _UPDATES_PER_REFRESH:
                refresh(support, self.run)
                self.cost, self.is_fresh = self._flow_cost(), True
            return None
        if has_moved:
            return None
        self.potentials, self.prices = estimates.potentials, estimates.settled_prices()
        return "optimal" if support.is_feasible else "infeasible"

    def _flow_cost(self) -> Any:
        terms = zip(self.support.costs, self.support.levels, strict=False)
        return sum(cost * flow for cost, flow in terms if flow)

    def _improve_bound(self, estimates: Estimates) -> None:
        if (proof := estimates.suboptimality()) is not None:
            beta, prices = proof
            if self.bound is None or self.cost - beta > self.bound:
                self.bound = self.cost - beta
                self.potentials, self.prices = estimates.potentials, prices

    def _report(self) -> None:
        if self.support.is_feasible:
            fixed = self.support.network.fixed_cost
            bound = -math.inf if self.bound is None else approximate(self.bound) + fixed
            cost = approximate(self.cost) + fixed
            self.run.report("improving the flow", self.steps, None, cost, bound)
        else:
            self.run.report("seeking a feasible flow", self.steps)
        self.run.tick()

    def _sweep(self, estimates: Estimates) -> bool:
        """Step by the largest violation; by each in turn while the flow is not yet feasible."""
        support, steps_before = self.support, self.steps
        sides = len(support.limits[1]) - support.arcs
        bland = self.zero_steps > PATIENCE * (support.commodities * support.nodes + sides)
        violations = list(zip(estimates.quantities, estimates.slopes, strict=True))
        if not bland:
            violations.sort(key=lambda violation: -abs(violation[1]))
        for quantity, _ in violations:
            gain = step(support, quantity, bland)
            if gain is not None:
                self.steps, self.is_fresh = self.steps + 1, False
                self.zero_steps = 0 if gain else self.zero_steps + 1
                self.cost -= gain
                if bland or support.is_feasible:
                    break
            self.run.tick()
        return self.steps > steps_before
