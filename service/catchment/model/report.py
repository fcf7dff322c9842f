"""What solving or scoring a plan gives. Distances are in metres; those of a whole plan are averages per parcel."""

from dataclasses import dataclass, field
from datetime import datetime

import numpy as np

from catchment.model.arrays import Bools, Floats, Ints
from catchment.model.choice import Choice
from catchment.model.notice import Notice
from catchment.model.region import Region
from catchment.model.unfinished import Unfinished

FLOWS = ("both", "2tna", "asia")
NEARLY_FULL = 0.95
"""The utilisation from which a retailer counts as nearly full."""


@dataclass(frozen=True, eq=False)
class Plan:
    """One row per postcode, in input order, or with split flows two adjacent rows: 2TNA, then ASIA.

    `postcode` holds rows of the region's postcodes and `flow` indexes FLOWS. The other integer columns hold retailer
    rows, or NONE with a NaN distance. `nearest` is the nearest of all retailers, even one that is closed or barred,
    and `reason` says why the row is not there. `nearest_rule` is the nearest that is open and not barred.
    """

    postcode: Ints
    flow: Ints
    parcels: Floats
    volume_m3: Floats
    retailer: Ints
    distance_m: Floats
    nearest: Ints
    nearest_m: Floats
    nearest_rule: Ints
    current: Ints
    current_m: Floats
    reason: tuple[str, ...]
    reason_text: tuple[str, ...]
    usual: Ints | None = None
    """While a shop is temporarily closed: the retailers for afterwards, which are the ones that adopting stores."""
    before_zoom: Ints | None = None
    """Where the classic method searched by PC4 or PC5: the retailers before each cluster was solved again."""

    def __len__(self) -> int:
        return len(self.postcode)


def _unknown() -> Floats:
    return np.empty(0)


@dataclass(frozen=True, eq=False)
class Loads:
    """One row per retailer of the region, closed ones too. `utilisation` is NaN where there is no usable space."""

    usable_m3: Floats
    limit_m3: Floats
    load_m3: Floats
    utilisation: Floats
    nearest_rule_load_m3: Floats
    current_load_m3: Floats
    price: Floats
    postcodes: Ints
    parcels: Floats
    average_distance_m: Floats
    overflow_risk: Floats = field(default_factory=_unknown)
    """The chance that the day's parcels take more than alpha × capacity."""
    safe_capacity_m3: Floats = field(default_factory=_unknown)
    unplaced_parcels: Floats = field(default_factory=_unknown)

    def __post_init__(self) -> None:
        """A stored result may be older than some of the columns, which are then NaN."""
        for name, column in vars(self).items():
            if len(column) != len(self.usable_m3):
                object.__setattr__(self, name, np.full(len(self.usable_m3), np.nan))

    def take(self, rows: Ints) -> "Loads":
        return Loads(*(column[rows] for column in vars(self).values()))


@dataclass(frozen=True)
class Summary:
    """The headline figures. Fields that are None do not apply to this run."""

    average_distance_m: float
    nearest_distance_m: float
    objective_m: float
    lp_bound_m: float
    lower_bound_m: float
    gap_percent: float | None
    capacity_factor: float
    shortage_proven: bool
    seconds: float
    stopped_by: str
    longest_distance_m: float = 0.0
    parcels: float = 0.0
    volume_m3: float = 0.0
    usable_m3: float = 0.0
    overloaded_retailers: int = 0
    overload_m3: float = 0.0
    beta_needed: float | None = None
    """In a shortage of the whole region: the beta at which this plan fits, which may be above 1."""
    split_share: float | None = None
    """With split flows: the share of postcodes whose parcels go to two retailers."""
    cut_off_share: float | None = None
    """The share of parcels in pieces that are cut off from their retailer's main area."""
    tidy_cost_m: float | None = None
    """What tidying the areas added to the average trip."""
    unassigned_postcodes: int = 0
    current_distance_m: float | None = None
    """The current plan's average trip, over the parcels that have a current retailer."""
    current_overloaded_retailers: int | None = None
    moved_postcodes: int | None = None
    moved_parcels: float | None = None
    best_found_m: float | None = None
    """When scoring the current plan: the average trip of the plan that a solve finds."""
    unplaced_parcels: float | None = None
    """The volume that is expected to find no place on the day, in parcels of the mean size."""
    current_unplaced_parcels: float | None = None
    best_found_unplaced_parcels: float | None = None
    longest_detour_m: float | None = None
    """The most that anyone travels beyond the nearest open shop that they may use."""
    scratch_distance_m: float | None = None
    """In a rerun that is reluctant to move: the average trip of the plan that is not. The next two are of that plan."""
    scratch_moved_postcodes: int | None = None
    scratch_unplaced_parcels: float | None = None


