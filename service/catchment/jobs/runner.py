"""Sees one job through to its end, whatever happens to its worker or to the database meanwhile."""

import logging
import threading
import time
from collections.abc import Callable
from typing import TypeVar

from catchment.jobs import logs, metrics
from catchment.jobs.attempt import Attempt, MustGiveWay, Unwanted
from catchment.jobs.job import Failure, Job, failure
from catchment.jobs.queue.long_runs import LongRuns
from catchment.jobs.storage.database import DatabaseTrouble
from catchment.jobs.storage.store import Claim, Outcome, Store
from catchment.jobs.workers.pool import Closing, Pool
from catchment.jobs.workers.process import Worker, WorkerLost
from catchment.model.language import run_in
from catchment.model.progress import Progress

log = logging.getLogger(__name__)
T = TypeVar("T")

MAX_ATTEMPTS = 3


class Interrupted(BaseException):
    """The service is closing. Not an Exception, so that the queue does not take the job for ended."""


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
        long_runs: LongRuns,
    ) -> None:
        self._share, self._long_runs = share, long_runs
        self._store, self._pool_for, self._on_end, self._closing = store, pool_for, on_end, closing
        self.stalled: set[str] = set()

    def run(self, job_id: str, deferred: bool) -> None:
        """Returns only once the job has ended or is no longer ours. Running a job that has ended does nothing."""
        try:
            job = self._insist(job_id, lambda: self._store.get(job_id))
        except Failure:
            return
        if job.finished or job.deferred != deferred:
            return
        logs.request_id.set(job.request_id)
        try:
            with self._long_runs.visit(job), run_in(job.language):
                ended = not self._admit(job)
                while not ended:
                    ended = self._attempt(job)
        except Closing:
            raise Interrupted from None

    def _admit(self, job: Job) -> bool:
        """False if the job is known to be long, and has gone to wait with its like."""
        while not self._long_runs.may_start(job):
            if not job.deferred:
                self._insist(job.id, lambda: self._long_runs.defer(job, None))
                return False
            if self._closing.wait(0.2):  # another took the place just as the queue handed us this job
                raise Closing
        return True

    def _attempt(self, job: Job) -> bool:
        """False if the worker crashed, and the job deserves another try."""
        with self._pool_for(job).lease() as worker:
            claim = self._insist(job.id, lambda: self._store.claim(job.id))
            if claim is None:
                return True
            attempt = Attempt(self._store, claim, worker, self._long_runs)
            try:
                self._finish(claim, self._end_of(attempt, claim, worker), attempt.progress)
            except Unwanted:
                pass
            except MustGiveWay:
                self._insist(job.id, lambda: self._long_runs.defer(job, claim.token))
            except WorkerLost:
                closing = self._closing.is_set()
                self._insist(job.id, lambda: self._store.release(claim, counts=not closing))
                if closing:
                    raise Closing from None
                return False
        return True

    def _end_of(self, attempt: Attempt, claim: Claim, worker: Worker) -> Outcome | Failure:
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
        except (Unwanted, MustGiveWay):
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
