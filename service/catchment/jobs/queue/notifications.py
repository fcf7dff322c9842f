"""Tells those who wait that a job was queued or has ended, so that nobody has to poll fast.

With PostgreSQL the other processes hear it too. A ring may be lost: whoever waits also looks for itself now and then.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import psycopg
import sqlalchemy as sa

from catchment.jobs.storage.database import Database, DatabaseTrouble

_CHANNEL = "catchment"
QUEUED = "queued"


class Bell:
    """A ring's subject is QUEUED, or the id of a job that has ended."""

    def __init__(self, database: Database, on_queued: Callable[[], None]) -> None:
        self._database = database
        self._on_queued = on_queued
        self._listeners: dict[threading.Event, str] = {}

    @contextmanager
    def listening(self, job_id: str) -> Iterator[threading.Event]:
        rung = threading.Event()
        self._listeners[rung] = job_id
        try:
            yield rung
        finally:
            del self._listeners[rung]

    def ring(self, subject: str) -> None:
        self._hear(subject)
        if self._database.file is None:
            with suppress(*DatabaseTrouble), self._database.writing() as connection:
                connection.execute(sa.select(sa.func.pg_notify(_CHANNEL, subject)))

    def relay(self, closing: threading.Event) -> None:
        """Pass on the rings of other processes until `closing` is set."""
        while self._database.file is None and not closing.is_set():
            with suppress(psycopg.Error, *DatabaseTrouble):
                self._relay_while_connected(closing)
            closing.wait(1)

    def _relay_while_connected(self, closing: threading.Event) -> None:
        pooled = self._database.engine.raw_connection()
        connection = pooled.driver_connection
        assert connection is not None
        pooled.detach()
        with connection:
            connection.autocommit = True
            connection.execute(f"LISTEN {_CHANNEL}")
            while not closing.is_set():
                for ring in connection.notifies(timeout=1):
                    self._hear(ring.payload)

    def _hear(self, subject: str) -> None:
        if subject == QUEUED:
            self._on_queued()
        for rung, job_id in self._listeners.copy().items():
            if job_id == subject:
                rung.set()
