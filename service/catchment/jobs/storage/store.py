"""Jobs with their input and results, in the database. Every change is one transaction."""

import hashlib
import io
import json
import secrets
import time
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, fields
from typing import IO, Any

import sqlalchemy as sa

from catchment.jobs.job import STATES, UNFINISHED, Failure, Job, Submission, failure
from catchment.jobs.storage.database import Database, chunks, jobs
from catchment.jobs.storage.selection import Selection
from catchment.jobs.storage.waiting import queued_like
from catchment.model.progress import Progress
from catchment.model.rendered import Rendered

CHUNK_BYTES = 2**20
"""Files are kept in pieces, so that an upload of any size passes through little memory."""
RESULT, DOCUMENT = "result", "document"


@dataclass(frozen=True)
class Claim:
    """The right to run a job. A later claim voids it, so of two runs of one job only one can write."""

    job: Job
    token: str

    @property
    def holds(self) -> sa.ColumnElement[bool]:
        return (jobs.c.id == self.job.id) & (jobs.c.claim == self.token)


@dataclass(frozen=True)
class Outcome:
    """A stored result, with the format that was asked for unless that could not be made."""

    result: bytes
    status: str | None
    document: Rendered | None


class Store:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add(
        self,
        submission: Submission,
        max_queue: int,
        enqueue: Callable[[sa.Connection, str], None],
        keep_days: float | None = None,
    ) -> Job:
        """Keep and enqueue a job in one transaction, or give the job that an earlier try with the same key made."""
        key = submission.idempotency_key
        if key and submission.owner:  # so that nobody is handed a colleague's job
            key = f"{submission.owner}\n{key}"
        key_digest = hashlib.sha256(key.encode()).hexdigest() if key else None
        try:
            with self._database.writing() as connection:
                row = connection.execute(_new_job(submission, key_digest, keep_days)).one()
                if queued_like(connection, submission.operation) > max_queue:
                    raise failure("queue_full")
                digest = _digest(submission, lambda *piece: _keep(connection, row.id, *piece))
                connection.execute(jobs.update().where(jobs.c.id == row.id).values(content_digest=digest))
                enqueue(connection, row.id)
        except sa.exc.IntegrityError:
            return self._earlier_try(submission, key_digest)
        return _job(row)

    def _earlier_try(self, submission: Submission, key_digest: str | None) -> Job:
        rows = self._database.rows(jobs.select().where(jobs.c.key_digest == (key_digest or "")))
        if not rows:
            raise failure("unavailable")
        if rows[0].content_digest != _digest(submission, lambda *piece: None):
            raise failure("key_reused")
        return _job(rows[0])

    def get(self, job_id: str) -> Job:
        rows = self._database.rows(jobs.select().where(jobs.c.id == job_id))
        if not rows:
            raise failure("not_found.job")
        return _job(rows[0])

    def is_unfinished(self, job_id: str) -> bool:
        return bool(self._database.rows(sa.select(jobs.c.id).where(jobs.c.id == job_id, jobs.c.state.in_(UNFINISHED))))

    def newest(self, limit: int, offset: int, state: str | None, only: Selection | None = None) -> list[Job]:
        query = jobs.select().where((only or Selection()).holds)
        query = query.order_by(jobs.c.created_at.desc(), jobs.c.id).limit(limit).offset(offset)
        return [_job(row) for row in self._database.rows(query.where(jobs.c.state == state) if state else query)]

    def counts(self) -> dict[str, int]:
        rows = self._database.rows(sa.select(jobs.c.state, sa.func.count().label("jobs")).group_by(jobs.c.state))
        return dict.fromkeys(STATES, 0) | {row.state: row.jobs for row in rows}

    def request_stop(self, job_id: str) -> Job:
        self._change(jobs.update().where(jobs.c.id == job_id, jobs.c.state.in_(UNFINISHED)).values(stop_requested=True))
        return self.get(job_id)

    def delete(self, job_id: str) -> None:
        if not self._change(jobs.delete().where(jobs.c.id == job_id)):
            raise failure("not_found.job")

    def inputs(self, job: Job) -> list[bytes]:
        return [self._part(job.id, f"input {number}") for number in range(len(job.task["files"]))]

    def result(self, job_id: str) -> bytes:
        if content := self._part(job_id, RESULT):
            return content
        raise failure("not_found.job")

    def document(self, job_id: str) -> Rendered | None:
        """The result in the format that was asked for with the job."""
        rows = self._database.rows(sa.select(jobs.c.document).where(jobs.c.id == job_id))
        content = self._part(job_id, DOCUMENT)
        return Rendered(content, **rows[0].document) if rows and content else None

    def claim(self, job_id: str) -> Claim | None:
        """Start an attempt, unless the job has ended or is gone."""
        token = secrets.token_hex(16)
        start = jobs.update().where(jobs.c.id == job_id, jobs.c.state.in_(UNFINISHED)).returning(jobs)
        start = start.values(
            state="running", claim=token, attempts=jobs.c.attempts + 1, started_at=time.time(), progress=None
        )
        with self._database.writing() as connection:
            row = connection.execute(start).one_or_none()
        return Claim(_job(row), token) if row else None

    def release(self, claim: Claim, *, counts: bool) -> None:
        """Put a job back to wait. An attempt that was cut short through no fault of the job does not count."""
        attempts = claim.job.attempts - (not counts)
        self._change(jobs.update().where(claim.holds).values(state="queued", claim=None, attempts=attempts))

    def report(self, claim: Claim, progress: Progress) -> None:
        self._change(jobs.update().where(claim.holds).values(progress=asdict(progress)))

    def stop_requested(self, claim: Claim) -> bool | None:
        """None if the job was deleted or has passed to another worker."""
        rows = self._database.rows(sa.select(jobs.c.stop_requested).where(claim.holds))
        return rows[0].stop_requested if rows else None

    def finish(self, claim: Claim, end: Outcome | Failure, progress: Progress | None) -> bool:
        """Replace the input with the result or the reason why there is none, if the claim still holds."""
        values: dict[str, Any] = {"claim": None, "finished_at": time.time(), "progress": progress and asdict(progress)}
        parts = {}
        if isinstance(end, Failure):
            values |= {"state": "failed", "problem": end.as_dict()}
        else:
            values |= {"state": "done", "status": end.status}
            parts[RESULT] = end.result
            if end.document:
                values["document"] = {"media_type": end.document.media_type, "extension": end.document.extension}
                parts[DOCUMENT] = end.document.content
        with self._database.writing() as connection:
            if not connection.execute(jobs.update().where(claim.holds).values(values)).rowcount:
                return False
            connection.execute(chunks.delete().where(chunks.c.job_id == claim.job.id))
            for part, content in parts.items():
                for position, piece in _pieces(io.BytesIO(content)):
                    _keep(connection, claim.job.id, part, position, piece)
        return True

    def _change(self, statement: sa.Executable) -> bool:
        with self._database.writing() as connection:
            return connection.execute(statement).rowcount > 0

    def _part(self, job_id: str, part: str) -> bytes:
        query = sa.select(chunks.c.content).where(chunks.c.job_id == job_id, chunks.c.part == part)
        return b"".join(row.content for row in self._database.rows(query.order_by(chunks.c.position)))


