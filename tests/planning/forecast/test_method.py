from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.backtest import backtest
from catchment.example import example_region
from catchment.model.notice import InputError
from catchment.outputs import render
from catchment.planning.forecast.hours import Stays
from catchment.planning.forecast.shelves import expected_hours
from catchment.planning.forecast.shrinkage import shrunk_counts, shrunk_means
from tests.support.histories import at, history, region, run, scan, totals


def warned(result, code):
    return " ".join(found.message for found in result.warnings if found.code == code)


def test_the_case_worked_out_by_hand():
    """On Wednesday at noon of the busy week the shelves hold:

    2TNA  twice the usual two parcels, 0.06 m³, shared 48 : 24 by hours and 0.96 : 0.24 by m³-hours
    ASIA  three times the usual one, and last week's; the one before that has passed 14 days
    CR    twice the usual 0.03 m³
    """
    result = run(history(), region())
    assert (result.busiest.day, result.busiest.hour) == (date(2026, 10, 14), 12)
    assert result.region.postcodes.parcels == pytest.approx(np.array([[8 / 3, 0], [4 / 3, 4]]))
    assert result.region.postcodes.volume_m3 == pytest.approx(np.array([[0.048, 0], [0.012, 0.016]]))
    assert result.region.retailers.reserved_m3[0] == pytest.approx(0.06)
    assert [peak.parcels["asia"] for peak in result.weeks] == [2, 4, 4]
    assert (result.scans_used, result.weeks_used, result.not_collected) == (16, 4, 4)


def test_the_rest_of_the_region_is_kept():
    result = run(history(), region(), alpha="0.8")
    kept = result.region
    assert (kept.retailers.ids, kept.retailers.typed_m3.tolist()) == (("A", "007"), [2, 3])
    assert (kept.settings.alpha, kept.settings.beta, kept.barred[0].area) == (0.8, 0.9, "4811")
    assert kept.retailers.reserved_m3[1] == 0.5
    assert "007" in warned(result, "no_scans")


def test_a_shop_with_scans_but_no_cr_parcel_reserves_nothing():
    body = history()
    body["scans"][1]["retailer_id"] = 7
    assert run(body, region()).region.retailers.reserved_m3.tolist() == [0.06, 0]


def test_a_departure_after_a_month_counts_as_14_days():
    body = history()
    body["scans"][0]["departure"] = at(4, 2, 10)
    assert run(body, region()).busiest.parcels["asia"] == 4


def test_dates_without_times_count_both_whole_days():
    body = history()
    for row in body["scans"]:
        row["arrival"], row["departure"] = row["arrival"][:10], row["departure"] and row["departure"][:10]
    result = run(body, region())
    assert (result.busiest.day, result.busiest.hour) == (date(2026, 10, 14), None)
    assert result.busiest.volume_m3["cr"] == pytest.approx(0.06)
    assert result.region.postcodes.parcels[:, 0] == pytest.approx([4 * 3 / 5, 4 * 2 / 5])


def test_a_parcel_that_is_still_waiting_gets_the_stay_of_those_that_waited_as_long():
    stays = Stays(np.array([0, 0, 0, 990, 950]), np.array([5, 30, 70, 336, 336]), np.arange(5) > 2)
    assert expected_hours(stays, last_hour=999).tolist() == [5, 30, 70, 50, 70]


def test_recent_parcels_that_are_not_yet_collected_do_not_inflate_the_forecast():
    body = history()
    body["scans"] += [scan("2TNA", "4811AA", 0.02, at(4, 1, 10)), scan("ASIA", "4812AA", 0.004, at(4, 0, 10))]
    assert run(body, region()).busiest == run(history(), region()).busiest


def test_a_history_that_starts_in_midweek_loses_that_week():
    body = history()
    body["scans"].append(scan("2TNA", "4811AA", 0.02, at(-1, 4, 10), at(-1, 5, 10)))
    body["weeks"].append(totals(-1))
    result = run(body, region())
    assert result.busiest == run(history(), region()).busiest
    assert "only a part of their week: 1" in warned(result, "scans_left_out")


def test_a_gap_in_the_export_and_mistyped_dates_change_nothing():
    body = history()
    strays = [scan("2TNA", "4811AA", 0.02, at(week, 0, 10)) for week in (-2, 6, 2000)]
    body = {"scans": body["scans"] * 20 + strays, "weeks": [totals(-2), totals(-1), *body["weeks"]]}
    result = run(body, region())
    assert sum(result.busiest.volume_m3.values()) == pytest.approx(20 * 0.136)
    assert [found.location for found in result.warnings if found.code == "scans_left_out"] == [
        "scans[322].arrival",
        "scans[320].arrival",
    ]


def test_marked_weeks_are_the_horizon():
    body = history()
    body["weeks"][6]["horizon"] = "ja"
    assert [peak.day for peak in run(body, region()).weeks] == [date(2026, 10, 21)]


def test_one_week_of_scans_gives_a_forecast_and_a_warning():
    body = history()
    body["scans"] = body["scans"][:4]
    result = run(body, region())
    assert result.busiest == run(history(), region()).busiest
    assert warned(result, "short_history")


