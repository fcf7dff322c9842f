"""Scan history and weekly national totals, and the forecast that is made from them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
from numpy.typing import NDArray

from catchment.model.arrays import Bools, Floats, Ints
from catchment.model.notice import Notice
from catchment.model.origin import Origin
from catchment.model.region import Region
from catchment.model.schema import POSTCODE, RETAILER_ID, Column, Table

SCAN_FLOWS = ("2tna", "asia", "cr")
"""The first two are a postcode's demand. CR parcels go to a shop that the customer chose."""
CR = SCAN_FLOWS.index("cr")
LONGEST_STAY_DAYS = 14
"""After this long a parcel is sent back, whatever the scans say."""

Moments = NDArray[np.datetime64]

# fmt: off
_FLOW = Column("flow", "choice", required=True, choices=SCAN_FLOWS, aliases=("stroom", "flow type", "type", "soort"))


def _side(name: str, *aliases: str) -> Column:
    return Column(f"{name}_cm", "number", unit="cm", aliases=aliases, variant="scan")


def _national(flow: str) -> Column:
    return Column(f"parcels_{flow}", "number", aliases=(flow, f"pakketten {flow}"), variant="week")


SCANS = Table("scans", (
    _FLOW,
    replace(POSTCODE, required=False, variant="scan"),
    replace(RETAILER_ID, required=False, variant="scan",
            aliases=tuple(alias for alias in RETAILER_ID.aliases if alias != "id")),
    Column("volume_m3", "number", unit="m³", aliases=("inhoud",), variant="scan"),
    _side("length", "lengte"),
    _side("width", "breedte", "depth", "depth_cm", "diepte"),
    _side("height", "hoogte"),
    Column("arrival", "moment", required=True,
           aliases=("arrived", "arrived at", "arrival time", "aankomst", "aangekomen", "binnen")),
    Column("departure", "moment",
           aliases=("departed", "departed at", "departure time", "collected", "vertrek", "opgehaald", "afgehaald")),
), required=True, aliases=("history", "historie", "parcel scans"))

WEEKS = Table("weeks", (
    Column("week", "any", required=True, aliases=("week start", "weeknummer", "date", "datum")),
    *map(_national, SCAN_FLOWS),
    Column("horizon", "yes_no", aliases=("forecast", "prognose", "plannen")),
    replace(_FLOW, required=False, variant="week"),
    Column("parcels", "number", aliases=("pakketten", "total", "totaal", "aantal"), variant="week"),
), required=True, aliases=("totals", "weekly totals", "national totals", "national", "weken", "weektotalen", "totalen"))
# fmt: on

HISTORY_TABLES = (SCANS, WEEKS)


@dataclass(frozen=True, eq=False)
class Scans:
    """One row per parcel. `flow` indexes SCAN_FLOWS; `postcode` and `retailer` index `codes` and `ids`, or are NONE.

    Moments are local times in seconds. `departure` is NaT for a parcel that has not been collected.
    `measured` is false where the volume is an assumed one; None means that none is.
    """

    flow: Ints
    postcode: Ints
    retailer: Ints
    volume_m3: Floats
    arrival: Moments
    departure: Moments
    codes: tuple[str, ...]
    ids: tuple[str, ...]
    measured: Bools | None = None

    def __len__(self) -> int:
        return len(self.flow)


@dataclass(frozen=True, eq=False)
class Weeks:
    """National parcels per week, in order, with one column per flow. `horizon` marks the weeks that the user chose."""

    monday: Moments
    parcels: Floats
    horizon: Bools


@dataclass(frozen=True, eq=False)
class History:
    """Checked input. `notices` are the reader's warnings."""

    scans: Scans
    weeks: Weeks
    notices: tuple[Notice, ...]
    origins: Mapping[str, Origin]

    def locate(self, table: Table, row: int | None = None, column: str | None = None) -> str | None:
        """Where a value of the input stood, if it came from a file."""
        origin = self.origins.get(table.name)
        return origin.locate(row, column) if origin else None


@dataclass(frozen=True)
class Peak:
    """The fullest moment of one week, and what then lies on the region's shelves. Dates alone give no `hour`."""

    day: date
    hour: int | None
    parcels: Mapping[str, float]
    volume_m3: Mapping[str, float]


@dataclass(frozen=True)
class Variation:
    """What the scans say of the settings with these names. The last two are None if there are too few weeks."""

    parcel_volume_spread: float
    demand_uncertainty: float | None = None
    peak_days: float | None = None


@dataclass(frozen=True, eq=False)
class Forecast:
    """`region` holds the demand of `busiest`, which is one of `weeks`. Places and capacities not known are NaN."""

    region: Region
    busiest: Peak
    weeks: tuple[Peak, ...]
    scans_used: int
    weeks_used: int
    not_collected: int
    warnings: tuple[Notice, ...]
    variation: Variation | None = None
