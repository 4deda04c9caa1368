"""Truncated transportation polytopes: the matrices with given margins and `0 <= x <= room`.

Every number is whole: the caller has cleared denominators and subtracted the lower bounds.
"""

from .count import count_tables
from .feasibility import feasible_point
from .graph import Listing
from .riives import determinants, riives_vertices
from .structure import blocks
from .tables import list_tables
from .walk import walk_vertices

__all__ = [
    "Listing",
    "blocks",
    "count_tables",
    "determinants",
    "feasible_point",
    "list_tables",
    "riives_vertices",
    "walk_vertices",
]
