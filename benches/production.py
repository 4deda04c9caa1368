"""The cost of importing, and how soon a long solve hears Ctrl-C."""

import contextlib
import functools
import signal
import subprocess
import sys
import time

import numpy as np

import hitchcock as hk

from . import families
from .harness import Figure
from .transport import points


def import_ratio():
    probe = (
        "from time import perf_counter as now; a = now(); import numpy; b = now();"
        "import hitchcock; print((now() - a) / (b - a))"
    )
    return np.median(
        [float(subprocess.check_output([sys.executable, "-c", probe])) for _ in range(5)]
    )


def longest_deafness(job):
    """The longest wait for a signal handler to run, in the first two seconds of a solve."""
    solve = job(np.random.default_rng(0))
    heard = [time.perf_counter()]
    previous = signal.signal(signal.SIGALRM, lambda *_: heard.append(time.perf_counter()))
    signal.setitimer(signal.ITIMER_REAL, 0.01, 0.01)
    try:
        with contextlib.suppress(hk.TimeLimitError):
            solve(time_limit=2)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    return np.diff([*heard, time.perf_counter()]).max()


def call(solver, family, *size, **options):
    return lambda rng: functools.partial(solver, **family(rng, *size), **options)


def times(rng, n):
    problem = families.plane(rng, n)
    return dict(time=problem.pop("cost"), **problem)


def birkhoff(question, margin, n, **options):
    return lambda rng: getattr(hk.Polytope([margin] * n, [margin] * n, **options), question)


JOBS = {
    "transport, 100,000 points": call(hk.solve_transport, points, 100_000),
    "Lur'e's method": call(hk.solve_transport, families.plane, 3000, method="lurie"),
    "bottleneck": call(hk.solve_bottleneck, times, 4000),
    "minimax plan": call(hk.minimax_plan, families.margins, 10**6, "narrow"),
    "generalized": call(hk.solve_generalized, families.lossy, 2000, 4000),
    "Trius' method": call(hk.solve_generalized, families.lossy, 500, 1000, method="trius"),
    "flow": call(hk.solve_flow, families.network, 2**17),
    "coupled flow": call(hk.solve_flow, families.network, 8192, 8, 5),
    "Pilipchuk's method": call(hk.solve_flow, families.network, 4096, 2, 5, method="pilipchuk"),
    "vertices": birkhoff("count_vertices", 1, 14),
    "Riives' method": birkhoff("count_vertices", 1, 7, method="riives"),
    "tables": birkhoff("count_tables", 20, 10),
}

ROWS = [
    Figure("import hitchcock", import_ratio, "× the time of importing NumPy"),
    *(
        Figure(
            f"longest wait for Ctrl-C: {name}", functools.partial(longest_deafness, job), "s", 0.5
        )
        for name, job in JOBS.items()
    ),
]
