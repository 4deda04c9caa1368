"""The base of results and certificates: immutable, also after pickling."""

from typing import Any

import numpy as np


class Frozen:
    """A subclass is a `@dataclass(frozen=True, eq=False, repr=False)` that owns its arrays."""

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.setflags(write=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        Frozen.__post_init__(self)
