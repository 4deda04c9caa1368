"""Messages and progress on standard error."""

import re
import sys
from typing import Any

from .._progress import Bar, Progress

_QUIET_SECONDS = 0.5
_KEYWORD = re.compile(
    r"\b(area|backend|column|decimal|encoding|instance|margins|method|separator|sheet)"
    r'=(?:"([^"]*)"|([0-9]+))'
)
_PHRASES = {
    "exact=True": "--exact",
    "integer=True": "--integer",
    "maximize=True": "--maximize",
    "time_limit": "--time-limit",
    'kind="staircase"': "--picture staircase",
}


def in_options(message: str) -> str:
    """A message of the library, with its keywords spelled as options."""

    def option(found: re.Match[str]) -> str:
        value = found[2] or found[3] or ""
        return f"--{found[1]} " + (value if re.fullmatch(r"[\w:-]+", value) else f'"{value}"')

    for keyword, spelled in _PHRASES.items():
        message = message.replace(keyword, spelled)
    return _KEYWORD.sub(option, message)


def say(message: object) -> None:
    print(f"hitchcock: {in_options(str(message))}", file=sys.stderr)


def show_warning(message: object, *_: Any, **__: Any) -> None:
    say(message)


def prepare_streams() -> None:
    """No name may end the program because the terminal lacks one of its letters."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            is_ascii = stream.encoding.lower() in ("ascii", "ansi_x3.4-1968", "us-ascii")
            stream.reconfigure(encoding="utf-8" if is_ascii else None, errors="backslashreplace")


class LateBar:
    """A progress bar that appears only once a solve has proved to be long."""

    def __init__(self) -> None:
        self._bar: Bar | None = None

    def __call__(self, state: Progress) -> None:
        if state.elapsed >= _QUIET_SECONDS:
            self._bar = self._bar or Bar()
            self._bar(state)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
