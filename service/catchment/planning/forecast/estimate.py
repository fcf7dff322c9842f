"""The forecast: the region's load at the busiest moment, divided over its postcodes and shops."""

from dataclasses import replace

import numpy as np

from catchment.model.arrays import NONE
from catchment.model.history import CR, SCAN_FLOWS, Forecast, History, Peak, Variation
from catchment.model.notice import Notice, notice
from catchment.model.region import Postcodes, Region, Retailers
from catchment.model.settings import ESTIMATED, SETTING_COLUMNS, Settings, follows_style
from catchment.planning.forecast import coverage
from catchment.planning.forecast.evidence import Evidence
from catchment.planning.forecast.hours import DAY, WEEK, Stays, day_of
from catchment.planning.forecast.period import choose_period, national_totals
from catchment.planning.forecast.places import PC4, PC5, groups, place
from catchment.planning.forecast.shares import postcode_shares, retailer_shares
from catchment.planning.forecast.shelves import LAGS, through_the_week
from catchment.planning.forecast.variation import estimate_variation

_DECIMALS = 8
"""Far below one parcel or one litre, and short enough to read in a cell."""


def _weekly_peaks(evidence: Evidence) -> tuple[Peak, ...]:
    """For each week of the horizon, the first hour in which the three flows together take most space."""
    footprints = evidence.footprints(np.ones(len(evidence.history.scans))), evidence.volume_footprints
    timed = not evidence.stays.dates_only
    peaks = []
    for week in evidence.period.horizon:
        national = national_totals(evidence.history, week - np.arange(LAGS))
        parcels, volume = (through_the_week(each, national).round(_DECIMALS) for each in footprints)
        hour = int(volume.sum(axis=0).argmax())
        by_flow = (dict(zip(SCAN_FLOWS, amounts[:, hour].tolist(), strict=True)) for amounts in (parcels, volume))
        peaks.append(Peak(day_of(week * WEEK + hour), hour % DAY if timed else None, *by_flow))
    return tuple(peaks)


def _with_demand(postcodes: Postcodes, evidence: Evidence, peak: Peak) -> tuple[Postcodes, list[Notice]]:
    """A PC4 without any scan is not covered by the history, and keeps the demand that it had."""
    pc4, pc5 = groups(postcodes.codes, PC4), groups(postcodes.codes, PC5)
    parcels, volume = np.zeros((2, len(postcodes), 2))
    for flow, name in enumerate(SCAN_FLOWS[:CR]):
        hours, space, rows = evidence.hours, evidence.space, evidence.flows[flow]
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
    return replace(postcodes, parcels=parcels, volume_m3=volume, has_flows=True, has_volumes=True), notices


def _with_reserved(retailers: Retailers, evidence: Evidence, peak: Peak) -> tuple[Retailers, list[Notice]]:
    """A shop that no scan names keeps the space that it had, and so do all if the history has no CR parcel."""
    scans, rows = evidence.history.scans, evidence.flows[CR]
    if not rows.any():
        return retailers, [notice("no_scans.cr")]
    space = evidence.space[rows]
    shop, week = evidence.places.retailer[rows], evidence.stays.week[rows]
    reserved = peak.volume_m3["cr"] * retailer_shares(space, shop, week, evidence.period.past, CR, len(retailers))
    named = {scans.ids[number] for number in np.unique(scans.retailer[evidence.period.used]) if number != NONE}
    unseen = np.array([retailer_id not in named for retailer_id in retailers.ids])
    names = map(retailers.label, np.flatnonzero(unseen & ~retailers.closed).tolist())
    notices = coverage.listing("no_scans.retailer", names)
    reserved = np.where(unseen, retailers.reserved_m3, reserved.round(_DECIMALS))
    in_parcels = np.where(unseen, retailers.reserved_parcels, np.nan)
    return replace(retailers, reserved_m3=reserved, reserved_parcels=in_parcels), notices


def _with_variation(settings: Settings, variation: Variation) -> tuple[Settings, list[Notice]]:
    """What the user set wins. An estimate is pinned, so that it outlasts a change of style."""
    notices = [notice("risk_not_estimated")] if variation.peak_days is None else []
    for name in ESTIMATED:
        own, estimate = getattr(settings, name), getattr(variation, name)
        if estimate is not None and follows_style(settings, name):
            settings = replace(settings, **{name: estimate}, pinned=(*settings.pinned, name))
        elif estimate not in (None, own):
            notices.append(notice("own_setting_kept", label=SETTING_COLUMNS[name].header, own=own, estimate=estimate))
    return settings, notices


def forecast(history: History, region: Region) -> Forecast:
    """`region` with new demand, reserved space and settings of risk. Raises InputError if the two do not fit."""
    scans = history.scans
    notices = [*history.notices, *region.notices]
    stays, places = Stays.of(scans), place(scans, region)
    period = choose_period(history, stays)
    used = period.used & places.inside
    flows = tuple(used & (scans.flow == flow) for flow in range(len(SCAN_FLOWS)))
    notices += [*period.notices, *coverage.check(history, period, places)]

    evidence = Evidence(history, stays, period, places, flows)
    weeks = _weekly_peaks(evidence)
    busiest = max(weeks, key=lambda peak: sum(peak.volume_m3.values()))
    postcodes, about_postcodes = _with_demand(region.postcodes, evidence, busiest)
    retailers, about_retailers = _with_reserved(region.retailers, evidence, busiest)
    region = replace(region, postcodes=postcodes, retailers=retailers, notices=())
    variation = estimate_variation(evidence, region, weeks)
    settings, about_settings = _with_variation(region.settings, variation)
    return Forecast(
        replace(region, settings=settings),
        busiest,
        weeks,
        scans_used=int(used.sum()),
        weeks_used=len(period.past.weeks),
        not_collected=int(stays.waiting[used].sum()),
        warnings=(*notices, *about_postcodes, *about_retailers, *about_settings),
        variation=variation,
    )
