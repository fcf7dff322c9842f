"""When a task that overruns is asked to stop, and when it is killed."""

from collections.abc import Callable

from catchment.jobs.job import failure
from catchment.model.pauses import running_s

STOP_SHARE = 0.2
"""A task that was asked to stop has this share of its time for reading and writing to hand in what it has."""


class Deadline:
    def __init__(self, grace_s: float, stop: Callable[[], None], clock: Callable[[], float] = running_s) -> None:
        self._stop, self._clock = stop, clock
        self._started, self._allowed_s, self._stopping_s = clock(), grace_s, STOP_SHARE * grace_s
        self._asked_after_s: float | None = None

    def allow(self, seconds: float) -> None:
        self._allowed_s += 1.1 * seconds

    def check(self) -> None:
        """Raises `out_of_time` once asking has not helped."""
        seconds = self._clock() - self._started
        if seconds <= self._allowed_s:
            return
        if self._asked_after_s is None:
            self._asked_after_s = seconds
            self._stop()
        elif seconds > self._asked_after_s + self._stopping_s:
            raise failure("out_of_time", seconds=seconds)
