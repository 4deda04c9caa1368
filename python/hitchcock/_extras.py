"""Optional dependencies, imported on first use."""

import importlib
from typing import Any

from ._errors import HitchcockError


class MissingExtraError(HitchcockError, ImportError):
    """An optional dependency is needed and not installed."""


def require(module: str, purpose: str) -> Any:
    """Import `module`, or say what to install for `purpose`, such as "drawing a plan"."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0].replace("_", "-")
        raise MissingExtraError(f"{purpose} needs {package}: pip install {package}") from error
