from .._run import Run
from .._types import Array

__all__ = ["simplex", "trius"]

def trius(
    supply: Array, demand: Array, routes: tuple[Array, ...], run: Run
) -> tuple[str, Array, Array, Array]: ...
def simplex(
    tables: tuple[Array, Array, Array, Array, Array | None],
    sparsity: tuple[Array, Array] | None,
    maximize: bool,
    exact: bool,
    run: Run,
) -> tuple[str, Array, Array, Array]: ...
