"""Worker processes, kept warm and replaced when they end."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from catchment.jobs import metrics
from catchment.jobs.config import Config
from catchment.jobs.workers.process import Worker
from catchment.model.progress import Progress

log = logging.getLogger(__name__)

FAILED_STARTS = 3
RETIRE_ABOVE_MB = 1024
"""Python seldom gives memory back, so a worker that a large job left this big is replaced."""


class Closing(Exception):
    """The service is shutting down."""


class Pool:
    """Keeps `warm` workers, and grows to `most` while tasks wait. They start one by one, so only the first compiles.

    `on_broken` is called if workers keep failing to start.
    """

    def __init__(self, config: Config, *, warm: int, most: int, kernels: bool, on_broken: Callable[[], None]) -> None:
        self._config, self._warm, self._most, self._kernels, self._on_broken = config, warm, most, kernels, on_broken
        self._changed = threading.Condition()
        self._all: set[Worker] = set()
        self._idle: list[Worker] = []
        self._waiting = 0
        self._closed = False
        self.warmed_up = warm == 0
        self.compiling = False

    @property
    def alive(self) -> int:
        """The workers that have started, busy or not."""
        with self._changed:
            return sum(worker.warm and worker.alive for worker in self._all)

    def start(self) -> None:
        threading.Thread(target=self._keep_filled, daemon=True).start()

    def close(self) -> None:
        with self._changed:
            self._closed = True
            workers = list(self._all)
            self._changed.notify_all()
        for worker in workers:
            worker.kill()

    @contextmanager
    def lease(self) -> Iterator[Worker]:
        """A warm worker, as soon as one is free."""
        with self._changed:
            self._waiting += 1
            self._changed.notify_all()
            self._changed.wait_for(lambda: self._closed or self._any_idle())
            self._waiting -= 1
            if self._closed:
                raise Closing
            worker = self._idle.pop()
        try:
            yield worker
        finally:
            if worker.descendants() or worker.memory_mb() > min(RETIRE_ABOVE_MB, self._config.job_memory_mb):
                worker.kill()
            self._put(worker)

    def _put(self, worker: Worker) -> None:
        with self._changed:
            self._idle.append(worker)
            self._changed.notify_all()

    def _any_idle(self) -> bool:
        """Clears out the dead first, so that no job is blamed for a worker that died before it came."""
        for worker in [worker for worker in self._idle if not worker.alive]:
            worker.kill()
            self._idle.remove(worker)
            self._all.remove(worker)
        return bool(self._idle)

    def _needs_another(self) -> bool:
        wanted = self._most if not self._any_idle() and self._waiting else self._warm
        return len(self._all) < wanted

    def _keep_filled(self) -> None:
        failures = 0
        while failures < FAILED_STARTS:
            with self._changed:
                while not (self._closed or self._needs_another()):
                    self.warmed_up = True
                    self._changed.wait(timeout=1)
            try:
                self._start_worker()
                failures = 0
            except Exception:
                if self._closed:
                    return
                log.exception("worker_did_not_start")
                failures += 1
        self._on_broken()

    def _start_worker(self) -> None:
        with self._changed:
            if self._closed:
                raise Closing
            worker = Worker(self._config)
            self._all.add(worker)
        try:
            worker.warm_up(self._kernels, self._note_compiling)
        except BaseException:
            worker.kill()
            raise
        finally:
            self.compiling = False
            self._put(worker)
        metrics.WORKER_STARTS.inc()
        log.info("worker_ready", extra={"facts": {"pid": worker.pid, "solves": self._kernels}})

    def _note_compiling(self, progress: Progress) -> None:
        self.compiling = self.compiling or progress.stage == "compiling"
