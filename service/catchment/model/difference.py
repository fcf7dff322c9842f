"""Plans as files hold them, the difference between two, and going back to one."""

from dataclasses import dataclass

import numpy as np

from catchment.model.adoption import Adoption
from catchment.model.arrays import NONE, TOLERANCE_M3, Bools, Floats, Ints
from catchment.model.notice import Notice
from catchment.model.region import Region, Retailers


@dataclass(frozen=True, eq=False)
class NamedPlan:
    """`retailer` has a row of the region's retailers, or NONE, for each of its postcodes and flows: 2TNA, then ASIA.

    With `temporary`, the file also has moves for a temporary closure, which are left out.
    """

    name: str
    region: Region
    retailer: Ints
    in_assignments: bool
    says_usual: bool = True
    temporary: bool = False

    @property
    def planned(self) -> Bools:
        """The postcodes that it is a plan for. The others have their current retailer."""
        rows, area = np.arange(len(self.retailer)), self.region.area
        return np.isin(rows, area.postcodes) if area else rows >= 0


@dataclass(frozen=True, eq=False)
class Side:
    """One of two plans, measured with its own parcels and capacities.

    The first three arrays follow the rows of the Difference, and the others its shops. Space is NaN where unknown.
    """

    name: str
    retailer: Ints
    distance_m: Floats
    parcels: Floats
    listed: Bools
    closed: Bools
    usable_m3: Floats
    load_m3: Floats
    shop_postcodes: Ints
    shop_parcels: Floats

    @property
    def average_distance_m(self) -> float | None:
        served = self.retailer != NONE
        total = self.parcels[served].sum()
        return float(self.parcels[served] @ self.distance_m[served] / total) if total else None

    @property
    def overloaded(self) -> Bools:
        return self.load_m3 > self.usable_m3 + TOLERANCE_M3

    @property
    def overloaded_retailers(self) -> int | None:
        return None if np.isnan(self.usable_m3).all() else int(self.overloaded.sum())

    @property
    def utilisation(self) -> Floats:
        return self.load_m3 / np.where(self.usable_m3 > 0, self.usable_m3, np.nan)


@dataclass(frozen=True, eq=False)
class Difference:
    """The postcodes and shops of both plans together. A postcode has one row, or two if either plan splits its flows.

    `postcode` holds each row's place in `codes`, `x` and `y`, and `flow` indexes FLOWS.
    """

    shops: Retailers
    codes: tuple[str, ...]
    x: Floats
    y: Floats
    postcode: Ints
    flow: Ints
    before: Side
    after: Side
    warnings: tuple[Notice, ...]

    @property
    def differs(self) -> Bools:
        return self.before.retailer != self.after.retailer

    @property
    def moved(self) -> Bools:
        return self.differs & (self.before.retailer != NONE) & (self.after.retailer != NONE)

    @property
    def parcels(self) -> Floats:
        """Those of the plan after, for each row that it has."""
        return np.where(self.after.retailer == NONE, self.before.parcels, self.after.parcels)

    def count(self, rows: Bools) -> int:
        """How many postcodes these rows are."""
        return len(np.unique(self.postcode[rows]))


@dataclass(frozen=True, eq=False)
class Restoration(Adoption):
    """`region` is the present one, in which the plan called `name` has become the current plan."""

    name: str = ""
