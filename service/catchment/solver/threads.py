"""Side-by-side work whose result does not depend on the number of cores."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")


def thread_count() -> int:
    """`CATCHMENT_THREADS`, or the cores up to eight."""
    chosen = os.environ.get("CATCHMENT_THREADS", "")
    return max(int(chosen), 1) if chosen.isdecimal() else min(os.cpu_count() or 1, 8)


def in_threads(work: Callable[[Task], Result], tasks: Iterable[Task]) -> list[Result]:
    """The results in the order of the tasks. A task that draws random numbers must carry its own seed."""
    todo = list(tasks)
    workers = min(thread_count(), len(todo))
    if workers <= 1:
        return [work(task) for task in todo]
    with ThreadPoolExecutor(workers) as pool:
        return list(pool.map(work, todo))
