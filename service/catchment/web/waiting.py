"""The requests that wait for a worker. Each holds a thread, so their number is limited."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from flask import request

MAX_WAITING = 128
"""For solves, and as many again for the rest. The server has more threads, so /health always finds one."""

Gone = Callable[[], bool]


def client_gone() -> Gone:
    """Tells, in any thread, whether the client of this request has closed its connection."""
    return request.environ.get("waitress.client_disconnected", lambda: False)


class WaitingRequests:
    """A client that has left counts no longer, even before its thread has noticed."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._clients: dict[object, Gone] = {}

    @contextmanager
    def place(self) -> Iterator[bool]:
        """Whether this request has one."""
        this = object()
        with self._lock:
            if has_place := sum(not gone() for gone in self._clients.values()) < MAX_WAITING:
                self._clients[this] = client_gone()
        try:
            yield has_place
        finally:
            with self._lock:
                self._clients.pop(this, None)
