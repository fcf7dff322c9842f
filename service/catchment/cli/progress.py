"""The progress display, and Ctrl+C."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from catchment.cli.common import say
from catchment.model.catalogue import text
from catchment.model.progress import OnProgress, Progress, ShouldStop


def _describe(progress: Progress) -> str:
    line = text(f"stage.{progress.stage}")
    if progress.objective_m is not None:
        line += text("cli.best_so_far", metres=progress.objective_m)
    if progress.share_done is not None:
        line += f": {progress.share_done:.0%}"
    return line


@contextmanager
def _display() -> Iterator[Callable[[Progress], None]]:
    """A spinner on a terminal; elsewhere a line for each new stage, and one every ten seconds."""
    if sys.stderr.isatty():
        from rich.console import Console

        with Console(stderr=True).status("") as status:
            yield lambda progress: status.update(f"{_describe(progress)} ({progress.seconds:.0f} s)")
        return
    seen: set[tuple[str, int]] = set()

    def log(progress: Progress) -> None:
        key = (progress.stage, int(progress.seconds // 10))
        if key not in seen:
            seen.add(key)
            say(_describe(progress) + (f" ({progress.seconds:.0f} s)" if key[1] else ""), err=True)

    yield log


@contextmanager
def watched() -> Iterator[tuple[OnProgress, ShouldStop]]:
    """A progress display, and a first Ctrl+C that keeps the best result so far. A second one aborts."""
    stopped = threading.Event()

    def interrupt(number: int, frame: object) -> None:
        stopped.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    previous = signal.signal(signal.SIGINT, interrupt)
    try:
        with _display() as show:
            yield show, stopped.is_set
    finally:
        signal.signal(signal.SIGINT, previous)
