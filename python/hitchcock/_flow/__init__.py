"""Minimum-cost flow: one or many commodities, shared capacities and side constraints.

`solve` reads the arguments into a `problem`. `engines` brings that to the kernels' `network`, with
like commodities merged, and `wrapping`, `infeasible` or `unbounded` reports what they found.
"""
