"""The weekly national totals: a column for each flow, or a row for each week and flow."""

import re
from datetime import date

import numpy as np

from catchment.inputs.cells import parse_column
from catchment.inputs.error_collector import ErrorCollector, shown
from catchment.inputs.tables.rows import Rows
from catchment.model.arrays import Bools, Floats
from catchment.model.history import SCAN_FLOWS, SCANS, Moments, Weeks

_YEAR, _WEEK = r"(?P<year>20\d\d)", r"(?:w|wk|week)?\s*(?P<week>\d\d?)"
_NUMBERED = (re.compile(rf"{_YEAR}[-/ ]?{_WEEK}(?:\.0)?"), re.compile(rf"{_WEEK}[-/ ]{_YEAR}"))


def _as_day(cell: object) -> object:
    """The Monday of an ISO week such as 2026-W48, 202648 or week 48 2026. Any other cell stays as it is."""
    for pattern in _NUMBERED:
        if found := pattern.fullmatch(str(cell).lower()):
            try:
                return date.fromisocalendar(int(found["year"]), int(found["week"]), 1)
            except ValueError:
                return ""
    return cell


def _mondays(rows: Rows, problems: ErrorCollector) -> Moments:
    cells = rows["week"].tolist()
    days = parse_column([_as_day(cell) for cell in cells], SCANS["arrival"]).values.astype("datetime64[D]")
    unread = np.isnat(days) & rows.given("week")
    problems.errors_at(rows, unread, "week", "invalid_week", lambda row: {"value": shown(cells[row])})
    return np.busday_offset(days, 0, roll="backward", weekmask="Mon")


def _totals(rows: Rows, problems: ErrorCollector) -> tuple[Floats, Bools]:
    """Per row and flow: the total, and whether one was typed."""
    names = [f"parcels_{flow}" for flow in SCAN_FLOWS]
    listed = (rows["flow"][:, None] == np.array(SCAN_FLOWS, object)) & rows.given("parcels")[:, None]
    wide = np.column_stack([rows.given(name) for name in names])
    empty = ~wide.any(axis=1) & ~(rows.given("flow") & rows.given("parcels"))
    problems.errors_at(rows, empty, None, "missing_total.row")
    return np.where(listed, rows["parcels"][:, None], np.column_stack([rows[name] for name in names])), listed | wide


def read_weeks(rows: Rows, needed: Bools, problems: ErrorCollector) -> Weeks:
    """Every week must have one total for each flow that is `needed`."""
    monday = _mondays(rows, problems)
    totals, typed = _totals(rows, problems)
    usable = ~np.isnat(monday) & typed.any(axis=1)
    rows, totals, typed = rows.take(usable), totals[usable], typed[usable]
    mondays, first, week = np.unique(monday[usable], return_index=True, return_inverse=True)
    parcels = np.zeros((len(mondays), len(SCAN_FLOWS)))
    for flow, name in enumerate(SCAN_FLOWS):

        def values(row: int, name: str = name) -> dict[str, object]:
            return {"monday": mondays[week[row]], "flow": name.upper()}

        given = np.flatnonzero(typed[:, flow])
        parcels[week[given], flow] = totals[given, flow]
        again, lacking = typed[:, flow].copy(), np.zeros(len(rows), bool)
        again[given[np.unique(week[given], return_index=True)[1]]] = False
        lacking[np.delete(first, week[given])] = needed[flow]
        problems.errors_at(rows, again, "week", "duplicate_week", values)
        problems.errors_at(rows, lacking, f"parcels_{name}", "missing_total.flow", values)
    return Weeks(mondays.astype("datetime64[s]"), parcels, np.bincount(week, rows["horizon"] == 1, len(mondays)) > 0)