def _new_job(submission: Submission, key_digest: str | None, keep_days: float | None) -> sa.Executable:
    return (
        jobs.insert()
        .values(
            id=secrets.token_hex(16),
            operation=submission.operation,
            name=submission.name,
            task=submission.task(),
            request_id=submission.request_id,
            key_digest=key_digest,
            owner=submission.owner,
            state="queued",
            created_at=time.time(),
            keep_days=keep_days,
        )
        .returning(jobs)
    )


def _job(row: sa.Row) -> Job:
    values = {field.name: getattr(row, field.name) for field in fields(Job)}
    values["progress"] = row.progress and Progress(**row.progress)
    values["problem"] = row.problem and Failure.from_dict(row.problem)
    return Job(**values)


def _pieces(stream: IO[bytes]) -> Iterator[tuple[int, bytes]]:
    return enumerate(iter(lambda: stream.read(CHUNK_BYTES), b""))


def _keep(connection: sa.Connection, job_id: str, part: str, position: int, piece: bytes) -> None:
    connection.execute(chunks.insert(), {"job_id": job_id, "part": part, "position": position, "content": piece})


def _digest(submission: Submission, each_piece: Callable[[str, int, bytes], None]) -> str:
    """Read the files once. Equal requests have equal digests, whatever their multipart boundaries."""
    whole = hashlib.sha256(json.dumps(submission.task(), sort_keys=True).encode())
    for number, attachment in enumerate(submission.attachments):
        file = hashlib.sha256()
        for position, piece in _pieces(attachment.stream):
            file.update(piece)
            each_piece(f"input {number}", position, piece)
        whole.update(file.digest())
    return whole.hexdigest()
