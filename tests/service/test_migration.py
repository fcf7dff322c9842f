"""The job store grows by migration, and passes the postcode list on, in SQLite and PostgreSQL."""

import time
from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest
import sqlalchemy as sa

from catchment.inputs import Upload, stored_places
from catchment.inputs.geo.postcode_import import import_postcodes
from catchment.jobs.job import Failure
from catchment.jobs.storage import database as schema
from catchment.jobs.storage.database import Database
from catchment.jobs.storage.shared_postcodes import SharedPostcodes
from catchment.jobs.storage.store import Store
from catchment.jobs.storage.surveys import FORMS_PER_SHOP, SurveyStore
from catchment.model.phone_survey import FilledForm, LinkedShop, NewLink
from tests.service.postgres import running_postgres
from tests.service.test_storage import submission
from tests.support.geonames import ROWS, lines


@pytest.fixture(scope="module")
def postgres():
    with running_postgres() as server:
        yield server.url


@pytest.fixture(params=["sqlite", "postgres"])
def database(request, tmp_path, monkeypatch):
    monkeypatch.setenv("CATCHMENT_DATA_DIR", str(tmp_path))
    database = Database(request.getfixturevalue("postgres") if request.param == "postgres" else None)
    database.prepare()
    yield database
    schema.tables.drop_all(database.engine)
    database.engine.dispose()


def test_an_older_store_gains_what_it_lacks_and_keeps_its_jobs(database):
    job = Store(database).add(submission(), 10, lambda *_: None)
    with database.writing() as connection:
        schema.postcode_list.drop(connection)
        connection.exec_driver_sql("ALTER TABLE catchment_jobs DROP COLUMN status")
        connection.exec_driver_sql("DROP INDEX ix_catchment_jobs_state")
        connection.execute(schema.stamp.update().values(version=1))
    database.prepare()
    assert (Store(database).get(job.id), Store(database).inputs(job)) == (job, [b"{}"])
    assert database.rows(schema.postcode_list.select()) == []
    assert database.rows(schema.stamp.select()) == [(schema.FORMAT,)]
    assert "ix_catchment_jobs_state" in str(sa.inspect(database.engine).get_indexes("catchment_jobs"))


def test_a_migration_that_fails_changes_nothing(database, monkeypatch):
    Store(database).add(submission(), 10, lambda *_: None)
    before, later = schema.FORMAT, sa.MetaData()
    sa.Table("catchment_added", later, sa.Column("id", sa.Integer))
    schema.jobs.to_metadata(later).append_column(sa.Column("needs_a_default", sa.Integer, nullable=False))
    with monkeypatch.context() as patch, pytest.raises(sa.exc.DBAPIError):
        patch.setattr(schema, "tables", later)
        patch.setattr(schema, "FORMAT", before + 1)
        database.prepare()
    assert database.rows(schema.stamp.select()) == [(before,)]
    assert not sa.inspect(database.engine).has_table("catchment_added")


@pytest.mark.parametrize("database", ["postgres"], indirect=True)
def test_the_later_import_wins_on_every_machine(database, tmp_path, monkeypatch):
    def on(machine, rows=None):
        monkeypatch.setenv("CATCHMENT_DATA_DIR", str(tmp_path / machine))
        if rows:
            import_postcodes(Upload(lines(rows)))
        SharedPostcodes(database).sync()
        return stored_places().codes

    assert on("a", ROWS[:1]) == on("b") == ("4811AA",)
    assert on("b", ROWS[1:2]) == on("a") == ("4811AA", "4811AB")
    (tmp_path / "a" / "postcodes.npz").write_bytes(b"damaged")
    assert on("a") == on("b") == ("4811AA", "4811AB")
    assert len(database.rows(schema.postcode_list.select())) == 1


def test_surveys_come_in_once_and_stay_in_a_migrated_store(database, monkeypatch):
    with database.writing() as connection:
        schema.surveys.drop(connection)
        schema.survey_links.drop(connection)
        connection.execute(schema.stamp.update().values(version=1))
    database.prepare()
    store = SurveyStore(database)
    link, secret = store.add_link(NewLink(visits=(LinkedShop(retailer_id="A\0"),), days=1))

    def send(form="a", revision=1):
        fields = {"retailer_id": "A\0", "shelves": (), "surveyed_on": date.today(), "remark": f"{form}{revision}"}
        store.receive(store.link_with(secret), FilledForm(form=form.zfill(32), revision=revision, **fields))

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(send, "a" * 6))
    (first,) = store.returned()
    send(revision=3)  # a correction comes in during a merge, and then an older one that was held up
    send(revision=2)
    store.mark_merged([first.id])
    assert [survey.remark for survey in store.returned()] == ["a3"]
    for form in range(FORMS_PER_SHOP - 1):
        send(str(form))
    with pytest.raises(Failure, match="too_large"):
        send("ff")

    with monkeypatch.context() as later, pytest.raises(Failure) as refusal:
        later.setattr(time, "time", lambda: link.expires_at.timestamp() + 1)
        assert store.open_links() == []
        send()
    assert "expired" in refusal.value.detail
    store.withdraw(link.id)
    store.mark_merged([survey.id for survey in store.returned()])
    database.prepare()
    assert (store.returned(), len(store.returned(merged_too=True))) == ([], FORMS_PER_SHOP)
