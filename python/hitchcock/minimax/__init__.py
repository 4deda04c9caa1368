"""The theory of minimax plans.

After Mironov and Tsurkov, "Hereditarily minimax matrices in models of transportation type" (1998),
whose numbers for lemmas, theorems and formulas are used here.
"""

from ._bounds import (
    CharacteristicEquation,
    ForcedCells,
    characteristic_equation,
    delta,
    forced_cells,
    is_feasible,
    is_unique,
)
from ._functionals import functional, functional_minimum
from ._matrices import is_hereditarily_minimax, is_minimax, is_uniform
from ._models import (
    completion_time,
    expected_time,
    least_completion_time,
    least_expected_time,
    least_total_tax,
    total_tax,
)

__all__ = [
    "CharacteristicEquation",
    "ForcedCells",
    "characteristic_equation",
    "completion_time",
    "delta",
    "expected_time",
    "forced_cells",
    "functional",
    "functional_minimum",
    "is_feasible",
    "is_hereditarily_minimax",
    "is_minimax",
    "is_uniform",
    "is_unique",
    "least_completion_time",
    "least_expected_time",
    "least_total_tax",
    "total_tax",
]
