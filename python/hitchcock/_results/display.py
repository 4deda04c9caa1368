"""The base of every result: immutable, also after pickling."""

from typing import Any

import numpy as np


class Result:
    """A subclass is a `@dataclass(frozen=True, eq=False, repr=False)` that owns its arrays."""

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        Result.__post_init__(self)
