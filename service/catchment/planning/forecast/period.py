"""Which weeks of the history can be learnt from, and which weeks are planned for."""

from dataclasses import dataclass

import numpy as np

from catchment.model.arrays import Bools, Floats, Ints
from catchment.model.history import SCANS, WEEKS, History
from catchment.model.notice import InputError, Notice, notice
from catchment.planning.forecast.hours import DAY, WEEK, Stays, day_of, week_of
from catchment.planning.forecast.shelves import LAGS, SPAN, Past

_THIN = 0.5
"""A week with less than this part of the usual share of the national total has scans missing."""
_BEYOND_CHANCE = 4.0
"""Standard deviations."""


@dataclass(frozen=True, eq=False)
class Period:
    """`used` marks the scans that arrived in the weeks of `past`."""

    past: Past
    used: Bools
    horizon: Ints
    notices: tuple[Notice, ...]


def _thin(counts: Ints, national: Floats) -> Bools:
    """Weeks with far too few scans: a gap in the export, or a mistyped date. The usual share is the median scan's."""
    share = counts / national
    expected = national * np.quantile(share, 0.5, weights=counts, method="inverted_cdf")
    return (counts < _THIN * expected) & (expected - counts > _BEYOND_CHANCE * np.sqrt(expected))


def _left_out(key: str, history: History, stays: Stays, weeks: Ints) -> Notice:
    rows = np.flatnonzero(np.isin(stays.week, weeks))
    location = history.locate(SCANS, int(rows[0]), "arrival")
    return notice(key, location=location, count=len(rows), monday=day_of(stays.week[rows[0]] * WEEK))


def _usable_weeks(history: History, stays: Stays) -> tuple[Ints, list[Notice]]:
    """The weeks with a national total and a full set of scans. The last may be unfinished; the first may not."""
    weeks, counts = np.unique(stays.week, return_counts=True)
    totals = dict(zip(week_of(history.weeks.monday).tolist(), history.weeks.parcels.sum(axis=1), strict=True))
    national = np.array([totals.get(week, 0.0) for week in weeks.tolist()])
    known = national > 0
    if not known.any():
        raise InputError([_left_out("no_past_totals", history, stays, weeks)])
    notices = [] if known.all() else [_left_out("scans_left_out.no_total", history, stays, weeks[~known])]
    weeks, counts, national = weeks[known], counts[known], national[known]
    thin = _thin(counts, national)
    started_late = stays.first[stays.week == weeks[~thin][0]].min() % WEEK >= DAY
    if started_late and np.count_nonzero(~thin) > LAGS:
        thin[np.argmin(thin)] = True
    if thin.any():
        notices.append(_left_out("scans_left_out.part_week", history, stays, weeks[thin]))
    return weeks[~thin], notices


def _horizon(history: History, stays: Stays, last_week: int) -> Ints:
    """The marked weeks, or else those after the scans. A week in which the scans end counts as past."""
    weeks = week_of(history.weeks.monday)
    if history.weeks.horizon.any():
        return weeks[history.weeks.horizon]
    horizon = weeks[weeks > last_week]
    if not len(horizon):
        location = history.locate(WEEKS, column="week")
        raise InputError([notice("no_horizon", location=location, day=day_of(stays.last_hour))])
    return horizon


def national_totals(history: History, weeks: Ints) -> Floats:
    """The totals per flow of these weeks. A week that the table lacks lies on the line between its neighbours."""
    known = week_of(history.weeks.monday)
    return np.column_stack([np.interp(weeks, known, totals) for totals in history.weeks.parcels.T])


def choose_period(history: History, stays: Stays) -> Period:
    weeks, notices = _usable_weeks(history, stays)
    used = np.isin(stays.week, weeks)
    past = Past(weeks, national_totals(history, weeks), stays[used].last_hour)
    if past.last_hour - weeks[0] * WEEK < SPAN - 2 * DAY:
        notices.append(notice("short_history", location=history.locate(SCANS, column="arrival")))
    return Period(past, used, _horizon(history, stays[used], int(weeks[-1])), tuple(notices))
