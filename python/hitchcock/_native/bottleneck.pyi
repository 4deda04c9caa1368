from .._bottleneck.task import Answer, Task
from .._run import Run

__all__ = ["solve"]

def solve(task: Task, run: Run) -> Answer: ...
