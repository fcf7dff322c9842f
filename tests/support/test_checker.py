"""The checker must refuse each kind of false result, and its bound must be the LP's."""

import copy

import numpy as np
import pytest

from tests.support.checker import FalseClaim, check
from tests.support.problems import lp_of
from tests.support.request_bodies import answer, code, model_of, town, with_plan


@pytest.fixture(scope="module")
def solved():
    """A rerun with every kind of rule."""
    body = town(3, 120, 5, spare=0.4)
    body = with_plan(body, answer(body))
    body["retailers"][4]["closed"] = True
    next(home for home in body["postcodes"][2:] if home["current_retailer_id"] != "R4")["locked"] = True
    body["barred"] = [{"postcode": code(0), "retailer_id": "R1"}]
    body["distances"] = [{"postcode": code(1), "retailer_id": f"R{n}", "distance_m": 900 + n} for n in (0, 2)]
    body["settings"] |= {"move_penalty_m": 50, "max_distance_m": 3500}
    return body, answer(body)


def test_the_bound_from_the_prices_is_that_of_another_lp_solver(solved):
    cost, volume, parcels, usable = model_of(solved[0])
    assert any(shop["price"] for shop in solved[1]["retailers"])
    assert check(*solved).lp_bound_m == pytest.approx(lp_of(cost, volume, usable) / np.sum(parcels))


def _changed(*path, to):
    def change(result):
        for step in path[:-1]:
            result = result[step]
        result[path[-1]] = to(result[path[-1]]) if callable(to) else to

    return change


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (_changed("assignments", to=lambda rows: rows[1:]), "assigned once"),
        (_changed("assignments", to=lambda rows: [rows[1], *rows[1:]]), "assigned once"),
        (_changed("assignments", 0, "retailer_id", to="R1"), "may use"),
        (_changed("assignments", 1, "retailer_id", to="R3"), "may use"),
        (_changed("assignments", 9, "retailer_id", to="R4"), "may use"),
        (_changed("assignments", 9, "retailer_id", to="R9"), "one of the request's"),
        (_changed("assignments", 9, "distance_m", to=lambda metres: metres - 0.01), "distances"),
        (_changed("retailers", 0, "load_m3", to=lambda load: load - 1e-4), "loads"),
        (_changed("retailers", 0, "usable_m3", to=99), "usable space"),
        (_changed("retailers", 0, "limit_m3", to=99), "only in a shortage"),
        (_changed("retailers", 0, "limit_m3", to=0), "within its limit"),
        (_changed("retailers", 0, "over_capacity", to=True), "marked"),
        (_changed("retailers", 0, "price", to=-1), "negative"),
        (_changed("retailers", 0, "price", to=lambda price: price + 1e5), "prices prove"),
        (_changed("summary", "average_distance_m", to=lambda metres: metres - 0.01), "average"),
        (_changed("summary", "objective_m", to=lambda metres: metres - 0.01), "objective"),
        (_changed("summary", "lp_bound_m", to=lambda metres: metres + 0.01), "prices prove"),
        (_changed("summary", "lower_bound_m", to=0), "lower bound"),
        (_changed("summary", "lower_bound_m", to=1e5), "lower bound"),
        (_changed("summary", "gap_percent", to=lambda gap: gap + 0.01), "gap"),
        (_changed("status", to="over_capacity"), "status"),
    ],
)
def test_a_false_claim_is_refused(solved, change, complaint):
    body, result = copy.deepcopy(solved)
    change(result)
    with pytest.raises(FalseClaim, match=complaint):
        check(body, result)


def test_a_plan_is_not_optimal_above_its_bound(solved):
    body, result = copy.deepcopy(solved)
    figures = check(body, result)
    result["summary"] |= {"lower_bound_m": figures.lp_bound_m, "gap_percent": figures.above_lp_percent}
    with pytest.raises(FalseClaim, match="optimal"):
        check(body, result | {"status": "optimal"})


def test_a_broken_lock_or_too_long_a_trip_is_refused(solved):
    body, result = solved
    for rule in (
        {"postcodes": [home | {"locked": True, "current_retailer_id": "R0"} for home in body["postcodes"]]},
        {"settings": body["settings"] | {"max_distance_m": 1}},
    ):
        with pytest.raises(FalseClaim, match="may use"):
            check(body | rule, result)
