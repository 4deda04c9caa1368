"""Minimum-cost flow of several commodities with side constraints, by Pilipchuk's support method.

L. A. Pilipchuk, "A non-homogeneous linear extremal problem with a nested network structure of
constraints". A support is a spanning tree for each commodity, and as many cyclic arcs as there are
tight coupling rows. Only the matrix D of those rows on those cycles is inverted. An iteration costs
one pass over every commodity's arcs, and O(t²) for t tight rows.

The method departs from the paper where the paper assumes what users cannot promise:

- Any number of commodities, and side inequalities as well as equations.
- Each tree hangs from an artificial root, so the network need not be connected. The same artificial
  arcs, and prices on violated rows, serve to find a first feasible flow.
- A side constraint joins D only once it blocks a step, so a redundant one never does.
- After a long run of zero steps Bland's rule takes over, so degeneracy cannot make it cycle.

Read `search`, then `estimates` (section 3), `step` (section 4) and `support` (sections 2 and 5).
"""

from .search import pilipchuk

__all__ = ["pilipchuk"]
