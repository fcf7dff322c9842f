"""What the bounds and the comparison of scenarios give. Distances are averages per parcel, in metres."""

from dataclasses import dataclass
from datetime import datetime

from catchment.model.notice import Notice
from catchment.model.region import Region


@dataclass(frozen=True)
class IntegerBound:
    """No plan beats `bound_m`, and `best_m` is the best one found. `solver` names who gave the bound."""

    bound_m: float | None
    best_m: float | None
    proven: bool
    solver: str


@dataclass(frozen=True)
class LevelBounds:
    """The bounds of the problem grouped to one postcode level. `note` says what they mean, or why one is missing."""

    level: str
    elements: int
    nearest_m: float
    lp_m: float | None
    integer: IntegerBound
    lp_solver: str
    lp_seconds: float
    seconds: float
    note: str


@dataclass(frozen=True, eq=False)
class Bounds:
    region: Region
    made_at: datetime
    levels: tuple[LevelBounds, ...]
    warnings: tuple[Notice, ...]
    seconds: float


@dataclass(frozen=True)
class Outcome:
    """One scenario, solved. Changes and moves are counted against the first outcome, the region as it is.

    The plan takes `growth_until_overflow_percent` more demand everywhere before `first_to_overflow` is over capacity,
    and `growth_until_no_plan_percent` before no plan fits. They are negative in a shortage, None with no demand.
    """

    scenario: str
    description: str
    status: str
    average_distance_m: float
    distance_change_m: float
    lower_bound_m: float
    moved_postcodes: int
    moved_parcels: float
    overloaded_retailers: int
    overload_m3: float
    capacity_factor: float
    split_share: float | None
    growth_until_overflow_percent: float | None
    first_to_overflow: str | None
    growth_until_no_plan_percent: float | None
    stopped_by: str
    unplaced_parcels: float | None = None


@dataclass(frozen=True, eq=False)
class Comparison:
    region: Region
    made_at: datetime
    scenarios: tuple[Outcome, ...]
    warnings: tuple[Notice, ...]
    seconds: float
