"""The routes of kept plans, and what comparing two plans gives."""

from datetime import datetime
from typing import Any

from pydantic import BaseModel, ConfigDict, Field
from pydantic.json_schema import models_json_schema

from catchment.jobs.storage.plans import LONGEST
from catchment.model.catalogue import text
from catchment.operations.table import OPERATIONS
from catchment.web.openapi.inputs import Schema, parameter, reference
from catchment.web.openapi.paths import _OF_A_JOB, _answer, _format, _results, _route, paging
from catchment.web.openapi.results import Flow, Notice, Status
from catchment.web.routes.jobs import JOB_ID

_TAG = "Kept plans"


class PlanLabel(BaseModel):
    model_config = ConfigDict(extra="forbid")

    name: str = Field("", min_length=1, max_length=LONGEST["name"])
    note: str = Field("", max_length=LONGEST["note"])
    made_by: str = Field("", max_length=LONGEST["made_by"], description="By default the owner of the run.")


class PlanToKeep(PlanLabel):
    job: str = Field(pattern=f"^{JOB_ID}$", description="A finished job that gave a plan.")
    name: str = Field(min_length=1, max_length=LONGEST["name"])


class KeptPlan(BaseModel):
    id: str
    name: str
    note: str
    made_by: str
    owner: str | None = Field(description="The holder of the personal key that it was kept with.")
    may_change: bool
    workbook: str = Field(description="The name of the file that it was made from.")
    status: Status | None
    made_at: datetime
    kept_at: datetime
    formats: list[str]
    result_url: str


class KeptPlans(BaseModel):
    plans: list[KeptPlan]


class OpenedPlan(BaseModel):
    job: str = Field(description="A finished job with a copy of the plan, which expires like any other.")


class PlanFigures(BaseModel):
    name: str
    postcodes: int
    parcels: float
    average_distance_m: float | None
    retailers_in_use: int
    overloaded_retailers: int | None


class DifferenceSummary(BaseModel):
    moved_postcodes: int
    moved_parcels: float
    only_before: int
    only_after: int
    before: PlanFigures
    after: PlanFigures


class ChangedPostcode(BaseModel):
    postcode: str
    flow: Flow
    from_retailer_id: str | None
    from_name: str | None
    to_retailer_id: str | None
    to_name: str | None
    parcels: float
    distance_change_m: float | None


class _Compared(BaseModel):
    headline: str
    lines: list[str]
    summary: DifferenceSummary


class Difference(_Compared):
    changes: list[ChangedPostcode]
    retailers: list[dict[str, Any]] = Field(description="Each shop's postcodes, parcels and utilisation in both plans.")
    warnings: list[Notice]


class DifferenceMap(_Compared):
    """What the page draws."""

    palette: list[str]
    bbox: list[float]
    postcodes: dict[str, Any]
    before: dict[str, Any]
    after: dict[str, Any]


def schemas() -> Schema:
    models: tuple[type[BaseModel], ...] = (PlanLabel, PlanToKeep, KeptPlans, OpenedPlan, Difference, DifferenceMap)
    template = "#/components/schemas/{model}"
    return models_json_schema([(model, "validation") for model in models], ref_template=template)[1]["$defs"]


def paths() -> Schema:
    def gives(name: str, status: str = "200") -> Schema:
        return {status: _answer(text("openapi.kept_answer"), reference(name))}

    def takes(name: str) -> Schema:
        return {"requestBody": {"required": True, "content": {"application/json": {"schema": reference(name)}}}}

    own = [parameter("plan_id", {"type": "string", "pattern": f"^{JOB_ID}$"}, text("openapi.plan_id"), "path")]
    solve, kept, one = OPERATIONS["solve"], gives("KeptPlan", "201"), gives("KeptPlan")
    gone, result = {"204": {"description": text("openapi.gone")}}, {"200": _results([solve])}
    listed, format = gives("KeptPlans"), [_format(solve)]
    return {
        "/plans": {
            "post": _route("keep_plan", _TAG, text("openapi.keep_plan"), kept, (404, 409, 422), **takes("PlanToKeep")),
            "get": _route("list_plans", _TAG, text("openapi.list_plans"), listed, [422], parameters=paging()),
        },
        "/plans/{plan_id}": {
            "parameters": own,
            "get": _route("show_plan", _TAG, text("openapi.show_plan"), one, [404]),
            "patch": _route("label_plan", _TAG, text("openapi.label_plan"), one, (404, 422), **takes("PlanLabel")),
            "delete": _route("delete_plan", _TAG, text("openapi.delete_plan"), gone, [404]),
        },
        "/plans/{plan_id}/result": {
            "parameters": own,
            "get": _route("plan_result", _TAG, text("openapi.plan_result"), result, _OF_A_JOB, parameters=format),
        },
        "/plans/{plan_id}/open": {
            "parameters": own,
            "post": _route("open_plan", _TAG, text("openapi.open_plan"), gives("OpenedPlan"), [404]),
        },
    }
