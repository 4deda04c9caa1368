from typing import Any, TypeAlias

from .._flow.network import Network
from .._run import Run
from .._types import Array

__all__ = ["partitioned", "pilipchuk", "single"]

_Outcome: TypeAlias = tuple[str, Array, Array, Array]

def pilipchuk(network: Network, start: Array | None, gap: Any, run: Run) -> _Outcome: ...
def partitioned(network: Network, start: Array | None, gap: Any, run: Run) -> _Outcome: ...
def single(network: Network, run: Run) -> _Outcome: ...
