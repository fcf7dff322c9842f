"""One attempt at a job, while a worker has it."""

import math
import time
from contextlib import suppress

from catchment.jobs.job import Failure
from catchment.jobs.queue.long_runs import LongRuns
from catchment.jobs.storage.database import DatabaseTrouble
from catchment.jobs.storage.store import Claim, Outcome, Store
from catchment.jobs.workers.process import Worker
from catchment.jobs.workers.protocol import Message
from catchment.model.language import LANGUAGE
from catchment.model.pauses import running_s
from catchment.model.progress import Progress
from catchment.model.rendered import Rendered

SYNC_S = 0.2
"""How often a running job stores its progress and looks whether it should stop."""
LINGER_S = 2.0
"""How long a job that is deleted or gives way has to stop by itself, which spares a warm worker."""


class Unwanted(Exception):
    """The job was deleted, or has passed to another worker."""


class MustGiveWay(Exception):
    """The job turned out to be a long run, and there is no place for one."""


class Attempt:
    """Carries progress from a worker to the store, and a request to stop the other way."""

    def __init__(self, store: Store, claim: Claim, worker: Worker, long_runs: LongRuns) -> None:
        self._store, self._claim, self._worker, self._long_runs = store, claim, worker, long_runs
        self.progress: Progress | None = None
        self._stored: Progress | None = None
        self._started = running_s()
        self._sync_at = time.monotonic() + (0 if claim.job.stop_requested else SYNC_S)
        self._give_up_at = math.inf
        self._gives_way = False

    def run(self, files: list[bytes]) -> Outcome:
        job = self._claim.job
        task = Message("run", {**job.task, LANGUAGE: job.language}, files)
        try:
            answer = self._worker.ask(task, self._note, self._sync)
        except (Failure, Unwanted):
            if not self._gives_way:
                raise
        if self._gives_way:  # we cut it short, so this is not the answer that was asked for
            raise MustGiveWay
        described = answer.values["document"]
        document = Rendered(answer.contents[1], **described) if described else None
        return Outcome(answer.contents[0], answer.values["status"], document)

    def _note(self, progress: Progress) -> None:
        self.progress = progress

    def _sync(self) -> None:
        if time.monotonic() >= self._give_up_at:
            raise Unwanted
        if time.monotonic() < self._sync_at or self._gives_way:
            return
        with suppress(*DatabaseTrouble):  # solving goes on without the database
            stop = self._store.stop_requested(self._claim)
            self._gives_way = stop is False and self._must_give_way()
            if stop is None or self._gives_way:
                self._give_up_at = min(self._give_up_at, time.monotonic() + LINGER_S)
            if stop is not False or self._gives_way:
                self._worker.stop_task()
            if self.progress and self.progress != self._stored:
                self._store.report(self._claim, self.progress)
                self._stored = self.progress
        self._sync_at = time.monotonic() + SYNC_S

    def _must_give_way(self) -> bool:
        if self.progress and self.progress.stage == "writing":
            return False
        return self._long_runs.must_give_way(self._claim.job, running_s() - self._started, self._worker.thorough)
