"""Many problems at once, on local threads or on any executor."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

from ._errors import InputError
from ._run import BATCH, Batch, checked_threads, usable_cores

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

Answer = TypeVar("Answer")


@dataclass(frozen=True)
class _Job:
    """One object, so that an executor that looks inside its arguments leaves the problem alone."""

    solver: Callable[..., Any]
    problem: Mapping[str, Any]
    batch: Batch


def _solve_one(job: _Job) -> Any:
    token = BATCH.set(job.batch)
    try:
        return job.solver(**job.problem)
    except Exception as error:
        return error
    finally:
        BATCH.reset(token)


def solve_many(
    solver: Callable[..., Answer],
    problems: Iterable[Mapping[str, Any]],
    *,
    executor: Executor | None = None,
    threads: int | None = None,
) -> list[Answer | Exception]:
    """`solver(**problem)` for each problem, in order. A problem that fails gives its error.

    By default the problems share `threads` local threads. With an `executor`, such as a process
    pool or a Dask client's, each problem takes one thread unless it asks for more.
    """
    if not callable(solver):
        raise InputError(f"solver is {solver!r:.60}: give a function such as hk.solve_transport")
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor is {executor!r:.60}: give a concurrent.futures executor")
    cores = usable_cores() if threads is None else checked_threads(threads)
    listed = _checked_problems(problems)
    if executor is not None:
        return _gather(executor, [_Job(solver, problem, Batch(1)) for problem in listed])

    from concurrent.futures import ThreadPoolExecutor

    workers = max(1, min(cores, len(listed)))
    # Ctrl-C reaches the main thread alone, which passes it on.
    abandoned = threading.Event()
    batch = Batch(cores // workers, abandoned)
    with ThreadPoolExecutor(workers) as pool:
        try:
            return _gather(pool, [_Job(solver, problem, batch) for problem in listed])
        finally:
            abandoned.set()


def _checked_problems(problems: Any) -> list[Mapping[str, Any]]:
    if isinstance(problems, Mapping) or not isinstance(problems, Iterable):
        raise InputError("problems must be a list of dicts, each with the keywords of one call")
    listed = list(problems)
    for index, problem in enumerate(listed):
        if not isinstance(problem, Mapping):
            kind = type(problem).__name__
            raise InputError(f"problems[{index}] is a {kind}: give a dict of the solver's keywords")
    return listed


def _gather(executor: Executor, jobs: list[_Job]) -> list[Any]:
    futures: list[Future[Any] | Exception] = []
    try:
        futures.extend(_attempt(executor.submit, _solve_one, job) for job in jobs)
        return [f if isinstance(f, Exception) else _attempt(f.result) for f in futures]
    finally:
        for future in futures:
            if not (isinstance(future, Exception) or future.done()):
                future.cancel()


def _attempt(call: Callable[..., Any], *arguments: Any) -> Any:
    """A problem that cannot be sent, or whose worker dies, must not cost the others' answers."""
    try:
        return call(*arguments)
    except Exception as error:
        return error
