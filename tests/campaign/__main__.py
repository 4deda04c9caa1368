"""The long differential campaign: `python -m tests.campaign [SOLVER ...] --count 100000`.

Every answer is checked by its certificate, and a sample against HiGHS or exact arithmetic.
Trial k draws from `numpy.random.default_rng(k)`, so `--first k --count 1` repeats it.
"""

import argparse
import importlib
import pkgutil
import sys
import time
import traceback

import numpy as np

from tests import campaign

SOLVERS = [m.name for m in pkgutil.iter_modules(campaign.__path__) if not m.name.startswith("_")]


def count_failures(solver, options):
    trial = importlib.import_module(f"tests.campaign.{solver}").trial
    failures = 0
    for seed in range(options.first, options.first + options.count):
        try:
            trial(np.random.default_rng(seed), options.backend, seed % options.peer_every == 0)
        except Exception:
            failures += 1
            print(f"{solver}, trial {seed}:\n{traceback.format_exc(limit=-2)}", flush=True)
    return failures


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solvers", nargs="*", metavar="SOLVER", help=", ".join(SOLVERS))
    parser.add_argument("--count", type=int, default=100_000)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--peer-every", type=int, default=50)
    parser.add_argument("--backend", default="rust")
    options = parser.parse_args()
    failed = False
    for solver in options.solvers or SOLVERS:
        began = time.perf_counter()
        failures = count_failures(solver, options)
        seconds = time.perf_counter() - began
        print(f"{solver}: {failures} failures in {options.count:,} trials ({seconds:.0f} s)")
        failed |= failures > 0
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
