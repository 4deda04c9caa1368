"""The errors. Each pickles whole, so that it can cross from a worker process."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._progress import Progress


class HitchcockError(Exception):
    """The base of every error that Hitchcock raises on purpose."""


class InputError(HitchcockError, ValueError):
    """An argument or a file cannot be used as given."""


class InfeasibleError(HitchcockError):
    """No plan exists. `certificate.verify()` checks the proof against the input."""

    def __init__(self, message: str, certificate: Any = None) -> None:
        super().__init__(message)
        self.certificate = certificate


class UnboundedError(HitchcockError):
    """The cost can fall without limit, round the arcs of `cycle`.

    Any multiple of `direction`, which includes that cycle, can be added to a feasible flow.
    """

    def __init__(self, message: str, cycle: Any = None, direction: Any = None) -> None:
        super().__init__(message)
        self.cycle = cycle
        self.direction = direction


class TimeLimitError(HitchcockError):
    """Time ran out with no feasible plan in hand. `progress` is the last state reported."""

    def __init__(self, message: str, progress: Progress | None = None) -> None:
        super().__init__(message)
        self.progress = progress
