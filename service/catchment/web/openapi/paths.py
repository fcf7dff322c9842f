"""The routes, each with everything that it can answer."""

from collections.abc import Iterable

from catchment.jobs.job import STATES
from catchment.model.catalogue import text
from catchment.model.language import LANGUAGE, LANGUAGES
from catchment.operations.operation import Operation
from catchment.operations.table import OPERATIONS, job_operations
from catchment.outputs.formats.table import Format, result_type
from catchment.web.error_responses import MEDIA_TYPE
from catchment.web.openapi.inputs import BINARY, Schema, parameter, query_parameters, reference, request_body
from catchment.web.routes.jobs import JOB_ID, MAX_LISTED, MAX_WAIT_S, OWNERS

_TEXT: Schema = {"type": "string"}
_PROBLEMS = {
    400: "openapi.status_400",
    401: "openapi.status_401",
    403: "openapi.status_403",
    404: "openapi.status_404",
    409: "openapi.status_409",
    413: "openapi.status_413",
    422: "openapi.status_422",
    429: "openapi.status_429",
    500: "openapi.status_500",
    502: "openapi.status_502",
    503: "openapi.status_503",
}
_ALWAYS = (400, 401, 403, 503)
_OF_A_JOB = (404, 409, 413, 422, 429, 500, 502)
_JOB_LINKS = {
    name: {"operationId": name, "parameters": {"job_id": "$response.body#/id"}}
    for name in ("show_job", "job_result", "stop_job", "delete_job")
}


def _answer(description: str, schema: Schema, media_type: str = "application/json") -> Schema:
    return {"description": description, "content": {media_type: {"schema": schema}}}


def _route(name: str, tag: str, summary: str, good: Schema, problems: Iterable[int] = (), **more: object) -> Schema:
    bad = {
        str(status): _answer(text(_PROBLEMS[status]), reference("Problem"), MEDIA_TYPE)
        for status in sorted({*_ALWAYS, *problems})
    }
    return {"operationId": name, "tags": [tag], "summary": summary, **more, "responses": good | bad}


def _format_schema(operation: Operation, form: Format) -> Schema:
    if form.media_type.endswith("json"):
        return reference(form.schema or operation.result.__name__)
    return _TEXT if form.media_type.startswith("text/") else BINARY


def _results(operations: Iterable[Operation]) -> Schema:
    """Each format's schema, under its media type."""
    by_type: dict[str, list[Schema]] = {}
    for operation in operations:
        for form in result_type(operation.result).formats.values():
            schema, known = _format_schema(operation, form), by_type.setdefault(form.media_type.partition(";")[0], [])
            if schema not in known:
                known.append(schema)
    content = {kind: {"schema": {"anyOf": found} if found[1:] else found[0]} for kind, found in by_type.items()}
    return {"description": text("openapi.result"), "content": content}


def _format(operation: Operation) -> Schema:
    formats = _TEXT | {"enum": operation.formats, "default": operation.formats[0]}
    return parameter("format", formats, text("openapi.format"))


def _start(operation: Operation) -> Schema:
    accepted = _answer(text("openapi.accepted"), reference("Job"))
    accepted |= {"headers": {"Location": {"required": True, "schema": _TEXT}}, "links": _JOB_LINKS}
    parameters = [
        _format(operation),
        parameter("Prefer", _TEXT | {"enum": ["respond-async"]}, text("openapi.prefer"), "header"),
        parameter("Idempotency-Key", _TEXT, text("openapi.idempotency_key"), "header"),
        parameter("filename", _TEXT, text("openapi.filename")),
        *(parameter(field.name, _TEXT, text("openapi.plan_for_file")) for field in operation.files if field.kept),
        *query_parameters(operation),
    ]
    name, good = operation.name.replace("/", "_"), {"200": _results([operation]), "202": accepted}
    more = {"parameters": parameters} | ({"requestBody": request_body(operation)} if operation.files else {})
    return _route(name, "Operations", operation.summary, good, _OF_A_JOB, **more)


def _at_once(operation: Operation) -> Schema:
    name, good = operation.name.replace("/", "_"), {"200": _results([operation])}
    parameters = [*([_format(operation)] if operation.formats[1:] else []), *query_parameters(operation)]
    return _route(name, "Service", operation.summary, good, [422], parameters=parameters)


def paging() -> list[Schema]:
    return [
        parameter(
            "limit", {"type": "integer", "minimum": 1, "maximum": MAX_LISTED, "default": 50}, text("openapi.limit")
        ),
        parameter("offset", {"type": "integer", "minimum": 0, "maximum": 10**9}, text("openapi.offset")),
        parameter("search", _TEXT, text("openapi.search")),
    ]


def _job_paths() -> Schema:
    job = {"200": _answer(text("openapi.job"), reference("Job"))}
    job_id = parameter("job_id", _TEXT | {"pattern": f"^{JOB_ID}$"}, text("openapi.job_id"), "path")
    wait = parameter("wait", {"type": "number", "minimum": 0, "maximum": MAX_WAIT_S}, text("openapi.wait"))
    formats = list(dict.fromkeys(format for operation in job_operations() for format in operation.formats))
    format = parameter("format", _TEXT | {"enum": formats}, text("openapi.job_format"))
    language = parameter(LANGUAGE, _TEXT | {"enum": LANGUAGES}, text("openapi.job_language"))
    of_state, of_result = [wait, language], [format, language]
    listing = [
        *paging(),
        parameter("state", _TEXT | {"enum": STATES}, text("openapi.state")),
        parameter("owner", _TEXT | {"enum": OWNERS}, text("openapi.owner")),
        parameter("checks", {"type": "boolean", "default": True}, text("openapi.checks")),
    ]
    listed, gone = (
        {"200": _answer(text("openapi.listed"), reference("Jobs"))},
        {"204": {"description": text("openapi.gone")}},
    )
    result = {"200": _results(job_operations())}
    return {
        "/jobs": {"get": _route("list_jobs", "Jobs", text("openapi.list_jobs"), listed, [422], parameters=listing)},
        "/jobs/{job_id}": {
            "parameters": [job_id],
            "get": _route("show_job", "Jobs", text("openapi.show_job"), job, [404, 422, 429], parameters=of_state),
            "delete": _route("delete_job", "Jobs", text("openapi.delete_job"), gone, [404]),
        },
        "/jobs/{job_id}/result": {
            "parameters": [job_id],
            "get": _route("job_result", "Jobs", text("openapi.job_result"), result, _OF_A_JOB, parameters=of_result),
        },
        "/jobs/{job_id}/stop": {
            "parameters": [job_id],
            "post": _route("stop_job", "Jobs", text("openapi.stop_job"), job, [404]),
        },
    }


def _service_paths() -> Schema:
    ready = {"200": _answer(text("openapi.ready"), reference("Health"))}
    caller = {"200": _answer(text("openapi.me"), reference("Caller"))}
    metrics = {"200": _answer(text("openapi.metrics_format"), _TEXT, "text/plain")}
    return {
        "/health": {"get": _route("health", "Service", text("openapi.health"), ready, security=[])},
        "/me": {"get": _route("me", "Service", text("openapi.me"), caller)},
        "/metrics": {"get": _route("metrics", "Service", text("openapi.metrics"), metrics)},
    }


def all_paths() -> Schema:
    starts = {
        f"/{name}": {"post": _start(operation)} if operation.method == "POST" else {"get": _at_once(operation)}
        for name, operation in OPERATIONS.items()
    }
    return starts | _job_paths() | _service_paths()
