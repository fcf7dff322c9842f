"""Those who wait are told why, and keep nobody else out."""

import http.client
import json
from contextlib import ExitStack, closing
from pathlib import Path

import pytest

from catchment.web.waiting import MAX_WAITING
from tests.service.polling import frozen_solver, problem
from tests.service.towns import check_plan, town
from tests.support.processes import running_service, until


@pytest.fixture(scope="module")
def no_solver(tmp_path_factory):
    env = {"CATCHMENT_WORKERS": "0", "CATCHMENT_MAX_QUEUE": "2", "CATCHMENT_GRACE_S": "2"}
    with running_service(tmp_path_factory.mktemp("no_solver"), env) as running:
        yield running


def test_clients_that_leave_free_their_place_and_those_that_stay_block_only_solves(service):
    def send(key):
        connection = http.client.HTTPConnection(service.url.removeprefix("http://"))
        connection.request("POST", "/solve", json.dumps(town()), {"Idempotency-Key": key})
        return connection

    done = service.post("/solve", json=town(), headers={"Idempotency-Key": "done"})
    with frozen_solver(service):
        job_id = service.submit("/solve", data=json.dumps(town()), headers={"Idempotency-Key": "resent"})
        with ExitStack() as clients:
            for _ in range(MAX_WAITING + 1):  # one may lose its place to the question below
                clients.enter_context(closing(send("resent")))
            until(lambda: service.get(f"/jobs/{job_id}?wait=0.01").status_code == 429, "all places taken", seconds=60)
            problem(service.post("/solve", json=town(1)), 429, "queue_full")
            assert service.get(done.headers["Content-Location"]).content == done.content
            assert service.post("/solve", json=town(), headers={"Idempotency-Key": "done"}).content == done.content
            assert service.post("/validate", json=town()).json()["valid"]
        until(lambda: service.get(f"/jobs/{job_id}?wait=0.01").status_code == 200, "a free place", seconds=60)
    check_plan(town(), service.get(service.wait(job_id)["result_url"]).json())


@pytest.mark.parametrize("query", ["exampel=true", "example=true&seed=1", "format=csv"])
def test_the_template_refuses_what_it_does_not_know(service, query):
    (error,) = problem(service.get(f"/template?{query}"), 422, "invalid_input")["errors"]
    assert error["location"] == "?" + query.split("&")[-1].partition("=")[0]
    assert service.get("/template?_=1700000000&format=xlsx&language=en").status_code == 200


def test_without_a_solver_everyone_is_told_and_checks_go_on(no_solver):
    health = problem(no_solver.get("/health"), 503, "unavailable")
    assert health["solvers"] == 0 and "No solver" in health["detail"]
    assert "catchment_solvers 0.0" in no_solver.get("/metrics").text

    first = no_solver.submit("/solve", json=town())
    kept = problem(no_solver.post("/solve", json=town()), 503, "unavailable")["detail"]
    second = no_solver.get("/jobs?limit=1").json()["jobs"][0]
    assert "No solver" in kept and second["id"] in kept
    assert (second["state"], second["position"]) == ("queued", 2) and "nothing is solving" in second["waiting"]

    problem(no_solver.post("/solve", json=town()), 429, "queue_full")
    for route in ("/validate", "/survey/form"):
        no_solver.submit(route, json=town())
    no_solver.delete(f"/jobs/{first}")
    assert no_solver.job(second["id"])["position"] == 1


def test_a_damaged_store_is_named_with_its_cure(no_solver):
    """Last, since it ruins the store."""
    data = Path(no_solver.env["CATCHMENT_DATA_DIR"])

    def damage_shows():
        for file in (data / "jobs.sqlite", data / "jobs.sqlite-wal"):
            with file.open("r+b") as content:
                content.write(b"\xa5" * file.stat().st_size)
        answer = no_solver.post("/validate", json=town(), headers={"Prefer": "respond-async"})
        assert answer.status_code != 500
        return "damaged" in answer.text

    until(damage_shows, "the damage to show", seconds=60)
    for answer in (no_solver.get("/health"), no_solver.post("/solve", json=town())):
        detail = problem(answer, 503, "unavailable")["detail"]
        assert "jobs.sqlite, is damaged" in detail and "backup" in detail
    assert "catchment_store_damaged 1.0" in no_solver.get("/metrics").text
