"""Following, stopping, repeating and removing jobs."""

import re
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta

from tests.service.polling import frozen_solver, mid_solve, problem, process_of
from tests.service.towns import ENDLESS, as_zip, check_plan, tight_town, town


def test_an_accepted_job_says_where_it_is_and_ends_with_its_plan(service):
    response = service.post("/solve?filename=north.json", json=town(1), headers={"Prefer": "wait=5, respond-async"})
    assert (response.status_code, response.json()["state"]) == (202, "queued")
    assert re.fullmatch("/jobs/[0-9a-f]{32}", response.headers["Location"])
    job = service.wait(service.get(response.headers["Location"]).json()["id"])
    result = service.get(job["result_url"]).json()
    check_plan(town(1), result)
    assert (job["state"], job["name"], job["status"]) == ("done", "north.json", result["status"])
    assert job["progress"]["objective_m"] == result["summary"]["objective_m"]
    assert datetime.fromisoformat(job["expires_at"]) - datetime.fromisoformat(job["finished_at"]) == timedelta(days=7)


def test_stopping_keeps_the_best_plan_so_far(service):
    job_id = service.submit("/solve", json=tight_town(), params=ENDLESS)
    seen = mid_solve(service, job_id)["progress"]
    problem(service.get(f"/jobs/{job_id}/result"), 409, "not_finished")
    assert service.post(f"/jobs/{job_id}/stop").json()["stop_requested"]
    result = service.get(service.wait(job_id)["result_url"]).json()
    check_plan(tight_town(), result)
    assert result["summary"]["stopped_by"] == "user"
    assert seen["lower_bound_m"] <= result["summary"]["objective_m"] <= seen["objective_m"] + 1e-6


def test_a_job_stopped_while_it_waits_still_gives_a_plan_and_stops_no_other(service):
    with frozen_solver(service):
        service.submit("/solve", json=town())
        stopped = service.submit("/solve", json=tight_town(), params=ENDLESS)
        following = service.submit("/solve", json=tight_town(), params=ENDLESS | {"time_limit_s": 0.5})
        assert service.post(f"/jobs/{stopped}/stop").json()["state"] == "queued"
    results = [service.get(service.wait(job_id)["result_url"]).json() for job_id in (stopped, following)]
    check_plan(tight_town(), results[0])
    assert [result["summary"]["stopped_by"] for result in results] == ["user", "time_limit"]


def test_deleting_frees_the_worker_and_a_deleted_job_never_starts(service):
    running, waiting = (service.submit("/solve", json=tight_town(), params=ENDLESS) for _ in range(2))
    mid_solve(service, running)
    for job_id in (waiting, running):
        assert service.delete(f"/jobs/{job_id}").status_code == 204
        problem(service.get(f"/jobs/{job_id}"), 404, "not_found")
        problem(service.delete(f"/jobs/{job_id}"), 404, "not_found")
    check_plan(town(), service.post("/solve", json=town(), timeout=120).json())
    assert waiting not in [line["job"] for line in service.events("job_started")]


def test_the_service_checks_and_renders_while_its_solver_is_busy(service):
    done = service.post("/solve", json=town()).headers["Content-Location"]
    with frozen_solver(service):
        busy = service.submit("/solve", json=town())
        process_of(service, busy)
        assert service.get("/health").json()["status"] == "ok"
        assert service.post("/validate", json=town(), timeout=120).json()["valid"]
        assert service.get(f"{done}?format=csv", timeout=120).status_code == 200
        assert service.job(busy, wait=0.2)["state"] == "running"
    assert service.wait(busy)["state"] == "done"


def test_retries_with_one_key_are_one_job(service):
    """Also when they come at once, and though each multipart body has its own boundary."""
    request = {"files": {"file": ("a.zip", as_zip(town(2)))}, "headers": {"Idempotency-Key": "monday"}}
    with ThreadPoolExecutor(6) as clients:
        (job_id,) = set(clients.map(lambda _: service.submit("/solve", **request), range(6)))
    plain = service.post("/solve", **request)
    check_plan(town(2), plain.json())
    assert plain.headers["Content-Location"] == f"/jobs/{job_id}/result"
    assert [line["job"] for line in service.events("job_started")].count(job_id) == 1


def test_a_key_is_not_for_another_request(service):
    key = {"Idempotency-Key": "tuesday"}
    service.post("/solve", json=town(3), headers=key)
    for path, body in (("/solve", town(4)), ("/solve?seed=1", town(3)), ("/validate", town(3))):
        problem(service.post(path, json=body, headers=key), 422, "key_reused")


def test_past_runs_are_listed_newest_first(service):
    for name, body in (("first", town()), ("bad", {}), ("last", town())):
        service.post("/validate", params={"filename": name}, json=body)

    def names(query):
        return [job["name"] for job in service.get(f"/jobs?{query}").json()["jobs"]]

    assert names("limit=3") == ["last", "bad", "first"]
    assert names("limit=2&state=done") == ["last", "first"]
    assert names("limit=1&offset=1") == ["bad"]


def test_many_clients_at_once_each_get_their_own_plan(service):
    with ThreadPoolExecutor(12) as clients:
        results = clients.map(lambda seed: service.post("/solve", json=town(seed, postcodes=20)).json(), range(12))
    for seed, result in enumerate(results):
        check_plan(town(seed, postcodes=20), result)
