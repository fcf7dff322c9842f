"""Making the plan of an Assignments table the current plan."""

from dataclasses import dataclass, replace

import numpy as np

from catchment.model.arrays import Ints
from catchment.model.notice import Notice
from catchment.model.region import Region
from catchment.model.report import FLOWS, Report
from catchment.model.schema import AREA, RETAILER_ID, Column, Table

ASSIGNMENTS = Table(
    "assignments",
    (
        AREA,
        Column("flow", "choice", choices=FLOWS, variant="adopt"),
        replace(RETAILER_ID, required=False, variant="adopt"),
        Column("name", "text", variant="adopt"),
    ),
    aliases=("Assignments (Catchment)",),
)


@dataclass(frozen=True, eq=False)
class Proposal:
    """A retailer row, or NONE, for each postcode of a region and each flow: 2TNA, then ASIA."""

    retailer: Ints
    notices: tuple[Notice, ...]


@dataclass(frozen=True, eq=False)
class Adoption:
    """`region` has the new current plan. `changed` counts the postcodes for which it differs from the old one."""

    region: Region
    changed: int
    warnings: tuple[Notice, ...]


def with_plan_as_current(report: Report) -> Region:
    region = report.region
    current = np.broadcast_to(report.plan.retailer.reshape(len(region.postcodes), -1), (len(region.postcodes), 2))
    return replace(region, postcodes=replace(region.postcodes, current=current.copy()))
