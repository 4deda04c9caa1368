"""The two kinds of benchmark row. A suite is a module with a list of them called `ROWS`."""

import math
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

Record = dict[str, Any]

_REPEAT_FOR_SECONDS = 0.3


@dataclass(frozen=True)
class Seconds:
    """A contestant's own timing, for when part of its call should not count against it."""

    answer: Any
    seconds: float


def timed(call: Callable[..., Any], *arguments: Any) -> Seconds:
    """The answer and the time of a call: the median of many if it is short."""
    times: list[float] = []
    began = time.perf_counter()
    while not times or time.perf_counter() - began < _REPEAT_FOR_SECONDS:
        before = time.perf_counter()
        answer = call(*arguments)
        times.append(time.perf_counter() - before)
        if isinstance(answer, Seconds):
            answer, times[-1] = answer.answer, answer.seconds
    return Seconds(answer, statistics.median(times))


@dataclass(frozen=True)
class Race:
    """Hitchcock against the fastest of its peers, on the same instances in one run.

    Each contestant returns its objective, and they must agree. A peer that only sets a pace, such
    as a sort, returns None. `target` is the least ratio of the peer's time to ours.
    """

    name: str
    instance: Callable[[np.random.Generator], Any]
    ours: Callable[[Any, int], Any]  # Of the instance and the number of threads.
    peers: dict[str, Callable[[Any], Any]]
    target: float | None = None
    most_seeds: int | None = None  # For peers that take minutes.
    tolerance: float = 1e-7

    def run(self, seeds: int) -> Record:
        count = min(seeds, self.most_seeds or seeds)
        heats = [self._heat(self.instance(np.random.default_rng(seed))) for seed in range(count)]
        peer = min(self.peers, key=lambda name: statistics.median(heat[name] for heat in heats))
        record: Record = {"peer": peer, "seeds": count, "target": self.target}
        record["peer_seconds"] = statistics.median(heat[peer] for heat in heats)
        for threads in (1, 2):
            ratios = [min(heat[name] for name in self.peers) / heat[threads] for heat in heats]
            record[f"seconds_{threads}"] = statistics.median(heat[threads] for heat in heats)
            record[f"ratio_{threads}"] = statistics.median(ratios)
        return record

    def _heat(self, instance: Any) -> dict[int | str, float]:
        runs: dict[int | str, Seconds] = {n: timed(self.ours, instance, n) for n in (1, 2)}
        runs.update({name: timed(peer, instance) for name, peer in self.peers.items()})
        ours = runs[1].answer
        for name, other in runs.items():
            if other.answer is not None and not math.isclose(
                other.answer, ours, rel_tol=self.tolerance
            ):
                raise AssertionError(f"{self.name}: ours is {ours}, but {name} has {other.answer}")
        return {name: run.seconds for name, run in runs.items()}


@dataclass(frozen=True)
class Figure:
    """A measurement without a peer, such as memory or growth. `at_most` is its target."""

    name: str
    measure: Callable[[], float]
    unit: str
    at_most: float | None = None

    def run(self, seeds: int) -> Record:
        return {"value": self.measure(), "unit": self.unit, "at_most": self.at_most}


def is_met(record: Record) -> bool:
    if "value" in record:
        return record["at_most"] is None or record["value"] <= record["at_most"]
    return record["target"] is None or record["ratio_2"] >= record["target"]


_MEMORY_PROBE = """
import numpy as np, hitchcock as hk
from benches import families
rng = np.random.default_rng(0)
def kibibytes(field):
    return next(int(line.split()[1]) for line in open("/proc/self/status") if field in line)
{setup}
open("/proc/self/clear_refs", "w").write("5")
before = kibibytes("VmRSS")
{call}
print(1024 * (kibibytes("VmHWM") - before))
"""


def extra_bytes(setup: str, call: str) -> int:
    """The peak memory of the code `call`, above that left by `setup`, in a new Linux process.

    Both may use `np`, `hk`, `families` and `rng`.
    """
    probe = _MEMORY_PROBE.format(setup=setup, call=call)
    return int(subprocess.check_output([sys.executable, "-c", probe]).split()[-1])
