"""Load three orders on a fast, dear machine and a slow, cheap one, and value an extra hour."""

import hitchcock as hk

hours = [40, 60]
orders = [30, 20, 25]
cost = [[9, 12, 8], [5, 7, 6]]
hours_per_piece = [[0.5, 1, 0.5], [1, 2, 2]]

solution = hk.solve_generalized(hours, orders, cost, hours_per_piece)
print("least cost:", solution.objective, "|", solution.verify())
print("pieces made on each machine:", solution.plan.to_dense().tolist())
print("hours left:", solution.unused_supply.tolist())
print("change in cost for one more hour:", solution.row_potentials.tolist())
