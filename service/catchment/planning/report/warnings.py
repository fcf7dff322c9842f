"""The warnings that follow from a plan. One stands for each group, and those that need action come first."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from catchment.model.arrays import NONE, TOLERANCE_M3, Bools, Floats
from catchment.model.notice import Notice, notice, text
from catchment.model.region import Region
from catchment.model.report import NEARLY_FULL, Loads, Plan
from catchment.model.risk import OFTEN, how_often
from catchment.planning.instance.arrays import Instance
from catchment.planning.instance.outside import concerned
from catchment.planning.report.crossings import crossing_warnings
from catchment.planning.report.shops import NAMED, about, largest

LONG_TRIP_FACTOR = 4.0
LONG_TRIP_LEAST_M = 2000.0
LONG_DETOUR_M = 1000.0
_LAST = (
    "overflow_risk",
    "unused_retailer",
    "long_detour",
    "area_not_whole",
    "shop_outside_area",
    "long_trip",
    "nearly_full",
)
"""In this order, after the overloads and what is amiss in the input."""


def _listed(parts: Iterable[str]) -> str:
    return "; ".join(parts)


def _worst_rows(plan: Plan, among: Bools, figure: Floats) -> list[int]:
    """One row of the plan for each postcode, the highest figure first."""
    rows = np.flatnonzero(among & (plan.retailer != NONE) & (plan.parcels > 0))
    rows = rows[np.argsort(-figure[rows], kind="stable")]
    return rows[np.sort(np.unique(plan.postcode[rows], return_index=True)[1])].tolist()


def _about_postcodes(region: Region, plan: Plan, key: str, rows: list[int], **values: Any) -> list[Notice]:
    if not rows:
        return []
    first = int(plan.postcode[rows[0]])
    cell = region.locate("postcodes", first, "postcode")
    return [notice(key, location=cell, postcode=region.postcodes.codes[first], count=len(rows), **values)]


def _long_trips(region: Region, plan: Plan, average_m: float) -> list[Notice]:
    threshold, codes = max(LONG_TRIP_FACTOR * average_m, LONG_TRIP_LEAST_M), region.postcodes.codes
    rows = _worst_rows(plan, plan.distance_m > threshold, plan.distance_m)
    worst = _listed(
        text("long_trip.postcode", code=codes[plan.postcode[row]], metres=plan.distance_m[row]) for row in rows[:NAMED]
    )
    return _about_postcodes(region, plan, "long_trip", rows, worst=worst, average=average_m, threshold=threshold)


def _long_detours(instance: Instance, plan: Plan) -> list[Notice]:
    """Only those that a limit would prevent, so not those of a lock."""
    region, codes = instance.region, instance.region.postcodes.codes
    if region.settings.max_detour_m is not None:
        return []
    nearest = instance.everywhere.metres(np.arange(len(plan)), plan.nearest_rule)
    detour = plan.distance_m - nearest
    rows = _worst_rows(plan, (detour > LONG_DETOUR_M) & ~instance.locked, detour)
    worst = _listed(
        text("long_detour.postcode", code=codes[plan.postcode[row]], metres=plan.distance_m[row], nearest=nearest[row])
        for row in rows[:NAMED]
    )
    return _about_postcodes(region, plan, "long_detour", rows, worst=worst, threshold=LONG_DETOUR_M)


def _often_out(region: Region, loads: Loads, fits: Bools) -> list[Notice]:
    """A shop that is over capacity has a warning of its own."""
    rows, capacity = largest(np.where(fits, loads.overflow_risk, 0.0), OFTEN - 1e-12), region.capacity_m3
    worst = _listed(
        text(
            "overflow_risk.shop",
            shop=region.retailers.label(row),
            often=how_often(loads.overflow_risk[row]),
            safe=np.ceil(100 * loads.safe_capacity_m3[row]) / 100,
            capacity=capacity[row],
        )
        for row in rows[:NAMED]
    )
    return [about(region, "overflow_risk", row, count=len(rows), worst=worst) for row in rows[:1]]


def _unused(region: Region, plan: Plan, loads: Loads) -> list[Notice]:
    idle = (loads.postcodes == 0) & (loads.load_m3 == 0) & concerned(region, plan.retailer)
    rows = np.flatnonzero(~region.retailers.closed & idle).tolist()
    found = [about(region, "unused_retailer", row, "retailer_id") for row in rows[:NAMED]]
    return found + [notice("unused_retailer.more", count=len(rows) - NAMED)] * (len(rows) > NAMED)


def _nearly_full(region: Region, loads: Loads, fits: Bools) -> list[Notice]:
    filled = np.where(fits, np.nan_to_num(loads.utilisation), 0.0)
    rows = largest(filled, NEARLY_FULL - 1e-12)
    worst = _listed(text("nearly_full.shop", shop=region.retailers.label(r), share=filled[r]) for r in rows[:NAMED])
    return [about(region, "nearly_full", row, count=len(rows), share=NEARLY_FULL, worst=worst) for row in rows[:1]]


def plan_warnings(
    instance: Instance, overloads: list[Notice], plan: Plan, loads: Loads, average_m: float
) -> list[Notice]:
    region, fits = instance.region, loads.load_m3 <= loads.usable_m3 + TOLERANCE_M3
    found = [
        *overloads,
        *region.notices,
        *instance.notices,
        *crossing_warnings(region, plan),
        *_often_out(region, loads, fits),
        *_unused(region, plan, loads),
        *_long_detours(instance, plan),
        *_long_trips(region, plan, average_m),
        *_nearly_full(region, loads, fits),
    ]
    return sorted(found, key=lambda each: _LAST.index(each.code) if each.code in _LAST else -1)
