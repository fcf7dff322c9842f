"""With more demand: where the usual plan breaks first, how far moving postcodes helps, and the shelves that cure it.

In a shortage the solver spreads the overload over all shops, so its plan cannot show where the trouble starts.
"""

import math
from dataclasses import replace

import numpy as np

from catchment.model.arrays import NONE, TOLERANCE_M3, Floats
from catchment.model.region import Region
from catchment.model.report import Peak, Report
from catchment.planning.instance.arrays import prepare
from catchment.planning.instance.demand import at_usual_demand
from catchment.planning.instance.outside import concerned, outside_load
from catchment.planning.search.advice import cure_for
from catchment.planning.search.trials import Solved, solved
from catchment.solver.clock import Clock
from catchment.solver.postprocess.max_growth import largest_growth

PLAN_SHARE = 0.6
"""Of the time limit, for the plan itself."""
FIRST_SHOPS = 5


def _usual_plan(usual: Region, clock: Clock) -> tuple[Solved | None, bool]:
    """The current plan, if it gives every postcode an open shop, and whether it is that. Otherwise a solved one."""
    instance = prepare(usual)
    if (instance.problem.current != NONE).all():
        return Solved(instance, instance.problem.current), True
    return solved(usual, clock), False


def _first_percent(breaks_at: Floats, asked: float) -> float | None:
    """The largest whole percentage at which only a few shops are over capacity, or else the least at which any is."""
    steps = np.sort(np.maximum(np.floor(breaks_at[np.isfinite(breaks_at)]) + 1, 0))
    if not len(steps) or np.nanmin(breaks_at) >= asked:
        return None
    few = min(FIRST_SHOPS, max(len(steps) // 4, 1))
    before_many = steps[steps < steps[few]] if len(steps) > few else steps
    return min(float(before_many.max(initial=steps[0])), asked)


def _fits_until(usual: Solved, asked: float, clock: Clock) -> float | None:
    """With an area, the load from outside grows too, which the search for this figure cannot follow."""
    problem = usual.instance.problem
    if usual.instance.region.outside or not problem.volume.any() or usual.excess.any():
        return None
    percent = math.floor(100 * (largest_growth(problem, usual.plan, clock) - 1))
    return float(percent) if 0 <= percent < asked else None


def peak_of(report: Report, clock: Clock) -> Peak | None:
    """None if demand was not raised, or if time ran out before the usual plan was known."""
    asked, short = report.region.settings.demand_change_percent, bool(report.summary.overloaded_retailers)
    if asked <= 0:
        return None
    clock.tell("advising")
    clock, settings = clock.silent(), replace(report.region.settings, effort="quick", method="auto")
    region = replace(report.region, settings=settings)
    usual, is_current = _usual_plan(at_usual_demand(region), clock.share(0.4))
    if usual is None:
        return None
    instance, retailer = usual.instance, usual.instance.retailer[usual.plan]
    load = np.bincount(retailer, instance.problem.volume, len(region.retailers)).astype(float)
    load += outside_load(instance.region) * concerned(region, retailer)
    breaks_at = 100 * ((region.usable_m3 + TOLERANCE_M3) / np.where(load > 0, load, np.nan) - 1)
    cure = report.advice.cure if report.advice else None
    if short and not cure:
        crowded = prepare(region)
        cure = cure_for(Solved(crowded, np.searchsorted(crowded.retailer, report.plan.retailer)), clock.share(0.8))
    return Peak(
        usual=retailer,
        is_current=is_current,
        distance_m=instance.per_parcel(float(usual.totals[0])),
        load_m3=load,
        breaks_at_percent=breaks_at,
        first_percent=_first_percent(breaks_at, asked),
        fits_until_percent=_fits_until(usual, asked, clock.share(0.25)) if short else None,
        cure=cure,
    )
