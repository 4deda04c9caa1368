"""Why a polytope is empty, as the certificate that a transport problem on it would give."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from .._inputs.cells import Cells
from .._transport.certificate import BoundConflict, Cut, plainest_cut
from .._transport.problem import Problem
from .structure import Emptiness
from .system import System, Units


def certificate_of(system: System, found: Emptiness) -> Cut | BoundConflict:
    certificate = _in_units(system.units, system, found)
    if system.units.kind is float and not certificate.verify():  # The gap is below rounding.
        return _in_units(replace(system.units, kind=Fraction), system, found)
    return certificate


def _in_units(units: Units, system: System, found: Emptiness) -> Cut | BoundConflict:
    n, m = system.shape
    lower = units.for_user(system.lower)
    starts = np.searchsorted(system.rows, np.arange(n + 1))
    problem = Problem(
        supply=units.for_user(system.supply),
        demand=units.for_user(system.demand),
        cost=Cells((n, m), np.zeros_like(system.rows), starts, system.columns),
        capacity=units.for_user(system.upper),
        lower=lower,
        labels=system.labels,
        maximize=False,
        exact=units.kind is Fraction,
        surplus=0,
        rounding=0.0,
    )
    if (cell := found.crossed) is not None:
        return BoundConflict(
            int(system.rows[cell]), int(system.columns[cell]), lower[cell], problem
        )
    reached = np.isin(np.arange(n + m), found.stranded)
    return plainest_cut(problem, reached[:n], reached[n:])
