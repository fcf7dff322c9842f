"""What a starting process finds: each obstacle is named with its cure, and leftovers are cleared."""

import errno
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
import sqlalchemy as sa

from catchment.cli.common import reporting_errors
from catchment.jobs.config import CannotStart, Config
from catchment.jobs.storage import expiry
from catchment.jobs.storage.database import Database, jobs
from catchment.jobs.storage.store import Store
from catchment.jobs.workers import surroundings
from tests.service.postgres import running_postgres
from tests.service.test_storage import submission
from tests.support.processes import PATIENCE_S, Command


@pytest.fixture
def database(tmp_path, monkeypatch):
    monkeypatch.setenv("CATCHMENT_DATA_DIR", str(tmp_path / "data"))
    database = Database(None)
    database.prepare()
    yield database
    database.engine.dispose()


def refusal(folder, env=None):
    command = Command(folder, "worker", env=env)
    try:
        assert command.process.wait(PATIENCE_S) == 2, command.log
    finally:
        command.kill()
    assert "Traceback" not in command.log
    return command.log.splitlines()[-1]


def test_damage_that_no_query_has_met_stops_the_start(database, tmp_path):
    Store(database).add(submission(b"x" * 100_000), 10, lambda *_: None)
    database.engine.dispose()
    with database.file.open("r+b") as file:
        file.seek(-10 * 4096, 2)
        file.write(b"\xa5" * 4096)
    assert f"{database.file} is damaged" in refusal(tmp_path)


def test_a_role_that_may_not_create_a_schema_is_told_what_to_grant(tmp_path):
    with running_postgres() as server:
        owner = Database(server.url)
        with owner.writing() as connection:
            connection.execute(sa.text("CREATE ROLE guest LOGIN; GRANT CREATE ON SCHEMA public TO guest"))
        owner.engine.dispose()
        said = refusal(tmp_path, {"CATCHMENT_DATABASE_URL": server.url.replace("//catchment:", "//guest:")})
    assert "permission denied for database" in said and "GRANT CREATE ON DATABASE" in said


@pytest.mark.parametrize(("name", "ours"), [("new/data/jobs.sqlite", True), ("new", True), ("plan.xlsx", False)])
def test_a_read_only_data_folder_is_not_blamed_on_excel(tmp_path, monkeypatch, capsys, name, ours):
    monkeypatch.setenv("CATCHMENT_DATA_DIR", str(tmp_path / "new" / "data"))
    with pytest.raises(SystemExit), reporting_errors():
        raise OSError(errno.EROFS, "Read-only file system", str(tmp_path / name))
    said = capsys.readouterr().err
    assert ("CATCHMENT_DATA_DIR" in said, "Excel" in said) == (ours, not ours)


def test_only_the_folders_of_dead_processes_are_removed(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with subprocess.Popen([sys.executable, "-S", "-c", "input()"], stdin=subprocess.PIPE) as owner:
        with monkeypatch.context() as patch:
            patch.setattr(surroundings.os, "getpid", lambda: owner.pid)
            scratch = surroundings.scratch_folder()
        (Path(scratch.name) / "model.mps").touch()
        (tmp_path / "catchment-of-another").mkdir()
        surroundings.remove_abandoned_folders()
        assert len(list(tmp_path.iterdir())) == 2
        owner.communicate(b"\n")
    surroundings.remove_abandoned_folders()
    assert [folder.name for folder in tmp_path.iterdir()] == ["catchment-of-another"]
    scratch.cleanup()


def test_a_job_of_format_1_expires_only_once_a_service_has_made_a_promise(database):
    store = Store(database)
    old, promised = (store.add(submission(), 10, lambda *_: None, days) for days in (None, 90))
    with database.writing() as connection:
        connection.execute(jobs.update().values(state="done", finished_at=1))
    expiry.delete_expired(database, now=8 * 86400)
    assert store.get(old.id).expires_at is None
    expiry.promise_where_missing(database, 7)
    expiry.delete_expired(database, now=8 * 86400)
    assert database.rows(sa.select(jobs.c.id)) == [(promised.id,)]


@pytest.mark.parametrize("typed", ["-1", "1.5", "many"])
def test_the_spare_workers_are_a_count(monkeypatch, typed):
    monkeypatch.setenv("CATCHMENT_SPARE_WORKERS", typed)
    with pytest.raises(CannotStart, match="CATCHMENT_SPARE_WORKERS must be a whole number"):
        Config.from_environment(2)
