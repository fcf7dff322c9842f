"""Why shops are over capacity, and what would cure that."""

import numpy as np

from catchment.model.arrays import TOLERANCE_M3
from catchment.model.notice import Notice, notice
from catchment.model.region import Region
from catchment.model.report import Loads, Plan
from catchment.planning.instance.arrays import LISTED_POSTCODES, Instance
from catchment.planning.report.shops import about, largest
from catchment.solver.feasibility.shortage import Limits

PLACES_FOR_SPACE = 5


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
        for row in largest(excess, TOLERANCE_M3)
    ]


def _places_for_space(instance: Instance, loads: Loads) -> list[Notice]:
    region, excess = instance.region, loads.nearest_rule_load_m3 - loads.usable_m3
    wanted = [
        about(region, "space_helps.demand", row, excess=excess[row])
        for row in largest(excess, TOLERANCE_M3, PLACES_FOR_SPACE)
    ]
    return wanted + [
        about(region, "space_helps.price", row, metres=instance.per_parcel(loads.price[row] / 10))
        for row in largest(loads.price, 0.0, PLACES_FOR_SPACE)
    ]


def overload_warnings(instance: Instance, limits: Limits, plan: Plan, loads: Loads) -> list[Notice]:
    overloads = _overloads(instance.region, loads)
    return [*_shortage(instance, limits), *overloads, *(_places_for_space(instance, loads) if overloads else ())]
