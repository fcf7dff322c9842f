"""Which pairs go into the table. A postcode may use only those, so a pair left out can cause a false shortage.

Nearness alone is not enough: where shops are full, postcodes travel far. So the region is first solved on all pairs,
as it is and with hardly any space to spare, and the table keeps what those plans use or nearly use.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from catchment.model.arrays import NONE, Bools, Floats, Ints
from catchment.model.region import Distances, Region
from catchment.model.report import Report

_TIGHT = 0.98
"""The part of the usable space that demand takes in the trial of a tight region."""
_TRIAL_S = 30.0


def table(metres: Floats, kept: Bools) -> Distances:
    """The kept pairs, by postcode and then from near to far, to a tenth of a metre. None is without a route."""
    kept = kept & np.isfinite(metres)
    postcode, retailer = np.nonzero(kept)
    order = np.lexsort((metres[kept], postcode))
    return Distances(postcode[order], retailer[order], metres[kept][order].round(1))


def _trials(region: Region) -> list[Region]:
    settings = replace(region.settings, method="auto", effort="quick", advice=False, time_limit_s=_TRIAL_S)
    settings = replace(settings, demand_change_percent=0.0)
    as_it_is = replace(region, settings=settings)
    volume, space = region.postcodes.volume_m3, _TIGHT * region.usable_m3.sum()
    growth = max(space / volume.sum(), 1.0) if volume.any() else 1.0
    postcodes = replace(region.postcodes, volume_m3=volume * growth)
    free = replace(settings, max_distance_m=None, max_detour_m=None, move_penalty_m=0.0, split_flows=False)
    return [as_it_is, replace(region, postcodes=postcodes, settings=free)]


def _ranks(cost: Floats) -> Ints:
    return cost.argsort(axis=1, kind="stable").argsort(axis=1)


def _priced(report: Report, metres: Floats) -> Floats:
    """The cost per parcel once each shop charges its price for space."""
    postcodes = report.region.postcodes
    size = postcodes.volume_m3.sum(axis=1) / np.maximum(postcodes.parcels.sum(axis=1), 1e-9)
    return np.where(report.region.retailers.closed, np.inf, metres + size[:, None] * report.loads.price)


def choose(region: Region, metres: Floats, count: int, solve: Callable[[Region], Report]) -> Bools:
    """Per postcode: the `count` nearest or cheapest shops, its current ones, and those of the trial plans."""
    if count >= len(region.retailers):
        return np.ones(metres.shape, bool)
    everything = replace(region, distances=table(metres, np.ones(metres.shape, bool)))
    kept = np.zeros(metres.shape, bool)
    ranks = _ranks(metres)
    for trial in _trials(everything):
        report = solve(trial)
        kept[report.plan.postcode, report.plan.retailer] = True
        ranks = np.minimum(ranks, _ranks(_priced(report, metres)))
    np.put_along_axis(kept, np.lexsort((metres, ranks))[:, :count], True, axis=1)
    rows, flows = np.nonzero(region.postcodes.current != NONE)
    kept[rows, region.postcodes.current[rows, flows]] = True
    return kept
