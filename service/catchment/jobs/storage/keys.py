"""Personal keys. Only a digest of each is stored: a key is 256 random bits, so that needs no slow hash."""

import hashlib
import secrets
import time
from dataclasses import dataclass

import sqlalchemy as sa

from catchment.jobs.job import failure
from catchment.jobs.storage.database import Database, keys

PREFIX = "catchment_"
LONGEST_NAME = 80
REFRESH_S = 0.5


@dataclass(frozen=True)
class Person:
    """`changed_at` is when the key was added, or withdrawn."""

    name: str
    has_key: bool
    changed_at: float


def _digest(key: str) -> str:
    return hashlib.sha256(key.encode()).hexdigest()


def _named(name: str) -> sa.ColumnElement[bool]:
    return keys.c.folded_name == " ".join(name.split()).casefold()


class PersonalKeys:
    """A person has one key at a time. A new key under the same name owns all that the earlier one did."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._digests: frozenset[str] = frozenset()

    def add(self, name: str) -> str:
        """The key, which cannot be shown again."""
        name, key = " ".join(name.split()), PREFIX + secrets.token_urlsafe(32)
        if not (0 < len(name) <= LONGEST_NAME and name.isprintable()):
            raise failure("invalid_input.person", most=LONGEST_NAME)
        values = {"digest": _digest(key), "changed_at": time.time()}
        renew = keys.update().where(_named(name), keys.c.digest.is_(None)).values(values)
        try:
            with self._database.writing() as connection:
                if not connection.execute(renew).rowcount:
                    connection.execute(keys.insert().values(folded_name=name.casefold(), name=name, **values))
        except sa.exc.IntegrityError:
            raise failure("invalid_input.has_key", name=name) from None
        return key

    def withdraw(self, name: str) -> None:
        withdraw = keys.update().where(_named(name), keys.c.digest.is_not(None))
        with self._database.writing() as connection:
            if not connection.execute(withdraw.values(digest=None, changed_at=time.time())).rowcount:
                raise failure("not_found.person", name=name)

    def people(self) -> list[Person]:
        rows = self._database.rows(keys.select().order_by(keys.c.folded_name))
        return [Person(row.name, row.digest is not None, row.changed_at) for row in rows]

    def holder(self, key: str) -> str | None:
        """Whose key this is at this moment."""
        if not key.startswith(PREFIX):
            return None
        rows = self._database.rows(sa.select(keys.c.name).where(keys.c.digest == _digest(key)))
        if rows:
            self._digests |= {_digest(key)}
        return rows[0].name if rows else None

    def was_valid(self, key: str) -> bool:
        """As of the last `refresh`, for a thread that may not wait for the database."""
        return _digest(key) in self._digests

    def refresh(self) -> None:
        self._digests = frozenset(row.digest for row in self._database.rows(keys.select()) if row.digest)
