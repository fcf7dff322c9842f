"""Sees one job through to its end, whatever happens to its worker or to the database meanwhile."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from catchment.jobs import logs, metrics
from catchment.jobs.job import Failure, Job, failure
from catchment.jobs.storage.database import DatabaseTrouble
from catchment.jobs.storage.store import Claim, Outcome, Store
from catchment.jobs.workers.pool import Closing, Pool
from catchment.jobs.workers.process import Worker, WorkerLost
from catchment.jobs.workers.protocol import Message
from catchment.model.language import LANGUAGE, run_in
from catchment.model.progress import Progress
from catchment.model.rendered import Rendered

log = logging.getLogger(__name__)
T = TypeVar("T")

MAX_ATTEMPTS = 3
SYNC_S = 0.2
"""How often a running job stores its progress and looks whether it should stop."""
LINGER_S = 2.0
"""How long a deleted job has to stop by itself, which spares a warm worker."""


class Interrupted(BaseException):
    """The service is closing. Not an Exception, so that the queue does not take the job for ended."""


class _Unwanted(Exception):
    """The job was deleted, or has passed to another worker."""


class _Attempt:
    """Carries progress from a worker to the store, and a request to stop the other way."""

    def __init__(self, store: Store, claim: Claim, worker: Worker) -> None:
        self._store, self._claim, self._worker = store, claim, worker
        self.progress: Progress | None = None
        self._stored: Progress | None = None
        self._sync_at = time.monotonic() + (0 if claim.job.stop_requested else SYNC_S)
        self._give_up_at = float("inf")

    def run(self, files: list[bytes]) -> Outcome:
        job = self._claim.job
        answer = self._worker.ask(Message("run", {**job.task, LANGUAGE: job.language}, files), self._note, self._sync)
        described = answer.values["document"]
        document = Rendered(answer.contents[1], **described) if described else None
        return Outcome(answer.contents[0], answer.values["status"], document)

    def _note(self, progress: Progress) -> None:
        self.progress = progress

    def _sync(self) -> None:
        if time.monotonic() >= self._give_up_at:
            raise _Unwanted
        if time.monotonic() < self._sync_at:
            return
        with suppress(*DatabaseTrouble):  # solving goes on without the database
            stop = self._store.stop_requested(self._claim)
            if stop is None:
                self._give_up_at = min(self._give_up_at, time.monotonic() + LINGER_S)
            if stop is not False:
                self._worker.stop_task()
            if self.progress and self.progress != self._stored:
                self._store.report(self._claim, self.progress)
                self._stored = self.progress
        self._sync_at = time.monotonic() + SYNC_S


class Runner:
    """`stalled` holds the jobs that wait for the database to come back or for room on the disk.

    `share` is called around each job: it brings what other machines stored, and passes on what the job stored.
    """

    def __init__(
        self,
        store: Store,
        pool_for: Callable[[Job], Pool],
        on_end: Callable[[str], None],
        closing: threading.Event,
        share: Callable[[], None],
    ) -> None:
        self._share = share
        self._store, self._pool_for, self._on_end, self._closing = store, pool_for, on_end, closing
        self.stalled: set[str] = set()

    def run(self, job_id: str) -> None:
        """Returns only once the job has ended or is no longer ours. Running a job that has ended does nothing."""
        try:
            job = self._insist(job_id, lambda: self._store.get(job_id))
        except Failure:
            return
        logs.request_id.set(job.request_id)
        try:
            ended = job.finished
            while not ended:
                with run_in(job.language):
                    ended = self._attempt(job)
        except Closing:
            raise Interrupted from None

    def _attempt(self, job: Job) -> bool:
        """False if the worker crashed, and the job deserves another try."""
        with self._pool_for(job).lease() as worker:
            claim = self._insist(job.id, lambda: self._store.claim(job.id))
            if claim is None:
                return True
            attempt = _Attempt(self._store, claim, worker)
            try:
                self._finish(claim, self._end_of(attempt, claim, worker), attempt.progress)
            except _Unwanted:
                pass
            except WorkerLost:
                closing = self._closing.is_set()
                self._insist(job.id, lambda: self._store.release(claim, counts=not closing))
                if closing:
                    raise Closing from None
                return False
        return True

    def _end_of(self, attempt: _Attempt, claim: Claim, worker: Worker) -> Outcome | Failure:
        job = claim.job
        if job.attempts > MAX_ATTEMPTS:
            return failure("crashed", attempts=MAX_ATTEMPTS)
        facts = {"job": job.id, "operation": job.operation, "attempt": job.attempts, "pid": worker.pid}
        log.info("job_started", extra={"facts": facts})
        try:
            self._insist(job.id, self._share)
            outcome = attempt.run(self._insist(job.id, lambda: self._store.inputs(job)))
            self._insist(job.id, self._share)
            return outcome
        except Failure as refusal:
            return refusal
        except WorkerLost:
            if not self._closing.is_set():
                metrics.WORKER_CRASHES.inc()
                log.warning("worker_lost", extra={"facts": facts})
            if job.attempts < MAX_ATTEMPTS or self._closing.is_set():
                raise
            return failure("crashed", attempts=MAX_ATTEMPTS)
        except _Unwanted:
            raise
        except Exception:
            log.exception("job_broke", extra={"facts": facts})
            return failure("internal_error")

    def _finish(self, claim: Claim, end: Outcome | Failure, progress: Progress | None) -> None:
        job = claim.job
        if not self._insist(job.id, lambda: self._store.finish(claim, end, progress)):
            return
        self._on_end(job.id)
        started_at = job.started_at or job.created_at
        outcome, seconds = end.code if isinstance(end, Failure) else "done", time.time() - started_at
        metrics.JOBS_ENDED.labels(job.operation, outcome).inc()
        metrics.JOB_SECONDS.labels(job.operation).observe(seconds)
        metrics.WAIT_SECONDS.observe(started_at - job.created_at)
        log.info("job_ended", extra={"facts": {"job": job.id, "outcome": outcome, "seconds": round(seconds, 3)}})

    def _insist(self, job_id: str, action: Callable[[], T]) -> T:
        """An accepted job outlasts a lost database or a full disk."""
        try:
            while True:
                try:
                    return action()
                except DatabaseTrouble:
                    if job_id not in self.stalled:
                        log.warning("job_waits_for_database", extra={"facts": {"job": job_id}})
                        self.stalled.add(job_id)
                    if self._closing.wait(1):
                        raise Interrupted from None
        finally:
            self.stalled.discard(job_id)
