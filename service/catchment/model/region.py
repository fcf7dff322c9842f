"""One region: checked input, held by column. Tables refer to each other by row number."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from catchment.model.area import Area, Outside
from catchment.model.arrays import Floats, Ints
from catchment.model.notice import Notice
from catchment.model.origin import Origin
from catchment.model.places import Extra as Extra
from catchment.model.places import Postcodes as Postcodes
from catchment.model.places import Retailers as Retailers
from catchment.model.schema import SHELVES, Table
from catchment.model.settings import Settings


def _no_ints() -> Ints:
    return np.empty(0, np.int64)


def _no_floats() -> Floats:
    return np.empty(0)


@dataclass(frozen=True)
class Shelf:
    """One row of the capacity survey. Its retailer may be unknown to the region."""

    retailer_id: str
    length_cm: float
    depth_cm: float
    height_cm: float
    count: int = 1
    surveyed_on: date | None = None
    remark: str = field(default="", compare=False)

    @property
    def volume_m3(self) -> float:
        return self.length_cm * self.depth_cm * self.height_cm * self.count / 1e6


@dataclass(frozen=True, eq=False)
class Distances:
    """Real distances, each pair at most once. A postcode that has rows may use only the retailers listed."""

    postcode: Ints = field(default_factory=_no_ints)
    retailer: Ints = field(default_factory=_no_ints)
    metres: Floats = field(default_factory=_no_floats)

    def __len__(self) -> int:
        return len(self.metres)


@dataclass(frozen=True)
class Bar:
    """No postcode that starts with `area` (a PC4, PC5 or PC6) may go to the retailer in row `retailer`."""

    area: str
    retailer: int


@dataclass(frozen=True)
class ShopChange:
    """What a scenario does to one retailer. An id that the region lacks is a new shop, with a place and a capacity."""

    retailer_id: str
    closed: bool | None = None
    capacity_m3: float | None = None
    x: float | None = None
    y: float | None = None
    postcode: str | None = field(default=None, compare=False)
    """Only where `x` and `y` were looked up from it."""
    capacity_parcels: float | None = None


@dataclass(frozen=True)
class Scenario:
    """A named variation of a region. None leaves a setting as it is."""

    name: str
    demand_change_percent: float | None = None
    shops: tuple[ShopChange, ...] = ()
    alpha: float | None = None
    beta: float | None = None
    split_flows: bool | None = None


RECORD_TABLES: dict[Table, type] = {SHELVES: Shelf}
"""Tables that a region holds as a tuple of records, under the table's name. A record's fields are named as columns."""


@dataclass(frozen=True)
class OwnColumns:
    """The user's own columns of a table whose rows may be dropped or reordered. `keys` says whose each row is."""

    keys: tuple[str, ...]
    cells: Extra


@dataclass(frozen=True, eq=False)
class Original:
    """The file that a region was read from, so that a result can be written back into it.

    `content` is empty unless that was one xlsx or xlsm workbook. `unread` names the sheets that hold no table. The rest
    is what the file says, for the parts of a region that adopting and merging change.
    """

    content: bytes = field(repr=False)
    unread: tuple[str, ...]
    current: Ints
    typed_m3: Floats
    shelves: tuple[Shelf, ...]
    shelves_origin: Origin | None
    answers: tuple[tuple[str, str, str], ...] = ()
    """The rows of a table Which column that came beside the workbook, and is to be kept in it."""
    has_assignments: bool = False
    not_input: tuple[str, ...] = ()
    """The sheets that an add-in sent and that have no bearing on a run."""


