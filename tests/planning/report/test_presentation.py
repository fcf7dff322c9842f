"""What people read about risk, detours and the two choices of a rerun is true, and said once."""

import json
import math
import re

import pytest

import catchment
from catchment.model.risk import how_often
from catchment.outputs import render
from tests.outputs.spreadsheets import table, values
from tests.support.request_bodies import answer, code, street, town, warned


@pytest.mark.parametrize(
    ("chance", "words"),
    [(0.004, "hardly ever"), (0.03, "in 35"), (0.125, "about one peak week in 8"), (0.5, "in 2"), (0.7, "most")],
)
def test_a_chance_in_words(chance, words):
    assert words in how_often(chance) and how_often(math.nan) is None


def test_a_full_town_has_one_warning_of_each_kind_and_its_risk_in_the_headline():
    result = answer(street([(x, 0.1) for x in range(0, 300, 10)], [(50, 1), (150, 1.02), (250, 1.04)]))
    often = [shop for shop in result["retailers"] if shop["overflow_risk"] >= 0.2]
    codes = [warning["code"] for warning in result["warnings"]]
    assert len(often) > 1 and f"{len(often)} shops often run out" in result["headline"]
    assert len(codes) == len(set(codes)) and (codes[0], codes[-1]) == ("overflow_risk", "nearly_full")
    assert result["warnings"][0]["retailer_id"] == max(often, key=lambda shop: shop["overflow_risk"])["retailer_id"]
    assert json.dumps(result).count("perfect packing") == 1


def test_the_bound_of_a_practical_plan_speaks_only_of_plans_with_its_buffers():
    result = answer(town(2, 600, 6, spare=0.6), style="practical")
    assert any(shop["limit_m3"] < shop["usable_m3"] - 1e-6 for shop in result["retailers"])
    assert any(line.startswith("No plan that keeps these buffers") for line in result["lines"])
    assert "perfect packing" not in json.dumps(result)


def test_the_worst_detour_is_named_unless_it_is_limited_or_locked():
    body = street([(70, 1), (10, 1)], [(0, 1), (2770, 9)])
    (warning,) = warned(answer(body), "long_detour")
    assert warning["postcode"] == code(0) and "2700 m, with a shop at 70 m" in warning["message"]
    assert not warned(answer(body, max_detour_m=3000), "long_detour")
    body["postcodes"][0] |= {"current_retailer_id": "B", "locked": True}
    assert not warned(answer(body), "long_detour")


def test_the_other_choice_of_a_rerun_is_what_its_advice_gives():
    body = street([(0, 1), (60, 1), (100, 1)], [(0, 50), (100, 50)])
    for home, shop in zip(body["postcodes"], "AAB", strict=True):
        home["current_retailer_id"] = shop
    report = catchment.solve(catchment.read(body, move_penalty_m=500))
    summary, eager = values(render(report, "xlsx").content)["Summary"], answer(body, move_penalty_m=0)["summary"]
    figures = {row[0]: row[1] for row in summary}
    assert (figures["Postcodes that move"], figures["Postcodes that would move"], eager["moved_postcodes"]) == (0, 1, 1)
    assert figures["Average trip from scratch (m)"] == pytest.approx(eager["average_distance_m"], abs=0.05)
    assert any(
        re.match(r".*moves 1 postcode and averages 13 m.*Reluctance to move to 0", row[0] or "") for row in summary[:8]
    )


def test_loads_and_geojson_have_the_risk_of_each_shop():
    report = catchment.solve(catchment.read(street([(0, 1), (90, 1)], [(0, 1.1), (100, 50)])))
    risk = report.loads.overflow_risk
    rows = table(values(render(report, "xlsx").content)["Loads"])
    assert [row["Runs out"] for row in rows] == [f"about one peak week in {1 / risk[0]:.0f}", "hardly ever"]
    assert rows[0]["State"] == "Often runs out" and rows[0]["Safe capacity (m³)"] > rows[0]["Capacity (m³)"]
    features = [feature["properties"] for feature in json.loads(render(report, "geojson").content)["features"]]
    assert [each["overflow_risk"] for each in features] == [*risk, *risk]