def test_a_shop_that_opened_halfway_is_scaled_to_the_whole_history():
    body = history()
    late = [scan("CR", "007", 0.03, at(week, 2, 12), at(week, 2, 15)) for week in (2, 3)]
    body["scans"] = (body["scans"] + late) * 10
    assert run(body, region()).region.retailers.reserved_m3 == pytest.approx([0.6, 0.6])


def test_postcodes_without_scans():
    result = run(history(), region("4811AB", "4811BA", "4899AA"))
    same_street, same_area, elsewhere = result.region.postcodes.parcels[2:].sum(axis=1)
    assert 0 < same_street < result.region.postcodes.parcels[0, 0]
    assert (same_area, elsewhere) == (0, 9)
    assert "(4899)" in warned(result, "no_scans") and "(4811B)" in warned(result, "no_scans")


@pytest.mark.parametrize(
    ("postcode", "code", "parcels"),
    [("4811AZ", "scans_shared", 4), ("4811", "scans_shared", 4), ("1011AB", "scans_left_out", 2)],
)
def test_scans_of_postcodes_that_the_region_lacks(postcode, code, parcels):
    body = history()
    for row in body["scans"][1::4]:
        row["postcode"] = postcode
    result = run(body, region("4811AB", "4811BA"))
    assert result.busiest.parcels["2tna"] == parcels
    assert result.region.postcodes.parcels[:2, 0].any()
    assert f"4 ({postcode})" in warned(result, code)


def test_a_region_of_wider_areas_takes_the_scans_within_them():
    coarse = region()
    coarse["postcodes"][0]["postcode"], coarse["postcodes"][1]["postcode"] = "4811", "4812A"
    assert run(history(), coarse).region.postcodes.volume_m3.sum(axis=1) == pytest.approx([0.048, 0.028])


def test_shrinking_counts_by_hand():
    """Mean 4 and variance 12 give c = (12 − 4) / 16, so a count has the weight 2 / 3."""
    assert shrunk_counts(np.array([0.0, 6, 6, 5]), np.array([0, 0, 0, 1])) == pytest.approx([4 / 3, 16 / 3, 16 / 3, 5])


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 500)), min_size=1, max_size=30))
def test_shrinking_keeps_each_total_and_never_overshoots(rows):
    area, counts = (
        np.unique([row[0] for row in rows], return_inverse=True)[1],
        np.array([row[1] for row in rows], float),
    )
    shrunk, mean = shrunk_counts(counts, area), (np.bincount(area, counts) / np.bincount(area))[area]
    assert np.bincount(area, shrunk) == pytest.approx(np.bincount(area, counts))
    assert ((shrunk - counts) * (shrunk - mean) <= 1e-9).all()


def test_one_huge_parcel_says_little_and_a_thousand_say_much():
    rng = np.random.default_rng(0)
    member = np.concatenate([[0], np.ones(1000, int), rng.integers(2, 40, 400)])
    sizes = np.where(member == 1, 3.0, 1.0) * rng.gamma(2, 0.5, len(member))
    sizes[0] = 3.0
    means = shrunk_means(sizes, member, np.arange(40))
    assert means[1] == pytest.approx(3, abs=0.1)
    assert means[0] < 2.6


@st.composite
def any_scan(draw):
    flow, hour = draw(st.sampled_from(["2TNA", "ASIA", "CR"])), draw(st.integers(-200, 900))
    place = draw(st.sampled_from(["A", "7", "Z"] if flow == "CR" else ["4811AA", "4811AZ", "4812", "4812AA", "1011A"]))
    stay = draw(st.none() | st.integers(0, 500))
    departure = None if stay is None else at(0, 0, hour + stay)
    return scan(flow, place, draw(st.sampled_from([0, 0.001, 0.9])), at(0, 0, hour), departure)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@given(
    st.lists(any_scan(), min_size=1, max_size=12),
    st.lists(st.sampled_from([0, 10, 1000]), min_size=8, max_size=8),
    st.booleans(),
)
def test_any_history_is_refused_or_divides_the_whole_load(scans, levels, has_region):
    empty = region("4811AB")
    for row in empty["postcodes"]:
        row |= {"parcels": 0, "volume_m3": 0}
    body = {"scans": scans, "weeks": [totals(week, level, 10, level) for week, level in enumerate(levels)]}
    try:
        result = run(body, empty if has_region else None)
    except InputError:
        return
    volume = result.region.postcodes.volume_m3
    assert volume.sum(axis=0) == pytest.approx([result.busiest.volume_m3[flow] for flow in ("2tna", "asia")], abs=1e-6)
    assert (volume >= 0).all() and (result.region.retailers.reserved_m3 >= 0).all()
    assert b"null" not in render(result, "json").content.partition(b'"warnings"')[2]


def test_on_simulated_scans_it_beats_the_historical_mean():
    errors = backtest(example_region(), history_weeks=6, seed=1, futures=8)
    ours, plain, scaled = errors.values()
    assert abs(ours.total) < 0.05 < -plain.total
    assert ours.per_postcode < 0.9 * scaled.per_postcode
    assert ours.per_shop < plain.per_shop / 5
