"""A request id, a log line and metrics for every request."""

import logging
import re
import secrets
import time

from flask import Flask, Response, g, request
from prometheus_client import Counter, Histogram

from catchment.jobs import logs
from catchment.jobs.metrics import SECONDS

log = logging.getLogger(__name__)

REQUESTS = Counter("catchment_http_requests", "Requests answered.", ["method", "route", "status"])
REQUEST_SECONDS = Histogram("catchment_http_request_seconds", "Time to answer.", ["route"], buckets=SECONDS)
_POLLED = ("/health", "/metrics")


def new_request_id(offered: str = "") -> str:
    """A proxy's id is kept, if it is harmless in a log."""
    return offered if re.fullmatch(r"[A-Za-z0-9._-]{1,64}", offered) else secrets.token_hex(8)


def _begin() -> None:
    g.started = time.monotonic()
    logs.request_id.set(new_request_id(request.headers.get("X-Request-ID", "")))


def _end(response: Response) -> Response:
    """Only the route's pattern is recorded: a path or a query may hold anything, even the key."""
    method, route = (request.method, request.url_rule.rule) if request.url_rule else ("other", "other")
    seconds = time.monotonic() - g.started
    REQUESTS.labels(method, route, response.status_code).inc()
    REQUEST_SECONDS.labels(route).observe(seconds)
    if route not in _POLLED:
        facts = {"method": method, "route": route, "status": response.status_code, "seconds": round(seconds, 3)}
        log.info("request", extra={"facts": facts | {"job": g.get("job_id"), "client": request.remote_addr}})
    response.headers["X-Request-ID"] = logs.request_id.get() or ""
    return response


def register(app: Flask) -> None:
    app.before_request(_begin)
    app.after_request(_end)
