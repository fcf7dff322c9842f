"""The routes of the survey on a phone."""

from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from catchment.model import phone_survey as records
from catchment.model.catalogue import text
from catchment.model.rendered import XLSX
from catchment.web.access import PHONE_PATH
from catchment.web.openapi.inputs import BINARY, Schema, parameter, reference
from catchment.web.openapi.paths import _answer, _route
from catchment.web.routes.surveys import LINK_FORMATS, STATES

_TAG = "Phone surveys"
_OF_A_BODY = (413, 422)


class Visits(BaseModel):
    """The shops of a form. `/survey/links` takes this as it is."""

    visits: list[records.LinkedShop]


def schemas() -> Schema:
    sent = (records.NewLink, records.FilledForm, records.SurveyIds)
    answered = (Visits, records.Invitation, records.Links, records.PhoneForms, records.PhoneSurveys)
    models: tuple[type[BaseModel], ...] = (*sent, *answered)
    template = "#/components/schemas/{model}"
    return models_json_schema([(model, "validation") for model in models], ref_template=template)[1]["$defs"]


def _gives(name: str) -> Schema:
    return {"200": _answer(text("openapi.survey_answer"), reference(name))}


def _takes(name: str) -> Schema:
    return {"required": True, "content": {"application/json": {"schema": reference(name)}}}


def _choice(name: str, choices: tuple[str, ...], description: str) -> list[Schema]:
    return [parameter(name, {"type": "string", "enum": choices, "default": choices[0]}, description)]


def _by_id(name: str, route: Schema) -> Schema:
    own = parameter(name, {"type": "string", "pattern": records.ID}, text("openapi.survey_id"), "path")
    return {"parameters": [own], "delete": route}


def paths() -> Schema:
    done, made = {"204": {"description": text("openapi.survey_stored")}}, _gives("Invitation")
    made["200"]["content"][XLSX] = {"schema": BINARY}
    link = {"requestBody": _takes("NewLink"), "parameters": _choice("format", LINK_FORMATS, text("openapi.format"))}
    state = _choice("state", STATES, text("openapi.survey_state"))
    by_link: Schema = {"security": [{"link": []}]}
    merged, form = _takes("SurveyIds"), _takes("FilledForm")
    return {
        "/survey/links": {
            "post": _route("make_link", _TAG, text("openapi.make_link"), made, _OF_A_BODY, **link),
            "get": _route("list_links", _TAG, text("openapi.list_links"), _gives("Links")),
        },
        "/survey/links/{link_id}": _by_id("link_id", _route("withdraw", _TAG, text("openapi.withdraw"), done, [404])),
        "/survey/returned": {
            "get": _route("returned", _TAG, text("openapi.returned"), _gives("PhoneSurveys"), [422], parameters=state)
        },
        "/survey/returned/{survey_id}": _by_id(
            "survey_id", _route("delete_survey", _TAG, text("openapi.delete_survey"), done, [404])
        ),
        "/survey/merged": {
            "post": _route("merged", _TAG, text("openapi.merged"), done, _OF_A_BODY, requestBody=merged)
        },
        f"{PHONE_PATH}forms": {
            "get": _route("phone_forms", _TAG, text("openapi.phone_forms"), _gives("PhoneForms"), **by_link),
            "post": _route("send_form", _TAG, text("openapi.send_form"), done, _OF_A_BODY, requestBody=form, **by_link),
        },
    }
