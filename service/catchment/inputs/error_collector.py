"""Collects everything that is wrong with an input, so that the user hears it all at once."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Protocol

import numpy as np

from catchment.inputs.error_runs import folded
from catchment.model import limits
from catchment.model.arrays import Bools
from catchment.model.catalogue import format_date, format_number
from catchment.model.notice import InputError, Notice, notice, text

ROW_WARNINGS = 25
"""Rows named for one kind of warning in one column; the rest are counted."""

_ROW_IN_PLACE = re.compile(r"(.+)(?:![A-Z]+|:|\[)([0-9]{1,9})(?:\].*)?")
_END_OF_RANGE = re.compile(r":[A-Z]+[0-9]+$")

Values = Callable[[int], Mapping[str, Any]] | Mapping[str, Any] | None
"""What a message needs, for each row or for all alike."""


class Located(Protocol):
    def locate(self, row: int | None = None, column: str | None = None) -> str | None: ...


def refusal(key: str, location: str | None = None, /, **values: Any) -> InputError:
    """The error for a fault that makes further reading pointless."""
    return InputError([notice(key, location=location or None, **values)])


def shown(value: object) -> str:
    """A user's value as a message quotes it: short, on one line, and valid Unicode."""
    if isinstance(value, float):
        return format_number(value, ".15g")
    written = format_date(value) if isinstance(value, date) else str(value)
    clipped = written if len(written) <= 60 else written[:57] + "..."
    return "".join(c if c.isprintable() else " " for c in clipped)


def listed(names: list[str], most: int = 8) -> str:
    """The first few names, and how many follow."""
    first = ", ".join(map(shown, names[:most]))
    return first if len(names) <= most else text("input.and_more", first=first, count=len(names) - most)


@dataclass
class _Pile:
    """Notices with their turn within their own kind, so that one bad column cannot crowd out the other problems."""

    entries: list[tuple[int, Notice]] = field(default_factory=list)
    counts: dict[object, int] = field(default_factory=dict)

    def add(self, key: str, location: str | None, values: Mapping[str, Any]) -> None:
        turn = self.counts.get(key, 0)
        self.counts[key] = turn + 1
        if turn < limits.MAX_ERRORS:
            self.entries.append((turn, notice(key, location=location or None, **values)))

    def add_rows(self, table: Located, mask: Bools, column: str | None, key: str, values: Values, most: int) -> None:
        rows = np.flatnonzero(mask)
        self.counts[None] = self.counts.get(None, 0) + len(rows)
        for turn, row in enumerate(rows[:most].tolist()):
            details = values(row) if callable(values) else values or {}
            self.entries.append((turn, notice(key, location=table.locate(row, column), **details)))

    def add_folded(self, table: Located, mask: Bools, column: str | None, key: str, values: Values) -> None:
        def word(row: int) -> Notice:
            details = values(row) if callable(values) else values or {}
            return notice(key, location=table.locate(row, column), **details)

        lines = folded(np.flatnonzero(mask), word, lambda row: table.locate(row, column))
        self.counts[None] = self.counts.get(None, 0) + len(lines)
        self.entries += enumerate(lines)

    def capped(self, rest_key: str) -> tuple[Notice, ...]:
        total = sum(self.counts.values())
        if len(self.entries) == total <= limits.MAX_ERRORS:
            return tuple(found for _, found in self.entries)
        by_turn = sorted(range(len(self.entries)), key=lambda entry: self.entries[entry][0])
        kept = [self.entries[entry][1] for entry in sorted(by_turn[: limits.MAX_ERRORS - 1])]
        return (*kept, notice(rest_key, count=total - len(kept)))


def _in_reading_order(notices: tuple[Notice, ...]) -> tuple[Notice, ...]:
    """Table by table and from the top, so that one can work down the list. Those without a place come last."""
    tables: dict[str, int] = {}

    def order(found: Notice) -> tuple[bool, int, int]:
        place = _ROW_IN_PLACE.fullmatch(_END_OF_RANGE.sub("", found.location or ""))
        table, row = (place[1], int(place[2])) if place else (found.location or "", 0)
        return found.location is None, tables.setdefault(table, len(tables)), row

    return tuple(sorted(notices, key=order))


class ErrorCollector:
    """The errors and warnings of one input, by catalogue key."""

    def __init__(self) -> None:
        self._errors = _Pile()
        self._warnings = _Pile()

    def error(self, key: str, location: str | None = None, /, **values: Any) -> None:
        self._errors.add(key, location, values)

    def warn(self, key: str, location: str | None = None, /, **values: Any) -> None:
        self._warnings.add(key, location, values)

    def errors_at(self, table: Located, mask: Bools, column: str | None, key: str, values: Values = None) -> None:
        """An error for each row in `mask`, or one for many that are alike."""
        self._errors.add_folded(table, mask, column, key, values)

    def warnings_at(self, table: Located, mask: Bools, column: str | None, key: str, values: Values = None) -> None:
        """A warning for each row in `mask`."""
        self._warnings.add_rows(table, mask, column, key, values, ROW_WARNINGS)

    def withdraw_unused(self, location: str, title: object) -> None:
        """Take back the warning that a column is not used. In JSON all columns have one place."""
        pile, start = self._warnings, text("ignored_column", column=shown(title), hint="") if title != "" else ""
        for entry in pile.entries:
            found = entry[1]
            if (found.code, found.location) == ("ignored_column", location) and found.message.startswith(start):
                pile.entries.remove(entry)
                pile.counts["ignored_column" if start else "ignored_column.untitled"] -= 1
                return

    def include(self, error: InputError) -> None:
        """Take over the errors of a part that could not be read, to go on with the other parts."""
        new = [(0, found) for found in error.errors if (0, found) not in self._errors.entries]
        self._errors.entries += new
        self._errors.counts[None] = self._errors.counts.get(None, 0) + len(new)

    @property
    def has_room(self) -> bool:
        """Whether another error is likely to be listed, and so worth a search for a good hint."""
        return sum(self._errors.counts.values()) < 2 * limits.MAX_ERRORS

    @property
    def has_errors(self) -> bool:
        return bool(self._errors.entries)

    @property
    def errors(self) -> tuple[Notice, ...]:
        return _in_reading_order(self._errors.capped("more_problems"))

    @property
    def notices(self) -> tuple[Notice, ...]:
        """The warnings."""
        return self._warnings.capped("more_warnings")

    def raise_errors(self) -> None:
        if errors := self.errors:
            raise InputError(errors)
