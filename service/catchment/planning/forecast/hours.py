"""Time as whole hours since a Monday at midnight, so that the week and the hour of the week are one division away."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from catchment.model.arrays import Bools, Ints
from catchment.model.history import LONGEST_STAY_DAYS, Moments, Scans

DAY = 24
WEEK = 7 * DAY
LONGEST_STAY = LONGEST_STAY_DAYS * DAY
_EPOCH = date(1970, 1, 5)
SECONDS = 3600


def seconds_of(moments: Moments) -> Ints:
    return (moments - np.datetime64(_EPOCH, "s")).astype("timedelta64[s]").astype(np.int64)


def week_of(moments: Moments) -> Ints:
    return seconds_of(moments) // (SECONDS * WEEK)


def day_of(hour: int) -> date:
    return _EPOCH + timedelta(days=int(hour) // DAY)


@dataclass(frozen=True, eq=False)
class Stays:
    """Each parcel lies on the shelf in `hours` clock hours, starting with `first`: at least one, at most 14 days.

    A parcel that is `waiting` has not been collected, and has the longest stay until more is known.
    """

    first: Ints
    hours: Ints
    waiting: Bools

    @classmethod
    def of(cls, scans: Scans) -> "Stays":
        first = seconds_of(scans.arrival) // SECONDS
        waiting = np.isnat(scans.departure)
        end = -(-seconds_of(np.where(waiting, scans.arrival, scans.departure)) // SECONDS)
        return cls(first, np.where(waiting, LONGEST_STAY, np.clip(end - first, 1, LONGEST_STAY)), waiting)

    def __getitem__(self, rows: Bools) -> "Stays":
        return Stays(self.first[rows], self.hours[rows], self.waiting[rows])

    @property
    def week(self) -> Ints:
        return self.first // WEEK

    @property
    def dates_only(self) -> bool:
        return not (self.first % DAY).any()

    @property
    def last_hour(self) -> int:
        """The last hour for which every arrival and departure is known."""
        return int(self.first.max()) + (DAY - 1 if self.dates_only else 0)
