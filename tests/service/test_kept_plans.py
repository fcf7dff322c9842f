"""Kept plans are users' only copy."""

import gzip
import json
import sqlite3
import time
from contextlib import closing

import pytest
import sqlalchemy as sa
from click.testing import CliRunner

from catchment.cli import main
from catchment.jobs.job import Failure
from catchment.jobs.storage import database as schema
from catchment.jobs.storage.database import Database
from catchment.jobs.storage.keys import PersonalKeys
from catchment.jobs.storage.plans import KeptPlans, Label, Provenance, provenance
from catchment.jobs.storage.selection import Selection
from catchment.jobs.storage.store import CHUNK_BYTES, Store
from tests.service.polling import problem
from tests.service.test_migration import database, postgres  # noqa: F401
from tests.service.test_openapi import assert_documented
from tests.service.test_storage import SAMPLE
from tests.service.towns import check_plan, town, with_current_plan
from tests.support.processes import running_service, until

SOURCE = Provenance("town.xlsx", "solve", {}, "optimal", 1.0)
TOWN = town(postcodes=12, retailers=3)


def released_store(path):
    path.parent.mkdir(exist_ok=True)
    with closing(sqlite3.connect(path)) as store:
        store.executescript(gzip.decompress(SAMPLE.read_bytes()).decode())
    return path


def as_released(database, sample):  # noqa: F811
    """Gives the database the tables and rows of the frozen sample."""
    schema.tables.drop_all(database.engine)
    engine, old = sa.create_engine(f"sqlite:///{sample}"), sa.MetaData()
    old.reflect(engine, only=lambda name, _: name.startswith("catchment_"))
    for column in (column for table in old.tables.values() for column in table.columns):
        column.type = schema.tables.tables[column.table.name].c[column.name].type
    with engine.connect() as source, database.writing() as target:
        old.create_all(target)
        for table in old.sorted_tables:
            for row in source.execute(table.select()):
                target.execute(table.insert().values(row._asdict()))
    engine.dispose()


def test_a_released_store_gains_owners_keys_and_plans_that_outlive_their_runs(database, tmp_path):  # noqa: F811
    as_released(database, released_store(tmp_path / "sample.sqlite"))
    assert database.rows(schema.stamp.select()) == [(1,)]
    database.prepare()
    store, plans, keys = Store(database), KeptPlans(database), PersonalKeys(database)
    (job,) = store.newest(10, 0, "done", Selection(owners=(None,), words="SOLV"))
    result = store.result(job.id)
    plan = plans.keep(result, Label("Één 100%", "a note", "Anna"), provenance(job), keys.holder(keys.add("Anna")))
    assert plans.keep(result, Label("Één 100%", "a note", "Anna"), provenance(job), "Anna") == plan
    copy = plans.as_job(plan, "Bram", request_id="")
    assert (store.result(copy), plans.as_job(plan, "Bram", request_id="")) == (result, copy)
    for each in store.newest(100, 0, None):
        store.delete(each.id)
    database.prepare()
    assert (plans.result(plan.id), plans.newest(words="100% ANNA"), plans.newest(words="1%0")) == (result, [plan], [])


def test_a_large_plan_is_kept_whole_and_deleted_whole(database):  # noqa: F811
    plans, content = KeptPlans(database), bytes(range(251)) * (CHUNK_BYTES // 100)
    plan = plans.keep(content, Label("Large"), SOURCE, None)
    assert plans.result(plan.id) == content
    plans.delete(plan.id)
    assert database.rows(schema.plan_chunks.select()) == []
    with pytest.raises(Failure):
        plans.get(plan.id)


def test_a_plan_from_a_released_store_survives_a_kill_and_the_clean_up(tmp_path, monkeypatch):
    released_store(tmp_path / "data" / "jobs.sqlite")
    with running_service(tmp_path, {"CATCHMENT_WORKERS": "0", "CATCHMENT_KEEP_DAYS": "1e4"}, ready=False) as service:
        (job,) = service.get("/jobs?state=done&search=solve").json()["jobs"]
        plan = service.post("/plans", json={"job": job["id"], "name": "Lente / één"}).json()
        service.kill()
    monkeypatch.setenv("CATCHMENT_DATA_DIR", str(tmp_path / "data"))
    opened = Database(None)
    with opened.writing() as connection:
        long_ago = {column: time.time() - 1e9 for column in schema.jobs.c if column.name.endswith("_at")}
        connection.execute(schema.jobs.update().where(schema.jobs.c.id == job["id"]).values(long_ago))
    opened.engine.dispose()
    with running_service(tmp_path, {"CATCHMENT_WORKERS": "0"}, ready=False) as service:
        until(lambda: service.get(f"/jobs/{job['id']}").status_code == 404, "the clean-up")
        assert service.get("/plans?search=ÉÉN").json() == {"plans": [plan]}
        check_plan(TOWN, service.get(plan["result_url"]).json())
        named = service.get(plan["result_url"], params={"format": "csv"}).headers["Content-Disposition"]
        assert "Lente%20-%20%C3%A9%C3%A9n%202" in named


def test_the_routes_and_the_commands_share_the_plans(service, tmp_path, monkeypatch):
    def command(*line):
        done = CliRunner().invoke(main, ["plans", *map(str, line)], catch_exceptions=False)
        assert done.exit_code == 0, done.stderr
        return done.stdout

    monkeypatch.setenv("CATCHMENT_DATA_DIR", service.env["CATCHMENT_DATA_DIR"])
    (tmp_path / "now.json").write_text(json.dumps(with_current_plan(TOWN)))
    crowded = command("keep", tmp_path / "now.json", "--name", "Crowded", "--made-by", "Bram").strip()
    job = service.wait(service.submit("/solve", json=TOWN))["id"]
    kept, document = service.post("/plans", json={"job": job, "name": "Best"}), service.get("/openapi.json").json()
    best = kept.json()["id"]
    assert_documented(document, "/plans", "post", kept)
    assert [line.split()[::2][:2] for line in command("list").splitlines()] == [[best, "Best"], [crowded, "Crowded"]]

    shops = [row["retailer_id"] for row in service.get(f"/plans/{best}/result").json()["assignments"]]
    answer = service.post("/plans/compare", params={"before": crowded, "after": job}).json()
    assert answer["summary"]["moved_postcodes"] == 12 - shops.count("T0-0") > 0
    assert json.loads(command("compare", crowded, best, "-o", "-"))["changes"] == answer["changes"]
    back = service.post("/plans/restore", params={"plan": best}, json=with_current_plan(TOWN)).json()
    assert [home["current_retailer_id"] for home in back["postcodes"]] == shops
    command("get", best, tmp_path / "best.json")
    check_plan(TOWN, json.loads((tmp_path / "best.json").read_text()))

    command("label", best, "--note", "Agreed")
    assert service.request("PATCH", f"/plans/{best}", json={"name": "Spring"}).json()["note"] == "Agreed"
    check = service.wait(service.submit("/validate", json=TOWN))["id"]
    for body in ({"job": job}, {"job": job, "name": " "}, {"job": job, "name": 7}, {"job": check, "name": "A check"}):
        problem(service.post("/plans", json=body), 422, "invalid_input")
    command("delete", crowded)
    assert service.delete(f"/plans/{best}").status_code == 204
    problem(service.post("/plans/compare", params={"before": crowded, "after": job}), 404, "not_found")
