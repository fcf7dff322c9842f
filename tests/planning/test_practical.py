"""The practical style, judged by the independent checker, by played days and by a map of the test's own."""

import networkx as nx
import numpy as np
import pytest
from scipy.spatial import Voronoi

import catchment
from tests.planning.test_edge_cases import awkward
from tests.support.checker import check
from tests.support.generated_city import generated_city
from tests.support.request_bodies import EAST, NORTH, answer, code, plan_of, street, town, warned, with_plan
from tests.support.simulation import simulate


def practical(body, **settings):
    return body | {"settings": {"style": "practical", **settings}}


def broken_shops(body, result):
    """The shops whose postcodes are not one piece around the postcode nearest to the shop."""
    points, plan = np.array([(home["x"], home["y"]) for home in body["postcodes"]]), np.array(plan_of(result))
    touching, broken = nx.Graph(Voronoi(points - points.mean(axis=0)).ridge_points.tolist()), set()
    for shop in body["retailers"]:
        own, home = np.flatnonzero(plan == shop["retailer_id"]), np.hypot(*(points - (shop["x"], shop["y"])).T).argmin()
        if len(own) and not (home in own and nx.is_connected(touching.subgraph(own.tolist()))):
            broken.add(shop["retailer_id"])
    return broken


@pytest.fixture(scope="module")
def city():
    body = practical(generated_city(size=0.15))
    return body, answer(body)


def test_a_practical_plan_costs_less_on_the_day_than_any_flat_buffer(city):
    body, result = city
    check(body, result)
    chances, cost = simulate(body, result, days=6000)
    assert chances == pytest.approx([shop["overflow_risk"] for shop in result["retailers"]], abs=0.02)
    summary, free = result["summary"], {"max_detour_m": "none", "tidy_areas": False}
    assert summary["average_distance_m"] + 20_000 * summary["unplaced_parcels"] / summary["parcels"] == pytest.approx(
        cost, rel=0.02
    )
    flat = [answer(practical(body, **free, overflow_cost_m=0, beta=beta)) for beta in (1, 0.9, 0.85)]
    costs = [simulate(body, plan, days=6000)[1] for plan in (answer(practical(body, **free)), *flat)]
    assert costs[0] < min(costs[1:]) and cost < 0.8 * costs[1]


@pytest.mark.parametrize("area", [None, "1000"])
def test_flows_that_share_a_shop_keep_their_own_parcel_sizes(area):
    """With parcels of their mean size, the risks would be some points off."""
    body = town(0, 200, 4, spare=0.1)
    for home in body["postcodes"]:
        home["parcels_asia"] *= 5
    whole = answer(body)
    stated = answer(with_plan(body, whole), catchment.evaluate, area=area) if area else whole
    chances = simulate(body, whole, days=40_000)[0]
    assert [shop["overflow_risk"] for shop in stated["retailers"]] == pytest.approx(chances, abs=0.008)


def test_the_safe_capacity_brings_the_risk_to_one_in_ten(city):
    body, result = city
    resized = result | {"retailers": [shop | {"capacity_m3": shop["safe_capacity_m3"]} for shop in result["retailers"]]}
    assert simulate(body, resized)[0] == pytest.approx(0.1, abs=0.02)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("style", ["practical", "shortest"])
def test_every_area_is_one_piece_around_its_shop(seed, style):
    body = town(seed, 900, 7, spare=0.1 + 0.1 * seed, style=style, tidy_areas=True)
    result = answer(body)
    assert check(body, result).overload_m3 == 0
    assert broken_shops(body, result) == set()
    assert result["summary"]["cut_off_share"] == 0 and not warned(result, "area_not_whole")


def test_a_lock_that_breaks_an_area_is_named():
    body = town(0, 400, 7, style="practical")
    far = max(body["retailers"], key=lambda shop: abs(shop["x"] - body["postcodes"][7]["x"]))["retailer_id"]
    body["postcodes"][7] |= {"current_retailer_id": far, "locked": True}
    result = answer(body)
    (warning,) = warned(result, "area_not_whole")
    assert (warning["retailer_id"], warning["location"]) == (far, "postcodes[7].locked")
    assert broken_shops(body, result) == {far}


