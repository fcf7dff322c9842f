"""All that a survey link opens: the shops that it is for, and a place to send their forms. The key opens neither."""

from flask import Blueprint, Response, request

from catchment.jobs.node import Node
from catchment.model.phone_survey import FilledForm, Link, PhoneForms
from catchment.web.access import MAX_FORM_BYTES, PHONE_PATH, bearer
from catchment.web.json_body import answer, body


def blueprint(node: Node) -> Blueprint:
    routes = Blueprint("phone", __name__)

    def link() -> Link:
        return node.surveys.link_with(bearer(request.headers.get("Authorization", "")))

    @routes.get(f"{PHONE_PATH}forms")
    def forms() -> Response:
        opened = link()
        return answer(PhoneForms(id=opened.id, visits=opened.visits, expires_at=opened.expires_at))

    @routes.post(f"{PHONE_PATH}forms")
    def receive() -> Response:
        node.surveys.receive(link(), body(FilledForm, MAX_FORM_BYTES))
        return Response(status=204)

    @routes.after_request
    def challenge(response: Response) -> Response:
        if response.status_code == 401:
            response.headers["WWW-Authenticate"] = "Bearer"
        return response

    return routes
