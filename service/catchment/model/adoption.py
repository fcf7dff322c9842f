"""Making the plan of an Assignments table the current plan."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime

import numpy as np

from catchment.model.arrays import NONE, Floats, Ints
from catchment.model.closures import temporarily_closed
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
        Column("usual_retailer_id", "id"),
        Column("distance_m", "any", unit="m", variant="adopt"),
    ),
    aliases=("Assignments (Catchment)", "Indeling (Catchment)"),
)


@dataclass(frozen=True, eq=False)
class Proposal:
    """A retailer row, or NONE, for each postcode of a region and each flow: 2TNA, then ASIA.

    With `says_usual`, the plan itself said what holds after a temporary closure, and `retailer` is that. `listed`
    has the shops for the day itself, and `distance_m` the trips beside them, or NaN.
    """

    retailer: Ints
    notices: tuple[Notice, ...]
    says_usual: bool
    listed: Ints
    distance_m: Floats
    run: str = ""
    """The mark of the run that its sheet is from, if it has one."""
    left_out: tuple[int, ...] | None = ()
    """The shops that its choice leaves out. None where it may be a choice, and does not say."""


@dataclass(frozen=True)
class Review:
    """When a plan was made, if that is known. Since then `changed_tables` have changed, and the plan if `edited`."""

    made_at: datetime | None = None
    changed_tables: tuple[str, ...] = ()
    edited: bool = False
    overload: Notice | None = None


@dataclass(frozen=True, eq=False)
class Adoption:
    """`region` has the new current plan. `changed` counts the postcodes for which it differs from the old one."""

    region: Region
    changed: int
    warnings: tuple[Notice, ...]
    review: Review = field(default_factory=Review)


def with_plan(planned: Region, retailer: Ints) -> Region:
    """The region as it was given, in which the planned postcodes have these retailers, as in a column of a Plan."""
    given, rows = planned.as_given, planned.given_postcodes
    current = given.postcodes.current.copy()
    current[rows] = np.append(planned.given_retailers, NONE)[retailer].reshape(len(rows), -1)
    return replace(given, postcodes=replace(given.postcodes, current=current))


def with_closed(region: Region, left_out: Iterable[int]) -> Region:
    """With these shops closed, so that no later solve uses them. One that still has postcodes stays open."""
    shops, in_use = region.retailers, set(np.unique(region.postcodes.current).tolist())
    rows = tuple(row for row in left_out if row not in in_use and not shops.closed[row])
    if not rows:
        return region
    closed = shops.closed | np.isin(np.arange(len(shops)), rows)
    return replace(region, retailers=replace(shops, closed=closed), newly_closed=(*region.newly_closed, *rows))


def with_plan_as_current(report: Report) -> Region:
    """Without the moves that only a temporary closure causes, and with the shops closed that a choice leaves out."""
    plan, away = report.plan, np.append(temporarily_closed(report.region), False)
    usual = np.where(away[plan.current], plan.current, plan.retailer) if plan.usual is None else plan.usual
    return with_closed(with_plan(report.region, usual), report.region.given_retailers[report.left_out].tolist())
