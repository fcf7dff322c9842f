"""The closures to come, and what happens on the days that they cover. A day that is None lies open."""

from dataclasses import dataclass
from datetime import date, datetime

from catchment.model.notice import Notice
from catchment.model.region import Region


@dataclass(frozen=True)
class Closure:
    """`postcodes` and `parcels` are the shop's own, which have to go elsewhere."""

    retailer_id: str
    name: str
    closed_from: date | None
    closed_until: date | None
    postcodes: int
    parcels: float


@dataclass(frozen=True)
class Collision:
    """Two shops that are closed on the same days. `postcodes` of the one would otherwise go to the other."""

    retailer_ids: tuple[str, str]
    first_day: date
    last_day: date | None
    postcodes: int


@dataclass(frozen=True)
class Period:
    """Days on which the same shops are closed, with the outcome of a solve for them.

    `status` is a plan's, or `impossible` with a `reason`, or `unknown` if time ran out.
    """

    first_day: date
    last_day: date | None
    closed: tuple[str, ...]
    status: str
    over_capacity: tuple[str, ...] = ()
    often_run_out: tuple[str, ...] = ()
    reason: str = ""


@dataclass(frozen=True, eq=False)
class Calendar:
    """From `day` on."""

    region: Region
    made_at: datetime
    day: date
    closures: tuple[Closure, ...]
    collisions: tuple[Collision, ...]
    periods: tuple[Period, ...]
    warnings: tuple[Notice, ...]
