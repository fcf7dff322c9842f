"""Measure every trip, and keep the pairs that a plan may need."""

from dataclasses import replace
from time import monotonic

import numpy as np

from catchment.model.arrays import Floats
from catchment.model.notice import InputError, notice
from catchment.model.progress import OnProgress, Progress, ShouldStop
from catchment.model.region import Region
from catchment.model.report import Report
from catchment.model.roads import RoadDistances, Streets
from catchment.planning.instance.closures import without_dates
from catchment.planning.roads.candidates import choose, table
from catchment.planning.roads.measure import measure
from catchment.planning.solve import solve

MAX_PAIRS = 12_000_000
"""Postcodes times retailers: eight times Amsterdam."""
_SMALL_TABLE = 150_000
"""Up to this many rows, nothing is gained by leaving pairs out."""
_CANDIDATES = 20


def _detour(region: Region, metres: Floats) -> float | None:
    homes, shops, nearest = region.postcodes, region.retailers, metres.argmin(axis=1)
    straight = np.hypot(homes.x - shops.x[nearest], homes.y - shops.y[nearest]).sum()
    return float(metres.min(axis=1).sum() / straight) if straight else None


def road_distances(
    region: Region,
    streets: Streets,
    candidates: int | None = None,
    *,
    progress: OnProgress | None = None,
    stop: ShouldStop | None = None,
) -> RoadDistances:
    """`region` with its distances replaced. `stop` only cuts the trial plans short: half a table is of no use."""
    pairs = len(region.postcodes) * len(region.retailers)
    if pairs > MAX_PAIRS:
        raise InputError([notice("too_many_pairs", count=pairs, limit=MAX_PAIRS)])
    started = monotonic()

    def tell(stage: str) -> None:
        if progress:
            progress(Progress(stage, monotonic() - started))

    def solved(trial: Region) -> Report:
        tell("choosing")
        return solve(without_dates(replace(trial, area=None)), stop=stop)  # The table must serve any area, on any day.

    tell("routing")
    metres, doubts = measure(region, streets, lambda: tell("routing"))
    kept = choose(region, metres, candidates or max(_CANDIDATES, _SMALL_TABLE // len(region.postcodes)), solved)
    replaced = [notice("distances_replaced", location=region.locate("distances"))] if len(region.distances) else []
    filled = replace(region, distances=table(metres, kept), notices=())
    return RoadDistances(filled, streets.mode, _detour(region, metres), (*region.notices, *replaced, *doubts))
