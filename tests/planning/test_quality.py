"""Generated cities, real places and published optima, judged by the independent checker."""

import csv

import pytest

from tests.support.generated_city import generated_city
from tests.support.reference import DATA, checked_twice, needs_data, reference_region
from tests.support.request_bodies import answer, with_plan


@pytest.fixture(params=["generated", pytest.param("breda", marks=needs_data)])
def body(request):
    return generated_city(size=0.2) if request.param == "generated" else reference_region("regions/breda")


@pytest.mark.parametrize(("seed", "settings"), [(1, {}), (2, {"split_flows": True})], ids=str)
def test_a_generated_city_comes_within_three_hundredths_of_a_percent(seed, settings):
    body = generated_city(seed)
    body["settings"] |= settings
    result = answer(body)
    figures = checked_twice(body, result)
    assert (len(body["postcodes"]), len(body["retailers"])) == (16_700, 93)
    assert figures.lp_bound_m > 1.1 * result["summary"]["nearest_distance_m"], "capacity hardly matters in this city"
    assert figures.overload_m3 < 1e-6
    assert figures.above_lp_percent <= 0.03


@needs_data
@pytest.mark.parametrize(
    ("name", "settings", "lp_m"),
    [
        ("breda", {}, 888.959),
        ("breda", {"split_flows": True}, 844.962),
        ("delft", {}, 531.645),
        ("flevoland", {}, 1323.861),
        ("amsterdam", {}, 619.402),
    ],
)
def test_regions_come_within_three_hundredths_of_a_percent(name, settings, lp_m):
    body = reference_region(f"regions/{name}")
    body["settings"] |= settings
    figures = checked_twice(body, answer(body))
    assert figures.lp_bound_m == pytest.approx(lp_m, abs=1e-3)
    assert figures.overload_m3 < 1e-6
    assert figures.above_lp_percent <= 0.03


def test_a_rerun_with_a_closure_locks_a_penalty_and_a_distance_limit(body):
    body = with_plan(body, answer(body))
    body["retailers"][2]["closed"] = True
    for home in body["postcodes"][::20]:
        home["locked"] = home["current_retailer_id"] != "R0003"
    body["settings"] |= {"move_penalty_m": 100, "max_distance_m": 5000}
    figures = checked_twice(body, answer(body))
    assert figures.overload_m3 < 1e-6
    assert figures.above_lp_percent <= 0.05
    assert 0 < figures.moved < len(body["postcodes"]) / 4


@pytest.mark.parametrize("settings", [{"beta": 0.7}, {"max_distance_m": 1000}, {"beta": 0.7, "max_distance_m": 2500}])
def test_shortages_check_too(body, settings):
    body["settings"] |= settings
    result = answer(body)
    assert checked_twice(body, result).above_lp_percent <= 0.1
    assert (result["status"], result["summary"]["shortage_proven"]) == ("over_capacity", True)
    assert (result["summary"]["capacity_factor"] > 1) == ("beta" in settings)


@needs_data
def test_published_optima_are_reached():
    with open(DATA / "published" / "values.csv", encoding="utf-8") as file:
        published = list(csv.DictReader(file))
    for row in published:
        body = reference_region(f"published/{row['instance']}")
        result = answer(body)
        total = checked_twice(body, result).average_m * len(body["postcodes"])
        assert total <= 1.0001 * float(row["total_distance"]), row["instance"]
        assert result["status"] != "over_capacity"
