import pytest

import catchment
from tests.support.request_bodies import answer, code, plan_of, street, town, warned


def test_an_overload_is_given_in_cubic_metres_and_percent():
    result = answer(street([(0, 1), (1, 1.5)], [(0, 2)]))
    (warning,) = warned(result, "over_capacity")
    assert (result["status"], warning["retailer_id"]) == ("over_capacity", "A")
    assert "0.5 m³" in warning["message"] and "25.0%" in warning["message"]
    assert warning["location"] == "retailers[0].capacity_m3"
    assert (result["summary"]["capacity_factor"], result["summary"]["shortage_proven"]) == (pytest.approx(1.25), True)


@pytest.mark.parametrize(
    ("alpha", "beta", "advice"),
    [
        (1, 0.4, "Fill limit of 50.0% would make that fit"),
        (0.4, 1, "Packing efficiency must reach 50.0%"),
        (1, 1, "25.0% more shelves"),
    ],
)
def test_a_shortage_says_what_it_would_take(alpha, beta, advice):
    result = answer(street([(0, 1), (1, 1.5)], [(0, 2 / alpha / beta)]), alpha=alpha, beta=beta)
    assert advice in warned(result, "capacity_stretched")[0]["message"]
    assert result["summary"]["beta_needed"] == pytest.approx(1.25 * beta)


def test_a_shortage_points_to_where_space_helps():
    result = answer(town(2, 600, 6, spare=-0.1))
    shops = result["retailers"]
    wanted = max(shops, key=lambda shop: shop["nearest_rule_load_m3"] - shop["usable_m3"])
    helps = [warning["retailer_id"] for warning in warned(result, "space_helps")]
    over = {shop["retailer_id"] for shop in shops if shop["load_m3"] > shop["usable_m3"] + 1e-7}
    assert helps[0] == wanted["retailer_id"] and set(helps) <= over
    assert {warning["retailer_id"] for warning in warned(result, "over_capacity")} == over


def test_each_other_warning_names_its_subject():
    body = street(
        [(0, 0.48), (1, 0.48), *[(300, 0.01)] * 20, (9000, 0.01), (290, 7)], [(0, 1), (300, 5), (310, 1), (5, 1)]
    )
    body["retailers"][3]["reserved_m3"] = 1.5
    result = answer(body)
    subjects = {w["code"]: w.get("retailer_id") or w.get("postcode") for w in reversed(result["warnings"])}
    assert subjects["nearly_full"] == "A"
    assert subjects["reserved_exceeds_space"] == subjects["unused_retailer"] == "D"
    assert (subjects["long_trip"], subjects["postcode_too_large"]) == (code(22), code(23))
    assert (subjects["over_capacity"], plan_of(result)[-1]) == ("B", "B")
    assert result["retailers"][3]["utilisation"] is None


def test_a_roomy_region_has_no_warnings():
    result = answer(street([(0, 1), (90, 1)], [(0, 5), (100, 5)]))
    assert (result["status"], result["warnings"], result["summary"]["stopped_by"]) == ("optimal", [], "optimal")
    assert result["summary"]["average_distance_m"] == 5


def test_checking_tells_of_a_shortage_without_solving():
    warnings = catchment.check(catchment.read(street([(0, 3)], [(0, 2)])))
    assert [warning.code for warning in warnings] == ["demand_exceeds_space"]


@pytest.mark.parametrize(("homes", "gap"), [([(0, 1)], 0), ([(0, 1), (0, 1)], 0)])
def test_a_bound_of_zero_gives_a_gap_of_zero(homes, gap):
    body = street(homes, [(0, 1), (70, 1)])
    body["postcodes"][-1]["parcels"] = len(homes) % 2
    result = answer(body)
    assert (result["status"], result["summary"]["gap_percent"]) == ("optimal", gap)


def test_a_region_without_parcels_still_gets_a_plan():
    body = street([(0, 1), (1, 1)], [(0, 1), (70, 1)])
    for home in body["postcodes"]:
        home["parcels"] = 0
    result = answer(body)
    assert (plan_of(result), result["summary"]["average_distance_m"]) == (["A", "B"], 0)
    assert warned(result, "no_parcels")
