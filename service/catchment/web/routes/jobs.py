"""A route for each operation, and the routes that follow jobs."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from datetime import UTC, datetime
from functools import partial
from typing import Any

from flask import Blueprint, Response, g, jsonify, send_file, url_for

from catchment.jobs.job import STATES, Job, failure
from catchment.jobs.node import Node
from catchment.jobs.queue_names import QUICK, SOLVING, first_queue
from catchment.jobs.storage.selection import Selection
from catchment.model.catalogue import DEFAULT_LANGUAGE, use_language
from catchment.model.language import asked_language
from catchment.model.notice import catalogue, text
from catchment.model.progress import Progress
from catchment.model.rendered import Rendered
from catchment.operations.operation import Operation
from catchment.operations.parameters import NO, YES
from catchment.operations.table import OPERATIONS
from catchment.web import query
from catchment.web.error_responses import problem_json, with_sheet
from catchment.web.language import check_language
from catchment.web.ownership import check_owner, may_change, person
from catchment.web.stored_plans import named_plans
from catchment.web.submission import check_parameters, prefers_async, read_submission
from catchment.web.waiting import WaitingRequests, client_gone

MAX_WAIT_S = 30
MAX_LISTED = 1000
JOB_ID = "[0-9a-f]{32}"
OWNERS = ("anyone", "me")
CHECKS = ("validate", "plans/score", "plans/compare")


def download(document: Rendered, stem: str) -> Response:
    """JSON is shown in place; everything else is saved under a name."""
    response = send_file(
        io.BytesIO(document.content),
        as_attachment=not document.media_type.startswith("application/json"),
        download_name=f"{stem}.{document.extension}",
        mimetype=document.media_type,
        conditional=False,
    )
    response.headers.update({"Content-Type": document.media_type, "Cache-Control": "no-store"})
    return response


def _moment(seconds: float | None) -> str | None:
    return None if seconds is None else datetime.fromtimestamp(seconds, UTC).isoformat(timespec="milliseconds")


def _progress_json(progress: Progress, language: str | None) -> dict[str, Any]:
    return asdict(progress) | {"message": catalogue(language).get(f"stage.{progress.stage}", progress.stage)}


def _formats(job: Job) -> tuple[str, ...]:
    """A job from a later release may be of an operation that this one lacks."""
    return OPERATIONS[job.operation].formats if job.operation in OPERATIONS else (job.task["format"],)


def _checked(job_id: str) -> str:
    if not re.fullmatch(JOB_ID, job_id):
        raise failure("not_found.job")
    g.job_id = job_id
    return job_id


class _Views:
    def __init__(self, node: Node) -> None:
        self._node = node
        self._waiting = {SOLVING: WaitingRequests(), QUICK: WaitingRequests()}

    def start(self, operation: Operation) -> Response:
        if not operation.takes_settings:
            check_language()
        submission = read_submission(operation, named_plans(self._node, operation))
        if prefers_async():
            job = self._node.submit(submission)
            response = self._show(job, status=202)
            response.headers["Location"] = url_for(".show", job_id=_checked(job.id))
            response.headers["Preference-Applied"] = "respond-async"
            return response
        with self._waiting[first_queue(operation.name)].place() as has_place:
            job = self._node.submit(submission, only_again=not has_place)
            if not (has_place or job.finished):
                raise failure("queue_full")
            job = self._node.wait(_checked(job.id), gone=client_gone())
            response = self._result(job, submission.format)
        response.headers["Content-Location"] = url_for(".result", job_id=job.id)
        return response

    def answer_at_once(self, operation: Operation) -> Response:
        check_language()
        check_parameters(operation)
        given = {own.name: value for own in operation.parameters if (value := query.single(own.name)) is not None}
        format = query.choice("format", operation.formats)
        answer = self._node.answer_at_once(operation, given, format or operation.formats[0])
        return download(answer, operation.file_stem(operation.parsed(given)))

    def index(self) -> Response:
        limit = query.number("limit", 50, 1, MAX_LISTED, whole=True)
        offset = query.number("offset", 0, 0, 10**9, whole=True)
        only = Selection(
            owners=(person(),) if query.choice("owner", OWNERS) == "me" else (),
            words=query.words("search"),
            without=CHECKS if query.choice("checks", (*YES, *NO)) in NO else (),
        )
        found = self._node.store.newest(int(limit), int(offset), query.choice("state", STATES), only)
        return jsonify(jobs=[self._json(job) for job in found])

    def show(self, job_id: str) -> Response:
        seconds = query.number("wait", 0, 0, MAX_WAIT_S)
        job = self._node.store.get(_checked(job_id))
        if seconds and not job.finished:
            with self._waiting_slot(first_queue(job.operation)):
                job = self._node.wait(job_id, seconds, client_gone())
        return self._show(job)

    def result(self, job_id: str) -> Response:
        check_language()
        job = self._node.store.get(_checked(job_id))
        with self._waiting_slot(QUICK):
            return self._result(job, query.choice("format", _formats(job)) or job.task["format"])

    def stop(self, job_id: str) -> Response:
        check_owner(self._node.store.get(_checked(job_id)).owner)
        return self._show(self._node.store.request_stop(job_id))

    def delete(self, job_id: str) -> Response:
        check_owner(self._node.store.get(_checked(job_id)).owner)
        self._node.delete(job_id)
        return Response(status=204)

    @contextmanager
    def _waiting_slot(self, queue: str) -> Iterator[None]:
        with self._waiting[queue].place() as has_place:
            if not has_place:
                raise failure("queue_full")
            yield

    def _waiting_json(self, job: Job) -> dict[str, Any]:
        if (position := self._node.waiting.position(job)) is None:
            return {"position": None, "waiting": None}
        reason = "no_solver" if self._node.health.nobody_runs(job) else "long" if job.deferred else "turn"
        with use_language(asked_language() or job.language or DEFAULT_LANGUAGE):
            return {"position": position, "waiting": text(f"waiting.{reason}", position=position)}

    def _result(self, job: Job, format: str) -> Response:
        if not job.finished:
            raise failure("not_finished")
        if job.problem:
            renders_errors = job.operation in OPERATIONS and OPERATIONS[job.operation].renders_errors
            return with_sheet(self._node, job.problem, format, renders_errors=renders_errors)
        stem = job.name.rsplit(".", 1)[0] or "catchment"
        return download(self._node.document(job, format), f"{stem}-{job.operation.replace('/', '-')}")

    def _show(self, job: Job, status: int = 200) -> Response:
        response = jsonify(self._json(job))
        response.status_code = status
        return response

    def _json(self, job: Job) -> dict[str, Any]:
        return {
            "id": job.id,
            "operation": job.operation,
            "name": job.name,
            "owner": job.owner,
            "may_change": may_change(job.owner),
            "parameters": job.task["parameters"],
            "state": job.state,
            **self._waiting_json(job),
            "created_at": _moment(job.created_at),
            "started_at": _moment(job.started_at),
            "finished_at": _moment(job.finished_at),
            "expires_at": _moment(job.expires_at),
            "attempts": job.attempts,
            "stop_requested": job.stop_requested,
            "progress": job.progress and _progress_json(job.progress, asked_language() or job.language),
            "status": job.status,
            "formats": _formats(job),
            "result_url": url_for(".result", job_id=job.id),
            "error": job.problem and problem_json(job.problem, job.request_id),
        }


def blueprint(node: Node) -> Blueprint:
    routes, views = Blueprint("jobs", __name__), _Views(node)
    for name, operation in OPERATIONS.items():
        view = views.start if operation.method == "POST" else views.answer_at_once
        routes.add_url_rule(f"/{name}", f"start_{name}", partial(view, operation), methods=[operation.method])
    routes.get("/jobs")(views.index)
    routes.get("/jobs/<job_id>")(views.show)
    routes.get("/jobs/<job_id>/result")(views.result)
    routes.post("/jobs/<job_id>/stop")(views.stop)
    routes.delete("/jobs/<job_id>")(views.delete)
    return routes
