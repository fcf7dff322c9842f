"""The solver's clock, wired to a caller who thinks in metres per parcel."""

from dataclasses import replace

from catchment.model.progress import OnProgress, Progress, ShouldStop
from catchment.model.region import Region
from catchment.solver.clock import Clock


def start_clock(region: Region, progress: OnProgress | None, stop: ShouldStop | None) -> Clock:
    clock, parcels = Clock(region.settings.time_limit_s, stop), float(region.postcodes.parcels.sum())
    if progress is None:
        return clock

    def tell(stage: str, cost: float | None, bound: float | None, generation: int | None) -> None:
        cost, bound = (None if total is None or not parcels else float(total) / parcels for total in (cost, bound))
        progress(Progress(stage, clock.seconds, cost, bound, generation))

    return replace(clock, listener=tell)
