"""The forecast: the region's load at the busiest moment, divided over its postcodes and shops."""

from dataclasses import dataclass, replace

import numpy as np

from catchment.model.arrays import NONE, Bools, Floats
from catchment.model.history import CR, SCAN_FLOWS, Forecast, History, Peak
from catchment.model.notice import Notice, notice
from catchment.model.region import Postcodes, Region, Retailers
from catchment.planning.forecast import coverage
from catchment.planning.forecast.hours import DAY, WEEK, Stays, day_of
from catchment.planning.forecast.period import Period, choose_period, national_totals
from catchment.planning.forecast.places import PC4, PC5, Places, groups, place
from catchment.planning.forecast.shares import postcode_shares, retailer_shares
from catchment.planning.forecast.shelves import LAGS, expected_hours, footprint, through_the_week

_DECIMALS = 8
"""Far below one parcel or one litre, and short enough to read in a cell."""


@dataclass(frozen=True, eq=False)
class _Evidence:
    """The scans with what is known about each. `flows` marks, per flow, those in the region and in the period."""

    history: History
    stays: Stays
    period: Period
    places: Places
    flows: tuple[Bools, ...]

    def footprints(self, amounts: Floats) -> Floats:
        past = self.period.past
        return np.array([footprint(self.stays[rows], amounts[rows], past, f) for f, rows in enumerate(self.flows)])

    def hours(self, flow: int) -> Floats:
        """Per scan, the time on the shelf; zero outside this flow."""
        rows = self.flows[flow]
        hours = np.zeros(len(rows))
        hours[rows] = expected_hours(self.stays[rows], self.period.past.last_hour)
        return hours


def _weekly_peaks(evidence: _Evidence) -> tuple[Peak, ...]:
    """For each week of the horizon, the first hour in which the three flows together take most space."""
    volumes = evidence.history.scans.volume_m3
    footprints = evidence.footprints(np.ones_like(volumes)), evidence.footprints(volumes)
    timed = not evidence.stays.dates_only
    peaks = []
    for week in evidence.period.horizon:
        national = national_totals(evidence.history, week - np.arange(LAGS))
        parcels, volume = (through_the_week(each, national).round(_DECIMALS) for each in footprints)
        hour = int(volume.sum(axis=0).argmax())
        by_flow = (dict(zip(SCAN_FLOWS, amounts[:, hour].tolist(), strict=True)) for amounts in (parcels, volume))
        peaks.append(Peak(day_of(week * WEEK + hour), hour % DAY if timed else None, *by_flow))
    return tuple(peaks)


def _with_demand(postcodes: Postcodes, evidence: _Evidence, peak: Peak) -> tuple[Postcodes, list[Notice]]:
    """A PC4 without any scan is not covered by the history, and keeps the demand that it had."""
    pc4, pc5 = groups(postcodes.codes, PC4), groups(postcodes.codes, PC5)
    parcels, volume = np.zeros((2, len(postcodes), 2))
    for flow, name in enumerate(SCAN_FLOWS[:CR]):
        hours, rows = evidence.hours(flow), evidence.flows[flow]
        space = hours * evidence.history.scans.volume_m3
        parcels[:, flow] = peak.parcels[name] * postcode_shares(hours, rows, evidence.places, pc5)
        volume[:, flow] = peak.volume_m3[name] * postcode_shares(space, rows, evidence.places, pc5)
    empty = ~parcels.any(axis=1)
    uncovered = (np.bincount(pc4, ~empty) == 0)[pc4]
    parcels, volume = parcels.round(_DECIMALS), volume.round(_DECIMALS)
    parcels[uncovered], volume[uncovered] = postcodes.parcels[uncovered], postcodes.volume_m3[uncovered]
    notices = [
        *coverage.listing("no_scans.pc4", (code[:PC4] for code in np.array(postcodes.codes)[uncovered])),
        *coverage.listing("no_scans.pc5", (code[:PC5] for code in np.array(postcodes.codes)[empty & ~uncovered])),
    ]
    return replace(postcodes, parcels=parcels, volume_m3=volume, has_flows=True), notices


def _with_reserved(retailers: Retailers, evidence: _Evidence, peak: Peak) -> tuple[Retailers, list[Notice]]:
    """A shop that no scan names keeps the space that it had, and so do all if the history has no CR parcel."""
    scans, rows = evidence.history.scans, evidence.flows[CR]
    if not rows.any():
        return retailers, [notice("no_scans.cr")]
    space = (evidence.hours(CR) * scans.volume_m3)[rows]
    shop, week = evidence.places.retailer[rows], evidence.stays.week[rows]
    reserved = peak.volume_m3["cr"] * retailer_shares(space, shop, week, evidence.period.past, CR, len(retailers))
    named = {scans.ids[number] for number in np.unique(scans.retailer[evidence.period.used]) if number != NONE}
    unseen = np.array([retailer_id not in named for retailer_id in retailers.ids])
    names = map(retailers.label, np.flatnonzero(unseen & ~retailers.closed).tolist())
    notices = coverage.listing("no_scans.retailer", names)
    return replace(retailers, reserved_m3=np.where(unseen, retailers.reserved_m3, reserved.round(_DECIMALS))), notices


def forecast(history: History, region: Region) -> Forecast:
    """`region` with its demand and reserved space replaced. Raises InputError if the two do not fit together."""
    scans = history.scans
    notices = [*history.notices, *region.notices]
    stays, places = Stays.of(scans), place(scans, region)
    period = choose_period(history, stays)
    used = period.used & places.inside
    flows = tuple(used & (scans.flow == flow) for flow in range(len(SCAN_FLOWS)))
    notices += [*period.notices, *coverage.check(history, period, places)]

    evidence = _Evidence(history, stays, period, places, flows)
    weeks = _weekly_peaks(evidence)
    busiest = max(weeks, key=lambda peak: sum(peak.volume_m3.values()))
    postcodes, about_postcodes = _with_demand(region.postcodes, evidence, busiest)
    retailers, about_retailers = _with_reserved(region.retailers, evidence, busiest)
    return Forecast(
        replace(region, postcodes=postcodes, retailers=retailers, notices=()),
        busiest,
        weeks,
        scans_used=int(used.sum()),
        weeks_used=len(period.past.weeks),
        not_collected=int(stays.waiting[used].sum()),
        warnings=(*notices, *about_postcodes, *about_retailers),
    )
