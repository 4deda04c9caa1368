"""Deliver fresh milk so that the last lorry arrives as early as it can."""

import hitchcock as hk

dairies, towns = [30, 25, 20], [20, 35, 20]
hours = [[1, 3, 6], [2, 4, 5], [5, 4, 7]]

solution = hk.solve_bottleneck(dairies, towns, hours)
print(solution.plan.to_dense())
print(f"All is delivered in {solution.objective} h; {solution.slowest_amount} t take that long.")
print(solution.verify())
