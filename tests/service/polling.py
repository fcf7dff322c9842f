"""What tests look for in a running service."""

from contextlib import contextmanager, suppress

import psutil

from tests.support.processes import is_running, until


def problem(response, status, code):
    """The body of an answer that must be this RFC 9457 problem."""
    body = response.json()
    assert (response.status_code, body.get("code")) == (status, code), response.text[:2000]
    assert response.headers["Content-Type"] == "application/problem+json"
    assert body["status"] == status and body["title"] and body["detail"]
    assert body["request_id"] == response.headers["X-Request-ID"]
    return body


def mid_solve(service, job_id, attempt=1):
    """The job, once this attempt has a plan."""

    def look():
        job = service.job(job_id)
        assert job["finished_at"] is None, job
        return job["attempts"] == attempt and job["progress"] and job["progress"]["objective_m"] and job

    return until(look, "a first plan")


def process_of(command, job_id, attempt=1):
    """The worker process that this attempt runs in, as the log names it."""

    def look():
        return [line for line in command.events("job_started") if (line["job"], line["attempt"]) == (job_id, attempt)]

    return psutil.Process(until(look, f"attempt {attempt}")[-1]["pid"])


@contextmanager
def frozen_solver(service):
    """Jobs pile up meanwhile, at no cost in processor time."""
    solver = psutil.Process([line for line in service.events("worker_ready") if line["solves"]][-1]["pid"])
    solver.suspend()
    try:
        yield solver
    finally:
        with suppress(psutil.NoSuchProcess):
            solver.resume()


def all_end(processes):
    until(lambda: not any(map(is_running, processes)), f"the end of {processes}", seconds=30)
