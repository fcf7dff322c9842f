"""How far the real peak will stray from the forecast, as the three settings of the risk model.

A shop's peak in a week is taken to be the fullest of some number of days like the forecast's. That number and the
uncertainty are fitted by the method of moments: to the mean and the variance of real peaks around expected ones.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtri, stdtrit

from catchment.model.arrays import Floats
from catchment.model.history import SCAN_FLOWS, Peak, Variation
from catchment.model.region import Region
from catchment.model.settings import SETTING_COLUMNS
from catchment.planning.forecast.evidence import Evidence
from catchment.planning.forecast.past_peaks import PastPeaks, past_peaks
from catchment.solver.overflow.risk import SAFE_RISK, Day, TranslatedGamma

_FEW_PARCELS = 5.0
"""A shop and week with this many parcels on the shelf has half the weight of one with very many."""
_MOST_DAYS_A_WEEK = 50.0


def _largest(name: str) -> float:
    return float(SETTING_COLUMNS[name].maximum or 0)


def _root(falling: Callable[[float], float], low: float, high: float) -> float:
    """Where it is zero, or else the nearer end."""
    return low if falling(low) <= 0 else high if falling(high) >= 0 else brentq(falling, low, high, xtol=1e-4)


def _spread(evidence: Evidence, region: Region) -> float:
    """The spread that, on top of the differences between postcodes, gives the variance of the measured parcels."""
    scans, homes = evidence.history.scans, region.postcodes
    space = evidence.space if scans.measured is None else evidence.space * scans.measured
    day = Day(
        homes.parcels.ravel(), homes.volume_m3.ravel(), np.zeros(1), region.retailers.reserved_m3.sum()[None], 0, 0
    )
    _, volume, size = day.streams(np.zeros(homes.parcels.size, np.int64))
    if not (space.any() and size.any()):
        return region.settings.parcel_volume_spread
    ratio = np.average(scans.volume_m3, weights=space) / np.average(size, weights=volume)
    return min(float(np.sqrt(max(ratio - 1, 0))), _largest("parcel_volume_spread"))


def _one_day(expected: Floats, lump: Floats, spread: float, uncertainty: float) -> TranslatedGamma:
    third = expected * lump**2 * (1 + 2 * spread**2) / (1 + spread**2)
    return TranslatedGamma.of(expected, expected * lump, third, uncertainty)


def _widening(past: PastPeaks) -> float:
    """From the variance around a fit to that of a new week: the fit has its own error, and so has the variance.

    The second is allowed for by Student's quantile. Shops that rise and fall together count as fewer.
    """
    shops, weeks = past.real.shape
    errors = past.real - past.expected
    errors -= errors.mean(axis=1, keepdims=True)
    errors /= np.maximum(np.linalg.norm(errors, axis=1, keepdims=True), 1e-12)
    together = ((errors.sum(axis=0) ** 2).sum() - shops) / (shops * (shops - 1)) if shops > 1 else 0.0
    freedom = (weeks - 1) * shops / (1 + (shops - 1) * max(together, 0) ** 2)
    return float((weeks + 1) / (weeks - 1) * (stdtrit(freedom, SAFE_RISK) / ndtri(SAFE_RISK)) ** 2)


def _fit(past: PastPeaks, spread: float) -> tuple[float, float]:
    """The uncertainty, and the peak days in one week."""
    known = past.expected > 0
    real, expected = past.real[known], past.expected[known]
    lump = np.broadcast_to(past.lump[:, None], known.shape)[known]
    weight, widening = expected / (expected + _FEW_PARCELS * lump), _widening(past)

    def scores(uncertainty: float, days: float) -> Floats:
        peak = _one_day(expected, lump, spread, uncertainty).highest_of(days)
        return (real - peak.mean) / peak.deviation

    def days_for(uncertainty: float) -> float:
        return _root(lambda days: float(weight @ scores(uncertainty, days)), 1.0, _MOST_DAYS_A_WEEK)

    def unexplained(uncertainty: float) -> float:
        return widening * float(np.average(scores(uncertainty, days_for(uncertainty)) ** 2, weights=weight)) - 1

    uncertainty = _root(unexplained, 0.0, _largest("demand_uncertainty"))
    return uncertainty, days_for(uncertainty)


def _over_the_horizon(past: PastPeaks, weeks: Sequence[Peak], spread: float, uncertainty: float, days: float) -> float:
    """As many of the busiest week's days as run the same risk as all weeks together. A quiet week adds little."""
    expected = past.shares @ np.array([[peak.volume_m3[flow] for peak in weeks] for flow in SCAN_FLOWS])
    busiest = expected.sum(axis=0).argmax()
    day, total = _one_day(expected, past.lump[:, None], spread, uncertainty), days
    for _ in range(3):
        chance = day.beyond(day.highest_of(total).safe[:, [busiest]])[0][expected[:, busiest] > 0].sum(axis=0)
        total = days * float(np.minimum(chance / chance[busiest], 1).sum()) if chance[busiest] else days
    return min(total, _largest("peak_days"))


def _will_count_parcels(region: Region) -> bool:
    """A region to forecast is read as unfinished, so its capacities still stand as they were given."""
    shops = region.retailers
    in_parcels = ~np.isnan(shops.typed_parcels)
    in_m3 = ~np.isnan(shops.typed_m3) | (~in_parcels & (region.capacity_m3 > 0))
    return bool(in_parcels.any() and not (in_m3 & ~shops.closed).any())


def estimate_variation(evidence: Evidence, region: Region, weeks: Sequence[Peak]) -> Variation:
    """`region` already holds the forecast's demand. Where shops count parcels, the peaks are those of counts."""
    spread = measured_spread = _spread(evidence, region)
    if _will_count_parcels(region):
        scans = replace(evidence.history.scans, volume_m3=np.ones(len(evidence.history.scans)))
        evidence = replace(evidence, history=replace(evidence.history, scans=scans))
        weeks, spread = [replace(peak, volume_m3=peak.parcels) for peak in weeks], 0.0
    past = past_peaks(evidence, region)
    if past is None or not past.expected.any():
        return Variation(round(measured_spread, 2))
    uncertainty, days = _fit(past, spread)
    days = _over_the_horizon(past, weeks, spread, uncertainty, days)
    return Variation(round(measured_spread, 2), round(uncertainty, 3), round(days, 2))
