"""A region on the day that is planned."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from catchment.model.arrays import Bools
from catchment.model.closures import closed_by_dates, day_planned, has_dates, temporarily_closed
from catchment.model.notice import Notice, notice
from catchment.model.region import Region
from catchment.planning.instance.demand import with_demand_change

_NEVER = np.datetime64("NaT", "D")


def at_shops(region: Region, shops: Bools) -> Bools:
    """The postcodes whose current shop, for either flow, is one of these."""
    main, asia = np.append(shops, False)[region.postcodes.current.T]
    return main | asia


def _lifted_locks(region: Region, away: Bools, lifted: Bools) -> Iterator[Notice]:
    shops, current = region.retailers, region.postcodes.current
    for row in np.intersect1d(np.flatnonzero(away), current[lifted]).tolist():
        own = lifted & (current == row).any(axis=1)
        cell = region.locate("postcodes", int(own.argmax()), "locked")
        yield notice("lock_lifted", location=cell, retailer_id=shops.ids[row], shop=shops.label(row), count=own.sum())


def on_its_day(region: Region) -> Region:
    """With that day's demand, and the shops closed whose dates say so.

    A lock on a shop that will open again is lifted for the time being.
    """
    region = with_demand_change(region)
    shops, homes, day = region.retailers, region.postcodes, day_planned(region)
    if not has_dates(shops).any():
        return region
    first, last = (np.where(shops.closed, _NEVER, days) for days in (shops.closed_from, shops.closed_until))
    shops = replace(shops, closed=shops.closed | closed_by_dates(shops, day), closed_from=first, closed_until=last)
    settings = replace(region.settings, plan_date=day)
    dated = replace(region, retailers=shops, settings=settings, given=region.as_given, original=None)
    away = temporarily_closed(dated)
    lifted = homes.locked & at_shops(dated, away)
    notices = (*region.notices, *_lifted_locks(region, away, lifted))
    return replace(dated, postcodes=replace(homes, locked=homes.locked & ~lifted), notices=notices)


def reopened(planned: Region) -> Region:
    """With the temporarily closed shops open again, and with the locks that were lifted."""
    shops, locked = planned.retailers, planned.as_given.postcodes.locked
    return replace(
        planned,
        retailers=replace(shops, closed=shops.closed & ~temporarily_closed(planned)),
        postcodes=replace(planned.postcodes, locked=locked[planned.given_postcodes]),
    )


def without_dates(region: Region) -> Region:
    never = np.full(len(region.retailers), _NEVER)
    return replace(region, retailers=replace(region.retailers, closed_from=never, closed_until=never))
