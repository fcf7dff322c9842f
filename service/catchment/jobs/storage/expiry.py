"""Removing jobs when the time is up that was promised for each."""

import logging

import sqlalchemy as sa

from catchment.jobs.job import DAY_S
from catchment.jobs.storage.database import Database, jobs

log = logging.getLogger(__name__)


def promise_where_missing(database: Database, keep_days: float) -> None:
    """Format 1 stored no promise. Until a service gives its own, no process removes those jobs."""
    with database.writing() as connection:
        connection.execute(jobs.update().where(jobs.c.keep_days.is_(None)).values(keep_days=keep_days))


def delete_expired(database: Database, now: float) -> None:
    """One at a time, so that new jobs do not wait for a large clear-out."""
    expired = jobs.c.finished_at + jobs.c.keep_days * DAY_S < now
    for row in database.rows(sa.select(jobs.c.id, jobs.c.keep_days).where(expired)):
        with database.writing() as connection:
            deleted = connection.execute(jobs.delete().where(jobs.c.id == row.id, expired)).rowcount
        if deleted:
            log.info("job_expired", extra={"facts": {"job": row.id, "keep_days": row.keep_days}})
