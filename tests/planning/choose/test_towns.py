"""Choices among too many sets to try them all, and those that depend on the place, the cores or the clock."""

import json
from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import eye, hstack, kron

import catchment
from tests.planning.test_area import WEST, two_districts
from tests.planning.test_islands import strait
from tests.support.choice_cases import candidates_of, chosen_in, village_with_options, with_only
from tests.support.request_bodies import answer, model_of, town


def with_options(body, stay=0):
    shops = body["retailers"]
    return {"settings": {}} | body | {"retailers": shops[:stay] + [shop | {"optional": True} for shop in shops[stay:]]}


def p_median(body, count):
    """The least metres per parcel, by HiGHS on the textbook model."""
    cost, volume, parcels, usable = model_of(body)
    items, shops = cost.shape
    rules = [
        LinearConstraint(hstack([kron(eye(items), np.ones(shops)), np.zeros((items, shops))]), 1, 1),
        LinearConstraint(hstack([kron(volume, eye(shops)), -np.diag(usable)]), ub=0),
        LinearConstraint(hstack([eye(items * shops), -kron(np.ones((items, 1)), eye(shops))]), ub=0),
        LinearConstraint(np.append(np.zeros(items * shops), np.ones(shops)), count, count),
    ]
    objective = np.append(cost.ravel(), np.zeros(shops))
    found = milp(objective, constraints=rules, integrality=1, bounds=Bounds(0, 1), options={"mip_rel_gap": 1e-7})
    return found.fun / parcels.sum()


@pytest.mark.parametrize("seed", [1, 2])
def test_five_of_twenty_are_those_of_an_exact_model(seed):
    body = with_options(town(seed, 30, 20, 4.0))
    choice, least = chosen_in(body, open_count=5)["choice"], p_median(body, 5)
    assert choice["cost_m"] == pytest.approx(least, rel=1e-6)
    assert 0.9 * least <= choice["lower_bound_m"] <= least * (1 + 1e-6)


def practical_cost(body, chosen):
    summary = answer(with_only(body, chosen))["summary"]
    return summary["overload_m3"], summary["objective_m"] + 20_000 * summary["unplaced_parcels"] / summary["parcels"]


def test_in_the_practical_style_it_is_no_worse_than_adding_the_best_shop_each_time():
    body, signed = with_options(town(3, 900, 12, 3.0, style="practical"), stay=5), []
    for _ in range(3):
        others = [shop for shop in candidates_of(body) if shop not in signed]
        signed.append(min(others, key=lambda shop: practical_cost(body, [*signed, shop])))
    choice = chosen_in(body, open_count=3)["choice"]
    assert practical_cost(body, choice["chosen"]) == pytest.approx((0, choice["cost_m"]))
    assert choice["cost_m"] <= practical_cost(body, signed)[1] * (1 + 1e-9)


@pytest.mark.parametrize(
    ("body", "settings"),
    [
        (with_options(town(1, 30, 20, 4.0)), {"open_count": 5}),
        (with_options(town(3, 900, 12, 3.0), stay=5), {"open_count": 3, "style": "practical"}),
        (village_with_options(4, ("penalty", "detour")), {}),
    ],
)
def test_the_number_of_threads_changes_nothing(body, settings, monkeypatch):
    def under(threads):
        monkeypatch.setenv("CATCHMENT_THREADS", threads)
        result = chosen_in(body, **settings)
        return result["choice"], result["assignments"]

    assert under("1") == under("3")


def test_with_islands_kept_apart_the_shop_across_the_water_does_not_count():
    body = strait()
    body["retailers"] += [{"retailer_id": "Hoorn", "x": 112_000, "y": 560_000, "capacity_m3": 5}]
    body["retailers"] += [{"retailer_id": "Haven", "x": 113_400, "y": 552_900, "capacity_m3": 5}]
    body["retailers"][1]["y"] = 554_700
    body["postcodes"][0] |= {"y": 556_000, "parcels": 2}
    body = with_options(body, stay=2)
    assert answer(body, catchment.choose, open_count=1)["choice"]["chosen"] == ["Haven"]
    kept = answer(body, catchment.choose, open_count=1, keep_islands=True)
    assert (kept["choice"]["chosen"], kept["choice"]["proven"]) == (["Hoorn"], True)


def test_in_an_area_only_its_own_candidates_are_weighed():
    body = two_districts(1)
    spots = [body["postcodes"][row] for row in (5, 30, 55, 80, 290)]
    body["retailers"] += [
        {"retailer_id": f"C{number}", "x": spot["x"], "y": spot["y"], "capacity_m3": 1, "optional": True}
        for number, spot in enumerate(spots)
    ]
    choice, inside = answer(body, catchment.choose, area=WEST, open_count=2)["choice"], ["C0", "C1", "C2", "C3"]
    solved = {
        pair: answer(with_only(body, [*pair, "C4"]), area=WEST)["summary"]["objective_m"]
        for pair in combinations(inside, 2)
    }
    assert (choice["candidates"], tuple(choice["chosen"])) == (inside, min(solved, key=solved.get))
    assert choice["lower_bound_m"] <= min(solved.values()) * (1 + 1e-6)


@pytest.mark.parametrize("settings", [{"open_count": 5}, {}])
def test_a_run_that_is_stopped_gives_a_whole_choice_and_claims_no_more(settings):
    body = with_options(town(1, 30, 20, 4.0))
    result = json.loads(catchment.render(catchment.choose(catchment.read(body, **settings), stop=lambda: True), "json"))
    choice = result["choice"]
    assert not choice["complete"] and len(choice["chosen"]) == settings.get("open_count", choice["open_count"])
    assert {row["retailer_id"] for row in result["assignments"]} <= set(choice["chosen"])
    assert not choice["proven"] or choice["open_count"] == 20


@pytest.mark.parametrize(
    ("change", "count", "code"),
    [
        ({"optional": False}, 1, "no_optional_shop"),
        ({"closed": True}, 1, "no_optional_shop"),
        ({}, 5, "open_count_too_large"),
    ],
)
def test_a_number_that_cannot_be_met_is_refused(change, count, code):
    body = village_with_options(0)
    body["retailers"] = [shop | change if shop.get("optional") else shop for shop in body["retailers"]]
    with pytest.raises(catchment.InputError) as refusal:
        chosen_in(body, open_count=count)
    assert [error.code for error in refusal.value.errors] == [code]
