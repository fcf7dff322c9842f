"""Time in which this process stood still, as on a machine that sleeps, so that time limits can leave it out."""

import threading
import time
from collections.abc import Callable

PAUSE_S = 3.0
"""A shorter gap may be a busy machine."""
_LOOK_EVERY_S = 0.25


class Pauses:
    """A pause is a gap between two looks in which the process did no work either, as it does in compiled code."""

    def __init__(
        self, clock: Callable[[], float] = time.perf_counter, worked: Callable[[], float] = time.process_time
    ) -> None:
        self._clock, self._worked = clock, worked
        self._lock = threading.Lock()
        self._last: tuple[float, float] | None = None
        self._total_s = 0.0

    def look(self) -> None:
        with self._lock:
            now, worked = self._clock(), self._worked()
            if self._last and (idle_s := now - self._last[0] - (worked - self._last[1])) > PAUSE_S:
                self._total_s += idle_s
            self._last = now, worked

    def total_s(self) -> float:
        """0 in a process that does not watch. After a pause, whoever asks first need not wait for the next look."""
        if (last := self._last) and self._clock() - last[0] > PAUSE_S:
            self.look()
        return self._total_s


_pauses = Pauses()


def watch_for_pauses() -> None:
    """From now on, for as long as the process lives."""

    def watch() -> None:
        while True:
            _pauses.look()
            time.sleep(_LOOK_EVERY_S)

    threading.Thread(target=watch, daemon=True).start()


def paused_s() -> float:
    return _pauses.total_s()


def running_s() -> float:
    """A clock that stands still with the process."""
    return time.perf_counter() - paused_s()
