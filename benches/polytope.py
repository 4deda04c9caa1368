"""Vertex enumeration against lrs and Normaliz, and the counts of tables."""

import itertools
import re
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

import hitchcock as hk

from .harness import Figure, Race, Seconds, timed

CAPACITATED = dict(
    supply=[17, 14, 16, 15],
    demand=[11, 15, 12, 13, 11],
    capacity=[[5, 9, 4, 7, 6], [8, 3, 9, 5, 4], [6, 7, 5, 3, 9], [4, 8, 6, 9, 5]],
)


def central(n, m):
    return dict(supply=[m] * n, demand=[n] * m)


def birkhoff(n):
    return dict(supply=[1] * n, demand=[1] * n)


def random_margins(rng, n, m, largest=10, capacitated=False):
    table = rng.integers(0, largest, (n, m))
    capacity = table + rng.integers(1, largest, (n, m)) if capacitated else None
    return dict(supply=table.sum(axis=1), demand=table.sum(axis=0), capacity=capacity)


def inequalities(supply, demand, capacity=None):
    """Rows (b, a) of b + a·y ≥ 0. The margins are eliminated first, which both peers prefer."""
    n, m = len(supply), len(demand)
    free = (n - 1) * (m - 1)
    cells = np.zeros((n, m, free + 1), dtype=np.int64)
    cells[:-1, :-1, 1:] = np.eye(free).reshape(n - 1, m - 1, free)
    cells[:-1, -1, 0] = supply[:-1]
    cells[:-1, -1] -= cells[:-1, :-1].sum(axis=1)
    cells[-1, :, 0] = demand
    cells[-1] -= cells[:-1].sum(axis=0)
    rows = cells.reshape(n * m, -1)
    if capacity is None:
        return rows
    below_capacity = -rows
    below_capacity[:, 0] += np.ravel(capacity)
    return np.vstack([rows, below_capacity])


def _run_peer(command, text, result_file, pattern):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "p.in").write_text(text)
        began = time.perf_counter()
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        seconds = time.perf_counter() - began
        return Seconds(int(re.search(pattern, Path(folder, result_file).read_text())[1]), seconds)


def _as_text(rows):
    return "\n".join(" ".join(map(str, row)) for row in rows)


def lrs(problem):
    rows = inequalities(**problem)
    size = f"{len(rows)} {rows.shape[1]} integer"
    text = f"p\nH-representation\nbegin\n{size}\n{_as_text(rows)}\nend\n"
    return _run_peer(["lrs", "p.in", "p.out"], text, "p.out", r"vertices=(\d+)")


def normaliz(problem):
    rows = inequalities(**problem)
    text = f"amb_space {rows.shape[1]}\ninequalities {len(rows)}\n{_as_text(rows)}\nExtremeRays\n"
    return _run_peer(["normaliz", "-x=2", "p.in"], text, "p.out", r"(\d+) extreme rays")


def vertex_array(problem, threads=None, **options):
    return len(hk.Polytope(**problem, threads=threads, **options).vertex_array())


def against_programs(name, problem, target=None, peers=(lrs, normaliz)):
    named = {"Normaliz" if peer is normaliz else "lrs": peer for peer in peers}
    return Race(f"vertex_array, {name}", problem, vertex_array, named, target, most_seeds=1)


def against_python(name, problem):
    return Race(
        f"Riives' method, {name}",
        problem,
        lambda problem, threads: vertex_array(problem, threads, method="riives"),
        {
            "Python backend": lambda problem: vertex_array(
                problem, method="riives", backend="python"
            )
        },
        target=30,
        most_seeds=1,
    )


def first_thousand(problem):
    return timed(lambda: list(itertools.islice(hk.Polytope(**problem).vertices(), 1000))).seconds


def slowest_first_thousand():
    rng = np.random.default_rng(0)
    problems = [birkhoff(30), central(30, 30) | dict(capacity=2), random_margins(rng, 30, 30, 2)]
    problems += [random_margins(rng, 30, 30, top, capacitated=True) for top in (3, 10, 10**6)]
    return max(map(first_thousand, problems))


def counting(name, *problem, at_most=None):
    def measure():
        return timed(lambda: hk.Polytope(*problem).count_tables()).seconds

    return Figure(f"count_tables, {name}", measure, "s", at_most)


ROWS = [
    against_programs("central 5 × 6", lambda _: central(5, 6), 20),
    against_programs("capacitated 4 × 5", lambda _: CAPACITATED, 20),
    # lrs lists the bases, and Birkhoff's polytope has too many of those.
    against_programs("Birkhoff 7", lambda _: birkhoff(7), 100, [normaliz]),
    against_programs("random 3 × 8", lambda rng: random_margins(rng, 3, 8, 100)),
    against_programs(
        "central 4 × 6, cells ≤ 2",
        lambda _: central(4, 6) | dict(capacity=np.full(24, 2).reshape(4, 6)),
    ),
    against_python("central 4 × 5", lambda _: central(4, 5)),
    against_python("capacitated 3 × 5", lambda rng: random_margins(rng, 3, 5, capacitated=True)),
    Figure("first 1,000 vertices of 30 × 30, slowest of six kinds", slowest_first_thousand, "s", 1),
    counting("4 × 4 with total 592", [220, 215, 93, 64], [108, 286, 71, 127], at_most=1),
    counting("8 × 8 with margins 8", [8] * 8, [8] * 8),
    counting("50 × 50 of zeros and ones with margins 3", [3] * 50, [3] * 50, 1),
]
