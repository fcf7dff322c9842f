import numpy as np
import pytest

import catchment
from tests.support.request_bodies import answer, code, model_of, plan_of, street, town, warned, with_plan


@pytest.fixture(scope="module")
def adopted():
    body = town(3, 900, 9, spare=0.3)
    return with_plan(body, answer(body))


@pytest.mark.parametrize("split", [False, True])
def test_a_rerun_of_an_adopted_plan_moves_nothing(split):
    first = catchment.solve(catchment.read(town(4, 900, 9, spare=0.1, split_flows=split)))
    body = catchment.render(catchment.adopt(first), "json")
    for seed in (1, 2):
        again = catchment.solve(catchment.read(body, seed=seed))
        assert (again.plan.retailer == first.plan.retailer).all()
        assert (again.summary.moved_postcodes, again.changes) == (0, ())


def test_a_closure_moves_fewer_postcodes_as_the_penalty_grows(adopted):
    body = adopted | {"retailers": [shop | {"closed": shop["retailer_id"] == "R2"} for shop in adopted["retailers"]]}
    stranded = sum(home["current_retailer_id"] == "R2" for home in body["postcodes"])
    summaries = [answer(body, move_penalty_m=penalty)["summary"] for penalty in (0, 40, 10**6)]
    moves, metres = ([summary[name] for summary in summaries] for name in ("moved_postcodes", "average_distance_m"))
    assert moves[0] > moves[1] > moves[2] == stranded
    assert metres == sorted(metres)


def test_changes_and_their_totals_by_hand():
    body = street([(0, 1), (10, 1), (40, 1), (190, 1), (290, 1)], [(0, 2), (100, 9), (200, 9), (300, 9)])
    body["retailers"][3]["closed"] = True
    for home, shop in zip(body["postcodes"], "AAABD", strict=True):
        home["current_retailer_id"] = shop
    report = catchment.solve(catchment.read(body))
    assert [(change.row, change.reason) for change in report.changes] == [(2, "full"), (3, "nearer"), (4, "closed")]
    totals = {(t.source, t.target): (t.postcodes, t.distance_change_m) for t in report.transfers}
    assert totals == {(0, 1): (1, 20), (1, 2): (1, -80), (3, 2): (1, 80)}
    summary = report.summary
    assert (summary.current_distance_m, summary.average_distance_m) == (30, 34)
    assert (summary.current_overloaded_retailers, summary.moved_postcodes) == (1, 3)


@pytest.mark.parametrize("settings", [{}, {"move_penalty_m": 120}, {"tidy_areas": True}])
def test_every_reason_is_true(adopted, settings):
    body = with_plan(adopted, {"assignments": []})
    body["retailers"][2]["closed"] = True
    body["retailers"][4]["capacity_m3"] *= 1.5
    body["barred"] = [{"postcode": "1000", "retailer_id": "R1"}]
    for home in body["postcodes"][100::7]:
        home["locked"] = home["current_retailer_id"] != "R2"
    result, (_, volume, _, _) = answer(body, **settings), model_of(body)
    room = {shop["retailer_id"]: shop["limit_m3"] - shop["load_m3"] for shop in result["retailers"]}
    for row, home, size in zip(result["assignments"], body["postcodes"], volume, strict=True):
        metres = {s["retailer_id"]: np.hypot(s["x"] - home["x"], s["y"] - home["y"]) for s in body["retailers"]}
        nearest, bars = min(metres, key=metres.get), {"R1"} if home["postcode"] < "1001" else set()
        allowed = min(metres.keys() - bars - {"R2"}, key=metres.get)
        truths = {
            "nearest": row["retailer_id"] == nearest,
            "closed": nearest == "R2",
            "barred": nearest in bars,
            "locked": home.get("locked") and row["retailer_id"] == home["current_retailer_id"],
            "full": room[allowed] < size,
            "stability": row["retailer_id"] == home["current_retailer_id"],
            "tidy": "tidy_areas" in settings,
        }
        assert truths[row["reason"]] and row["nearest_retailer_id"] == nearest
        assert row["extra_distance_m"] == pytest.approx(metres[row["retailer_id"]] - metres[nearest], abs=1e-6)
    assert {"nearest", "closed", "barred", "locked", "full"} <= {row["reason"] for row in result["assignments"]}


def scored(plan, **tables):
    body = street([(0, 1), (10, 1), (90, 1)], [(0, 2), (100, 2), (500, 2)], **tables)
    body["retailers"][2]["closed"] = True
    for home, shop in zip(body["postcodes"], plan, strict=True):
        home["current_retailer_id"] = shop.strip()
    return answer(body, catchment.evaluate)


def test_scoring_leaves_the_plan_alone_and_says_how_far_from_the_best_it_is():
    result = scored("ABB")
    summary = result["summary"]
    assert (result["status"], plan_of(result)) == ("feasible", ["A", "B", "B"])
    assert [summary[name] for name in ("average_distance_m", "lower_bound_m", "best_found_m", "gap_percent")] == (
        pytest.approx([100 / 3, 20 / 3, 20 / 3, 400])
    )
    assert result["assignments"][1]["reason"] == "current"
    assert scored("AAB")["status"] == "optimal"


def test_scoring_warns_as_solving_does():
    result = scored("AAA", barred=[{"postcode": code(2), "retailer_id": "A"}])
    assert (result["status"], warned(result, "over_capacity")[0]["retailer_id"]) == ("over_capacity", "A")
    assert warned(result, "current_barred")[0]["postcode"] == code(2)


@pytest.mark.parametrize(("plan", "warning"), [("A B", "unassigned"), ("ACB", "current_closed")])
def test_a_partial_plan_is_scored_on_what_it_has(plan, warning):
    result = scored(plan)
    assert (result["status"], plan_of(result)) == ("incomplete", ["A", None, "B"])
    assert result["summary"]["average_distance_m"] == 5
    assert warned(result, warning)


def test_scoring_needs_a_plan():
    with pytest.raises(catchment.InputError, match="no current plan"):
        scored("   ")


def test_a_large_rerun_compares_with_a_fresh_plan_afterwards_and_finds_the_same(monkeypatch):
    body = town(1, 200, 6, spare=0.4)
    body = with_plan(body, answer(body))
    body["retailers"][0]["closed"] = True
    at_once = answer(body, move_penalty_m=500)["summary"]
    monkeypatch.setattr("catchment.planning.solve.MANY_ITEMS", 0)
    afterwards = answer(body, move_penalty_m=500)["summary"]
    assert afterwards["scratch_moved_postcodes"] > 0
    assert afterwards | {"seconds": 0} == at_once | {"seconds": 0}
