"""The routes, each with everything that it can answer."""

from collections.abc import Iterable

from catchment.jobs.job import STATES
from catchment.operations.operation import Operation
from catchment.operations.table import OPERATIONS, job_operations
from catchment.outputs.formats.table import Format, result_type
from catchment.web.error_responses import MEDIA_TYPE
from catchment.web.openapi.inputs import BINARY, Schema, parameter, query_parameters, reference, request_body
from catchment.web.routes.jobs import JOB_ID, MAX_LISTED, MAX_WAIT_S

_TEXT: Schema = {"type": "string"}
_PROBLEMS = {
    400: "The body is not valid JSON, or the request is not valid HTTP.",
    401: "The key is missing or wrong.",
    403: "The Host or the Origin is not this service's.",
    404: "There is no such job, or it was deleted.",
    409: "The job has not ended, or belongs to a later release.",
    413: "The input is past a size limit.",
    422: "Bad input, with every problem and its place; or the job ran out of memory or time.",
    429: "Too many jobs are waiting. See Retry-After.",
    500: "The job kept crashing, or Catchment has a fault.",
    503: "The service is starting or closing, or cannot use its job store. See Retry-After.",
}
_ALWAYS = (400, 401, 403, 503)
_OF_A_JOB = (404, 409, 413, 422, 429, 500)
_JOB_LINKS = {
    name: {"operationId": name, "parameters": {"job_id": "$response.body#/id"}}
    for name in ("show_job", "job_result", "stop_job", "delete_job")
}


def _answer(description: str, schema: Schema, media_type: str = "application/json") -> Schema:
    return {"description": description, "content": {media_type: {"schema": schema}}}


def _route(name: str, tag: str, summary: str, good: Schema, problems: Iterable[int] = (), **more: object) -> Schema:
    bad = {
        str(status): _answer(_PROBLEMS[status], reference("Problem"), MEDIA_TYPE)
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
    return {"description": "The result, in the format asked for.", "content": content}


def _format(operation: Operation) -> Schema:
    formats = _TEXT | {"enum": operation.formats, "default": operation.formats[0]}
    return parameter("format", formats, "The answer's form.")


def _start(operation: Operation) -> Schema:
    accepted = _answer("With Prefer: respond-async, the job. It is stored, and will be run.", reference("Job"))
    accepted |= {"headers": {"Location": {"required": True, "schema": _TEXT}}, "links": _JOB_LINKS}
    parameters = [
        _format(operation),
        parameter("Prefer", _TEXT | {"enum": ["respond-async"]}, "Answer at once, with a job.", "header"),
        parameter("Idempotency-Key", _TEXT, "A random text. A retry with the same one gives the same job.", "header"),
        parameter("filename", _TEXT, "A name for a raw body, for messages and the list of jobs."),
        *query_parameters(operation),
    ]
    name, good = operation.name.replace("/", "_"), {"200": _results([operation]), "202": accepted}
    more = {"parameters": parameters} | ({"requestBody": request_body(operation)} if operation.files else {})
    return _route(name, "Operations", operation.summary, good, _OF_A_JOB, **more)


def _at_once(operation: Operation) -> Schema:
    name, good = operation.name.replace("/", "_"), {"200": _results([operation])}
    parameters = [*([_format(operation)] if operation.formats[1:] else []), *query_parameters(operation)]
    return _route(name, "Service", operation.summary, good, [422], parameters=parameters)


def _job_paths() -> Schema:
    job = {"200": _answer("The job.", reference("Job"))}
    job_id = parameter("job_id", _TEXT | {"pattern": f"^{JOB_ID}$"}, "The job's id.", "path")
    wait = parameter("wait", {"type": "number", "minimum": 0, "maximum": MAX_WAIT_S}, "Seconds to wait for its end.")
    formats = list(dict.fromkeys(format for operation in job_operations() for format in operation.formats))
    format = parameter("format", _TEXT | {"enum": formats}, "One of the job's formats. Default: the one it asked for.")
    listing = [
        parameter("limit", {"type": "integer", "minimum": 1, "maximum": MAX_LISTED, "default": 50}, "How many."),
        parameter("offset", {"type": "integer", "minimum": 0, "maximum": 10**9}, "How many to pass over."),
        parameter("state", _TEXT | {"enum": STATES}, "Only jobs in this state."),
    ]
    listed, gone = {"200": _answer("Newest first.", reference("Jobs"))}, {"204": {"description": "It is gone."}}
    result = {"200": _results(job_operations())}
    return {
        "/jobs": {"get": _route("list_jobs", "Jobs", "List the runs", listed, [422], parameters=listing)},
        "/jobs/{job_id}": {
            "parameters": [job_id],
            "get": _route("show_job", "Jobs", "State and best figures so far", job, [404, 422, 429], parameters=[wait]),
            "delete": _route("delete_job", "Jobs", "Cancel a job, and remove its input and result", gone, [404]),
        },
        "/jobs/{job_id}/result": {
            "parameters": [job_id],
            "get": _route(
                "job_result", "Jobs", "The result, or why there is none", result, _OF_A_JOB, parameters=[format]
            ),
        },
        "/jobs/{job_id}/stop": {
            "parameters": [job_id],
            "post": _route("stop_job", "Jobs", "Stop, and keep the best plan so far", job, [404]),
        },
    }


def _service_paths() -> Schema:
    ready = {"200": _answer("The solver is warm and jobs are accepted, however busy it is.", reference("Health"))}
    metrics = {"200": _answer("In Prometheus's text format.", _TEXT, "text/plain")}
    return {
        "/health": {"get": _route("health", "Service", "Whether the service is ready", ready, security=[])},
        "/metrics": {"get": _route("metrics", "Service", "Counters for monitoring", metrics)},
    }


def all_paths() -> Schema:
    starts = {
        f"/{name}": {"post": _start(operation)} if operation.method == "POST" else {"get": _at_once(operation)}
        for name, operation in OPERATIONS.items()
    }
    return starts | _job_paths() | _service_paths()
