"""Which of the processes that share the database are alive.

Each counts its own heartbeats in a row. One whose count stands still while we watch is dead. No clocks are compared,
and time without the database does not count, so an outage does not make everybody declare everybody dead.
"""

import os
import secrets
import socket
import time

import psutil
import sqlalchemy as sa

from catchment.jobs.storage.database import Database, nodes

BEAT_S = 1.0
MISSED_BEATS = 10


class Heartbeat:
    def __init__(self, database: Database, *, keyed: bool = False) -> None:
        self._keyed = keyed
        self.keyed_nodes: dict[str, int] = {}
        """The count of each live service that has a key."""
        self.node_id = secrets.token_hex(16)
        self._database = database
        self._host = socket.gethostname()
        self._still: dict[tuple[str, int], int] = {}
        """How often we have seen each node at its present count."""
        self._beat_at = -float("inf")
        self.solvers_elsewhere: list[int] = []
        """For each other live node that solves, how many of its solving processes are up."""

    @property
    def is_recent(self) -> bool:
        """Whether the database took our last heartbeat, and that was not long ago."""
        return time.monotonic() - self._beat_at < MISSED_BEATS * BEAT_S

    def beat(self, solvers: int | None = None) -> None:
        """`solvers` is None for a node that leaves solving to others."""
        mine = nodes.update().where(nodes.c.id == self.node_id).values(beats=nodes.c.beats + 1, solvers=solvers)
        try:
            with self._database.writing() as connection:
                if not connection.execute(mine).rowcount:
                    connection.execute(
                        nodes.insert().values(
                            id=self.node_id,
                            beats=0,
                            host=self._host,
                            pid=os.getpid(),
                            keyed=self._keyed,
                            solvers=solvers,
                        )
                    )
        except sa.exc.SQLAlchemyError:
            self._beat_at, self._still = -float("inf"), {}
            raise
        self._beat_at = time.monotonic()

    def living(self) -> set[str]:
        """The ids of the live nodes. Call it once per heartbeat."""
        rows = self._database.rows(nodes.select())
        self._still = {(row.id, row.beats): self._still.get((row.id, row.beats), 0) + 1 for row in rows}
        dead = {row.id for row in rows if self._still[row.id, row.beats] > MISSED_BEATS or self._has_exited(row)}
        self.keyed_nodes = {row.id: row.beats for row in rows if row.keyed and row.id not in dead}
        others = (row for row in rows if row.id not in dead and row.id != self.node_id)
        self.solvers_elsewhere = [row.solvers for row in others if row.solvers is not None]
        if dead:
            self._remove(dead)
        return {row.id for row in rows} - dead | {self.node_id}

    def finds_keyed_service(self) -> bool:
        """Waits until one beats, or until all that were there have proved dead."""
        self.living()
        while before := self.keyed_nodes:
            time.sleep(BEAT_S)
            self.living()
            if self.keyed_nodes.items() - before.items():
                return True
        return False

    def leave(self) -> None:
        self._remove({self.node_id})

    def _has_exited(self, row: sa.Row) -> bool:
        """With SQLite the other process was on this machine, so a restart need not wait for missed heartbeats."""
        if self._database.file is None or row.host != self._host or row.id == self.node_id:
            return False
        return row.pid == os.getpid() or not psutil.pid_exists(row.pid)

    def _remove(self, ids: set[str]) -> None:
        with self._database.writing() as connection:
            connection.execute(nodes.delete().where(nodes.c.id.in_(ids)))
