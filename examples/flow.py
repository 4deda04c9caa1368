"""Oil and grain share a railway whose bridge is too small for both, under a cap on emissions."""

import hitchcock as hk

places = ["refinery", "farm", "junction", "port"]
lines = [(0, 2), (1, 2), (2, 3), (0, 3), (1, 3)]
solution = hk.solve_flow(
    tails=[tail for tail, _ in lines],
    heads=[head for _, head in lines],
    supply=[[40, 0, 0, -40], [0, 30, 0, -30]],
    cost=[1, 1, 1, 4, 7],
    capacity=[None, None, 50, None, None],
    side_matrix=[[1, 1, 1, 6, 3]],
    side_upper=[190],
)
print(solution, solution.verify())
for (tail, head), (oil, grain) in zip(lines, solution.flow.T, strict=True):
    print(f"{places[tail]} to {places[head]}: {oil:g} of oil, {grain:g} of grain")
print(f"A tonne more over the bridge would save {solution.arc_prices[2]:g}.")
print(f"A unit more of emissions would save {-solution.side_prices[0]:g}.")
