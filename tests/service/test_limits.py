"""A job that is past a limit costs only itself."""

import sys

import psutil
import pytest

from tests.service.polling import frozen_solver, problem, process_of
from tests.service.towns import check_plan, town
from tests.support.processes import is_running, running_service, until


@pytest.fixture(scope="module")
def cramped(tmp_path_factory):
    env = {"CATCHMENT_MAX_QUEUE": "2", "CATCHMENT_JOB_MEMORY_MB": "500"}
    with running_service(tmp_path_factory.mktemp("cramped"), env) as running:
        yield running


def still_solves(service):
    check_plan(town(), service.post("/solve", json=town()).json())


def test_a_full_queue_is_429_but_a_retry_is_still_recognised(cramped):
    with frozen_solver(cramped):
        process_of(cramped, cramped.submit("/solve", json=town()))
        waiting = [cramped.submit("/solve", json=town(), headers={"Idempotency-Key": key}) for key in "ab"]
        for headers in ({}, {"Prefer": "respond-async"}):
            response = cramped.post("/solve", json=town(), headers=headers)
            problem(response, 429, "queue_full")
            assert int(response.headers["Retry-After"]) > 0
        assert cramped.submit("/solve", json=town(), headers={"Idempotency-Key": "b"}) == waiting[1]
        assert len(cramped.get("/jobs?state=queued").json()["jobs"]) == 2
    assert [cramped.wait(job_id)["state"] for job_id in waiting] == ["done", "done"]


def test_a_job_past_its_memory_is_ended(cramped):
    rows = b",".join([b'{"postcode":["4811AA"]}'] * 3_000_000)
    response = cramped.post("/solve", data=b'{"retailers":[],"postcodes":[' + rows + b"]}")
    assert "500 MB" in problem(response, 422, "out_of_memory")["detail"]
    still_solves(cramped)


def test_a_runaway_job_is_ended(tmp_path):
    """In a service of its own, so that no other test races its short limit."""
    with running_service(tmp_path, {"CATCHMENT_GRACE_S": "3"}) as hasty:
        with frozen_solver(hasty) as solver:
            problem(hasty.post("/solve", json=town(postcodes=2000)), 422, "out_of_time")
            assert not is_running(solver)
        still_solves(hasty)


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the size of another process's files")
def test_a_full_disk_is_503_and_what_was_accepted_is_finished_later(cramped):
    process = psutil.Process(cramped.process.pid)
    room = process.rlimit(psutil.RLIMIT_FSIZE)
    try:
        with frozen_solver(cramped):
            accepted = cramped.submit("/solve", json=town(5))
            process_of(cramped, accepted)
            process.rlimit(psutil.RLIMIT_FSIZE, (0, room[1]))
        for headers in ({}, {"Prefer": "respond-async"}):
            problem(cramped.post("/solve", json=town(), headers=headers), 503, "unavailable")
        problem(cramped.post("/solve", data=b" " * 2_000_000), 503, "unavailable")
        problem(cramped.get(f"/jobs/{accepted}?wait=30"), 503, "unavailable")
        until(lambda: cramped.get("/health").status_code == 503, "ill health")
        assert cramped.get("/jobs?limit=1").json()["jobs"][0]["id"] == accepted
    finally:
        process.rlimit(psutil.RLIMIT_FSIZE, room)
    until(lambda: cramped.get("/health").status_code == 200, "recovery")
    until(lambda: cramped.job(accepted)["state"] == "done", "the accepted job")
    check_plan(town(5), cramped.get(f"/jobs/{accepted}/result").json())
