"""Ids and postcodes that must be unique, and references from one table to another."""

from collections.abc import Sequence
from difflib import get_close_matches
from itertools import repeat

import numpy as np

from catchment.inputs.error_collector import ErrorCollector, shown
from catchment.inputs.names import fold, hint
from catchment.inputs.tables.rows import Rows
from catchment.model.arrays import NONE, Bools, Ints
from catchment.model.postcode_ranges import is_range, span

_HINTS = 10
"""Unknown ids in one column that get a "did you mean", which takes a pass over all shops."""


def positions(given: Sequence[str], known: Sequence[str]) -> Ints:
    """The first row in `known` with exactly this text, or NONE."""
    rows = dict(zip(reversed(known), range(len(known) - 1, -1, -1), strict=True))
    rows.pop("", None)
    return np.fromiter(map(rows.get, given, repeat(NONE)), np.int64, len(given))


def _loose(retailer_id: str) -> str:
    return (retailer_id.lstrip("0") or "0") if retailer_id.isdigit() else retailer_id.casefold()


def match_ids(given: Sequence[str], known: Sequence[str]) -> Ints:
    """The row in `known` of each id, or NONE. Failing an exact match, 7 finds 007 and r1 finds R1, if only one fits."""
    rows = positions(given, known)
    fitting: dict[str, int] = {}
    for row, retailer_id in enumerate(known):
        fitting[_loose(retailer_id)] = NONE if _loose(retailer_id) in fitting else row
    for place in np.flatnonzero(rows == NONE).tolist():
        if given[place]:
            rows[place] = fitting.get(_loose(given[place]), NONE)
    return rows


def match_retailers(rows: Rows, column: str, ids: Sequence[str], problems: ErrorCollector) -> Ints:
    """Like `match_ids`, with a warning where the spelling differs."""
    given = rows[column]
    found = match_ids(given.tolist(), ids)
    respelt = np.flatnonzero((found != NONE) & (np.array([*ids, ""], object)[found] != given))
    if len(respelt):
        row = int(respelt[0])
        values = {"value": shown(given[row]), "retailer_id": ids[found[row]], "count": len(respelt)}
        problems.warn("id_respelt", rows.locate(row, column), **values)
    return found


def require_retailers(
    rows: Rows, column: str, ids: Sequence[str], problems: ErrorCollector, names: Sequence[str] = ()
) -> Ints:
    """The retailer row that each cell refers to. Without any retailers, their absence is the only problem.

    A cell that holds one of the shops' `names` is told that shop's id.
    """
    found, given = match_retailers(rows, column, ids, problems), rows[column]
    unknown = (found == NONE) & (given != "") & any(ids)
    near = {name: get_close_matches(name, ids, 1, 0.8) for name in set(given[unknown][:_HINTS])}
    named: dict[str, list[str]] = {}
    for name, retailer_id in zip(names if unknown.any() else (), ids, strict=False):
        if fold(name):
            named.setdefault(fold(name), []).append(retailer_id)

    def values(row: int) -> dict[str, str]:
        meant = named.get(fold(given[row])) or near.get(given[row], [])
        return {"retailer_id": given[row], "hint": hint(meant[0] if len(meant) == 1 else None)}

    problems.errors_at(rows, unknown, column, "unknown_retailer", values)
    return found


def repeats(names: Sequence[str]) -> tuple[Bools, Ints]:
    """Which rows repeat an earlier name, and the row where each name first stood."""
    if len(set(names)) == len(names):
        return np.zeros(len(names), bool), np.arange(len(names))
    first = positions(names, names)
    return (first != NONE) & (first != np.arange(len(names))), first


def report_copies(rows: Rows, again: Bools, first: Ints, column: str, key: str, problems: ErrorCollector) -> Bools:
    """Of the rows that repeat a name, those that equal its first row in every cell."""
    copies = again.copy()
    if again.any():
        for cells in (*rows.values.values(), *(np.array(own, object) for own in rows.extra.values())):
            copies &= (cells == cells[first]) | ((cells != cells) & (cells[first] != cells[first]))
        problems.errors_at(rows, copies, column, key, lambda row: {"other": rows.locate(first[row], column)})
    return copies


def check_unique_ids(rows: Rows, problems: ErrorCollector) -> None:
    ids = rows["retailer_id"].tolist()
    again, first = repeats(ids)
    again &= ~report_copies(rows, again, first, "retailer_id", "duplicate_id.copy", problems)
    problems.errors_at(
        rows,
        again,
        "retailer_id",
        "duplicate_id",
        lambda row: {"retailer_id": ids[row], "other": rows.locate(first[row], "retailer_id")},
    )


def check_distinct_postcodes(rows: Rows, problems: ErrorCollector) -> None:
    """No postcode twice, and none inside another, as 4811AB is inside 4811: its parcels would count twice."""
    codes = rows["postcode"].tolist()

    def report(mask: Bools, others: Ints, key: str) -> None:
        def values(row: int) -> dict[str, object]:
            return {"postcode": codes[row], "inner": codes[others[row]], "other": rows.locate(others[row], "postcode")}

        problems.errors_at(rows, mask, "postcode", key, values)

    again, first = repeats(codes)
    copies = report_copies(rows, again, first, "postcode", "duplicate_postcode.copy", problems)
    report(again & ~copies, first, "duplicate_postcode")
    if is_range("".join(codes)):
        inner = _overlaps(codes)
        report(inner != NONE, inner, "overlapping_postcodes")
        return
    lengths = set(map(len, codes)) - {0}
    for length in sorted(lengths)[:-1]:
        inner = positions(codes, [code[:length] if len(code) > length else "" for code in codes])
        report(inner != NONE, inner, "overlapping_postcodes")


def _overlaps(codes: Sequence[str]) -> Ints:
    """For each postcode or range, a row with another that starts within it, or NONE."""
    inner, reach, widest = np.full(len(codes), NONE), "", NONE
    spans = {row: span(code) for row, code in enumerate(codes) if code}
    for row in sorted(spans, key=spans.__getitem__):
        if spans[row][0] <= reach and codes[row] != codes[widest]:
            inner[widest] = row
        if spans[row][1] > reach:
            reach, widest = spans[row][1], row
    return inner
