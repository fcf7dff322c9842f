"""How full the region's shelves are through a week, for given national totals.

Parcels are followed from the week in which they arrive. The load in any hour is then a sum over this week's arrivals
and those of the two before. Shelves that look empty at the start of the history therefore do no harm.
"""

from dataclasses import dataclass

import numpy as np

from catchment.model.arrays import Floats, Ints
from catchment.planning.forecast.hours import LONGEST_STAY, WEEK, Stays

SPAN = WEEK + LONGEST_STAY
"""Hours from a Monday until the last parcel of that week has gone."""
LAGS = SPAN // WEEK


@dataclass(frozen=True, eq=False)
class Past:
    """The weeks to learn from, in order, with their national totals per flow, and the last hour that was seen."""

    weeks: Ints
    national: Floats
    last_hour: int


def _on_shelf(stays: Stays, amounts: Floats, weeks: Ints) -> Floats:
    """Per week of arrival and hour since its Monday: the amount on the shelves."""
    start = np.searchsorted(weeks, stays.week) * SPAN + stays.first % WEEK
    size = len(weeks) * SPAN
    change = np.bincount(start, amounts, size) - np.bincount(start + stays.hours, amounts, size)
    return np.maximum(change.reshape(-1, SPAN).cumsum(axis=1), 0.0)


def footprint(stays: Stays, amounts: Floats, past: Past, flow: int) -> Floats:
    """The amount on the shelves per national parcel of a week, for each hour since that week's Monday.

    An hour counts only the weeks for which it lies inside the history, so a parcel that is still waiting counts for
    as long as it was seen. For an hour that no week reached, waiting parcels are taken to stay the full 14 days.
    """
    national = past.national[:, flow]
    seen = (past.weeks[:, None] * WEEK + np.arange(SPAN) <= past.last_hour) & (national[:, None] > 0)
    seen[:, ~seen.any(axis=0)] = True
    exposure = national @ seen
    amount = (_on_shelf(stays, amounts, past.weeks) * seen).sum(axis=0)
    return np.divide(amount, exposure, out=np.zeros(SPAN), where=exposure > 0)


def through_the_week(footprints: Floats, national: Floats) -> Floats:
    """The amount per flow and hour of a week. `national` has a row for that week, the one before, and so on."""
    return np.einsum("lf,flh->fh", national, footprints.reshape(-1, LAGS, WEEK))


def expected_hours(stays: Stays, last_hour: int) -> Floats:
    """Each parcel's stay. One that is still waiting gets the mean of the finished stays that lasted as long."""
    elapsed = last_hour + 1 - stays.first
    finished = np.sort(stays.hours[elapsed >= LONGEST_STAY])
    shorter = np.searchsorted(finished, elapsed)
    longer_total = np.append(finished[::-1].cumsum()[::-1], 0)[shorter]
    longer = len(finished) - shorter
    return np.where(stays.waiting & (longer > 0), longer_total / np.maximum(longer, 1), stays.hours)