def test_a_lock_just_over_the_border_is_joined_by_a_corridor():
    body = street([], [(0, 9), (1900, 9)], settings={"style": "practical"})
    body["postcodes"] = [
        {"postcode": code(n), "x": EAST + 100 * (n // 9) + n % 2, "y": NORTH + 100 * (n % 9 - 4), "parcels": 1}
        | {"volume_m3": 0.01}
        for n in range(180)
    ]
    body["postcodes"][12 * 9 + 4] |= {"current_retailer_id": "A", "locked": True}
    result = answer(body)
    assert not warned(result, "area_not_whole") and plan_of(result).count("A") == 90 + 3


def test_capacity_comes_before_whole_areas():
    body = street([(0, 1), (100, 3), (200, 1), (300, 1)], [(0, 2), (300, 4)], settings={"tidy_areas": True})
    result = answer(body)
    assert plan_of(result) == ["A", "B", "A", "B"] and result["status"] != "over_capacity"
    assert {warning["retailer_id"] for warning in warned(result, "area_not_whole")} == {"A", "B"}


@pytest.mark.parametrize("detour", [0, 150, 600])
def test_nobody_goes_further_than_the_longest_detour_unless_locked(detour):
    body = town(1, 200, 5, spare=0.1, max_detour_m=detour)
    extra = [row["extra_distance_m"] for row in answer(body, max_detour_m="none")["assignments"]]
    result = answer(body)
    check(body, result)
    assert result["summary"]["longest_detour_m"] <= detour + 1e-5 < max(extra)
    far = max(body["retailers"], key=lambda shop: abs(shop["x"] - body["postcodes"][0]["x"]))["retailer_id"]
    body["postcodes"][0] |= {"locked": True, "current_retailer_id": far}
    locked = answer(body)
    assert locked["summary"]["longest_detour_m"] == locked["assignments"][0]["extra_distance_m"] > detour


@pytest.mark.parametrize("settings", [{}, {"move_penalty_m": 0, "seed": 5}])
def test_the_same_input_moves_nothing(city, settings):
    assert answer(with_plan(*city), **settings)["summary"]["moved_postcodes"] == 0


def test_a_fresh_forecast_moves_little_and_summary_has_the_other_choice(city):
    body, rng = with_plan(*city), np.random.default_rng(0)
    for home, factor in zip(body["postcodes"], rng.gamma(16, 1 / 16, len(body["postcodes"])), strict=True):
        home |= {name: factor * value for name, value in home.items() if name.startswith(("parcels", "volume"))}
    steady, eager = answer(body)["summary"], answer(body, move_penalty_m=0)["summary"]
    assert steady["moved_postcodes"] <= 0.02 * len(body["postcodes"]) < eager["moved_postcodes"]
    assert steady["scratch_moved_postcodes"] == eager["moved_postcodes"]
    assert steady["scratch_distance_m"] == eager["average_distance_m"]
    assert steady["scratch_unplaced_parcels"] == eager["unplaced_parcels"]
    assert eager["scratch_distance_m"] is None


def test_a_closure_stays_local_and_a_reopened_shop_gets_its_neighbourhood_back(city):
    """Over the three middle-sized shops, since the share that comes back differs much from one to the next."""
    sizes, moved, back = np.array([shop["postcodes"] for shop in city[1]["retailers"]]), 0, 0
    middle = np.argsort(sizes)[len(sizes) // 2 - 1 :][:3]
    for shop in middle:
        body = with_plan(*city)
        body["retailers"][shop]["closed"] = True
        closed = answer(body)
        moved += closed["summary"]["moved_postcodes"]
        body = with_plan(body, closed)
        body["retailers"][shop]["closed"] = False
        reopened, name = answer(body), body["retailers"][shop]["retailer_id"]
        check(body, reopened)
        back += sum(old == new == name for old, new in zip(plan_of(city[1]), plan_of(reopened), strict=True))
    assert moved <= 2 * sizes[middle].sum()
    assert back >= 0.75 * sizes[middle].sum()


@pytest.mark.parametrize("settings", [{}, {"move_penalty_m": 1000}, {"style": "practical", "tidy_areas": False}])
def test_a_postcode_that_is_plainly_at_the_wrong_shop_is_mended(settings):
    body = street([(0, 0.1), (2000, 0.1), (1800, 0.0001)], [(300, 9), (2300, 9)], settings=settings)
    for home, shop, parcels in zip(body["postcodes"], "ABA", (500, 500, 0.05), strict=True):
        home |= {"current_retailer_id": shop, "parcels": parcels}
    body["retailers"][0]["x"] -= 250
    assert plan_of(answer(body)) == ["A", "B", "B"]


def test_the_classic_method_keeps_its_plan_and_says_that_it_has_no_buffer():
    body = town(2, 60, 3, method="classic", population_size=10)
    buffered = answer(body, overflow_cost_m=20_000)
    assert plan_of(buffered) == plan_of(answer(body)) and warned(buffered, "classic_not_buffered")


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("seed", range(101, 131))
def test_every_claim_holds_in_awkward_regions(seed):
    body = awkward(seed)
    body["settings"] |= {"style": "practical", "tidy_areas": seed % 3 > 0, "advice": False}
    result = answer(body)
    figures = check(body, result)
    assert (figures.overload_m3 > 1e-7) == (answer(body, overflow_cost_m=0)["status"] == "over_capacity")
    assert all(0 <= shop["overflow_risk"] <= 1 and shop["safe_capacity_m3"] >= 0 for shop in result["retailers"])
