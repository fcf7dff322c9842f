"""Long runs leave room for quick ones, and a process that joins or leaves changes nothing for the others."""

import sqlite3
import sys
import time
from contextlib import closing
from datetime import datetime, timedelta
from pathlib import Path

import psutil
import pytest

from catchment.model.pauses import PAUSE_S
from tests.service.polling import mid_solve, problem, process_of
from tests.service.towns import ENDLESS, check_plan, tight_town, town
from tests.support.processes import Service, running_service, until

SECRETS = {"PGPASSWORD": "hush", "PGPASSFILE": "hush", "POSTGRES_PASSWORD": "hush", "CATCHMENT_API_KEY": "hush"}


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    """One worker and the default spare. A stand-in for the system's temporary folder is beside its data."""
    folder = tmp_path_factory.mktemp("shared")
    (folder / "temp").mkdir()
    env = {"CATCHMENT_SPARE_WORKERS": "", "CATCHMENT_LONG_RUN_S": "1", "CATCHMENT_KEEP_DAYS": "90"}
    env |= {"CATCHMENT_THREADS": "1", "TMPDIR": str(folder / "temp"), **SECRETS}
    with running_service(folder, env) as running:
        yield running


def folder_of(service):
    return Path(service.env["CATCHMENT_DATA_DIR"]).parent


def long_run(service):
    job_id = service.submit("/solve", json=tight_town(), params=ENDLESS)
    mid_solve(service, job_id)
    return job_id


def deferred(service, job_id):
    return until(lambda: "long runs" in ((job := service.job(job_id))["waiting"] or "") and job, "its deferral", 120)


def stopped(service, job_id):
    service.post(f"/jobs/{job_id}/stop")
    return service.get(service.wait(job_id)["result_url"]).json()


def test_a_quick_run_passes_long_ones_which_keep_their_order(shared):
    first = long_run(shared)
    by_file = shared.submit("/solve", json=tight_town(1) | {"settings": ENDLESS})
    by_query = shared.submit("/solve", json=tight_town(2), params=ENDLESS)
    waiting = [deferred(shared, job_id) for job_id in (by_file, by_query)]
    assert [(job["state"], job["position"], job["attempts"]) for job in waiting] == [("queued", 1, 0), ("queued", 2, 0)]
    assert "nummer 2" in shared.get(f"/jobs/{by_query}?language=nl").json()["waiting"]

    check_plan(town(), shared.post("/solve", json=town()).json())
    assert (shared.job(first)["state"], shared.job(first)["position"]) == ("running", None)

    stopped(shared, first)
    mid_solve(shared, by_file)
    assert shared.job(by_query)["position"] == 1
    shared.delete(f"/jobs/{by_query}")
    check_plan(tight_town(1), stopped(shared, by_file))


def test_a_run_that_proves_slow_gives_way_once_another_waits(shared):
    first = long_run(shared)
    slow = shared.submit("/bounds?levels=pc6&time_limit_s=600", json=tight_town())
    process_of(shared, slow)
    check_plan(town(), shared.post("/solve", json=town()).json())
    assert deferred(shared, slow)["position"] == 1
    for job_id in (slow, first):
        shared.delete(f"/jobs/{job_id}")


def test_a_passing_worker_keeps_our_promises_and_leaves_us_our_places(shared):
    kept, expired = (shared.wait(shared.submit("/validate", json=town())) for _ in range(2))
    assert datetime.fromisoformat(kept["expires_at"]) - datetime.fromisoformat(kept["finished_at"]) == timedelta(90)
    with closing(sqlite3.connect(folder_of(shared) / "data" / "jobs.sqlite", timeout=60)) as store, store:
        for job, days in ((kept, 8), (expired, 91)):
            older = "UPDATE catchment_jobs SET finished_at = finished_at - ? WHERE id = ?"
            store.execute(older, (days * 86400, job["id"]))
    until(lambda: shared.get("/health").json()["solvers"] == 2, "both solvers")

    worker = Service(folder_of(shared), "worker", "--port", "0")
    try:
        worker.url = worker.says(r"listening on (\S+)\s")[1]
        worker.says("Ready")
        assert worker.get("/health").json()["status"] == "ok"
        assert "catchment_worker_starts_total 1.0" in worker.get("/metrics").text
        problem(worker.get("/jobs"), 404, "not_found")
        until(lambda: "catchment_solvers 3.0" in shared.get("/metrics").text, "the worker's solver")
        logged = until(lambda: worker.events("job_expired") + shared.events("job_expired"), "the clear-out")
    finally:
        worker.stop()
    assert [line["job"] for line in logged] == [expired["id"]]
    assert [shared.get(f"/jobs/{job['id']}").status_code for job in (kept, expired)] == [200, 404]
    until(lambda: shared.get("/health").json()["solvers"] == 2, "the worker's leaving")

    running = long_run(shared)
    check_plan(town(), shared.post("/solve", json=town()).json())
    shared.delete(f"/jobs/{running}")


def test_a_pause_is_not_taken_from_a_runs_time(shared):
    began, job_id = time.monotonic(), long_run(shared)
    asleep = [psutil.Process(shared.process.pid), process_of(shared, job_id)]
    for process in asleep:
        process.suspend()
    time.sleep(PAUSE_S + 0.5)
    for process in asleep:
        process.resume()
    result = stopped(shared, job_id)
    check_plan(tight_town(), result)
    assert result["summary"]["seconds"] < time.monotonic() - began - PAUSE_S


def test_no_secret_reaches_a_process_that_reads_files(shared):
    worker = process_of(shared, shared.submit("/validate", json=town()))
    assert worker.environ()["CATCHMENT_THREADS"] == "1"
    assert "hush" not in worker.environ().values()


@pytest.mark.skipif(sys.platform == "win32", reason="there the next start removes them")
def test_a_kill_leaves_no_temporary_folder(shared):
    """Last, since it ends the service."""
    temp = folder_of(shared) / "temp"
    (next(temp.iterdir()) / "model.mps").write_text("a user's figures")
    shared.kill()
    until(lambda: not list(temp.iterdir()), "the folders' removal", seconds=60)
