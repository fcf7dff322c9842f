"""The JSON that the service answers with. These classes only describe it; tests hold real answers against them."""

import json
from datetime import date, datetime
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter
from pydantic.json_schema import models_json_schema

from catchment.model import calendar, report, studies
from catchment.operations.table import OPERATIONS
from catchment.outputs.formats.table import result_type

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


class HandedOver(BaseModel):
    """Each range has `from`, `to`, `flow` and `retailer_id`."""

    summary: dict[str, Any]
    ranges: list[dict[str, str]]
    warnings: list[Notice]


class Checked(BaseModel):
    """Input that can be solved, with its numbers of rows."""

    valid: Literal[True]
    retailers: int
    postcodes: int
    warnings: list[Notice]


class Tables(BaseModel):
    """A region, as the body for a next request."""

    retailers: list[dict[str, Any]] = []
    postcodes: list[dict[str, Any]]
    settings: dict[str, Any]


class ChangedRegion(BaseModel):
    """A region's tables, as the body for a next request, with an account of what was done."""

    model_config = ConfigDict(extra="allow")

    summary: dict[str, Any]
    warnings: list[Notice]
    settings: dict[str, Any]


class Grids(BaseModel):
    """Result sheets as rows of cells, for the add-in."""

    headline: str
    doubts: list[str] = Field([], description="The lines to show above the headline.")
    question: str | None = Field(None, description="What to tell the user if the first sheet asks something.")
    sheets: list[dict[str, Any]]
    writes: list[dict[str, Any]] = Field([], description="From /adopt: the input cells to change.")
    confirm: dict[str, Any] | None = Field(None, description="From /adopt: what to ask before changing them.")
    run: str | None = Field(None, description="The mark of this run, to keep with its sheets and send to /adopt.")
    not_input: list[str] = Field([], description="The sheets that were sent and have no bearing on the run.")
    style: str | None = Field(None, description="The plan style of the run.")
    style_writes: list[dict[str, Any]] = Field([], description="The cells that would give the workbook that style.")


class Map(BaseModel):
    """What the page draws."""

    status: Status
    language: str = Field(description="That of the run, in which its warnings are worded.")
    areas: dict[str, Any]
    retailers: dict[str, Any]
    postcodes: dict[str, Any]


class FeatureCollection(BaseModel):
    """Catchment areas and retailers in WGS84 (RFC 7946)."""

    type: Literal["FeatureCollection"]
    features: list[dict[str, Any]]


class ProblemDetails(BaseModel):
    """An error (RFC 9457). The code is stable, and the detail is fit to show to users."""

    model_config = ConfigDict(title="Problem")

    type: str
    title: str
    status: int
    code: str
    detail: str
    request_id: str | None
    errors: list[Notice]
    grids: Grids | None = Field(None, description="With format=grids: the errors as a sheet.")
    workbook: str | None = Field(None, description="From /validate with format=xlsx: the errors as a file, in base64.")


class Progress(BaseModel):
    """The best figures so far."""

    stage: str
    message: str
    seconds: float
    objective_m: float | None
    lower_bound_m: float | None
    generation: int | None
    share_done: float | None = None


class Job(BaseModel):
    id: str
    operation: str
    name: str = Field(description="The name of the file that was sent, if any.")
    owner: str | None = Field(description="The holder of the personal key that it was started with.")
    may_change: bool = Field(description="Whether the caller may stop and delete it.")
    state: Literal["queued", "running", "done", "failed"]
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    expires_at: datetime | None
    position: int | None = Field(description="While it is queued: 1 if it is the next in its queue.")
    waiting: str | None = Field(description="While it is queued: what it waits for, in words.")
    attempts: int
    stop_requested: bool
    progress: Progress | None
    status: Status | None = Field(description="The plan's status, once there is one.")
    formats: list[str]
    parameters: dict[str, str] = Field(description="The settings and parameters that were given in the query.")
    result_url: str
    error: ProblemDetails | None


class Jobs(BaseModel):
    jobs: list[Job]


class Caller(BaseModel):
    name: str | None
    key: Literal["personal", "team", "none"]


class Health(BaseModel):
    status: Literal["ok"]
    service: Literal["catchment"]
    version: str
    key_required: bool
    solvers: int = Field(description="How many solving processes are alive, on all machines.")


_MODELS: tuple[type[BaseModel], ...] = (
    *(Plan, Bounds, Comparison, Checked, Tables, ChangedRegion, Grids, Map, FeatureCollection),
    *(Calendar, HandedOver, Jobs, Caller, Health),
)


def _of_dataclass(result: type) -> dict[str, Any]:
    """For a result that is written field by field. Its parts get its name in front, so that they clash with none."""
    name = result.__name__
    reference = f"#/components/schemas/{name}.{{model}}"
    schema = TypeAdapter(result).json_schema(mode="serialization", ref_template=reference)
    return {f"{name}.{part}": found for part, found in schema.pop("$defs", {}).items()} | {name: schema}


def schemas() -> dict[str, Any]:
    plain: dict[str, Any] = {}
    for operation in OPERATIONS.values():
        if any(form.extension == "json" and not form.schema for form in result_type(operation.result).formats.values()):
            plain |= _of_dataclass(operation.result)
    _, found = models_json_schema(
        [(model, "serialization") for model in _MODELS], ref_template="#/components/schemas/{model}"
    )
    # Generated clients know an error by its released name.
    return plain | json.loads(json.dumps(found["$defs"]).replace(ProblemDetails.__name__, "Problem"))
