"""The scans, with all that is known about each."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from catchment.model.arrays import Bools, Floats
from catchment.model.history import History
from catchment.planning.forecast.hours import Stays
from catchment.planning.forecast.period import Period
from catchment.planning.forecast.places import Places
from catchment.planning.forecast.shelves import expected_hours, footprint


@dataclass(frozen=True, eq=False)
class Evidence:
    """`flows` marks, per flow, the scans that lie in the region and in the period."""

    history: History
    stays: Stays
    period: Period
    places: Places
    flows: tuple[Bools, ...]

    def footprints(self, amounts: Floats) -> Floats:
        past = self.period.past
        return np.array([footprint(self.stays[rows], amounts[rows], past, f) for f, rows in enumerate(self.flows)])

    @cached_property
    def volume_footprints(self) -> Floats:
        return self.footprints(self.history.scans.volume_m3)

    @cached_property
    def hours(self) -> Floats:
        """Per scan, the time on the shelf; zero if it is not used."""
        hours = np.zeros(len(self.history.scans))
        for rows in self.flows:
            hours[rows] = expected_hours(self.stays[rows], self.period.past.last_hour)
        return hours

    @cached_property
    def space(self) -> Floats:
        """Per scan, the m³-hours that it took."""
        return self.hours * self.history.scans.volume_m3
