"""Tells those who wait that a job was queued or has ended, so that nobody has to poll fast.

With PostgreSQL the other processes hear it too. A notification may be lost, so whoever waits also polls slowly.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import psycopg
import sqlalchemy as sa

from catchment.jobs.storage.database import Database, DatabaseTrouble

_CHANNEL = "catchment"
QUEUED = "queued"


class Notifications:
    """The subject of a notification is QUEUED, or the id of a job that has ended."""

    def __init__(self, database: Database, on_queued: Callable[[], None]) -> None:
        self._database = database
        self._on_queued = on_queued
        self._listeners: dict[threading.Event, str] = {}

    @contextmanager
    def listening(self, job_id: str) -> Iterator[threading.Event]:
        notified = threading.Event()
        self._listeners[notified] = job_id
        try:
            yield notified
        finally:
            del self._listeners[notified]

    def notify(self, subject: str) -> None:
        self._deliver(subject)
        if self._database.file is None:
            with suppress(*DatabaseTrouble), self._database.writing() as connection:
                connection.execute(sa.select(sa.func.pg_notify(_CHANNEL, subject)))

    def relay(self, closing: threading.Event) -> None:
        """Pass on the notifications of other processes until `closing` is set."""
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
                for received in connection.notifies(timeout=1):
                    self._deliver(received.payload)

    def _deliver(self, subject: str) -> None:
        if subject == QUEUED:
            self._on_queued()
        for notified, job_id in self._listeners.copy().items():
            if job_id == subject:
                notified.set()
