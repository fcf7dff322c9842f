"""How one process shares its solving workers between long runs and the rest.

Any run may start on any worker, since only reading its input shows what it is. Long runs get `workers` places, which
leaves the spare workers to the others. A long run that finds no place moves to a queue of its own, and starts anew.
"""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import sqlalchemy as sa

from catchment.jobs.config import Config
from catchment.jobs.job import Job
from catchment.jobs.queue_names import LONG, QUICK, SOLVING, queue_of
from catchment.jobs.storage.waiting import Waiting
from catchment.operations.table import OPERATIONS

log = logging.getLogger(__name__)


def _searches(job: Job) -> bool:
    return job.operation in OPERATIONS and OPERATIONS[job.operation].searches


class LongRuns:
    """`enqueue` puts a job in the queue of long runs."""

    def __init__(self, config: Config, waiting: Waiting, enqueue: Callable[[sa.Connection, str], None]) -> None:
        self._config, self._waiting, self._enqueue = config, waiting, enqueue
        self._lock = threading.Lock()
        self._placed: dict[str, str] = {}
        """The long runs under way, each with the queue that it came from."""

    def at_once(self, queue: str) -> int:
        """How many jobs from SOLVING or LONG may be under way, given those from the other."""
        with self._lock:
            origins = list(self._placed.values())
        if queue == LONG:
            return self._config.workers - origins.count(SOLVING)
        return self._config.workers + self._config.spare_workers - origins.count(LONG)

    @contextmanager
    def visit(self, job: Job) -> Iterator[None]:
        """A place that the job takes within the block is free again after it."""
        try:
            yield
        finally:
            with self._lock:
                if self._placed.get(job.id) == queue_of(job):  # not if it is back already, as a deferred one
                    del self._placed[job.id]

    def may_start(self, job: Job) -> bool:
        """A job that was told to stop runs only until its first plan."""
        thorough = _searches(job) and job.task["parameters"].get("effort") == "thorough" and not job.stop_requested
        return not (job.deferred or thorough) or self._has_place(job)

    def must_give_way(self, job: Job, seconds: float, thorough: bool) -> bool:
        """A thorough run gives way before it has work to lose. One that only proves slow goes on while nobody waits."""
        thorough = thorough and _searches(job)
        if not (thorough or seconds > self._config.long_run_s) or self._has_place(job):
            return False
        return thorough or self._waiting.any_short_run()

    def defer(self, job: Job, token: str | None) -> None:
        self._waiting.defer(job, token, self._enqueue)
        log.info("job_deferred", extra={"facts": {"job": job.id}})

    def _has_place(self, job: Job) -> bool:
        if (queue := queue_of(job)) == QUICK:
            return True
        with self._lock:
            if len(self._placed) < self._config.workers:
                self._placed[job.id] = queue
            return job.id in self._placed
