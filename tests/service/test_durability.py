"""No accepted job is lost, and no process is left behind, whoever is killed."""

import sqlite3
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import psutil
import pytest

from tests.service.polling import all_end, mid_solve, problem, process_of
from tests.service.towns import ENDLESS, check_plan, tight_town, town
from tests.support.processes import PATIENCE_S, Command, is_running, running_service, until

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs signals")


def stopped_plan(service, job_id):
    service.post(f"/jobs/{job_id}/stop")
    return service.get(service.wait(job_id)["result_url"]).json()


def frozen_cbc(worker):
    """The worker's CBC, halted so that it cannot end by itself."""

    def look():
        for process in worker.children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                if "cbc" in process.name() and process.cpu_times().user > 0.3:
                    process.suspend()
                    return process
        return None

    return until(look, "CBC")


def start_bounds(service):
    return service.submit("/bounds?levels=pc6&time_limit_s=600", json=tight_town())


@posix_only
def test_jobs_survive_a_kill_and_a_shutdown_until_they_expire(tmp_path):
    with running_service(tmp_path) as first:
        finished = first.post("/solve?filename=recent", json=town(1))
        expired = first.post("/solve?filename=expired", json=town(1))
        running = first.submit("/solve", json=tight_town(), params=ENDLESS)
        queued = first.submit("/solve", json=town(2), headers={"Idempotency-Key": "wednesday"})
        mid_solve(first, running)
        family = first.descendants()
        first.kill()
        all_end(family)
    with closing(sqlite3.connect(tmp_path / "data" / "jobs.sqlite")) as store, store:
        for name, days in (("recent", 6.9), ("expired", 7.1)):
            store.execute(
                "UPDATE catchment_jobs SET finished_at = finished_at - ? WHERE name = ?", (days * 86400, name)
            )
        store.execute("UPDATE workflow_status SET status = 'ERROR' WHERE workflow_uuid = ?", [queued])

    with running_service(tmp_path, ready=False) as second, ThreadPoolExecutor() as clients:
        assert second.submit("/solve", json=town(2), headers={"Idempotency-Key": "wednesday"}) == queued
        mid_solve(second, running, attempt=2)
        plain = clients.submit(second.post, "/solve?filename=plain", json=town(3))
        waiting = until(
            lambda: [job for job in second.get("/jobs").json()["jobs"] if job["name"] == "plain"], "the request"
        )[0]
        family = second.descendants()
        assert second.stop() == 0
        assert family and not any(map(is_running, family))
        assert waiting["id"] in problem(plain.result(), 503, "unavailable")["detail"]

    with running_service(tmp_path) as third:
        mid_solve(third, running, attempt=2)  # an orderly shutdown is not held against the job
        check_plan(tight_town(), stopped_plan(third, running))
        check_plan(town(2), third.get(third.wait(queued)["result_url"]).json())
        check_plan(town(3), third.get(third.wait(waiting["id"])["result_url"]).json())
        assert third.get(finished.headers["Content-Location"]).content == finished.content
        problem(third.get(expired.headers["Content-Location"]), 404, "not_found")

        cbc = frozen_cbc(process_of(third, start_bounds(third)))
        third.kill()
        all_end([cbc])


def test_a_job_survives_its_worker_and_cbc_does_not(service):
    job_id = start_bounds(service)
    worker = process_of(service, job_id)
    cbc = frozen_cbc(worker)
    worker.kill()
    all_end([cbc])
    cbc = frozen_cbc(process_of(service, job_id, attempt=2))
    service.delete(f"/jobs/{job_id}")
    all_end([cbc])


def test_a_job_whose_worker_is_killed_ends_with_a_plan(service):
    job_id = service.submit("/solve", json=tight_town(), params=ENDLESS)
    mid_solve(service, job_id)
    process_of(service, job_id).kill()
    mid_solve(service, job_id, attempt=2)
    check_plan(tight_town(), stopped_plan(service, job_id))


def test_a_job_that_keeps_crashing_fails_with_a_reason_and_the_next_one_runs(service):
    doomed = service.submit("/solve", json=tight_town(), params=ENDLESS)
    following = service.submit("/solve", json=town())
    for attempt in (1, 2, 3):
        process_of(service, doomed, attempt).kill()
    job = service.wait(doomed)
    assert (job["state"], job["attempts"]) == ("failed", 3)
    assert "3 times" in problem(service.get(job["result_url"]), 500, "crashed")["detail"]
    assert (service.wait(following)["state"], service.job(following)["attempts"]) == ("done", 1)


def test_a_process_whose_workers_cannot_start_ends_and_says_why(tmp_path):
    (tmp_path / "numba.py").write_text("raise ImportError('a broken installation')")
    command = Command(tmp_path, "worker", env={"PYTHONPATH": str(tmp_path)})
    try:
        assert command.process.wait(PATIENCE_S) == 1
    finally:
        command.kill()
    assert "a broken installation" in command.log and "do not start" in command.log


def test_the_queue_stores_no_pickle(service):
    job_id = service.submit("/solve", json=tight_town(), params=ENDLESS)
    with closing(sqlite3.connect(f"{service.env['CATCHMENT_DATA_DIR']}/jobs.sqlite")) as store:
        kinds = store.execute("SELECT serialization FROM workflow_status").fetchall()
    stopped_plan(service, job_id)
    assert set(kinds) == {("portable_json",)}
