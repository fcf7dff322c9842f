"""Like errors in one column as one line, which says how far they reach."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from catchment.model.arrays import Ints
from catchment.model.notice import Notice, text

SHORTEST_RUN = 5
_MOST_LINES = 25
"""For one kind of error in one column. The last of them stands for all the rest."""
_MOST_COMPARED = 500
_MOST_RANGES = 8
_PLACE = re.compile(r"(.*!)([A-Z]+[0-9]+)|(.*:)([0-9]+)|(.*\[)([0-9]+)\].*")


def folded(rows: Ints, word: Callable[[int], Notice], locate: Callable[[int], str | None]) -> list[Notice]:
    """The errors of these rows. Those with the same wording go together, and else those that follow each other."""
    if len(rows) < SHORTEST_RUN:
        return [word(row) for row in rows.tolist()]
    alike = defaultdict(list)
    for row in rows[:_MOST_COMPARED].tolist():
        alike[word(row).message].append(row)
    if len(rows) > _MOST_COMPARED:
        groups = [rows] if len(alike) == 1 else []
    else:
        groups = [np.array(group) for group in alike.values() if len(group) >= SHORTEST_RUN]
    rest = np.setdiff1d(rows, np.concatenate([rows[:0], *groups]))
    for run in _runs(rest):
        groups += [run] if len(run) >= SHORTEST_RUN else np.split(run, len(run))
    groups.sort(key=lambda group: group[0])
    if len(groups) > _MOST_LINES:
        groups[_MOST_LINES - 1 :] = [np.sort(np.concatenate(groups[_MOST_LINES - 1 :]))]
    return [_as_one(group, word(int(group[0])), locate) for group in groups]


def _runs(rows: Ints) -> list[Ints]:
    return np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1) if len(rows) else []


def _as_one(rows: Ints, first: Notice, locate: Callable[[int], str | None]) -> Notice:
    """On a sheet its place is the first range. Elsewhere it stays one line or value, which programs can look up."""
    if len(rows) == 1:
        return first

    def short(row: int) -> str:
        found = _PLACE.fullmatch(locate(int(row)) or "")
        return found[2] or found[4] or found[6] if found else ""

    place, runs = _PLACE.fullmatch(first.location or ""), _runs(rows)
    sheet = place[1] if place else None
    ends = [dict.fromkeys((short(run[0]), short(run[-1]))) for run in runs[:_MOST_RANGES]]
    ranges = [(":" if sheet else "-").join(pair) for pair in ends]
    where = ", ".join(ranges)
    if unlisted := sum(map(len, runs[_MOST_RANGES:])):
        where = text("input.and_more", first=where, count=unlisted)
    message = text("errors.cells" if sheet else "errors.rows", message=first.message, count=len(rows), where=where)
    return replace(first, message=message, location=sheet + ranges[0] if sheet else first.location)
