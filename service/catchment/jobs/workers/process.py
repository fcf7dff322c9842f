"""A worker process as the service sees it: give it a task, and keep it within its time and memory."""

import logging
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress

import psutil

from catchment.jobs.config import Config
from catchment.jobs.job import Failure, failure
from catchment.jobs.workers import protocol, surroundings
from catchment.jobs.workers.deadline import Deadline
from catchment.jobs.workers.process_group import ProcessGroup
from catchment.jobs.workers.protocol import Message
from catchment.model.progress import OnProgress, Progress

log = logging.getLogger(__name__)

TICK_S = 0.05
START_S = 1800
"""Compiling takes about a minute on an idle machine."""
_COUNT_CHILDREN_S = 1.0


class WorkerLost(Exception):
    """The process ended before it answered."""


class Worker:
    """Used by one thread at a time, though any thread may `kill` it. A task that ends without an answer kills it."""

    def __init__(self, config: Config) -> None:
        self._config = config
        self._scratch = surroundings.scratch_folder()
        self._group = ProcessGroup(self._scratch.name)
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-m", "catchment.jobs.workers.main"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=surroundings.environment(self._scratch.name),
            **self._group.start_options,
        )
        self._process = psutil.Process(self._child.pid)
        self._inbox: queue.SimpleQueue[Message | None] = queue.SimpleQueue()
        self._outbox: queue.SimpleQueue[Message | None] = queue.SimpleQueue()
        self._killing = threading.Lock()
        self._killed = False
        self.warm = False
        self.thorough = False
        """Whether the present task has said that it will use all of its time."""
        for carry in (self._read, self._write):
            threading.Thread(target=carry, daemon=True).start()

    @property
    def pid(self) -> int:
        return self._process.pid

    @property
    def alive(self) -> bool:
        return not self._killed and self._child.poll() is None

    def warm_up(self, kernels: bool, on_progress: OnProgress) -> None:
        try:
            hello = self._inbox.get(timeout=START_S)
        except queue.Empty:
            hello = None
        if hello is None:
            raise WorkerLost
        # On Windows the process that we started is a launcher, and the worker is its child.
        self._process = psutil.Process(hello.values["pid"])
        self._group.attach(self.pid)
        self.ask(Message("warm_up", {"kernels": kernels}), on_progress, seconds=START_S, memory_mb=sys.maxsize)
        self.warm = True

    def ask(
        self,
        task: Message,
        on_progress: OnProgress = lambda progress: None,
        on_tick: Callable[[], None] = lambda: None,
        *,
        seconds: float | None = None,
        memory_mb: int | None = None,
    ) -> Message:
        """The task's answer. Raises the Failure that it met, or WorkerLost."""
        self.thorough = False
        self._outbox.put(task)
        try:
            limits = (seconds or self._config.grace_s, memory_mb or self._config.job_memory_mb)
            answer = self._await_answer(on_progress, on_tick, *limits)
        except BaseException:
            self.kill()
            raise
        if answer.kind == "refused":
            raise Failure.from_dict(answer.values)
        if answer.kind == "out_of_memory":
            self.kill()
            raise failure("out_of_memory", megabytes=self._config.job_memory_mb)
        if answer.kind == "broke":
            log.error("task_broke", extra={"facts": {"task": task.kind, **answer.values}})
            raise failure("internal_error")
        return answer

    def stop_task(self) -> None:
        """Have the running task end with its best result so far."""
        self._outbox.put(Message("stop"))

    def descendants(self) -> list[psutil.Process]:
        with suppress(psutil.Error):
            return self._process.children(recursive=True)
        return []

    def memory_mb(self, *others: psutil.Process) -> float:
        total = 0
        for process in (self._process, *others):
            with suppress(psutil.Error):
                total += process.memory_info().rss
        return total / 2**20

    def kill(self) -> None:
        """End the process and all that it started, and remove their temporary files."""
        with self._killing:
            if self._killed:
                return
            self._killed = True
            for process in self.descendants():
                with suppress(psutil.Error):
                    process.kill()
            self._group.kill()
            self._child.kill()
            self._child.wait()
            self._outbox.put(None)
            self._scratch.cleanup()

    def _await_answer(
        self, on_progress: OnProgress, on_tick: Callable[[], None], seconds: float, memory_mb: int
    ) -> Message:
        deadline, counted = Deadline(seconds, self.stop_task), time.monotonic()
        children: list[psutil.Process] = []
        while True:
            with suppress(queue.Empty):
                message = self._inbox.get(timeout=TICK_S)
                if message is None:
                    raise WorkerLost
                if message.kind == "progress":
                    on_progress(Progress(**message.values))
                elif message.kind == "allow":
                    deadline.allow(message.values["seconds"])
                elif message.kind == "thorough":
                    self.thorough = True
                else:
                    return message
            now = time.monotonic()
            if now - counted > _COUNT_CHILDREN_S:
                children, counted = self.descendants(), now
            if self.memory_mb(*children) > memory_mb:
                raise failure("out_of_memory", megabytes=memory_mb)
            if self._inbox.empty():
                deadline.check()
            on_tick()

    def _read(self) -> None:
        assert self._child.stdout is not None
        with suppress(OSError), self._child.stdout as pipe:
            while message := protocol.receive(pipe):
                self._inbox.put(message)
                del message  # or an idle worker would keep its last result in our memory
        self._inbox.put(None)

    def _write(self) -> None:
        """In a thread of its own, because a frozen worker never empties the pipe."""
        assert self._child.stdin is not None
        with suppress(OSError), self._child.stdin as pipe:
            while message := self._outbox.get():
                protocol.send(pipe, message)
                del message
