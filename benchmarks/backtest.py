"""A back-test of the forecast on simulated scans: forecast from the first weeks, then count what the rest brought."""

from dataclasses import dataclass

import numpy as np

from catchment.model.history import History
from catchment.planning.forecast import forecast
from catchment.planning.forecast.simulation import exported, national_weeks, simulate

HORIZON_WEEKS = 6
FUTURES = 12
HOUR, LONGEST_STAY = np.timedelta64(1, "h"), np.timedelta64(14, "D")


@dataclass(frozen=True)
class Errors:
    """Absolute errors in volume, as a share of the true volume. `total` keeps its sign."""

    total: float
    per_shop: float
    per_postcode: float


def _gone(scans):
    return np.fmin(scans.departure, scans.arrival + LONGEST_STAY)


def _by_source(scans, amounts):
    """Volume per postcode, followed by CR volume per shop."""
    source = np.where(scans.postcode >= 0, scans.postcode, len(scans.codes) + scans.retailer)
    return np.bincount(source, amounts, len(scans.codes) + len(scans.ids))


def _at_the_fullest(scans, start, end):
    """What really lay there, by counting at 13:00 on each day: after the vans and before the customers."""
    gone = _gone(scans)
    days = np.arange(start + 13 * HOUR - np.timedelta64(1, "s"), end, 24 * HOUR)
    return _by_source(scans, max((scans.volume_m3 * ((scans.arrival <= d) & (d < gone)) for d in days), key=np.sum))


def _historical_mean(scans, start, end):
    return _by_source(scans, scans.volume_m3 * ((np.minimum(_gone(scans), end) - scans.arrival) / (end - start)))


def _errors(estimate, truth, shop):
    miss, postcodes = estimate - truth, len(shop) - (shop.max() + 1)
    return Errors(
        miss.sum() / truth.sum(),
        np.abs(np.bincount(shop, miss)).sum() / truth.sum(),
        np.abs(miss[:postcodes]).sum() / truth[:postcodes].sum(),
    )


def backtest(region, history_weeks, seed, futures=FUTURES):
    """Errors per method. The truth is the mean over several futures, since one day's count is mostly chance."""
    weeks = national_weeks("2026-01-05", history_weeks + HORIZON_WEEKS)
    start, now, end = weeks.monday[0], weeks.monday[history_weeks], weeks.monday[-1] + 7 * 24 * HOUR
    past = exported(simulate(region, weeks, seed), now)
    truth = np.mean(
        [_at_the_fullest(simulate(region, weeks, seed, draw), now, end) for draw in range(1, futures + 1)], axis=0
    )
    result = forecast(History(past, weeks, (), {}), region).region
    mean = _historical_mean(past, start, now)
    homes, shops = region.postcodes, region.retailers
    nearest = np.hypot(homes.x[:, None] - shops.x, homes.y[:, None] - shops.y).argmin(axis=1)
    estimates = {
        "forecast": np.append(result.postcodes.volume_m3.sum(axis=1), result.retailers.reserved_m3),
        "historical mean": mean,
        "historical mean, scaled to the true total": mean * truth.sum() / mean.sum(),
    }
    return {name: _errors(each, truth, np.append(nearest, np.arange(len(shops)))) for name, each in estimates.items()}
