"""How good could any plan be?"""

from catchment.model.progress import OnProgress, ShouldStop
from catchment.model.region import Region
from catchment.model.studies import Bounds
from catchment.planning.instance.arrays import prepare
from catchment.planning.search.clock import start_clock
from catchment.planning.search.scope import scoped
from catchment.planning.search.warm_up import warm_up


def bounds(region: Region, *, progress: OnProgress | None = None, stop: ShouldStop | None = None) -> Bounds:
    """Per postcode level: the nearest-retailer bound, the LP bound, the integer bound and the best plan found."""
    from catchment.planning.bounds.levels import bound_levels  # Only this use case needs PuLP.

    warm_up(progress)
    clock = start_clock(region, progress, stop)
    return bound_levels(prepare(scoped(region, clock)), clock)
