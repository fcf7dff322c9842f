"""One press at a time. On macOS Excel does not wait for Python, so a double click starts it twice."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from catchment_excel.paths import Layout


@contextmanager
def turn(layout: Layout, *, wait: bool) -> Iterator[bool]:
    """Whether no other press is being served. The system frees the lock even if this process is killed."""
    if sys.platform == "win32":
        yield True
        return
    import fcntl

    layout.own.mkdir(parents=True, exist_ok=True)
    with layout.press_lock.open("ab") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
        except BlockingIOError:
            alone = False
        else:
            alone = True
        yield alone
