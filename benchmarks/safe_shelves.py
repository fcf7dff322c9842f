"""Does a shelf of `safe_capacity_m3` overflow one time in ten? From scans, through `forecast` and `solve`, to a count.

The region and the plan pass as JSON, as they do over HTTP. The real peaks are counted here, with none of their code.
"""

import csv
import gzip
import json
from dataclasses import dataclass, replace

import numpy as np

import catchment
from catchment.model.history import CR, History
from catchment.operations.forecast import forecast_from
from catchment.outputs import render
from catchment.planning.forecast import forecast
from catchment.planning.forecast.simulation import exported, national_weeks, simulate
from tests.support.reference import DATA

HISTORY_WEEKS = 8
WEEK, LONGEST_STAY = np.timedelta64(7, "D"), np.timedelta64(14, "D")
PICKUP_POINT = DATA / "pickup_point.csv.gz"
PARCEL_M3 = 0.01
ONE_SHOP = {
    "retailers": [{"retailer_id": "A", "x": 112_000, "y": 400_000, "capacity_m3": 5}],
    "postcodes": [{"postcode": "4811AA", "x": 112_100, "y": 400_000}],
}


@dataclass(frozen=True)
class Outcome:
    """One shop in one horizon. `expected` is its planned load, and `risk` its stated chance of more than `shelf`."""

    year: int
    peak: float
    expected: float
    safe: float
    shelf: float
    risk: float


def real_peak(arrival, departure, volume, start, end):
    """The most that lay there at any one moment."""
    gone = np.maximum(np.fmin(departure, arrival + LONGEST_STAY), arrival)
    near = (arrival < end) & (gone > start)
    arrival, gone, volume = arrival[near], gone[near], volume[near]
    moments = np.append(arrival[arrival >= start], start)

    def until_then(times):
        order = times.argsort()
        return np.append(0, volume[order].cumsum())[np.searchsorted(times[order], moments, "right")]

    return float((until_then(arrival) - until_then(gone)).max())


def planned(result):
    return json.loads(catchment.render(catchment.solve(catchment.read(render(result, "json").content)), "json"))


def _outcome(plan, shop, start, peak):
    alpha, expected = plan["settings"]["alpha"], shop["load_m3"] + shop["reserved_m3"]
    safe, shelf = alpha * shop["safe_capacity_m3"], alpha * shop["capacity_m3"]
    return Outcome(start.item().isocalendar().year, peak, expected, safe, shelf, shop["overflow_risk"])


def pickup_point(known_totals=True, horizon=1):
    """Every week of a real shop. Its own arrivals stand in for the national totals, or else all weeks look alike."""
    with gzip.open(PICKUP_POINT, "rt") as file:
        arrival, departure = np.array(list(csv.reader(file))[1:], "datetime64[s]").T
    mondays = np.arange(np.datetime64("2017-01-02", "s"), np.datetime64("2019-01-01"), WEEK)
    totals = np.diff(np.searchsorted(np.sort(arrival), mondays))
    for now in range(HISTORY_WEEKS, len(totals) - horizon + 1):
        start, rows = mondays[now], (arrival >= mondays[now - HISTORY_WEEKS]) & (arrival < mondays[now])
        parcel = {"flow": "2TNA", "postcode": "4811AA", "volume_m3": PARCEL_M3}
        scans = [
            parcel | {"arrival": str(came), "departure": str(left) if left < start else None}
            for came, left in zip(arrival[rows], departure[rows], strict=True)
        ]
        weeks = [
            {"week": str(mondays[week])[:10], "parcels_2tna": int(totals[week]) if known_totals else 100}
            for week in range(now - HISTORY_WEEKS, now + horizon)
        ]
        plan = planned(forecast_from({"scans": scans, "weeks": weeks}, ONE_SHOP, {}, lambda progress: None))
        peak = real_peak(arrival, departure, np.full(len(arrival), PARCEL_M3), start, mondays[now + horizon])
        yield _outcome(plan, plan["retailers"][0], start, peak)


def wavering(town, weeks, seed, waver):
    """Scans in which all of a shop's parcels of one week come with one gamma factor, of this standard deviation."""
    most, rng = 1 + 4 * waver, np.random.default_rng(seed)
    scans = simulate(town, replace(weeks, parcels=weeks.parcels * most), seed)
    size = len(town.retailers), len(weeks.monday)
    factor = rng.gamma(waver**-2, waver**2, size) if waver else np.ones(size)
    kept = most * rng.random(len(scans)) < factor[scans.retailer, (scans.arrival - weeks.monday[0]) // WEEK]
    names = ("flow", "postcode", "retailer", "volume_m3", "arrival", "departure")
    return replace(scans, **{name: getattr(scans, name)[kept] for name in names})


def simulated_town(town, seed, horizon=1, season=False, waver=0.0):
    """Every shop of the plan for a simulated town. With `season` the horizon holds a peak; else all weeks are alike."""
    weeks = national_weeks("2026-01-05", HISTORY_WEEKS + horizon)
    if not season:
        weeks = replace(weeks, parcels=np.tile(weeks.parcels[0], (len(weeks.monday), 1)))
    scans, start = wavering(town, weeks, seed, waver), weeks.monday[HISTORY_WEEKS]
    plan = planned(forecast(History(exported(scans, start), weeks, (), {}), town))
    shop_of = {row["postcode"]: scans.ids.index(row["retailer_id"]) for row in plan["assignments"]}
    shop = np.where(scans.flow == CR, scans.retailer, np.array([shop_of[code] for code in scans.codes])[scans.postcode])
    for number, listed in enumerate(plan["retailers"]):
        own = (column[shop == number] for column in (scans.arrival, scans.departure, scans.volume_m3))
        yield _outcome(plan, listed, start, real_peak(*own, start, start + horizon * WEEK))


def scores(outcomes):
    peak, expected, safe, shelf, risk = (
        np.array([getattr(each, name) for each in outcomes]) for name in ("peak", "expected", "safe", "shelf", "risk")
    )
    return {
        "cases": len(outcomes),
        "over expected": np.mean(peak > expected + 1e-9),
        "over safe": np.mean(peak > safe + 1e-9),
        "size": safe.mean() / peak.mean(),
        "stated": risk.mean(),
        "over shelf": np.mean(peak > shelf + 1e-9),
    }
