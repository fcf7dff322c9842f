"""Whether a node can take and run jobs, and if not, why. Nothing here asks the database."""

import threading
from collections.abc import Sequence

from catchment.jobs.config import Config
from catchment.jobs.job import Failure, Job, failure
from catchment.jobs.queue.heartbeat import Heartbeat
from catchment.jobs.queue_names import QUICK, queue_of
from catchment.jobs.storage.database import Database
from catchment.jobs.workers.pool import Pool


class Health:
    """The first of `pools` solves."""

    def __init__(
        self, config: Config, database: Database, heartbeat: Heartbeat, pools: Sequence[Pool], closing: threading.Event
    ) -> None:
        self._config, self._database, self._heartbeat = config, database, heartbeat
        self._pools, self._closing = pools, closing

    @property
    def compiling(self) -> bool:
        return self._pools[0].compiling

    @property
    def warmed_up(self) -> bool:
        return all(pool.warmed_up for pool in self._pools)

    @property
    def own_solvers(self) -> int | None:
        """None if this node leaves solving to others."""
        return self._pools[0].alive if self._config.workers else None

    @property
    def solvers(self) -> int:
        return (self.own_solvers or 0) + sum(self._heartbeat.solvers_elsewhere)

    @property
    def store_damaged(self) -> bool:
        return self._database.damaged

    def nobody_runs(self, job: Job) -> bool:
        """Whether it needs a solver, and none is alive or starting."""
        return queue_of(job) != QUICK and self._nobody_solves()

    def store_failure(self) -> Failure:
        """Why the store could not be used."""
        if not self.store_damaged:
            return failure("unavailable")
        return failure("unavailable.damaged_file" if self._database.file else "unavailable.damaged_database")

    def check_open(self) -> None:
        """Raises why a job would be refused."""
        if self._closing.is_set():
            raise failure("unavailable.closing")
        if self.store_damaged:
            raise self.store_failure()
        if not self._database.has_room():
            raise failure("unavailable.disk")

    def check(self) -> None:
        """Raises why a job would be refused, or would find no solver."""
        self.check_open()
        if not self._heartbeat.is_recent:
            raise failure("unavailable")
        if self._nobody_solves():
            raise failure("unavailable.no_solver")
        if not (self.warmed_up and self.solvers):
            raise failure("starting.compiling" if self.compiling else "starting")

    def _nobody_solves(self) -> bool:
        return not (self._config.workers or self._heartbeat.solvers_elsewhere)
