from .._run import Run
from .._transport.task import Task
from .._types import Array

__all__ = ["auto", "lurie"]

def auto(task: Task, run: Run) -> tuple[str, Array, Array, Array, Array, Array]: ...
def lurie(task: Task, run: Run) -> tuple[str, Array, Array, Array, Array, Array]: ...
