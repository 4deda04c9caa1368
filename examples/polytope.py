"""List every cheapest way to supply three shops, and count all the ways."""

import hitchcock as hk

supply, demand = [20, 30], [10, 25, 15]
cost = [[4, 6, 9], [5, 7, 8]]

solution = hk.solve_transport(supply, demand, cost)
print("least cost:", solution.objective, "| unique:", solution.is_unique())

face = solution.optimal_face()
for plan in face.vertices():
    print(plan.tolist())

every_plan = hk.Polytope(supply, demand)
print(face.count_tables(), "of the", every_plan.count_tables(), "whole plans are cheapest")
