"""What a running use case tells its caller, and how the caller stops it."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    """The best figures so far, as averages per parcel. `stage` is a stable code, worded by `stage.<code>`."""

    stage: str
    seconds: float
    objective_m: float | None = None
    lower_bound_m: float | None = None
    generation: int | None = None
    share_done: float | None = None
    """Of this stage, where that is known."""


OnProgress = Callable[[Progress], None]

ShouldStop = Callable[[], bool]
"""Polled often, from any thread. Once it returns true, the run ends with its best result so far."""
