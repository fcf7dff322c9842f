"""The capacity survey's forms: those to hand out, those that come back, and what merging them gives."""

from dataclasses import dataclass, replace
from datetime import date

from catchment.model.notice import Notice
from catchment.model.region import Region, Shelf
from catchment.model.schema import SHELVES, Column

SHOP_NAME = Column("shop_name", "text", computed=True)
SHELF_SPACE = Column("space_m3", "number", unit="m³", computed=True)
REMARK = SHELVES["remark"]
_MEASURED = tuple(column for column in SHELVES.columns if column is not REMARK)
FORM = replace(SHELVES, columns=(SHOP_NAME, *_MEASURED, SHELF_SPACE, REMARK), required=True)
"""The Shelves table with two columns for the surveyor's eyes."""

PLAUSIBLE_CM = {"length_cm": (15, 2000), "depth_cm": (10, 200), "height_cm": (8, 300)}
PLAUSIBLE_COUNT = 200
MAX_SHELVES, MAX_CM, MAX_COUNT, MAX_REMARK = 100, 10_000, 1000, 1000
"""The most that a phone's form for one shop may hold."""
DEFAULT_LINK_DAYS, MAX_LINK_DAYS = 14, 90


@dataclass(frozen=True)
class Visit:
    """A shop to survey, with what is known about it."""

    retailer_id: str
    name: str
    postcode: str
    capacity_m3: float | None
    surveyed_on: date | None


@dataclass(frozen=True)
class Form:
    visits: tuple[Visit, ...]


@dataclass(frozen=True)
class Returned:
    """A form that came back, with its retailers spelt as the region spells them."""

    name: str
    shelves: tuple[Shelf, ...]
    notices: tuple[Notice, ...] = ()
    phone_survey: str | None = None
    """Its id in the service, if it came from a phone."""


@dataclass(frozen=True)
class Verdict:
    """What became of one survey of a retailer, or of its typed capacity.

    `outcome` is `taken`, `known` (the region had it already), or a conflict: `older`, `undated`, `tie`, `corrected`,
    `typed_cleared` or `typed_kept`. `set_aside` has the shelves that the merged region lacks because of it.
    """

    retailer_id: str
    shop: str
    source: str
    surveyed_on: date | None
    volume_m3: float
    outcome: str
    message: str
    set_aside: tuple[Shelf, ...] = ()

    @property
    def is_conflict(self) -> bool:
        return self.outcome not in ("taken", "known")


@dataclass(frozen=True, eq=False)
class Merged:
    region: Region
    verdicts: tuple[Verdict, ...]
    warnings: tuple[Notice, ...]
    phone_surveys: tuple[str, ...] = ()
    """The ids of those that it accounts for."""
