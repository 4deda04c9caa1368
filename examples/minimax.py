"""Spread shipments so that the largest is as small as it can be."""

import hitchcock as hk

supply, demand = [31, 26, 13, 8], [21, 21, 15, 8, 8, 3, 2]

plan = hk.minimax_plan(supply, demand)
print(plan, plan.to_dense(), plan.verify(), sep="\n")
print("Is it the only plan with no larger shipment?", hk.minimax.is_unique(supply, demand))
