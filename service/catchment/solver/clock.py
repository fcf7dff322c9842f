"""The time limit, the caller's wish to stop, and progress reports."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace

GRACE_S = 0.5
"""How long work that a first plan depends on may go on after the end. With 4% of the limit, it stays in the promise."""

Tell = Callable[[str, float | None, float | None, int | None], None]
"""Takes the stage, the best cost, the lower bound and the generation. Costs are totals in parcel-metres."""


@dataclass(frozen=True)
class Clock:
    limit_s: float = float("inf")
    stop: Callable[[], bool] | None = None
    listener: Tell | None = None
    started: float = field(default_factory=time.perf_counter)
    grace: bool = True
    _stopped_at: list[float] = field(default_factory=list)

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.started

    @property
    def left_s(self) -> float:
        return max(self.limit_s - self.seconds, 0.0)

    def ended(self) -> str | None:
        """`user` or `time_limit` once the run should end, else None."""
        if not self._stopped_at and self.stop and self.stop():
            self._stopped_at.append(time.perf_counter())
        if self._stopped_at:
            return "user"
        return "time_limit" if self.seconds >= self.limit_s else None

    def overdue(self) -> bool:
        """Whether the grace after the end has passed too."""
        if not self.grace:
            return bool(self.ended())
        if self.ended() == "user" and time.perf_counter() > self._stopped_at[0] + GRACE_S:
            return True
        return self.seconds > 1.04 * self.limit_s + GRACE_S

    def share(self, fraction: float) -> "Clock":
        """A clock that ends after this fraction of the time that is left."""
        return replace(self, limit_s=min(self.limit_s, self.seconds + fraction * self.left_s))

    def without_grace(self) -> "Clock":
        """A clock that is overdue once it has ended, for work that a first plan does not depend on."""
        return replace(self, grace=False)

    def silent(self) -> "Clock":
        return replace(self, listener=None)

    def tell(
        self, stage: str, cost: float | None = None, bound: float | None = None, generation: int | None = None
    ) -> None:
        if self.listener:
            self.listener(stage, cost, bound, generation)
