"""Random problems in random layouts are never misread, and damaged files never crash a reader."""

import math

import numpy as np

import hitchcock as hk
from tests.campaign.files import pick, trial
from tests.files.samples import joined, read

NAMES = [
    lambda prefix, count: [""] * count,
    lambda prefix, count: [f"{prefix} {k + 1}" for k in range(count)],
    lambda prefix, count: [f"{prefix[0]}{k + 1}" for k in range(count)],
    lambda prefix, count: [f"{prefix}{'abcdefgh'[k]}" for k in range(count)],
    lambda prefix, count: [str(k + 1) for k in range(count)],
]


def random_problem(rng):
    n, m = rng.integers(1, 7, size=2)
    plan = rng.integers(1, 400, size=(n, m))
    supply = plan.sum(axis=1) + (rng.random() < 0.3) * rng.integers(0, 9, size=n)
    cost = rng.integers(0, 200, size=(n, m)) / pick(rng, [1, 4, 10])
    cost[rng.random((n, m)) < pick(rng, [0, 0, 0.3])] = math.inf
    cost[rng.integers(n), rng.integers(m)] = 7
    return supply.tolist(), plan.sum(axis=0).tolist(), cost.tolist()


def laid_out(rng, supply, demand, cost, headed):
    naming, mark = pick(rng, NAMES), pick(rng, ["", "-", "x", "M"])
    sources, destinations = naming("Plant", len(supply)), naming("Store", len(demand))
    rows = [["", *destinations, "Supply" * headed]]
    for name, costs, amount in zip(sources, cost, supply, strict=True):
        rows.append([name, *(mark if c == math.inf else f"{c:g}" for c in costs), str(amount)])
    rows.append(["Demand" * headed, *map(str, demand), pick(rng, ["", str(sum(supply))])])
    if rng.random() < 0.3:
        rows.insert(1, rows.pop())
        for row in rows:
            row.insert(1, row.pop())
    return rows


def as_text(rng, rows):
    separator = pick(rng, [",", ";", "\t", " "])
    if separator == " ":
        justify = pick(rng, [str.ljust, str.rjust])
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        rows, separator = [map(justify, row, widths) for row in rows], "  "
    text = joined(rows, separator)
    if separator != "," and rng.random() < 0.5:
        text = text.replace(".", ",")
    return pick(rng, ["", "Rates for week 12\n\n"]) + text + pick(rng, ["", "\nPrices in euros\n"])


def round_trip(rng):
    problem, headed = random_problem(rng), rng.random() < 0.6
    text = as_text(rng, laid_out(rng, *problem, headed))
    try:
        table = read(text)
    except hk.InputError as error:
        assert not headed and "margins=" in str(error), f"{error}\n{text}"
    else:
        found = [getattr(x, "tolist", list)() for x in (table.supply, table.demand, table.cost)]
        assert found == list(problem), text


def test_a_table_is_read_rightly_or_asks_where_its_margins_are():
    for seed in range(200):
        round_trip(np.random.default_rng(seed))


def test_damaged_files_are_read_or_refused():
    for seed in [*range(200), 1044]:
        trial(np.random.default_rng(seed))
