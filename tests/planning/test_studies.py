"""Advice, scenarios and tidy areas, each against plain solves of the changed input."""

import copy

import pytest

import catchment
from tests.support.request_bodies import EAST, NORTH, answer, code, plan_of, street, town


@pytest.fixture(scope="module")
def body():
    return town(5, 700, 7, spare=0.25)


def trip(body, **settings):
    return answer(body, **settings)["summary"]["average_distance_m"]


def test_advice_holds_when_it_is_followed(body):
    report = catchment.advise(catchment.read(body))
    before, savings = report.summary.average_distance_m, {}
    for row, shop in enumerate(body["retailers"]):
        larger = copy.deepcopy(body)
        larger["retailers"][row]["capacity_m3"] += report.advice.enlargements[0].extra_capacity_m3
        savings[shop["retailer_id"]] = before - trip(larger)
    assert report.advice.enlargements[0].retailer_id == max(savings, key=savings.get)
    for entry in report.advice.enlargements:
        assert entry.saving_m == pytest.approx(savings[entry.retailer_id], abs=1e-3 * before)
        assert entry.saving_m <= entry.estimated_saving_m + 1e-3 * before

    site, others = report.advice.sites[0], body["retailers"]
    new = {"retailer_id": "new", "x": site.x, "y": site.y, "capacity_m3": site.capacity_m3, "reserved_m3": 0}
    result = answer(body | {"retailers": [*others, new]})
    assert site.saving_m == pytest.approx(before - result["summary"]["average_distance_m"], abs=1e-3 * before)
    served = {row["postcode"] for row in result["assignments"] if row["retailer_id"] == "new"}
    assert len(served & set(site.catchment)) > 0.85 * len(served)


def test_a_new_shop_is_proposed_in_the_village_that_has_none():
    region = catchment.read(street([(n, 0.01) for n in range(30)] + [(4000 + n, 0.01) for n in range(30)], [(0, 5)]))
    advice = catchment.advise(region).advice
    assert advice.enlargements == ()
    assert advice.sites[0].catchment == tuple(code(n) for n in range(30, 60))
    assert advice.sites[0].saving_m == pytest.approx(2000, rel=0.01)


def test_in_a_local_shortage_advice_starts_with_the_overloaded_shop():
    body = street([(0, 1.2), (500, 0.5), (510, 0.6), (990, 0.1)], [(0, 1), (500, 1), (1000, 1)])
    best = catchment.advise(catchment.read(body)).advice.enlargements[0]
    assert (best.retailer_id, best.overload_relief_m3) == ("A", pytest.approx(0.2))


def test_scenarios_match_solves_of_the_changed_input(body):
    place = {"x": EAST + 1500, "y": NORTH + 1500}
    scenarios = [
        {"scenario": "busy", "demand_change_percent": 10},
        {"scenario": "swap", "retailer_id": "R1", "closed": True},
        {"scenario": "swap", "retailer_id": "new", "capacity_m3": 9, **place},
        {"scenario": "beta", "beta": 1},
        {"scenario": "split", "split_flows": True},
        {"scenario": "flood", "demand_change_percent": 50},
    ]
    found = {o.scenario: o for o in catchment.compare(catchment.read(body | {"scenarios": scenarios})).scenarios}
    busy = [{k: 1.1 * v if k.startswith(("parcels", "vol")) else v for k, v in h.items()} for h in body["postcodes"]]
    swap = [shop | {"closed": shop["retailer_id"] == "R1"} for shop in body["retailers"]]
    expected = {
        "As it is": trip(body),
        "busy": trip(body | {"postcodes": busy}),
        "swap": trip(body | {"retailers": [*swap, {"retailer_id": "new", "capacity_m3": 9, **place}]}),
        "beta": trip(body, beta=1),
        "split": trip(body, split_flows=True),
    }
    assert {name: found[name].average_distance_m for name in expected} == pytest.approx(expected, rel=1e-3)
    assert found["swap"].moved_postcodes >= plan_of(answer(body)).count("R1") > found["As it is"].moved_postcodes
    assert 0 < found["split"].split_share < 1 and found["beta"].split_share is None
    assert (found["flood"].status, found["flood"].overloaded_retailers) == ("over_capacity", 7)
    assert found["As it is"].growth_until_no_plan_percent == pytest.approx(25, abs=0.3)
    assert found["flood"].growth_until_no_plan_percent == pytest.approx(100 * (1.25 / 1.5 - 1), abs=0.3)


def test_growth_by_hand():
    # A holds 2 of its 2.5 m³. With one home moved to B, both shops hold 2 and 2 of 2.5 and 6, and so on up to 1 and 3.
    region = catchment.read(street([(0, 1), (1, 1), (99, 1), (100, 1)], [(0, 2.5), (100, 6)]))
    base = catchment.compare(region).scenarios[0]
    assert (base.growth_until_overflow_percent, base.first_to_overflow) == (pytest.approx(25), "A")
    assert base.growth_until_no_plan_percent == pytest.approx(100)


def test_a_scenario_that_cannot_be_solved_costs_only_itself():
    body = street([(0, 1)], [(0, 5), (99, 5)])
    body["postcodes"][0] |= {"current_retailer_id": "A", "locked": True}
    closures = [("one", "A"), ("both", "A"), ("both", "B")]
    body["scenarios"] = [{"scenario": name, "retailer_id": shop, "closed": True} for name, shop in closures]
    comparison = catchment.compare(catchment.read(body))
    assert [(o.scenario, o.average_distance_m) for o in comparison.scenarios] == [("As it is", 0), ("one", 99)]
    assert [warning.code for warning in comparison.warnings] == ["scenario_releases_locks", "scenario_impossible"]


def test_tidying_joins_the_areas_and_says_what_it_costs():
    body = town(6, 2000, 10, spare=0.05)
    plain, tidy = (answer(body, tidy_areas=choice)["summary"] for choice in (False, True))
    assert tidy["cut_off_share"] < plain["cut_off_share"] / 2
    assert tidy["tidy_cost_m"] == pytest.approx(tidy["average_distance_m"] - plain["average_distance_m"])
    assert (tidy["lp_bound_m"], tidy["overloaded_retailers"], plain["tidy_cost_m"]) == (plain["lp_bound_m"], 0, None)
