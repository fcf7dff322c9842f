"""Side-by-side work whose result does not depend on the number of cores."""

import os
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")

NAME = "catchment-solver"


def thread_count() -> int:
    """`CATCHMENT_THREADS`, or the cores up to eight."""
    chosen = os.environ.get("CATCHMENT_THREADS", "")
    return max(int(chosen), 1) if chosen.isdecimal() else min(os.cpu_count() or 1, 8)


@cache
def _pool(threads: int, process: int) -> ThreadPoolExecutor:
    """Kept, since tasks end before the system would spread new threads over cores. A fork needs a pool of its own."""
    return ThreadPoolExecutor(threads, NAME)


def in_threads(work: Callable[[Task], Result], tasks: Iterable[Task]) -> list[Result]:
    """The results in the order of the tasks. A task that draws random numbers must carry its own seed."""
    todo, threads = list(tasks), thread_count()
    if threads == 1 or len(todo) <= 1 or threading.current_thread().name.startswith(NAME):
        return [work(task) for task in todo]
    return list(_pool(threads, os.getpid()).map(work, todo))
