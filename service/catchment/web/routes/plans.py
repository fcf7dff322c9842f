"""Kept plans. Comparing and going back are operations, and so have their routes with the others."""

import json
import re
import threading
from datetime import date
from typing import Any

from flask import Blueprint, Response, jsonify, request, url_for

from catchment.jobs import logs
from catchment.jobs.job import failure
from catchment.jobs.node import Node
from catchment.jobs.storage.plans import KeptPlan, Label, checked, provenance
from catchment.model.report import Report
from catchment.outputs import formats_for
from catchment.web import query
from catchment.web.language import check_language
from catchment.web.ownership import check_owner, may_change, person
from catchment.web.routes.jobs import MAX_LISTED, _moment, download
from catchment.web.stored_plans import checked_id, run_with_plan

DOWNLOADS_AT_ONCE = 8
_MAX_BODY_BYTES = 2**15


def _body() -> dict[str, Any]:
    try:
        body = json.loads(request.stream.read(_MAX_BODY_BYTES))
    except (ValueError, RecursionError):
        body = None
    if not isinstance(body, dict):
        raise failure("invalid_json")
    return body


def _json(plan: KeptPlan) -> dict[str, Any]:
    return {
        **{name: getattr(plan, name) for name in ("id", "name", "note", "made_by", "owner", "workbook", "status")},
        "may_change": may_change(plan.owner),
        "made_at": _moment(plan.made_at),
        "kept_at": _moment(plan.kept_at),
        "formats": formats_for(Report),
        "result_url": url_for(".result", plan_id=plan.id),
    }


class _Views:
    def __init__(self, node: Node) -> None:
        self._node, self._plans = node, node.plans
        self._downloads = threading.Semaphore(DOWNLOADS_AT_ONCE)

    def keep(self) -> Response:
        body = _body()
        job_id, label = body.pop("job", None), checked({"name": ""} | body)
        job = run_with_plan(self._node, job_id)
        label["made_by"] = label.get("made_by") or job.owner or person() or ""
        plan = self._plans.keep(self._node.store.result(job.id), Label(**label), provenance(job), person())
        response = jsonify(_json(plan))
        response.status_code, response.location = 201, url_for(".show", plan_id=plan.id)
        return response

    def index(self) -> Response:
        limit = query.number("limit", 50, 1, MAX_LISTED, whole=True)
        offset = query.number("offset", 0, 0, 10**9, whole=True)
        return jsonify(plans=list(map(_json, self._plans.newest(int(limit), int(offset), query.words("search")))))

    def show(self, plan_id: str) -> Response:
        return jsonify(_json(self._get(plan_id)))

    def result(self, plan_id: str) -> Response:
        check_language()
        plan, format = self._get(plan_id), query.choice("format", formats_for(Report)) or "json"
        if not self._downloads.acquire(blocking=False):
            raise failure("queue_full")
        try:
            document = self._node.plan_document(plan, format)
        finally:
            self._downloads.release()
        name = re.sub(r'[\\/:*?"<>|]', "-", plan.name)
        return download(document, f"{name} {date.fromtimestamp(plan.made_at)}")

    def open(self, plan_id: str) -> Response:
        request_id, keep_days = logs.request_id.get() or "", self._node.config.keep_days
        job_id = self._plans.as_job(self._get(plan_id), person(), request_id=request_id, keep_days=keep_days)
        response = jsonify(job=job_id)
        response.location = url_for("jobs.show", job_id=job_id)
        return response

    def relabel(self, plan_id: str) -> Response:
        check_owner(self._get(plan_id).owner)
        return jsonify(_json(self._plans.relabel(plan_id, checked(_body()))))

    def delete(self, plan_id: str) -> Response:
        check_owner(self._get(plan_id).owner)
        self._plans.delete(plan_id)
        return Response(status=204)

    def _get(self, plan_id: str) -> KeptPlan:
        return self._plans.get(checked_id(plan_id))


def blueprint(node: Node) -> Blueprint:
    routes, views = Blueprint("plans", __name__), _Views(node)
    routes.post("/plans")(views.keep)
    routes.get("/plans")(views.index)
    routes.get("/plans/<plan_id>")(views.show)
    routes.patch("/plans/<plan_id>")(views.relabel)
    routes.delete("/plans/<plan_id>")(views.delete)
    routes.get("/plans/<plan_id>/result")(views.result)
    routes.post("/plans/<plan_id>/open")(views.open)
    return routes
