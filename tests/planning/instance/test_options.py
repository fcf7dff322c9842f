"""Every option of a region, alone and together, against brute force."""

import numpy as np
import pytest

import catchment
from tests.support.problems import optimum
from tests.support.request_bodies import answer, code, model_of, plan_of, street, town, warned, with_plan

OPTIONS = ("split", "closed", "penalty", "locked", "longest", "barred", "distances")


def with_options(seed, options):
    rng = np.random.default_rng(seed)
    body = town(seed, 4 if "split" in options else 7, 4, spare=1.2, split_flows="split" in options)
    homes, settings = body["postcodes"], body["settings"]
    if {"penalty", "locked"} & set(options):
        for home in homes[:-1]:
            home["current_retailer_id"] = f"R{rng.integers(4)}"
        homes[0]["current_retailer_id"] = "R1"
        if "split" in options:
            homes[0]["current_retailer_id_asia"] = "R2"
    body["retailers"][3]["closed"] = "closed" in options
    homes[0]["locked"] = "locked" in options
    settings |= {"move_penalty_m": 400} if "penalty" in options else {}
    settings |= {"max_distance_m": 1700} if "longest" in options else {}
    if "barred" in options:
        body["barred"] = [{"postcode": code(2), "retailer_id": "R1"}, {"postcode": code(0)[:5], "retailer_id": "R0"}]
    if "distances" in options:
        pairs = [(code(home), f"R{shop}") for home in (1, 2) for shop in (1, 2, 3)]
        body["distances"] = [{"postcode": p, "retailer_id": r, "distance_m": rng.uniform(99, 2500)} for p, r in pairs]
    return body


@pytest.mark.parametrize("options", [(), *[(option,) for option in OPTIONS], OPTIONS[1:], OPTIONS], ids="+".join)
def test_the_plan_and_the_bounds_match_brute_force(options):
    for seed in range(10):
        body = with_options(seed, options)
        result, (cost, volume, parcels, usable) = answer(body), model_of(body)
        summary, plan = result["summary"], [int(name[1:]) for name in plan_of(result)]
        limit, price = (np.array([shop[name] for shop in result["retailers"]]) for name in ("limit_m3", "price"))
        assert (result["status"] == "over_capacity") == np.isinf(optimum(cost, volume, usable))
        assert cost[np.arange(len(plan)), plan].sum() / parcels.sum() == pytest.approx(summary["objective_m"])
        assert (np.bincount(plan, volume, 4) <= limit + 1e-7).all()
        proved = (cost + np.outer(volume, price)).min(axis=1).sum() - price @ limit
        assert proved / parcels.sum() == pytest.approx(summary["lp_bound_m"], abs=1e-4)
        best = optimum(cost, volume, limit) / parcels.sum()
        assert summary["nearest_distance_m"] - 1e-6 <= summary["lp_bound_m"] <= summary["lower_bound_m"] <= best + 1e-6
        if result["status"] != "over_capacity":
            assert (result["status"], summary["objective_m"]) == ("optimal", pytest.approx(best))


def test_a_postcode_out_of_reach_goes_to_its_nearest_with_a_warning():
    result = answer(street([(0, 1), (900, 1)], [(0, 5), (300, 5)]), max_distance_m=500)
    assert plan_of(result) == ["A", "B"]
    assert [warning["postcode"] for warning in warned(result, "out_of_reach")] == [code(1)]


def test_input_that_is_all_locked_stays_as_it_is():
    body = town(1, 300, 5)
    first = answer(body, max_distance_m=1)
    body = with_plan(body, first)
    for home in body["postcodes"]:
        home["locked"] = True
    result = answer(body)
    assert plan_of(result) == plan_of(first)
    assert (result["summary"]["gap_percent"], result["summary"]["capacity_factor"]) == (pytest.approx(0, abs=1e-9), 1)


def test_split_flows_on_totals_warns_and_keeps_one_row():
    result = answer(street([(0, 1)], [(0, 5)]), split_flows=True)
    assert [row["flow"] for row in result["assignments"]] == ["both"]
    assert warned(result, "split_without_flows")


def test_all_contradictions_are_named_at_once():
    body = street([(0, 1)] * 6, [(0, 9), (50, 9), (99, 9)])
    body["retailers"][0]["closed"] = True
    for home, current in zip(body["postcodes"], [None, "A", "B", "B"], strict=False):
        home |= {"locked": True, "current_retailer_id": current}
    body["barred"] = [{"postcode": code(home), "retailer_id": shop} for home, shop in [(2, "B"), (4, "B"), (4, "C")]]
    body["distances"] = [
        {"postcode": code(h), "retailer_id": shop, "distance_m": 5} for h, shop in [(3, "C"), (5, "A")]
    ]
    with pytest.raises(catchment.InputError) as caught:
        catchment.check(catchment.read(body))
    assert [(error.code, error.location) for error in caught.value.errors] == [
        ("lock_without_retailer", "postcodes[0].locked"),
        ("lock_on_closed", "postcodes[1].current_retailer_id"),
        ("lock_on_barred", "postcodes[2].current_retailer_id"),
        ("lock_without_distance", "postcodes[3].current_retailer_id"),
        ("no_retailer_allowed", "postcodes[4].postcode"),
        ("no_retailer_allowed", "postcodes[5].postcode"),
    ]
