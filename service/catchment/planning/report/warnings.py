"""The warnings that follow from a plan, most urgent first."""

import numpy as np

from catchment.model.arrays import NONE, TOLERANCE_M3
from catchment.model.notice import Notice
from catchment.model.region import Region
from catchment.model.report import NEARLY_FULL, Loads, Plan
from catchment.planning.instance.arrays import Instance, worst_postcodes
from catchment.planning.report.crossings import crossing_warnings
from catchment.planning.report.shops import about, largest

LONG_TRIP_FACTOR = 4.0
LONG_TRIP_LEAST_M = 2000.0


def _long_trips(region: Region, plan: Plan, average_m: float) -> list[Notice]:
    threshold = max(LONG_TRIP_FACTOR * average_m, LONG_TRIP_LEAST_M)
    long = (plan.retailer != NONE) & (plan.parcels > 0) & (np.nan_to_num(plan.distance_m) > threshold)
    rows, metres = plan.postcode[long], plan.distance_m[long]
    return worst_postcodes(region, "long_trip", rows, metres, average=average_m, threshold=threshold)


def plan_warnings(
    instance: Instance, overloads: list[Notice], plan: Plan, loads: Loads, average_m: float
) -> list[Notice]:
    region = instance.region
    free = loads.usable_m3 - loads.load_m3
    filled = np.where(free >= -TOLERANCE_M3, np.nan_to_num(loads.utilisation), 0.0)
    return [
        *overloads,
        *region.notices,
        *instance.notices,
        *crossing_warnings(region, plan),
        *_long_trips(region, plan, average_m),
        *(
            about(region, "unused_retailer", row, "retailer_id")
            for row in np.flatnonzero(~region.retailers.closed & (loads.postcodes == 0)).tolist()
        ),
        *(
            about(region, "nearly_full", row, percent=100 * filled[row], free=max(free[row], 0.0))
            for row in largest(filled, NEARLY_FULL - 1e-12)
        ),
    ]
