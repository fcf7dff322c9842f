"""The other JSON that the service answers with, and the schemas of all of it."""

import json
from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter
from pydantic.json_schema import models_json_schema

from catchment.operations.table import OPERATIONS
from catchment.outputs.formats.table import result_type
from catchment.web.openapi.results import Bounds, Calendar, Comparison, Notice, Plan, Status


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
