"""Closures with dates. One that has a last day is temporary. Yes under Closed goes before any dates."""

from datetime import date

import numpy as np

from catchment.model.arrays import Bools
from catchment.model.region import Region, Retailers


def day_planned(region: Region) -> date:
    return region.settings.plan_date or date.today()


def has_dates(shops: Retailers) -> Bools:
    return ~np.isnat(shops.closed_from) | ~np.isnat(shops.closed_until)


def closed_by_dates(shops: Retailers, day: date) -> Bools:
    """The first and the last day both count."""
    moment = np.datetime64(day)
    return has_dates(shops) & ~shops.closed & ~(moment < shops.closed_from) & ~(moment > shops.closed_until)


def temporarily_closed(planned: Region) -> Bools:
    """For the region of a plan, in which `closed` holds for its day, and only closures by date have dates."""
    return planned.retailers.closed & ~np.isnat(planned.retailers.closed_until) & (planned.given is not None)
