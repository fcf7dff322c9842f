"""A plan as it is passed on: to the system that routes parcels, and to the shops."""

from dataclasses import dataclass
from datetime import date, datetime

import numpy as np

from catchment.model.adoption import with_plan, with_plan_as_current
from catchment.model.arrays import Bools, Ints
from catchment.model.notice import Notice
from catchment.model.region import Region
from catchment.model.report import FLOWS, Report


@dataclass(frozen=True, eq=False)
class Handover:
    """`region` is as it was given, and its current plan is the one that ends on the eve of `day`.

    `retailer` holds a retailer row or NONE for each postcode and flow, and `afterwards` the same for when temporary
    closures are over. A postcode that is not `planned` keeps its current shop.
    """

    region: Region
    made_at: datetime
    day: date
    planned: Bools
    retailer: Ints
    afterwards: Ints
    warnings: tuple[Notice, ...] = ()

    @property
    def flows(self) -> tuple[str, ...]:
        """One for each column of `retailer` that counts."""
        split = self.region.settings.split_flows and self.region.postcodes.has_flows
        return FLOWS[1:] if split or (self.retailer[:, 0] != self.retailer[:, 1])[self.planned].any() else FLOWS[:1]


def handover_of(result: Report | Handover) -> Handover:
    if isinstance(result, Handover):
        return result
    region, given = result.region, result.region.as_given
    return Handover(
        given,
        result.made_at,
        region.settings.plan_date or result.made_at.date(),
        np.isin(np.arange(len(given.postcodes)), region.given_postcodes),
        with_plan(region, result.plan.retailer).postcodes.current,
        with_plan_as_current(result).postcodes.current,
    )
