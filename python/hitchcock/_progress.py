"""The state of a running solve, and the bar that shows it."""

import warnings
from dataclasses import dataclass
from typing import Any

from ._extras import MissingExtraError, require


@dataclass(frozen=True)
class Progress:
    """What a `progress` callable receives: `done` units of `stage`, out of `total` if known."""

    stage: str
    done: int
    total: int | None = None
    objective: float | None = None
    bound: float | None = None
    elapsed: float = 0.0

    def __str__(self) -> str:
        of_total = "" if self.total is None else f" of {self.total:,}"
        return ", ".join([f"{self.stage}: {self.done:,}{of_total}", *_figures(self)])


def _figures(state: Progress) -> list[str]:
    named = {"objective": state.objective, "bound": state.bound}
    return [f"{name} {value:.8g}" for name, value in named.items() if value is not None]


class Bar:
    """Shows each stage of a solve on standard error."""

    def __init__(self) -> None:
        self._bar: Any = None
        self._stage: str | None = None
        try:
            self._tqdm = require("tqdm", "the progress bar").tqdm
        except MissingExtraError as error:  # Not worth losing the solve for.
            self._tqdm = None
            warnings.warn(str(error), stacklevel=4)

    def __call__(self, state: Progress) -> None:
        if self._tqdm is None:
            return
        if state.stage != self._stage:
            self.close()
            self._stage = state.stage
            self._bar = self._tqdm(
                desc=state.stage, total=state.total, unit="", leave=False, miniters=0
            )
        self._bar.total = state.total
        self._bar.set_postfix_str(", ".join(_figures(state)), refresh=False)
        self._bar.update(state.done - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
