"""The solver's clock, wired to a caller who thinks in metres per parcel."""

from dataclasses import dataclass, field, replace

from catchment.model.pauses import running_s
from catchment.model.progress import OnProgress, Progress, ShouldStop
from catchment.model.region import Region
from catchment.solver.clock import Clock

FINISHING_S_PER_POSTCODE = 4e-6
"""Kept back from the time limit, for the last step of the search and for the report."""


@dataclass(frozen=True)
class _RunningClock(Clock):
    """Leaves out the time in which the machine slept."""

    started: float = field(default_factory=running_s)

    @property
    def seconds(self) -> float:
        return running_s() - self.started


class Watch:
    """Its `clock` is the one given, and notes whether a search began in time on limits that were `settled`.

    The stretch of a shortage and the buffers of a practical plan are worked out before that search.
    """

    def __init__(self, clock: Clock) -> None:
        self._given, self.clock, self.settled = clock, replace(clock, listener=self._note), False

    def _note(self, stage: str, cost: float | None, bound: float | None, generation: int | None) -> None:
        self.settled = stage not in ("relaxing", "shortage") and (self.settled or not self._given.ended())
        self._given.tell(stage, cost, bound, generation)


def start_clock(region: Region, progress: OnProgress | None, stop: ShouldStop | None) -> Clock:
    planned = region.postcodes.parcels[region.area.postcodes] if region.area else region.postcodes.parcels
    limit_s, parcels = region.settings.time_limit_s, region.settings.demand_factor * float(planned.sum())
    clock = _RunningClock(limit_s - min(FINISHING_S_PER_POSTCODE * len(planned), limit_s / 2), stop)
    if progress is None:
        return clock

    def tell(stage: str, cost: float | None, bound: float | None, generation: int | None) -> None:
        cost, bound = (None if total is None or not parcels else float(total) / parcels for total in (cost, bound))
        progress(Progress(stage, clock.seconds, cost, bound, generation))

    return replace(clock, listener=tell)
