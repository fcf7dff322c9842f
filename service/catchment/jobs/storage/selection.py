"""Which jobs a list shows."""

from dataclasses import dataclass

import sqlalchemy as sa

from catchment.jobs.storage.database import has_words, jobs


@dataclass(frozen=True)
class Selection:
    """`owners` has None for those without a personal key, and is empty for all. `without` names operations."""

    owners: tuple[str | None, ...] = ()
    words: str = ""
    without: tuple[str, ...] = ()

    @property
    def holds(self) -> sa.ColumnElement[bool]:
        owned = sa.or_(*(jobs.c.owner == owner for owner in self.owners)) if self.owners else sa.true()
        return owned & has_words(self.words, jobs.c.name, jobs.c.owner) & jobs.c.operation.not_in(self.without)
