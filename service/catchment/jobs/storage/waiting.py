"""The jobs that wait: how many, in what order, and moving one to the queue of long runs."""

from collections.abc import Callable

import sqlalchemy as sa

from catchment.jobs.job import UNFINISHED, Job
from catchment.jobs.queue_names import LONG, QUICK, SOLVING, first_queue, queue_of
from catchment.jobs.storage.database import Database, jobs
from catchment.operations.table import OPERATIONS

_QUEUED = jobs.c.state == "queued"


def _is_quick() -> sa.ColumnElement[bool]:
    return jobs.c.operation.in_([name for name in OPERATIONS if first_queue(name) == QUICK])


def _in_queue(queue: str) -> sa.ColumnElement[bool]:
    return _QUEUED & {QUICK: _is_quick(), SOLVING: ~_is_quick() & ~jobs.c.deferred, LONG: jobs.c.deferred}[queue]


def queued_like(connection: sa.Connection, operation: str) -> int:
    """Each queue has a limit of its own, so that solves keep out no checks. Long runs count as solves."""
    alike = _is_quick() if first_queue(operation) == QUICK else ~_is_quick()
    return connection.execute(sa.select(sa.func.count()).where(_QUEUED, alike)).scalar_one()


class Waiting:
    def __init__(self, database: Database) -> None:
        self._database = database

    def position(self, job: Job) -> int | None:
        """1 for the next in its queue."""
        if job.state != "queued":
            return None
        return 1 + self._count(_in_queue(queue_of(job)) & (jobs.c.created_at < job.created_at))

    def any_short_run(self) -> bool:
        return self._count(_in_queue(SOLVING)) > 0

    def defer(self, job: Job, token: str | None, enqueue: Callable[[sa.Connection, str], None]) -> None:
        """Move a job to the queue of long runs. With the `token` of its claim, that attempt does not count."""
        change = jobs.update().where(jobs.c.id == job.id, jobs.c.state.in_(UNFINISHED), ~jobs.c.deferred)
        change = change.values(state="queued", deferred=True, claim=None, progress=None, started_at=None)
        if token:
            change = change.where(jobs.c.claim == token).values(attempts=jobs.c.attempts - 1)
        with self._database.writing() as connection:
            if connection.execute(change).rowcount:
                enqueue(connection, job.id)

    def _count(self, condition: sa.ColumnElement[bool]) -> int:
        return self._database.rows(sa.select(sa.func.count()).where(condition))[0][0]
