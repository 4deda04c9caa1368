"""The keywords that all solvers share, and the clock and listener of one call."""

from __future__ import annotations

import itertools
import numbers
import os
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from typing import Any, NamedTuple, TypeAlias, TypeVar

from ._backend import choose_backend, load_kernels
from ._errors import InputError, TimeLimitError
from ._progress import Bar, Progress

ProgressOption: TypeAlias = bool | Callable[[Progress], object] | None


class OutOfTime(Exception):
    """A kernel's time is up. Leaving the `Run` turns this into a `TimeLimitError`."""


class Batch(NamedTuple):
    """What `solve_many` tells each call that it makes, whatever function lies in between."""

    threads: int
    abandoned: threading.Event | None = None


BATCH: ContextVar[Batch | None] = ContextVar("batch", default=None)
_PREPARING: ContextVar[Run | None] = ContextVar("preparing", default=None)

_Item = TypeVar("_Item")


def paced(items: Iterable[_Item], every: int = 2048) -> Iterable[_Item]:
    """For a long loop in a helper: within `Run.preparing`, it ticks the run now and then."""
    run = _PREPARING.get()
    return items if run is None else itertools.chain.from_iterable(_pieces(iter(items), every, run))


def _pieces(items: Iterator[_Item], size: int, run: Run) -> Iterator[list[_Item]]:
    while piece := list(itertools.islice(items, size)):
        yield piece
        if len(piece) == size:
            run.tick()


@contextmanager
def _pacing(run: Run) -> Iterator[None]:
    token = _PREPARING.set(run)
    try:
        yield
    finally:
        _PREPARING.reset(token)


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Run:
    """One call of a solver: a context manager, and the last argument of every kernel."""

    def __init__(
        self,
        *,
        method: str = "auto",
        paper_method: str | None = None,
        backend: str | None = None,
        time_limit: float | None = None,
        threads: int | None = None,
        progress: ProgressOption = None,
    ) -> None:
        self._began = time.monotonic()
        self.method = _checked_method(method, paper_method)
        self.backend = choose_backend(backend)
        self.time_limit = _checked_time_limit(time_limit)
        self._batch = BATCH.get() or Batch(usable_cores())
        self.threads = self._batch.threads if threads is None else checked_threads(threads)
        if not (progress is None or isinstance(progress, bool) or callable(progress)):
            raise InputError(f"progress is {progress!r}: use True, or a function of the state")
        self._listener = Bar() if progress is True else progress if callable(progress) else None
        self._latest: Progress | None = None

    def kernels(self, problem: str) -> Any:
        return load_kernels(self.backend, problem)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._began

    def limits(self) -> tuple[int, float | None, bool]:
        """For the extension: the threads, the seconds left, and whether anybody listens."""
        seconds = None if self.time_limit is None else self.time_limit - self.elapsed
        return self.threads, seconds, self._listener is not None

    def poll(self) -> None:
        if self._batch.abandoned is not None and self._batch.abandoned.is_set():
            raise KeyboardInterrupt

    def tick(self) -> None:
        self.poll()
        if self.time_limit is not None and self.elapsed >= self.time_limit:
            raise OutOfTime

    def preparing(self) -> AbstractContextManager[None]:
        """For the work before a kernel. That after it is not cut short, as an answer is in hand."""
        may_stop = self.time_limit is not None or self._batch.abandoned is not None
        return _pacing(self) if may_stop else nullcontext()

    def report(
        self,
        stage: str,
        done: int,
        total: int | None = None,
        objective: float | None = None,
        bound: float | None = None,
    ) -> None:
        self._latest = Progress(stage, done, total, objective, bound, self.elapsed)
        if self._listener is not None:
            self._listener(self._latest)

    def __enter__(self) -> Run:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(self._listener, Bar):
            self._listener.close()
        if isinstance(error, OutOfTime):
            reached = "while starting" if self._latest is None else f"at {self._latest}"
            raise TimeLimitError(
                f"the time limit of {self.time_limit:g} s ran out {reached}, "
                "with no answer in hand: allow more time",
                self._latest,
            ) from None


def _checked_method(method: str, paper_method: str | None) -> str:
    known = ["auto"] if paper_method is None else ["auto", paper_method]
    if not isinstance(method, str) or method not in known:
        choices = " or ".join(f'"{name}"' for name in known)
        raise InputError(f"method is {method!r}: use {choices}")
    return method


def _checked_time_limit(seconds: Any) -> float | None:
    if seconds is None:
        return None
    if (
        isinstance(seconds, bool)
        or not isinstance(seconds, numbers.Real)
        or not float(seconds) >= 0
    ):
        raise InputError(f"time_limit is {seconds!r}: give seconds, 0 or more, or None")
    return float(seconds)


def checked_threads(threads: Any) -> int:
    if isinstance(threads, bool) or not isinstance(threads, numbers.Integral) or threads < 1:
        raise InputError(f"threads is {threads!r}: give a whole number, 1 or more, or None")
    return min(int(threads), 1024)
