"""Simulated scans, for the example file and the back-test. Every pattern here is invented."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from catchment.model.arrays import NONE, Floats, Ints
from catchment.model.history import CR, Moments, Scans, Weeks
from catchment.model.region import Region

_NATIONAL = np.array([400_000.0, 300_000.0, 250_000.0])
"""Parcels per flow in an ordinary week."""
_WEEKDAYS = np.array([0.10, 0.22, 0.21, 0.19, 0.16, 0.12, 0.0])
_WEEKLY_PER_PEAK = 1.2
"""About how many parcels arrive in an ordinary week, for each that lies on a shelf on the busiest day."""
_CR_PARCEL_M3 = 0.015
_NEVER_COLLECTED = 0.04
_MINUTES_PER_DAY = 1440


def national_weeks(first_monday: str, count: int) -> Weeks:
    """Slow growth, and a peak in the third week from the end that is highest for 2TNA."""
    week = np.arange(count)[:, None]
    season = 1 + 0.005 * week + np.array([0.45, 0.25, 0.35]) * np.exp(-((week - (count - 3)) ** 2) / 3)
    mondays = np.datetime64(first_monday, "s") + np.arange(count) * np.timedelta64(7, "D")
    return Weeks(mondays, (_NATIONAL * season).round(-3), np.zeros(count, bool))


def _moments(monday: Moments, day: Ints, from_hour: int, to_hour: int, rng: np.random.Generator) -> Moments:
    minutes = day * _MINUTES_PER_DAY + rng.integers(from_hour * 60, to_hour * 60, len(day))
    return monday + minutes.astype("timedelta64[m]")


def _times(monday: Moments, patience: Floats, rng: np.random.Generator) -> tuple[Moments, Moments]:
    """Vans come in the morning, customers in the afternoon, and nobody on Sunday."""
    arrived = rng.choice(7, len(monday), p=_WEEKDAYS)
    collected = arrived + rng.gamma(1.3, 1.8 * patience).astype(int)
    collected += collected % 7 == 6
    departure = _moments(monday, collected, 13, 20, rng)
    departure[rng.random(len(monday)) < _NEVER_COLLECTED] = np.datetime64("NaT")
    return _moments(monday, arrived, 9, 13, rng), departure


def simulate(region: Region, weeks: Weeks, seed: int = 0, draw: int = 0) -> Scans:
    """Poisson arrivals in proportion to the region's demand and reserved space, whose share wavers by 3% a week.

    `seed` fixes how soon each postcode collects its parcels. Another `draw` is another run of that same town.
    """
    rng = np.random.default_rng([seed, draw + 1])
    homes, shops = region.postcodes, region.retailers
    nearest = KDTree(np.column_stack([shops.x, shops.y])).query(np.column_stack([homes.x, homes.y]))[1]
    flow = np.repeat([0, 1, CR], [len(homes), len(homes), len(shops)])
    postcode = np.concatenate([np.arange(len(homes)), np.arange(len(homes)), np.full(len(shops), NONE)])
    retailer = np.concatenate([nearest, nearest, np.arange(len(shops))])
    peak = np.append(homes.parcels.T, shops.reserved_m3 / _CR_PARCEL_M3)
    size_m3 = np.append(homes.volume_m3.T, shops.reserved_m3) / np.maximum(peak, 1e-9)
    patience = np.random.default_rng(seed).lognormal(0, 0.15, len(flow))

    level = weeks.parcels / _NATIONAL * rng.lognormal(0, 0.03, weeks.parcels.shape)
    counts = rng.poisson(level[:, flow] * peak * _WEEKLY_PER_PEAK)
    week, source = np.divmod(np.repeat(np.arange(counts.size), counts.ravel()), len(flow))
    volume = np.clip(size_m3[source] * rng.gamma(2, 0.5, len(source)), 1e-4, 0.5).round(4)
    arrival, departure = _times(weeks.monday[week], patience[source], rng)
    return Scans(flow[source], postcode[source], retailer[source], volume, arrival, departure, homes.codes, shops.ids)


def exported(scans: Scans, moment: np.datetime64) -> Scans:
    """What was known at `moment`, in order of arrival."""
    rows = np.flatnonzero(scans.arrival < moment)
    rows = rows[scans.arrival[rows].argsort(kind="stable")]
    departure = np.where(scans.departure < moment, scans.departure, np.datetime64("NaT"))
    columns = {name: getattr(scans, name)[rows] for name in ("flow", "postcode", "retailer", "volume_m3", "arrival")}
    return replace(scans, departure=departure[rows], **columns)
