"""The routes about the service itself."""

from contextlib import suppress

from flask import Blueprint, Response, jsonify
from prometheus_client import generate_latest
from prometheus_client.exposition import CONTENT_TYPE_LATEST

from catchment import __version__
from catchment.jobs import metrics
from catchment.jobs.job import Failure
from catchment.jobs.node import Node
from catchment.jobs.storage.database import DatabaseTrouble
from catchment.web.access import Access
from catchment.web.error_responses import problem_response
from catchment.web.ownership import person


def blueprint(node: Node, access: Access) -> Blueprint:
    routes = Blueprint("service", __name__)
    about = {"service": "catchment", "version": __version__, "key_required": access.key is not None}

    @routes.get("/health")
    def health() -> Response:
        try:
            node.health.check()
        except Failure as found:
            return problem_response(found, **about, solvers=node.health.solvers)
        return jsonify(status="ok", **about, solvers=node.health.solvers)

    @routes.get("/me")
    def me() -> Response:
        return jsonify(name=person(), key="personal" if person() else "team" if access.key else "none")

    @routes.get("/metrics")
    def scrape() -> Response:
        metrics.JOBS.clear()
        with suppress(*DatabaseTrouble):  # the other figures matter most just then
            for state, count in node.store.counts().items():
                metrics.JOBS.labels(state).set(count)
        metrics.SOLVERS.set(node.health.solvers)
        metrics.STORE_DAMAGED.set(node.health.store_damaged)
        return Response(generate_latest(), content_type=CONTENT_TYPE_LATEST)

    return routes
