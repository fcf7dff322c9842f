"""The forecast's estimate of its own error, against what was put into simulated scans and what really lay there."""

import json
from dataclasses import astuple, replace

import numpy as np
import pytest

import catchment
from benchmarks import safe_shelves
from catchment.example import example_region
from catchment.model.history import History
from catchment.outputs import render
from catchment.planning.forecast import forecast
from catchment.planning.forecast.simulation import exported, national_weeks
from tests.support.histories import at, history, region, run, scan

NAMES = ("parcel_volume_spread", "demand_uncertainty", "peak_days")


@pytest.fixture(scope="module")
def town():
    return example_region()


def estimate(town, horizon=(1.0,), waver=0.0, change=lambda scans: scans):
    weeks = national_weeks("2026-01-05", 8 + len(horizon))
    weeks = replace(weeks, parcels=np.outer([1.0] * 8 + list(horizon), weeks.parcels[0]))
    eight = replace(weeks, monday=weeks.monday[:8], parcels=weeks.parcels[:8])
    past = exported(safe_shelves.wavering(town, eight, 0, waver), weeks.monday[8])
    return forecast(History(change(past), weeks, (), {}), town).variation


def test_shops_that_waver_give_an_uncertainty_to_match(town):
    assert estimate(town).demand_uncertainty < 0.1
    assert estimate(town, waver=0.3).demand_uncertainty == pytest.approx(0.3, abs=0.08)


def test_each_busy_week_adds_peak_days_and_a_quiet_one_does_not(town):
    one = estimate(town).peak_days
    assert estimate(town, (1, 1, 1, 1)).peak_days == pytest.approx(4 * one, rel=0.02)
    assert estimate(town, (1, 0.3, 0.3, 0.3)).peak_days == pytest.approx(one, rel=0.05)


@pytest.mark.parametrize(("spread", "measured"), [(0.01, 1), (0.5, 1), (1.5, 1), (1, 0.5)])
def test_the_spread_is_that_of_the_measured_parcels(town, spread, measured):
    def resized(scans):
        rng = np.random.default_rng(0)
        known, sizes = rng.random(len(scans)) < measured, 0.01 * rng.gamma(spread**-2, spread**2, len(scans))
        return replace(scans, volume_m3=np.where(known, sizes, 0.01), measured=known)

    assert estimate(town, change=resized).parcel_volume_spread == pytest.approx(spread, rel=0.08, abs=0.01)


def test_a_change_of_plan_is_not_taken_for_a_change_of_demand(town):
    def moved(scans):
        late = (scans.postcode >= 0) & (scans.arrival > np.datetime64("2026-02-16"))
        return replace(scans, retailer=np.where(late, 0, scans.retailer))

    assert estimate(town, change=moved).demand_uncertainty < estimate(town).demand_uncertainty + 0.02


def test_a_safe_shelf_overflows_about_one_time_in_ten(town):
    outcomes = [each for seed in range(6) for each in safe_shelves.simulated_town(town, seed, horizon=3, waver=0.15)]
    found = safe_shelves.scores(outcomes)
    assert 0.03 < found["over safe"] < 0.17 and found["over expected"] > 0.7


@pytest.mark.skipif(not safe_shelves.PICKUP_POINT.exists(), reason="needs the reference data")
def test_so_it_does_at_a_real_shop():
    found = safe_shelves.scores(list(safe_shelves.pickup_point()))
    assert 0.05 <= found["over safe"] <= 0.15 and found["size"] <= 1.4


def uneven():
    body = history()
    body["scans"] += [scan("2TNA", "4811AA", 0.05, at(2, 4, 10), at(2, 5, 10))] * 9
    return body


@pytest.mark.parametrize("format", ["json", "xlsx"])
def test_the_estimates_are_passed_on_and_leave_the_plan_alone(format):
    result = run(uneven(), region())
    passed = catchment.read(render(result, format).content)
    assert {name: getattr(passed.settings, name) for name in NAMES} == vars(result.variation)
    assert result.variation.demand_uncertainty > 0
    plain = catchment.read(render(result, format).content, demand_uncertainty=0, peak_days=1)
    ours, theirs = (json.loads(catchment.render(catchment.solve(each), "json")) for each in (passed, plain))
    assert ours["assignments"] == theirs["assignments"]
    assert ours["retailers"][0]["safe_capacity_m3"] > theirs["retailers"][0]["safe_capacity_m3"]


@pytest.mark.parametrize(("name", "value"), [(NAMES[0], 1), (NAMES[1], 0), (NAMES[1], 0.25), (NAMES[2], 7)])
@pytest.mark.parametrize("where", ["region", "request", "request alone"])
def test_what_the_user_set_wins(name, value, where):
    given = region()
    given["settings"] |= {name: value} if where == "region" else {}
    result = run(uneven(), None if where == "request alone" else given, **({} if where == "region" else {name: value}))
    assert {each: getattr(result.region.settings, each) for each in NAMES} == vars(result.variation) | {name: value}
    assert [found.code for found in result.warnings].count("own_setting_kept") == 1


def test_a_region_that_counts_parcels_gets_its_demand_and_the_variation_of_counts():
    counted, alike = region(), uneven()
    for shop in counted["retailers"]:
        del shop["capacity_m3"], shop["reserved_m3"]
        shop |= {"capacity_parcels": 50, "reserved_parcels": 7}
    for home in counted["postcodes"]:
        del home["volume_m3"]
    alike["scans"] = [row | {"volume_m3": 0.01} for row in alike["scans"]]
    result = run(uneven(), counted)
    body, in_m3 = (
        json.loads(render(each, "json").content) for each in (run(history(), counted), run(history(), region()))
    )
    assert body["postcodes"] == in_m3["postcodes"]
    kept = [
        [shop.get(name) for name in ("capacity_parcels", "reserved_m3", "reserved_parcels")]
        for shop in body["retailers"]
    ]
    assert kept == [[50, 0.06, None], [50, 0, 7]]
    assert astuple(result.variation)[1:] == astuple(run(alike, region()).variation)[1:]
    assert "own_setting_kept" not in [found.code for found in result.warnings]
    assert catchment.read(body).counts_parcels


def test_too_few_weeks_leave_the_style_its_uncertainty():
    body = history()
    body["scans"] = body["scans"][:8]
    result = run(body, region(), style="practical")
    assert (result.region.settings.demand_uncertainty, result.region.settings.peak_days) == (0.1, 1)
    assert "risk_not_estimated" in [found.code for found in result.warnings]


def test_a_collection_scanned_before_its_arrival_that_day_is_a_short_stay():
    early, short = history(), history()
    early["scans"] += [scan("2TNA", "4811AA", 0.02, at(week, 2, 12), at(week, 2, 9)) for week in (1, 2)]
    short["scans"] += [scan("2TNA", "4811AA", 0.02, at(week, 2, 12), at(week, 2, 12.1)) for week in (1, 2)]
    result = run(early, region())
    assert result.busiest == run(short, region()).busiest
    assert [found.location for found in result.warnings if found.code == "early_pickup"] == ["scans[16].departure"]
