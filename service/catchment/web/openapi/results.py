"""The JSON of plans and studies. These classes only describe it; tests hold real answers against them."""

from datetime import date, datetime
from typing import Any, Literal

from pydantic import BaseModel, Field

from catchment.model import calendar, report, studies

Flow = Literal["both", "2tna", "asia"]
Status = Literal["optimal", "feasible", "over_capacity", "incomplete"]


class Notice(BaseModel):
    """A warning or an error. The code is stable; the wording is not."""

    code: str
    message: str
    location: str | None = Field(None, examples=["Retailers!F7", "postcodes.csv:12", "retailers[3].capacity_m3"])
    retailer_id: str | None = None
    postcode: str | None = None
    question: dict[str, Any] | None = Field(None, description="What to ask the user, for the table `which_column`.")
    doubt: bool = Field(False, description="The input may have been meant otherwise, which could change the plan.")


class Assignment(BaseModel):
    """One postcode, or with split flows one of its two flows. An incomplete plan has rows without a retailer."""

    postcode: str
    flow: Flow
    retailer_id: str | None
    distance_m: float | None
    nearest_retailer_id: str | None
    extra_distance_m: float | None
    reason: str
    reason_text: str
    usual_retailer_id: str | None = Field(None, description="Its shop after a temporary closure, if that is another.")


class Load(BaseModel):
    """One retailer under the plan."""

    retailer_id: str
    name: str
    closed: bool
    capacity_m3: float
    capacity_source: Literal["typed", "surveyed", "assumed", "none"]
    reserved_m3: float
    usable_m3: float
    limit_m3: float = Field(
        description="What the plan was solved against: usable_m3, less a buffer, or more in a shortage."
    )
    load_m3: float
    utilisation: float | None = Field(description="Load over usable space; null where there is none.")
    nearest_rule_load_m3: float
    current_load_m3: float
    price: float = Field(description="What a little more space here would save, in parcel-metres per m³.")
    postcodes: int
    parcels: float
    average_distance_m: float | None
    overflow_risk: float | None = Field(description="The chance that its parcels take more than alpha × capacity.")
    safe_capacity_m3: float | None = Field(description="The capacity at which that chance would be 0.1.")
    unplaced_parcels: float | None = Field(description="The expected volume without a place, in mean parcels.")
    over_capacity: bool
    outside_area: bool = Field(False, description="It stands outside `area` and gets none of its postcodes.")
    left_out: bool = Field(False, description="The choice does not use this optional shop. It then counts as closed.")


class _Move(BaseModel):
    from_retailer_id: str
    to_retailer_id: str
    parcels: float
    volume_m3: float
    distance_change_m: float | None


class Change(_Move):
    """A postcode that leaves its current retailer."""

    postcode: str
    flow: Flow
    reason: str
    reason_text: str


class Transfer(_Move):
    """All changes from one retailer to another."""

    postcodes: int


class _Result(BaseModel):
    space_unit: Literal["m3", "parcels"] = Field("m3", description="What the members that end in m3 count.")
    warnings: list[Notice]
    headline: str
    made_at: datetime
    settings: dict[str, Any] = Field(description="Every setting, as it was used.")


class Peak(BaseModel):
    """For raised demand: where the usual plan breaks first, and the shelves that cure a shortage."""

    is_current: bool = Field(description="Whether the usual plan is the current one, and not a solved one.")
    usual_distance_m: float
    first_percent: float | None = Field(description="The demand change at which its first shops are over capacity.")
    fits_until_percent: float | None = Field(description="The largest change for which a plan was found that fits.")
    cure: report.Cure | None
    retailers: list[dict[str, Any]] = Field(description="In the order of `breaks_at_percent`.")


class Step(BaseModel):
    """The best set found of `open_count` optional shops. It need not contain that of one shop fewer."""

    open_count: int
    retailer_ids: list[str]
    added: list[str] = Field(description="Against the step before.")
    dropped: list[str]
    average_distance_m: float
    cost_m: float
    gain_m: float | None = Field(description="What cost_m falls by against one shop fewer.")
    overload_m3: float
    unplaced_parcels: float
    fits: bool


class Choice(BaseModel):
    """From /choose: which of the optional shops the plan uses, by their ids."""

    candidates: list[str]
    chosen: list[str]
    left_out: list[str]
    open_count: int
    asked: bool = Field(description="Whether open_count was given. If not, it is the fewest that fit, or else all.")
    cost_m: float = Field(description="What the style minimises per parcel, the cost of overflow included.")
    lower_bound_m: float | None = Field(description="Valid for cost_m over every choice of as many shops.")
    proven: bool = Field(description="Whether no other choice of as many shops can have a lower cost_m.")
    steps: list[Step] = Field(description="Without open_count: what each further shop gains.")
    fewest_that_fit: int | None
    fewest_proven: bool = Field(description="Whether no plan can fit with fewer.")
    complete: bool = Field(description="False where the run ended before the search did.")


class Plan(_Result):
    """Distances in the summary are averages per parcel. A shortage is a status, not an error."""

    status: Status
    operation: str
    lines: list[str] = Field(description="What to know after the headline, in sentences.")
    summary: report.Summary
    assignments: list[Assignment]
    retailers: list[Load]
    changes: list[Change]
    transfers: list[Transfer]
    search: report.Search | None
    advice: report.Advice | None
    peak: Peak | None = None
    choice: Choice | None = None


class Bounds(_Result):
    levels: list[studies.LevelBounds]
    seconds: float


class Comparison(_Result):
    scenarios: list[studies.Outcome]
    seconds: float


class Collision(BaseModel):
    """Two neighbours that are closed on the same days."""

    retailer_ids: list[str]
    first_day: date
    last_day: date | None
    postcodes: int = Field(description="How many postcodes of the one have the other as their nearest other shop.")
    text: str


class Period(BaseModel):
    """Days on which the same shops are closed, and what a solve for them gives."""

    first_day: date
    last_day: date | None
    closed: list[str]
    status: Literal["optimal", "feasible", "over_capacity", "impossible", "unknown"]
    over_capacity: list[str]
    often_run_out: list[str]
    reason: str
    text: str


class Calendar(BaseModel):
    """The closures from `day` on."""

    headline: str
    day: date
    closures: list[calendar.Closure]
    collisions: list[Collision]
    periods: list[Period]
    warnings: list[Notice]
    made_at: datetime
