"""The one table of formats: for each type of result, how it is written and what a command says about it.

Functions are named as `module:function` within `catchment.outputs`, and are imported on first use.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from catchment.model.adoption import Adoption
from catchment.model.calendar import Calendar
from catchment.model.difference import Difference, Restoration
from catchment.model.handover import Handover
from catchment.model.history import Forecast
from catchment.model.notice import InputError
from catchment.model.postcode_list import Imported
from catchment.model.region import Region
from catchment.model.rendered import XLSX
from catchment.model.report import Report
from catchment.model.roads import RoadDistances
from catchment.model.studies import Bounds, Comparison
from catchment.model.survey import Form, Merged
from catchment.model.template import Template
from catchment.model.validation import Validation

ORIGINAL = "original"
"""The user's own workbook. Its writers give a Rendered, since only they know whether that has macros."""


@dataclass(frozen=True)
class Format:
    """`writer` turns the result into bytes. JSON has a `schema` in the OpenAPI document, or else is the dataclass."""

    writer: str
    schema: str | None = None
    media_type: str = "application/json"
    extension: str = "json"


@dataclass(frozen=True)
class ResultType:
    """The first format is the default. `account` turns the result into an Account."""

    formats: Mapping[str, Format]
    account: str = "account:plain_account"


_xlsx = partial(Format, media_type=XLSX, extension="xlsx")
_csv = partial(Format, media_type="text/csv; charset=utf-8", extension="csv")


def _planned(schema: str, more: Mapping[str, Format] | None = None, account: str = "study_account") -> ResultType:
    formats = {"json": Format("formats.json_document:as_json", schema), "xlsx": _xlsx("formats.workbooks:as_workbook")}
    grids = {"grids": Format("formats.grids:as_grids", "Grids")}
    original = {ORIGINAL: _xlsx("formats.original:as_original")}
    return ResultType({**formats, **grids, **original, **(more or {})}, f"results.plan:{account}")


def _in_module(name: str, schema: str = "ChangedRegion", **more: Format) -> ResultType:
    """A module of `results` with the functions `as_json`, `as_workbook` and `account`."""
    formats = {"json": Format(f"results.{name}:as_json", schema), "xlsx": _xlsx(f"results.{name}:as_workbook")}
    return ResultType(formats | more, f"results.{name}:account")


_TO_HAND_OVER = {
    "ranges": _csv("results.handover:as_ranges"),
    "html": Format("formats.shop_pages:as_html", media_type="text/html; charset=utf-8", extension="html"),
}
_OF_A_PLAN = {
    "grids": Format("results.plan:as_plan_grids", "Grids"),
    "csv": _csv("formats.csv_table:as_csv"),
    "csv-nl": _csv("formats.csv_table:as_dutch_csv"),
    "geojson": Format("formats.geojson:as_geojson", "FeatureCollection", "application/geo+json", "geojson"),
    "map": Format("formats.geojson:as_map", "Map"),
    "adopted": Format("results.plan:as_adopted", "Tables"),
    "adopted-original": _xlsx("formats.original:as_adopted_original"),
    **_TO_HAND_OVER,
    "handover": _xlsx("results.handover:as_workbook"),
}
_FINDINGS = _in_module("findings", "Checked", grids=Format("results.findings:as_grids", "Grids"))

RESULT_TYPES: dict[type, ResultType] = {
    Report: _planned("Plan", _OF_A_PLAN, "plan_account"),
    Bounds: _planned("Bounds"),
    Comparison: _planned("Comparison"),
    Calendar: _in_module(
        "calendar",
        "Calendar",
        grids=Format("results.calendar:as_grids", "Grids"),
        original=_xlsx("results.calendar:as_original"),
    ),
    Region: ResultType(
        {
            "json": Format("formats.json_document:as_json", "Tables"),
            "xlsx": _xlsx("formats.workbooks:as_workbook"),
            ORIGINAL: _xlsx("formats.original:region_as_original"),
        }
    ),
    Validation: _FINDINGS,
    InputError: ResultType(_FINDINGS.formats),
    Forecast: _in_module("prepared"),
    RoadDistances: _in_module("prepared", csv=_csv("results.prepared:as_csv")),
    Adoption: _in_module(
        "adoption", grids=Format("results.adoption:as_grids", "Grids"), original=_xlsx("results.adoption:as_original")
    ),
    Difference: _in_module("difference", "Difference", map=Format("formats.difference_map:as_map", "DifferenceMap")),
    Restoration: _in_module(
        "restoration",
        grids=Format("results.restoration:as_grids", "Grids"),
        original=_xlsx("results.restoration:as_original"),
    ),
    Handover: _in_module("handover", "HandedOver", **_TO_HAND_OVER),
    Merged: _in_module("survey_merge", original=_xlsx("results.survey_merge:as_original")),
    Imported: ResultType({"json": Format("formats.json_document:dumps")}, "results.postcode_list:account"),
    Form: ResultType(
        {"xlsx": _xlsx("sheets.survey_form:form_workbook"), "json": Format("formats.json_document:dumps", "Visits")},
        "results.blanks:form_account",
    ),
    Template: ResultType({"xlsx": _xlsx("results.blanks:template_workbook")}, "results.blanks:template_account"),
}
_AS_IT_IS = ResultType({"json": Format("formats.json_document:dumps")})


def result_type(kind: type) -> ResultType:
    """A dataclass that the table does not list comes as JSON, field by field."""
    return next((RESULT_TYPES[base] for base in kind.__mro__ if base in RESULT_TYPES), _AS_IT_IS)