@dataclass(frozen=True)
class Change:
    """A row of the plan that leaves its current retailer, and why."""

    row: int
    reason: str
    reason_text: str


@dataclass(frozen=True)
class Transfer:
    """All changes from one retailer row to another. `distance_change_m` is an average per parcel."""

    source: int
    target: int
    postcodes: int
    parcels: float
    volume_m3: float
    distance_change_m: float


@dataclass(frozen=True)
class Generation:
    """The plans of one generation; 0 is the starts. The figures cover those that fit, and are None if none does."""

    generation: int
    seconds: float
    feasible: int
    best_m: float | None
    mean_m: float | None
    worst_m: float | None


@dataclass(frozen=True)
class Search:
    """How the plan was found. The generations are at `level`, where `level_lp_m` is the LP bound."""

    method: str
    level: str
    level_lp_m: float | None
    generations: tuple[Generation, ...] = ()
    clusters: tuple[tuple[str, ...], ...] = ()
    """Retailer ids, for the classic method."""


@dataclass(frozen=True)
class Enlargement:
    """What more shelf space at one retailer saves per parcel: as its price suggests, and as a solve confirms."""

    retailer_id: str
    extra_capacity_m3: float
    estimated_saving_m: float
    saving_m: float
    overload_relief_m3: float
    unplaced_relief: float | None = None
    """How many fewer parcels are expected to find no place."""


@dataclass(frozen=True)
class Site:
    """A spot for a new retailer, with the catchment and the saving per parcel that a solve gave it."""

    postcode: str
    x: float
    y: float
    capacity_m3: float
    saving_m: float
    overload_relief_m3: float
    parcels: float
    load_m3: float
    catchment: tuple[str, ...]
    unplaced_relief: float | None = None


@dataclass(frozen=True)
class Cure:
    """In a shortage: the enlargements that together leave no overload, and what a solve with all of them gains."""

    retailer_ids: tuple[str, ...]
    extra_capacity_m3: tuple[float, ...]
    saving_m: float
    overload_relief_m3: float
    unplaced_relief: float


@dataclass(frozen=True)
class Advice:
    """Best first. Each entry stands alone: savings do not add up."""

    enlargements: tuple[Enlargement, ...]
    sites: tuple[Site, ...]
    complete: bool = True
    """False where time ran out before every candidate was tried."""
    cure: Cure | None = None


@dataclass(frozen=True, eq=False)
class Peak:
    """For raised demand. `usual` is a column of the plan: the current one or, without that, one for usual demand.

    Per retailer, `load_m3` is its load under that plan at usual demand, and `breaks_at_percent` how much more it takes.
    At `first_percent` more, its first few shops are over capacity; that is None if it takes all that was asked.
    """

    usual: Ints
    is_current: bool
    distance_m: float
    load_m3: Floats
    breaks_at_percent: Floats
    first_percent: float | None
    fits_until_percent: float | None
    """In a shortage: the most demand for which some plan was found that fits."""
    cure: Cure | None


@dataclass(frozen=True, eq=False)
class Report:
    """`operation` is `solve`, `evaluate` or `choose`.

    `status` is `optimal`, `feasible`, `over_capacity` or `incomplete`.
    """

    operation: str
    region: Region
    made_at: datetime
    status: str
    summary: Summary
    plan: Plan
    loads: Loads
    warnings: tuple[Notice, ...]
    changes: tuple[Change, ...] = ()
    transfers: tuple[Transfer, ...] = ()
    search: Search | None = None
    advice: Advice | None = None
    all_loads: Loads | None = None
    """For an area: of every shop in the input. In `loads`, one that is outside it and gets nothing has only zeros."""
    peak: Peak | None = None
    choice: Choice | None = None
    unfinished: Unfinished | None = None

    @property
    def left_out(self) -> Bools:
        """The optional shops of `region` that the choice does not use."""
        return np.isin(np.arange(len(self.region.retailers)), self.choice.left_out if self.choice else ())

    @property
    def next_time_limit_s(self) -> float | None:
        """For running it again, where it ended too soon and that helps."""
        return self.unfinished.next_limit_s(self.region.settings.time_limit_s) if self.unfinished else None

    @property
    def shut(self) -> Bools:
        """The shops that take no part: closed, or left out."""
        return self.region.retailers.closed | self.left_out
