"""What the job store holds opens whole, now and in later releases."""

import gzip
import io
import json
import sqlite3
import zipfile
from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass, fields, is_dataclass
from datetime import date
from pathlib import Path

import numpy as np
import pytest

from catchment import outputs
from catchment.jobs.config import CannotStart
from catchment.jobs.job import Attachment, Failure, Submission, failure
from catchment.jobs.storage import codec
from catchment.jobs.storage.database import FORMAT, Database, stamp
from catchment.jobs.storage.store import CHUNK_BYTES, Outcome, Store
from catchment.model.arrays import Floats
from catchment.model.report import Report
from tests.outputs.reports import full_report
from tests.service.towns import check_plan, town
from tests.support.processes import running_service

SAMPLE = Path(__file__).parent / "samples" / "jobs-format-1.sql.gz"
"""A dump of a store that release 1.0.0 left when it was killed. Never make it anew."""


@dataclass(frozen=True)
class Then:
    name: str
    dropped: int


@dataclass(frozen=True)
class Now:
    name: str
    added: tuple[int, ...] = (7,)


@dataclass(frozen=True)
class Mixed:
    file: bytes
    grid: Floats
    days: Mapping[str, date | None]
    pair: tuple[str, Now]
    numbers: tuple[float, ...]


def assert_same(first, second):
    if is_dataclass(first):
        assert type(first) is type(second)
        for field in fields(first):
            assert_same(getattr(first, field.name), getattr(second, field.name))
    elif isinstance(first, np.ndarray):
        np.testing.assert_array_equal(first, second, strict=True)
    else:
        assert isinstance(first, tuple) == isinstance(second, tuple)
        if isinstance(first, Mapping):
            assert list(first) == list(second)
            first, second = tuple(first.values()), tuple(second.values())
        if isinstance(first, tuple):
            for pair in zip(first, second, strict=True):
                assert_same(*pair)
        else:
            np.testing.assert_equal(first, second)


def test_a_report_comes_back_whole_and_renders_the_same():
    report = full_report()
    restored = codec.decode(codec.encode(report), Report)
    assert_same(report, restored)
    assert outputs.render(restored, "json") == outputs.render(report, "json")


def test_every_kind_of_field_comes_back():
    days = {"0": date(2026, 2, 28), "=1+1": None}
    mixed = Mixed(b"\x00\xff", np.eye(3)[::2].T, days, ("\ud800é", Now("x")), (np.nan, np.inf, np.float32(0.5), 0.1))
    assert_same(mixed, codec.decode(codec.encode(mixed), Mixed))


def test_a_class_may_be_renamed_and_gain_or_lose_fields():
    assert codec.decode(codec.encode(Then("a", 1)), Now) == Now("a", (7,))


def test_nothing_is_pickled():
    with pytest.raises(ValueError, match="pickle"):
        codec.encode(np.array([object()]))


def test_a_result_of_a_later_release_is_refused():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("result.json", json.dumps({"format": codec.FORMAT + 1, "result": {"name": "a"}}))
    with pytest.raises(codec.NewerFormat):
        codec.decode(buffer.getvalue(), Now)


@pytest.fixture
def database(tmp_path, monkeypatch):
    monkeypatch.setenv("CATCHMENT_DATA_DIR", str(tmp_path / "a folder?#%20"))
    database = Database(None)
    database.prepare()
    yield database
    database.engine.dispose()


def submission(content=b"{}"):
    return Submission("solve", "json", {}, (Attachment("file", "", io.BytesIO(content)),), "", "request")


def test_a_store_of_a_later_release_is_refused(database):
    with database.writing() as connection:
        connection.execute(stamp.update().values(version=FORMAT + 1))
    with pytest.raises(CannotStart, match="later release"):
        database.prepare()


def test_a_job_that_cannot_be_queued_is_not_kept(database):
    def refuse(connection, job_id):
        raise failure("unavailable")

    with pytest.raises(Failure):
        Store(database).add(submission(), 10, refuse)
    assert Store(database).newest(10, 0, None) == []


def test_deleting_a_job_gives_its_space_back(database):
    def size():
        database.engine.dispose()
        return database.file.stat().st_size

    job = Store(database).add(submission(b"x" * 5_000_000), 10, lambda *_: None)
    assert size() > 5_000_000
    Store(database).delete(job.id)
    assert size() < 500_000


def test_a_worker_that_was_taken_for_dead_cannot_write_over_its_successor(database):
    store, content = Store(database), np.random.default_rng(0).bytes(2 * CHUNK_BYTES + 1)
    job = store.add(submission(content), 10, lambda *_: None)
    assert store.inputs(job) == [content]
    slow, successor = store.claim(job.id), store.claim(job.id)
    assert (store.stop_requested(slow), store.stop_requested(successor)) == (None, False)
    assert not store.finish(slow, Outcome(b"stale", None, None), None)
    assert store.finish(successor, Outcome(content, None, None), None)
    store.release(slow, counts=True)
    assert (store.get(job.id).state, store.result(job.id), store.claim(job.id)) == ("done", content, None)


def test_a_store_of_format_1_opens_whole_and_its_waiting_jobs_run(tmp_path):
    (tmp_path / "data").mkdir()
    with closing(sqlite3.connect(tmp_path / "data" / "jobs.sqlite")) as store:
        store.executescript(gzip.decompress(SAMPLE.read_bytes()).decode())
    with running_service(tmp_path, {"CATCHMENT_KEEP_DAYS": "100000"}) as service:
        jobs = {job["name"]: service.wait(job["id"]) for job in service.get("/jobs").json()["jobs"]}
        assert jobs.pop("bad")["error"]["errors"][0]["location"] == "retailers[0].capacity_m3"
        assert jobs.keys() == {"solve", "bounds", "compare", "validate", "running", "queued"}
        for name, job in jobs.items():
            for format in ("json", "grids"):
                assert service.get(job["result_url"], params={"format": format}).status_code == 200, (name, format)
            if job["operation"] == "solve":
                check_plan(town(postcodes=12, retailers=3), service.get(f"{job['result_url']}?format=json").json())
