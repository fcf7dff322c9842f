"""Planning only an area, against an exact model of the whole region in which everything else is locked."""

import json

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import catchment
from tests.support.request_bodies import EAST, NORTH, answer, model_of, plan_of, street, town, warned, with_plan

WEST = "1000"


def two_districts(seed, shops=16, spare=0.25, **settings):
    """The west third is 1000, the rest 1001 and 1002. The current plan is a solved one."""
    body = town(seed, 300, shops, spare, **settings)
    places = sorted((home["x"], home["y"]) for home in body["postcodes"])
    for home, (x, y) in zip(body["postcodes"], places, strict=True):
        home.update(x=x, y=y)
    solved = answer(body, style="shortest")
    return with_plan(body, solved)


def by_id(result):
    return {shop["retailer_id"]: shop for shop in result["retailers"]}


def least_metres(body, planned):
    cost, volume, parcels, usable = model_of(body)
    current = np.array([int(home["current_retailer_id"][1:]) for home in body["postcodes"]])
    room = np.maximum(usable - np.bincount(current[~planned], volume[~planned], len(usable)), 0)
    cost, volume, (items, shops) = cost[planned], volume[planned], cost[planned].shape
    rules = [
        LinearConstraint(np.kron(np.eye(items), np.ones(shops)), 1, 1),
        LinearConstraint(np.kron(volume, np.eye(shops)), ub=room),
    ]
    found = milp(np.nan_to_num(cost, posinf=1e9).ravel(), constraints=rules, bounds=Bounds(0, 1))
    return found.fun / parcels[planned].sum()


@pytest.mark.parametrize("seed", [1, 2])
def test_the_bound_of_an_area_is_that_of_the_whole_region_with_the_rest_held(seed):
    body = two_districts(seed, shops=24)
    busiest = max(answer(body, area=WEST)["retailers"], key=lambda shop: shop["postcodes"])
    next(shop for shop in body["retailers"] if shop["retailer_id"] == busiest["retailer_id"])["capacity_m3"] = 0.3
    result = answer(body, area=WEST)
    planned = np.array([home["postcode"].startswith(WEST) for home in body["postcodes"]])
    assert [row["postcode"] for row in result["assignments"]] == [home["postcode"] for home in body["postcodes"][:100]]
    assert result["summary"]["lp_bound_m"] == pytest.approx(least_metres(body, planned), rel=1e-4)
    assert result["summary"]["average_distance_m"] >= result["summary"]["lp_bound_m"] - 1e-6


@pytest.mark.parametrize("settings", [{}, {"style": "practical"}, {"split_flows": True}, {"method": "classic"}])
def test_loads_and_risks_are_those_of_the_adopted_whole(settings):
    body = two_districts(3, spare=0.6, population_size=6)
    region = catchment.read(body, area=WEST, **settings)
    report = catchment.solve(region)
    adopted = json.loads(catchment.render(catchment.adopt(report), "json"))
    assert adopted["postcodes"][100:] == json.loads(catchment.render(region, "json"))["postcodes"][100:]
    part, whole = json.loads(catchment.render(report, "json")), answer(adopted, catchment.evaluate, area="")
    assert by_id(part).keys() == by_id(whole).keys()
    for name in ("load_m3", "usable_m3", "overflow_risk", "unplaced_parcels"):
        assert [s[name] for s in part["retailers"]] == pytest.approx([s[name] for s in whole["retailers"]], abs=1e-9)
    own = [shop for shop in part["retailers"] if not shop["outside_area"]]
    assert 0 < len(own) < 16
    assert part["summary"]["unplaced_parcels"] == pytest.approx(sum(shop["unplaced_parcels"] for shop in own))


def two_towns():
    """A and B stand in 1000, with a postcode each. C is overloaded by 2000AA, and 2000AB goes to A."""
    body = street([(0, 1), (900, 1), (5000, 9), (3000, 1)], [(0, 2), (1000, 2), (5000, 2), (7000, 2)])
    for home, code, shop in zip(body["postcodes"], ("1000AA", "1000AB", "2000AA", "2000AB"), "ABCA", strict=True):
        home.update(postcode=code, current_retailer_id=shop)
    return body


def test_another_towns_overload_is_not_the_areas():
    assert answer(two_towns())["status"] == "over_capacity"
    result = answer(two_towns(), area=WEST)
    assert (result["status"], plan_of(result), result["summary"]["overloaded_retailers"]) == ("optimal", ["A", "B"], 0)
    assert not {warning.get("retailer_id") for warning in result["warnings"]} & {"C", "D"}
    assert [(shop["load_m3"], shop["outside_area"]) for shop in result["retailers"]][::2] == [(2, False), (9, True)]


def test_the_postcodes_of_a_closed_shop_in_the_area_are_planned_too():
    body = two_towns()
    body["retailers"][0]["closed"] = True
    result = answer(body, area=WEST)
    assert {row["postcode"]: row["retailer_id"] for row in result["assignments"]} == {
        "1000AA": "B",
        "1000AB": "B",
        "2000AB": "D",
    }


def test_a_shop_in_the_area_that_the_outside_overloads_is_named_with_the_cure():
    body = two_towns()
    body["postcodes"][3]["volume_m3"] = 2.5
    result = answer(body, area=WEST)
    assert result["status"] == "over_capacity"
    assert [warning["retailer_id"] for warning in warned(result, "rule_causes_overload")] == ["A"]


def test_neighbours_without_a_current_shop_are_a_doubt():
    body = two_towns()
    body["postcodes"].append({"postcode": "2000AC", "x": EAST + 1200, "y": NORTH, "parcels": 1, "volume_m3": 1})
    assert [w["location"] for w in warned(answer(body, area=WEST), "outside_without_shop")] == [
        "postcodes[4].current_retailer_id"
    ]


@pytest.mark.parametrize(("area", "code"), [("3000-3999", "area_not_in_region"), ("10", "bad_area")])
def test_an_area_that_will_not_do_names_its_place(area, code):
    with pytest.raises(catchment.InputError) as refusal:
        catchment.read(two_towns() | {"settings": {"area": area}})
    assert [(error.code, error.location) for error in refusal.value.errors] == [(code, "settings.area")]


@pytest.mark.parametrize("use_case", ["solve", "evaluate", "advise", "compare", "bounds"])
def test_every_operation_plans_the_area_and_hands_back_the_whole(use_case):
    result = getattr(catchment, use_case)(catchment.read(two_towns(), area=WEST))
    document = json.loads(catchment.render(result, "json"))
    figures = document.get("scenarios") or document.get("levels") or [document["summary"]]
    assert figures[-1 if use_case == "bounds" else 0].get("average_distance_m", figures[-1].get("lp_m")) == 50
    again = catchment.read(catchment.render(result, "xlsx"))
    assert (len(again.postcodes), len(again.retailers), again.settings.area) == (4, 4, WEST)
