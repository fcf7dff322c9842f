"""Making and withdrawing survey links, and fetching the surveys that came back through them."""

import re

from flask import Blueprint, Response, request

from catchment.jobs.job import failure
from catchment.jobs.node import Node
from catchment.model.notice import notice
from catchment.model.phone_survey import ID, Links, NewLink, PhoneSurveys, SurveyIds
from catchment.model.rendered import XLSX, Rendered
from catchment.web import query
from catchment.web.access import Access
from catchment.web.invitation import invitation
from catchment.web.json_body import answer, body
from catchment.web.ownership import check_owner, may_change, person
from catchment.web.public_address import is_address, public_url
from catchment.web.routes.jobs import download

MAX_BYTES = 4 * 2**20
LINK_FORMATS = ("json", "xlsx")
STATES = ("waiting", "all")


def _checked(given: str) -> str:
    return given if re.fullmatch(ID, given) else ""


def blueprint(node: Node, access: Access) -> Blueprint:
    routes = Blueprint("surveys", __name__, url_prefix="/survey")

    @routes.post("/links")
    def make_link() -> Response:
        format, wanted = query.choice("format", LINK_FORMATS), body(NewLink, MAX_BYTES)
        address = public_url() or wanted.address or request.url_root
        if not is_address(address):
            raise failure("invalid_input", notice("bad_member", location="address", name="address"))
        made = invitation(*node.surveys.add_link(wanted, person()), address, needs_key=not access.answers_others)
        if format != "xlsx":
            return answer(made)
        from catchment.outputs.sheets.survey_link import link_workbook

        return download(Rendered(link_workbook(made), XLSX, "xlsx"), "survey-link")

    @routes.get("/links")
    def links() -> Response:
        found = (link.model_copy(update={"may_change": may_change(link.owner)}) for link in node.surveys.open_links())
        return answer(Links(links=tuple(found)))

    @routes.delete("/links/<link_id>")
    def withdraw(link_id: str) -> Response:
        check_owner(node.surveys.link_owner(_checked(link_id)))
        node.surveys.withdraw(link_id)
        return Response(status=204)

    @routes.get("/returned")
    def returned() -> Response:
        found = node.surveys.returned(merged_too=query.choice("state", STATES) == "all")
        return answer(PhoneSurveys(phone_surveys=tuple(found)))

    @routes.delete("/returned/<survey_id>")
    def delete(survey_id: str) -> Response:
        check_owner(node.surveys.survey_owner(_checked(survey_id)))
        node.surveys.delete(survey_id)
        return Response(status=204)

    @routes.post("/merged")
    def merged() -> Response:
        node.surveys.mark_merged(body(SurveyIds, MAX_BYTES).ids)
        return Response(status=204)

    return routes
