"""The one place that chooses between the Rust kernels and their Python twins."""

import functools
import importlib
import os
import warnings
from typing import Any

from ._errors import HitchcockError, InputError

_PACKAGES = {"rust": "hitchcock._native", "python": "hitchcock._pure"}


@functools.cache
def _why_no_extension() -> str | None:
    try:
        # Without the compiled file the folder of stubs imports as an empty namespace.
        from ._native import __version__  # noqa: F401
    except ImportError as error:
        return str(error)
    return None


@functools.cache
def _warn_of_fallback() -> None:
    warnings.warn(
        "Hitchcock's compiled extension cannot be imported, so the much slower Python backend "
        f"is used ({_why_no_extension()}). Set HITCHCOCK_BACKEND=python to silence this.",
        RuntimeWarning,
        stacklevel=5,
    )


def choose_backend(backend: str | None) -> str:
    source = "backend"
    if backend is None:
        source, backend = "HITCHCOCK_BACKEND", os.environ.get("HITCHCOCK_BACKEND") or None
    if backend is None:
        if _why_no_extension() is None:
            return "rust"
        _warn_of_fallback()
        return "python"
    if not isinstance(backend, str) or backend not in _PACKAGES:
        raise InputError(f'{source} is {backend!r}: use "rust" or "python"')
    if backend == "rust" and (reason := _why_no_extension()):
        raise HitchcockError(
            f'{source} is "rust", but the compiled extension cannot be imported ({reason}): '
            'install a compiled wheel, or use "python"'
        )
    return backend


@functools.cache
def load_kernels(backend: str, problem: str) -> Any:
    return importlib.import_module(f"{_PACKAGES[backend]}.{problem}")