@dataclass(frozen=True, eq=False)
class Region:
    """Everything that a run needs. `notices` are the reader's warnings, which every result repeats."""

    retailers: Retailers
    postcodes: Postcodes
    settings: Settings = field(default_factory=Settings)
    shelves: tuple[Shelf, ...] = ()
    distances: Distances = field(default_factory=Distances)
    barred: tuple[Bar, ...] = ()
    scenarios: tuple[Scenario, ...] = ()
    notices: tuple[Notice, ...] = ()
    origins: Mapping[str, Origin] = field(default_factory=dict)
    said_no: Mapping[str, tuple[str, ...]] = field(default_factory=dict, compare=False)
    """By column, the shops or postcodes with a typed no, in a table that has columns of the user's own. A copy keeps
    it, since beside an empty cell such a column could take over."""
    setting_rows: Mapping[str, int] = field(default_factory=dict, compare=False)
    """The row of the input's settings table that names each setting."""
    own: Mapping[str, OwnColumns] = field(default_factory=dict)
    """By table. Retailers and postcodes hold theirs as `extra`."""
    original: Original | None = field(default=None, compare=False)
    counts_parcels: bool = False
    """Whether space is measured in parcels and not in m³: see `parcel_capacity`."""
    mean_parcel_m3: float = 0.0
    area: Area | None = None
    outside: Outside | None = None
    given: "Region | None" = field(default=None, repr=False)
    """A result's region is the one that was planned: on its day, and only its area. This is the input behind it."""
    left_out: tuple[str, ...] = ()
    """The ids of the optional shops that are closed in it only because they were not chosen."""
    overridden: tuple[str, ...] = field(default=(), compare=False)
    """The settings that came with the request, whatever their cells say."""
    newly_closed: tuple[int, ...] = field(default=(), compare=False)
    """The shops that adopting a choice has closed, which the file that it was read from does not say yet."""

    @property
    def as_given(self) -> "Region":
        """What to write wherever input is handed back."""
        return self.given or self

    @property
    def has_new_baseline(self) -> bool:
        """Whether its current plan is no longer the one in the file that it was read from."""
        if self.original is None:
            return False
        return bool(self.newly_closed) or not np.array_equal(self.original.current, self.postcodes.current)

    @property
    def given_postcodes(self) -> Ints:
        """Its postcodes' rows in `as_given`."""
        return self.outside.postcodes if self.outside else np.arange(len(self.postcodes))

    @property
    def given_retailers(self) -> Ints:
        return self.outside.retailers if self.outside else np.arange(len(self.retailers))

    def row_keys(self, table: str) -> tuple[str, ...]:
        """What tells the rows of Shelves, Distances or Barred apart, wherever they stand."""
        ids, codes = self.retailers.ids, self.postcodes.codes
        if table == "shelves":
            return tuple(f"{s.retailer_id}|{s.length_cm:g}|{s.depth_cm:g}|{s.height_cm:g}" for s in self.shelves)
        if table == "barred":
            return tuple(f"{bar.area}|{ids[bar.retailer]}" for bar in self.barred)
        pairs = zip(self.distances.postcode.tolist(), self.distances.retailer.tolist(), strict=True)
        return tuple(f"{codes[postcode]}|{ids[retailer]}" for postcode, retailer in pairs)

    def locate(self, table: str, row: int | None = None, column: str | None = None) -> str | None:
        """Where a value of the input stood, if it came from a file."""
        origin = self.origins.get(table)
        return origin.locate(row, column) if origin and (row is None or row < len(origin.rows)) else None

    @property
    def surveyed_m3(self) -> Floats:
        """Each retailer's shelves added up; NaN where it has none."""
        totals: dict[str, float] = {}
        for shelf in self.shelves:
            totals[shelf.retailer_id] = totals.get(shelf.retailer_id, 0.0) + shelf.volume_m3
        return np.array([totals.get(retailer_id, np.nan) for retailer_id in self.retailers.ids])

    @property
    def capacity_sources(self) -> tuple[str, ...]:
        """Per retailer: `typed`, `surveyed`, `assumed`, or `none`, which only a closed one can have."""
        fallback = "none" if self.settings.default_capacity_m3 is None else "assumed"
        known = [~np.isnan(self.retailers.typed_m3), ~np.isnan(self.surveyed_m3)]
        return tuple(np.select(known, ["typed", "surveyed"], fallback).tolist())

    @property
    def capacity_m3(self) -> Floats:
        """Typed, else surveyed, else assumed, else zero."""
        typed = self.retailers.typed_m3
        if self.counts_parcels:
            return np.nan_to_num(typed)
        known = np.where(np.isnan(typed), self.surveyed_m3, typed)
        return np.nan_to_num(known, nan=self.settings.default_capacity_m3 or 0.0)

    @property
    def space_m3(self) -> Floats:
        """alpha × beta × capacity: what may be planned on, before anything is reserved."""
        return self.settings.alpha * self.settings.beta * self.capacity_m3

    @property
    def usable_m3(self) -> Floats:
        """max(alpha × beta × capacity − reserved, 0), and nothing at a closed retailer."""
        space = self.space_m3 - self.retailers.reserved_m3
        return np.where(self.retailers.closed, 0.0, np.maximum(space, 0.0))
