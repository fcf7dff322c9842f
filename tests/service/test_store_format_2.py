"""A job store of format 2 opens whole.

The sample is the dump of a store whose service was killed, with a row in every table. Never make it anew.
"""

import gzip
import json
import socket
import sqlite3
import time
from contextlib import closing
from datetime import date
from pathlib import Path

import pytest

from catchment import outputs
from catchment.inputs import stored_places
from catchment.jobs.job import Failure
from catchment.jobs.storage import codec
from catchment.jobs.storage.database import Database
from catchment.jobs.storage.expiry import delete_expired
from catchment.jobs.storage.keys import PersonalKeys
from catchment.jobs.storage.plans import KeptPlans
from catchment.jobs.storage.shared_postcodes import SharedPostcodes
from catchment.jobs.storage.store import Store
from catchment.jobs.storage.surveys import SurveyStore
from catchment.model.report import Report
from catchment.operations.table import OPERATIONS
from tests.service.towns import check_plan, town
from tests.support.geonames import ROWS
from tests.support.processes import running_service

SAMPLE = Path(__file__).parent / "samples" / "jobs-format-2.sql.gz"
DAY_AFTER = 1_797_940_000
OWNER, KEY = "Regio Zuid", "catchment_sample"
DONE = {"practical", "classic", "unfinished", "peak", "closure", "evaluate", "calendar", "handover", "adopt"}
WORDING = {"headline", "lines", "text", "runs_out"}


@pytest.fixture
def database(tmp_path, monkeypatch):
    """As on the machine that left it, where its process is gone."""
    (tmp_path / "data").mkdir()
    with closing(sqlite3.connect(tmp_path / "data" / "jobs.sqlite")) as store:
        store.executescript(gzip.decompress(SAMPLE.read_bytes()).decode())
        store.execute("UPDATE catchment_nodes SET host = ?, pid = ?", (socket.gethostname(), 2**31 - 1))
        store.commit()
    monkeypatch.setenv("CATCHMENT_DATA_DIR", str(tmp_path / "data"))
    database = Database(None)
    database.prepare()
    yield database
    database.engine.dispose()


def assert_kept(then, now, place=""):
    """A later release may add members, and word things otherwise."""
    if isinstance(then, dict):
        for name in then.keys() - WORDING:
            assert_kept(then[name], now[name], f"{place}.{name}")
    elif isinstance(then, list):
        for pair in zip(then, now, strict=True):
            assert_kept(*pair, place)
    else:
        assert now == (pytest.approx(then) if isinstance(then, float) else then), place


def as_json(stored, kind):
    return json.loads(outputs.render(codec.decode(stored, kind), "json").content)


def test_runs_keep_their_owner_their_expiry_and_all_that_they_said(database):
    store = Store(database)
    delete_expired(database, DAY_AFTER)
    done = {job.name: job for job in store.newest(50, 0, "done")}
    assert {name: (job.owner, job.keep_days) for name, job in done.items()} == {
        name: (None if name == "classic" else OWNER, 100_000) for name in DONE
    }
    for name, job in done.items():
        now = as_json(store.result(job.id), OPERATIONS[job.operation].result)
        assert_kept(json.loads(store.document(job.id).content), now, name)
    assert codec.decode(store.result(done["classic"].id), Report).plan.before_zoom.shape == (40,)
    assert codec.decode(store.result(done["unfinished"].id), Report).unfinished.ended_by == "time_limit"


def test_keys_kept_plans_and_the_postcode_list(database):
    keys, plans = PersonalKeys(database), KeptPlans(database)
    assert [(person.name, person.has_key) for person in keys.people()] == [("Old laptop", False), (OWNER, True)]
    assert (keys.holder(KEY), keys.holder("catchment_withdrawn")) == (OWNER, None)
    classic, autumn = plans.newest()
    assert (autumn.name, autumn.note, autumn.owner, autumn.workbook) == ("Najaar", "Eén\n=twee", OWNER, "practical")
    assert (classic.made_by, classic.owner, classic.parameters["method"]) == ("Planning", None, "classic")
    check_plan(town(postcodes=12, retailers=3), as_json(plans.result(autumn.id), Report))
    SharedPostcodes(database)._exchange()  # Only with PostgreSQL does a service ask for it.
    places = stored_places()
    assert dict(zip(places.codes, places.towns, strict=True)) == {row[1].replace(" ", ""): row[2] for row in ROWS}


def test_survey_links_and_answers(database, monkeypatch):
    monkeypatch.setattr(time, "time", lambda: DAY_AFTER)
    store = SurveyStore(database)
    link = store.link_with("a" * 40)
    assert (store.open_links(), link.name, link.owner) == ([link], "open", OWNER)
    assert [tuple(dict(shop).values())[:5] for shop in link.visits] == [
        ("007", "'t Hoekje", "4811AA", 1.5, date(2026, 1, 5)),
        ("B", "", "", None, None),
    ]
    with pytest.raises(Failure) as refusal:
        store.link_with("b" * 40)
    assert "withdrawn" in refusal.value.detail
    merged, waiting = store.returned(merged_too=True)
    assert (store.returned(), waiting.remark, bool(merged.merged_at)) == ([waiting], "Vochtig", True)
    (shelf,) = waiting.as_shelves("007")
    assert (shelf.length_cm, shelf.depth_cm, shelf.height_cm, shelf.count) == (200, 50, 42.5, 4)
    assert (waiting.shop, shelf.surveyed_on) == (link.visits[0], date(2026, 12, 1))


def test_a_service_starts_on_it_and_its_waiting_jobs_run(database, tmp_path):
    with running_service(tmp_path, {"CATCHMENT_API_KEY": "team"}) as service:
        mine = service.get("/jobs?owner=me&checks=no", headers={"Authorization": f"Bearer {KEY}"}).json()["jobs"]
        jobs = {job["name"]: service.wait(job["id"]) for job in mine}
        assert jobs["bad"]["error"]["errors"][0]["location"] == "retailers[0].capacity_m3"
        for name in ("running", "queued"):
            check_plan(town(postcodes=12, retailers=3), service.get(jobs[name]["result_url"]).json())
        for plan in service.get("/plans").json()["plans"]:
            assert service.get(plan["result_url"], params={"format": "xlsx"}).status_code == 200
