"""The main program of a worker process: takes tasks on standard input and answers on standard output."""

import math
import os
import queue
import signal
import threading
import time
import warnings
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import IO

from catchment.jobs.job import Failure, bad_input
from catchment.jobs.logs import describe
from catchment.jobs.workers import protocol
from catchment.jobs.workers.protocol import Message
from catchment.jobs.workers.tasks import TASKS
from catchment.model.language import LANGUAGE, run_in
from catchment.model.notice import InputError
from catchment.model.pauses import watch_for_pauses
from catchment.model.progress import Progress
from catchment.operations.call import Callbacks

_PROGRESS_EVERY_S = 0.05


class _Service:
    """The other end of the pipes. Progress may come from any thread."""

    def __init__(self, incoming: IO[bytes], outgoing: IO[bytes]) -> None:
        self._incoming, self._outgoing = incoming, outgoing
        self._sending = threading.Lock()
        self._told = ("", 0.0)
        self.tasks: queue.SimpleQueue[tuple[Message, threading.Event]] = queue.SimpleQueue()

    def listen(self) -> None:
        """A stop is for the task that came before it, so one that comes late cannot stop the next."""
        stop = threading.Event()
        while message := protocol.receive(self._incoming):
            if message.kind == "stop":
                stop.set()
            else:
                stop = threading.Event()
                self.tasks.put((message, stop))
        os._exit(0)

    def send(self, message: Message) -> None:
        with self._sending:
            protocol.send(self._outgoing, message)

    def progress(self, progress: Progress) -> None:
        stage, when = self._told
        if progress.stage != stage or time.monotonic() - when >= _PROGRESS_EVERY_S:
            self._told = (progress.stage, time.monotonic())
            self.send(Message("progress", {name: _finite(value) for name, value in asdict(progress).items()}))

    def allow(self, seconds: float) -> None:
        self.send(Message("allow", {"seconds": seconds}))

    def thorough(self) -> None:
        self.send(Message("thorough"))


def _finite(value: object) -> object:
    """JSON has no infinity, which is what a plan costs before there is one."""
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _take_pipes() -> _Service:
    """Move them out of the way of libraries that print, and of programs that we start."""
    service = _Service(os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb"))
    with open(os.devnull, "r+b") as nothing:
        os.dup2(nothing.fileno(), 0)
        os.dup2(nothing.fileno(), 1)
    return service


def _give_way_to_the_service() -> None:
    """When memory runs out, Linux should kill a worker rather than the service."""
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("500")


def _answer(task: Message, callbacks: Callbacks) -> Message:
    try:
        return TASKS[task.kind](task, callbacks)
    except InputError as error:
        return Message("refused", bad_input(error).as_dict())
    except Failure as refusal:
        return Message("refused", refusal.as_dict())
    except MemoryError:
        return Message("out_of_memory")
    except Exception as error:
        # A failed start has seen nobody's data, so there the operator may have the message too.
        return Message("broke", describe(error) | ({"message": str(error)} if task.kind == "warm_up" else {}))


def main() -> None:
    service = _take_pipes()
    warnings.simplefilter("ignore")  # those of the readers quote cells
    for number in (signal.SIGINT, signal.SIGTERM):  # sent to all at a shutdown, which the service leads
        signal.signal(number, lambda *_: None)
    _give_way_to_the_service()
    watch_for_pauses()
    service.send(Message("hello", {"pid": os.getpid()}))
    threading.Thread(target=service.listen, daemon=True).start()
    while True:
        task, stop = service.tasks.get()
        with run_in(task.values.get(LANGUAGE)):
            service.send(_answer(task, Callbacks(service.progress, stop.is_set, service.allow, service.thorough)))
        task.contents.clear()


if __name__ == "__main__":
    main()
