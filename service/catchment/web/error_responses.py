"""Every error as an RFC 9457 problem."""

import json
import logging
from base64 import b64encode
from contextlib import suppress
from functools import partial
from http import HTTPStatus
from typing import Any

from flask import Flask, Response, jsonify, request
from werkzeug.exceptions import HTTPException, MethodNotAllowed

from catchment.jobs import logs
from catchment.jobs.job import Failure, failure
from catchment.jobs.node import Node
from catchment.jobs.storage.database import DatabaseTrouble
from catchment.model.limits import MAX_BODY_BYTES
from catchment.model.notice import notice, notice_json

log = logging.getLogger(__name__)

MEDIA_TYPE = "application/problem+json"
STATUSES = {
    "bad_request": 400,
    "invalid_json": 400,
    "unauthorized": 401,
    "forbidden": 403,
    "not_found": 404,
    "method_not_allowed": 405,
    "not_finished": 409,
    "newer_release": 409,
    "too_large": 413,
    "invalid_input": 422,
    "key_reused": 422,
    "out_of_memory": 422,
    "out_of_time": 422,
    "queue_full": 429,
    "crashed": 500,
    "internal_error": 500,
    "download_failed": 502,
    "starting": 503,
    "unavailable": 503,
}
RETRY_AFTER_S = {"not_finished": 1, "queue_full": 5, "starting": 2, "unavailable": 5}
_TITLES = {413: "Content Too Large", 422: "Unprocessable Content"}  # Python's own names for these vary by version


def problem_json(found: Failure, request_id: str | None) -> dict[str, Any]:
    status = STATUSES.get(found.code, 500)
    return {
        "type": "about:blank",
        "title": _TITLES.get(status, HTTPStatus(status).phrase),
        "status": status,
        "code": found.code,
        "detail": found.detail,
        "request_id": request_id,
        "errors": [notice_json(error, always=["location"]) for error in found.errors],
    }


def problem_response(found: Failure, **members: object) -> Response:
    response = jsonify(problem_json(found, logs.request_id.get()) | members)
    response.status_code, response.mimetype = STATUSES.get(found.code, 500), MEDIA_TYPE
    if found.code in RETRY_AFTER_S:
        response.headers["Retry-After"] = str(RETRY_AFTER_S[found.code])
    return response


def body_too_large() -> Failure:
    return failure("too_large", notice("too_large.request", megabytes=MAX_BODY_BYTES // 2**20))


def with_sheet(node: Node, found: Failure, format: str | None, *, renders_errors: bool = False) -> Response:
    """Errors come as grids too if those were asked for, or as the workbook of a check, provided a worker is free."""
    with suppress(Failure):
        if found.errors and format == "grids":
            return problem_response(found, grids=json.loads(node.render_errors(found, format).content))
        if found.errors and format == "xlsx" and renders_errors:
            return problem_response(found, workbook=b64encode(node.render_errors(found, format).content).decode())
    return problem_response(found)


def _http_error(error: HTTPException) -> Response:
    if isinstance(error, MethodNotAllowed):
        allowed = ", ".join(sorted(error.valid_methods or ()))
        response = problem_response(failure("method_not_allowed", allowed=allowed))
        response.headers["Allow"] = allowed
        return response
    if error.code == 413:
        return problem_response(body_too_large())
    return problem_response(failure("not_found" if error.code == 404 else "bad_request"))


def _unavailable(node: Node, error: Exception) -> Response:
    log.warning("storage_unavailable", extra={"facts": {"exception": type(error).__name__}})
    return problem_response(node.health.store_failure())


def _unexpected(error: Exception) -> Response:
    log.error("request_broke", exc_info=error)
    return problem_response(failure("internal_error"))


def register(app: Flask, node: Node) -> None:
    app.register_error_handler(Failure, lambda found: with_sheet(node, found, request.args.get("format")))
    app.register_error_handler(HTTPException, _http_error)
    for trouble in (*DatabaseTrouble, OSError):
        app.register_error_handler(trouble, partial(_unavailable, node))
    app.register_error_handler(Exception, _unexpected)
