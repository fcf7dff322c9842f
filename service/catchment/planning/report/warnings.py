"""The warnings that follow from a plan, most urgent first."""

from typing import Any

import numpy as np

from catchment.model.arrays import NONE, TOLERANCE_M3, Floats
from catchment.model.notice import Notice, notice
from catchment.model.region import Region
from catchment.model.report import NEARLY_FULL, Loads, Plan
from catchment.planning.instance.arrays import LISTED_POSTCODES, Instance, worst_postcodes
from catchment.solver.feasibility.shortage import Limits

LONG_TRIP_FACTOR = 4.0
LONG_TRIP_LEAST_M = 2000.0
PLACES_FOR_SPACE = 5


def about(region: Region, key: str, row: int, column: str = "capacity_m3", **values: Any) -> Notice:
    """A warning about one retailer, pointing at the cell that would change it."""
    retailers, cell = region.retailers, region.locate("retailers", row, column)
    return notice(key, location=cell, retailer_id=retailers.ids[row], retailer=retailers.label(row), **values)


def _largest(values: Floats, above: float, most: int | None = None) -> list[int]:
    rows = np.flatnonzero(values > above)
    return rows[np.argsort(-values[rows], kind="stable")][:most].tolist()


def _shortage(instance: Instance, limits: Limits) -> list[Notice]:
    settings, problem = instance.region.settings, instance.problem
    found = []
    if (limits.limit > problem.limit + TOLERANCE_M3).any():
        key = "shortage" if limits.proven else "shortage.unproven"
        found.append(notice(key, volume=problem.volume.sum(), usable=problem.limit.sum()))
    if limits.factor > 1:
        beta = settings.beta * limits.factor
        key = "beta" if beta <= 1 else "alpha" if settings.alpha * beta <= 1 else "shelves"
        figures = {"beta": np.ceil(1000 * beta) / 10, "alpha": np.ceil(1000 * settings.alpha * beta) / 10}
        percent, missing = 100 * (limits.factor - 1), 100 * (settings.alpha * beta - 1)
        found.append(notice(f"capacity_stretched.{key}", percent=percent, missing=missing, **figures))
    for item, host in list(zip(limits.oversized, instance.retailer[limits.hosts], strict=True))[
        : 10 * LISTED_POSTCODES
    ]:
        found.append(
            notice(
                "postcode_too_large",
                location=instance.region.locate("postcodes", instance.postcode[item], "postcode"),
                postcode=instance.code(item),
                volume=problem.volume[item],
                retailer=instance.region.retailers.label(host),
            )
        )
    return found


def _overloads(region: Region, loads: Loads) -> list[Notice]:
    excess = loads.load_m3 - loads.usable_m3
    return [
        about(region, "over_capacity", row, excess=excess[row], percent=100 * (loads.utilisation[row] - 1))
        if loads.usable_m3[row]
        else about(region, "over_capacity.no_space", row, excess=excess[row])
        for row in _largest(excess, TOLERANCE_M3)
    ]


def _places_for_space(instance: Instance, loads: Loads) -> list[Notice]:
    region, excess = instance.region, loads.nearest_rule_load_m3 - loads.usable_m3
    wanted = [
        about(region, "space_helps.demand", row, excess=excess[row])
        for row in _largest(excess, TOLERANCE_M3, PLACES_FOR_SPACE)
    ]
    return wanted + [
        about(region, "space_helps.price", row, metres=instance.per_parcel(loads.price[row] / 10))
        for row in _largest(loads.price, 0.0, PLACES_FOR_SPACE)
    ]


def _long_trips(region: Region, plan: Plan, average_m: float) -> list[Notice]:
    threshold = max(LONG_TRIP_FACTOR * average_m, LONG_TRIP_LEAST_M)
    long = (plan.retailer != NONE) & (plan.parcels > 0) & (np.nan_to_num(plan.distance_m) > threshold)
    rows, metres = plan.postcode[long], plan.distance_m[long]
    return worst_postcodes(region, "long_trip", rows, metres, average=average_m, threshold=threshold)


def plan_warnings(instance: Instance, limits: Limits, plan: Plan, loads: Loads, average_m: float) -> list[Notice]:
    region, overloads = instance.region, _overloads(instance.region, loads)
    free = loads.usable_m3 - loads.load_m3
    filled = np.where(free >= -TOLERANCE_M3, np.nan_to_num(loads.utilisation), 0.0)
    return [
        *_shortage(instance, limits),
        *overloads,
        *(_places_for_space(instance, loads) if overloads else ()),
        *region.notices,
        *instance.notices,
        *_long_trips(region, plan, average_m),
        *(
            about(region, "unused_retailer", row, "retailer_id")
            for row in np.flatnonzero(~region.retailers.closed & (loads.postcodes == 0)).tolist()
        ),
        *(
            about(region, "nearly_full", row, percent=100 * filled[row], free=max(free[row], 0.0))
            for row in _largest(filled, NEARLY_FULL - 1e-12)
        ),
    ]
