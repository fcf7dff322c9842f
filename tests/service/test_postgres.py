"""One service without solvers and two workers, which share nothing but a real PostgreSQL."""

from contextlib import ExitStack

from tests.service.polling import all_end, mid_solve, problem
from tests.service.postgres import running_postgres
from tests.service.towns import ENDLESS, check_plan, tight_town, town
from tests.support.geonames import BY_POSTCODE, stand_in
from tests.support.processes import Command, running_service, until


def jobs_of(worker):
    return [line["job"] for line in worker.events("job_started")]


def test_two_workers_share_the_queue_and_outlive_the_database_and_each_other(tmp_path):
    with ExitStack() as stack:
        database = stack.enter_context(running_postgres())
        site = stack.enter_context(stand_in())
        env = {"CATCHMENT_DATABASE_URL": database.url, "CATCHMENT_POSTCODE_URL": site.url}
        workers = [Command(tmp_path / name, "worker", env=env) for name in "ab"]  # all at once, on an empty database
        for worker in workers:
            stack.callback(worker.stop)
        service = stack.enter_context(running_service(tmp_path, env | {"CATCHMENT_WORKERS": "0"}))
        for worker in workers:
            worker.says("Ready")

        # While one is busy, the other takes the next job.
        long = service.submit("/solve", json=tight_town(), params=ENDLESS)
        mid_solve(service, long)
        check_plan(town(1), service.post("/solve", json=town(1)).json())
        busy, other = sorted(workers, key=lambda worker: long not in jobs_of(worker))
        assert (len(jobs_of(busy)), len(jobs_of(other))) == (1, 1)

        # The postcode list that the service fetches is in use on every machine.
        problem(service.post("/solve", json=BY_POSTCODE), 422, "invalid_input")
        site.status = 500
        problem(service.post("/postcodes/fetch"), 502, "download_failed")
        site.status = 200
        assert service.post("/postcodes/fetch").json()["total"] == 8
        assert service.post("/solve", json=BY_POSTCODE).status_code == 200
        until(lambda: all((tmp_path / name / "data" / "postcodes.npz").exists() for name in "ab"), "the list")

        # Without the database nothing is accepted, and the running job carries on.
        database.crash()
        problem(service.post("/solve", json=town(), headers={"Prefer": "respond-async"}), 503, "unavailable")
        until(lambda: service.get("/health").status_code == 503, "ill health")
        database.start()
        until(lambda: service.get("/health").status_code == 200, "recovery")
        check_plan(town(2), service.post("/solve", json=town(2)).json())
        assert (service.job(long)["state"], service.job(long)["attempts"]) == ("running", 1)

        # A dead worker's job passes to the live one.
        family = busy.descendants()
        busy.kill()
        all_end(family)
        queued = service.submit("/solve", json=town(3))
        mid_solve(service, long, attempt=2)
        service.post(f"/jobs/{long}/stop")
        check_plan(tight_town(), service.get(service.wait(long)["result_url"]).json())
        check_plan(town(3), service.get(service.wait(queued)["result_url"]).json())
        assert long in jobs_of(other)
        assert service.get(f"/jobs/{long}/result?format=csv").text.count("\n") == 901

        assert (other.stop(), service.stop()) == (0, 0)
        assert not any(database.password in command.log + command.output for command in (service, *workers))
