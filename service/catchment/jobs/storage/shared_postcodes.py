"""The postcode list, passed between machines through the database. Workers and commands read the local file."""

import io
import logging
import threading

import sqlalchemy as sa

from catchment.jobs.storage.database import Database, postcode_list
from catchment.model.atomic_file import atomic_file
from catchment.model.folders import postcode_list_path
from catchment.model.postcode_list import revision_of, stored_revision

log = logging.getLogger(__name__)


class SharedPostcodes:
    def __init__(self, database: Database) -> None:
        self._database, self._path = database, postcode_list_path()
        self._turn = threading.Lock()
        self._failing = False

    def sync(self) -> None:
        """The later of the two lists replaces the other. With SQLite all share one folder, and so one file."""
        if self._database.file:
            return
        with self._turn:
            try:
                self._exchange()
                self._failing = False
            except OSError:  # Regions that have coordinates can still be solved.
                if not self._failing:
                    log.exception("postcode_list_not_shared")
                self._failing = True

    def _exchange(self) -> None:
        shared = self._database.rows(sa.select(sa.func.max(postcode_list.c.revision)))[0][0]
        own = stored_revision(self._path)
        if shared is not None and (own is None or own < shared):
            self._take(own)
        elif own is not None and own != shared:
            self._give()

    def _take(self, own: int | None) -> None:
        (row,) = self._database.rows(postcode_list.select().order_by(postcode_list.c.revision.desc()).limit(1))
        if stored_revision(self._path) == own:  # or else an import came in between
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with atomic_file(self._path) as file:
                file.write(row.content)

    def _give(self) -> None:
        content = self._path.read_bytes()
        revision = revision_of(io.BytesIO(content))
        if revision is None:
            return
        try:
            with self._database.writing() as connection:
                connection.execute(postcode_list.insert(), {"revision": revision, "content": content})
                connection.execute(postcode_list.delete().where(postcode_list.c.revision < revision))
        except sa.exc.IntegrityError:  # another process on this folder was first
            return
