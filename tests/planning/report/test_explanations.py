"""Each kind of cause, reason and advice is followed as it is worded, and must come true in a new solve."""

import copy
import math
import re
from collections import Counter

import numpy as np
import pytest

import catchment
from catchment.outputs.wording import summary_lines
from catchment.planning.causes import binding_rules, fitting
from catchment.planning.search import trials
from tests.support.request_bodies import EAST, NORTH, answer, code, plan_of, street, town, warned, with_plan

STYLES = ("shortest", "practical")
LIMITS = {"Longest trip": "max_distance_m", "Longest detour": "max_detour_m"}


def overload(body, **settings):
    return answer(body, **settings)["summary"]["overload_m3"]


def line(home, shop):
    return math.dist((home["x"], home["y"]), (shop["x"], shop["y"]))


def shop_of(body, name):
    return next(shop for shop in body["retailers"] if shop["retailer_id"] == name)


def enlarged(body, extra):
    body = copy.deepcopy(body)
    for name, size in extra.items():
        shop_of(body, name)["capacity_m3"] += size
    return body


def troubled(seed, trouble, style):
    """A town with room, and then one kind of trouble at its shop R0."""
    body = town(seed, 90, 4, spare=-0.05 if trouble == "short" else 0.5, style=style, max_detour_m=9000)
    first, *others = body["retailers"]
    homes = sorted(body["postcodes"], key=lambda home: line(home, first))[:50]
    if trouble in LIMITS.values():
        body["settings"][trouble] = 100 if trouble == "max_detour_m" else 400
    if trouble in ("lock", "both"):
        for home in homes:
            home |= {"current_retailer_id": "R0", "locked": True}
    if trouble == "both":
        body["settings"]["max_detour_m"] = 0
    if trouble == "bar":
        body["barred"] = [{"postcode": h["postcode"], "retailer_id": s["retailer_id"]} for h in homes for s in others]
    if trouble == "unlisted":
        body["distances"] = [
            {"postcode": h["postcode"], "retailer_id": "R0", "distance_m": line(h, first)} for h in homes
        ]
    return body


def follow(body, warning):
    """Changes the body as the warning says, and gives the kind of rule."""
    message = warning["message"]
    if found := re.match(r"(Longest \w+), now .* Set it to (\d+) m", message):
        assert warning["location"] == f"settings.{LIMITS[found[1]]}"
        body["settings"][LIMITS[found[1]]] = int(found[2])
        return LIMITS[found[1]]
    homes, pairs = {h["postcode"]: h for h in body["postcodes"]}, re.findall(r"(\d{4}\w\w) to (R\d)", message)
    table, row = re.match(r"(\w+)\[(\d+)\]", warning["location"]).groups()
    assert body[table][int(row)]["postcode"] in message
    if "Unlock" in message:
        for postcode in re.findall(r"\d{4}[A-Z]{2}", message):
            homes[postcode]["locked"] = False
        return "lock"
    if "Barred" in message:
        body["barred"] = [bar for bar in body["barred"] if (bar["postcode"], bar["retailer_id"]) not in pairs]
        return "bar"
    body["distances"] += [
        {"postcode": postcode, "retailer_id": shop, "distance_m": line(homes[postcode], shop_of(body, shop))}
        for postcode, shop in pairs
    ]
    return "unlisted"


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("trouble", [*LIMITS.values(), "lock", "bar", "unlisted", "both"])
def test_changing_the_rule_as_told_ends_the_overload(trouble, style, monkeypatch):
    monkeypatch.setattr("catchment.planning.report.rule_causes.LISTED_POSTCODES", 200)
    seen = set()
    for seed in range(2):
        body = troubled(seed, trouble, style)
        result = answer(body)
        causes = warned(result, "rule_causes_overload")
        assert bool(causes) == (result["status"] == "over_capacity")
        kinds = {follow(body, warning) for warning in causes}
        assert overload(body) == 0
        seen |= kinds
        if causes and trouble in LIMITS.values():
            assert overload(body, **{trouble: body["settings"][trouble] - binding_rules.STEP_M}) > 0
    assert seen == ({"lock", "max_detour_m"} if trouble == "both" else {trouble})


def test_a_limit_found_in_a_district_fits_the_whole_region(monkeypatch):
    monkeypatch.setattr(fitting, "WHOLE_ITEMS", 0)
    monkeypatch.setattr(fitting, "NEIGHBOURS", 4)
    body = town(3, 900, 24, spare=2.0, max_detour_m=60)
    (cause,) = warned(answer(body), "rule_causes_overload")
    assert follow(body, cause) == "max_detour_m" and overload(body) == 0


@pytest.mark.parametrize("trouble", [*LIMITS.values(), "lock", "both"])
def test_the_rough_cure_for_a_large_district_ends_the_overload_too(trouble, monkeypatch):
    monkeypatch.setattr("catchment.planning.report.rule_causes.LISTED_POSTCODES", 200)
    monkeypatch.setattr(fitting, "SAMPLE_STEP", 2)
    for module in (fitting, binding_rules):
        monkeypatch.setattr(module, "LARGE_ITEMS", 0)
    body = troubled(0, trouble, "shortest")
    assert trouble.replace("both", "lock") in {
        follow(body, each) for each in warned(answer(body), "rule_causes_overload")
    }
    assert overload(body) == 0


def test_locks_that_overfill_a_shop_are_named_in_a_region_that_is_short_anyway():
    body = street([(0, 1), (1, 1), (90, 9)], [(0, 1), (90, 1)])
    for home in body["postcodes"][:2]:
        home |= {"current_retailer_id": "A", "locked": True}
    (cause,) = warned(answer(body), "rule_causes_overload")
    assert (cause["retailer_id"], cause["location"]) == ("A", "postcodes[0].locked")
    assert "every shop fits" not in cause["message"]


@pytest.mark.parametrize("style", STYLES)
def test_areas_that_are_too_large_are_named_before_solving_and_fit_when_divided(style):
    homes = [(at, 2.9) for at in (0, 700, 1400, 2000)]
    body = street(homes, [(0, 5), (1000, 5), (2000, 5)], settings={"style": style})
    assert not warned(answer(body), "areas_too_large"), "a PC6 cannot be divided"
    for number, home in enumerate(body["postcodes"]):
        home["postcode"] = str(4811 + number)
    assert [warning.code for warning in catchment.check(catchment.read(body))] == ["areas_too_large"]
    assert warned(answer(body), "areas_too_large")
    finer = [h | {"postcode": h["postcode"] + c, "volume_m3": 0.29} for h in body["postcodes"] for c in "ABCDEGHJKL"]
    assert overload(body | {"postcodes": finer}) == 0
    assert not catchment.check(catchment.read(body | {"postcodes": finer}))


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("seed", range(2))
def test_each_cure_for_a_shortage_works(seed, style):
    body = troubled(seed, "short", style)
    body["settings"] |= {"max_distance_m": 2200, "beta": 0.3, "alpha": 0.8}
    for shop in body["retailers"]:
        shop["capacity_m3"] *= 3
    result = answer(body)
    (stretched,) = warned(result, "capacity_stretched")
    assert overload(body, beta=float(re.search(r"([\d.]+)% would make that fit", stretched["message"])[1]) / 100) == 0
    cured = copy.deepcopy(body)
    for warning in warned(result, "over_capacity"):
        size = re.search(r"capacity of ([\d.]+)", warning["message"])[1]
        shop_of(cured, warning["retailer_id"])["capacity_m3"] = float(size)
    assert overload(cured) == 0 and warned(result, "space_helps")
    for warning in warned(result, "space_helps"):
        assert overload(enlarged(body, {warning["retailer_id"]: 1.0})) < result["summary"]["overload_m3"] - 1e-3


def test_a_small_tight_shortage_gets_its_optimum():
    for seed in range(4):
        rng = np.random.default_rng(seed)
        homes = np.column_stack((rng.uniform(0, 4000, 13), rng.uniform(0.05, 0.15, 13)))
        shops = np.column_stack((rng.uniform(0, 4000, 3), rng.dirichlet([9] * 3) * 0.9 * homes[:, 1].sum()))
        result = answer(street(homes.tolist(), shops.tolist()))
        loads, trips = np.zeros((1, 3)), np.zeros(1)
        for at, size in homes:  # Every plan that fits so far.
            loads = (loads[:, None] + size * np.eye(3)).reshape(-1, 3)
            trips = (trips[:, None] + abs(at - shops[:, 0])).ravel()
            fits = (loads <= np.array([shop["limit_m3"] for shop in result["retailers"]]) + 1e-7).all(axis=1)
            loads, trips = loads[fits], trips[fits]
        assert result["summary"]["average_distance_m"] == pytest.approx(trips.min() / 13, rel=1e-3)


def gained(before, after):
    figures = ("average_distance_m", "overload_m3", "unplaced_parcels")
    return pytest.approx([before["summary"][name] - after["summary"][name] for name in figures], abs=1e-6)


def promised(entry):
    return [entry["saving_m"], entry["overload_relief_m3"], entry["unplaced_relief"]]


@pytest.mark.parametrize(("style", "spare", "rerun"), [(STYLES[0], -0.1, 0), (STYLES[1], -0.1, 0), (STYLES[1], 0.2, 1)])
def test_advice_gives_what_it_promises(style, spare, rerun):
    body = town(1, 520, 7, spare=spare, style=style)
    body = with_plan(body, answer(body)) if rerun else body
    report = catchment.advise(catchment.read(body))
    result = answer(body)
    advice, said = report.advice, " ".join(summary_lines(report))
    more, site = advice.enlargements[0], advice.sites[0]
    size, name = re.search(r"more space: ([\d.]+) m³ more at (R\d)", said).groups()
    assert promised(vars(more)) == gained(result, answer(enlarged(body, {name: float(size)})))
    size, postcode = re.search(r"new shop: ([\d.]+) m³ at (\w+)", said).groups()
    home = next(home for home in body["postcodes"] if home["postcode"] == postcode)
    new = {"retailer_id": "new", "x": home["x"], "y": home["y"], "capacity_m3": float(size)}
    assert promised(vars(site)) == gained(result, answer(body | {"retailers": [*body["retailers"], new]}))
    assert ("removes" in said) == (advice.cure is not None) == (spare < 0) and "saves -" not in said
    if advice.cure:
        listed = {entry.retailer_id: entry.extra_capacity_m3 for entry in advice.enlargements}
        after = answer(enlarged(body, {name: listed[name] for name in advice.cure.retailer_ids}))
        assert after["summary"]["overload_m3"] == 0 and promised(vars(advice.cure)) == gained(result, after)


def test_advice_in_a_large_region_is_near_what_a_whole_solve_gives(monkeypatch):
    monkeypatch.setattr(trials, "WHOLE_POSTCODES", 0)
    monkeypatch.setattr(trials, "DISTRICT_SHOPS", 2)
    homes = [(9000 * (n // 40) + 10 * (n % 40), 0.1) for n in range(80)]
    body = street(homes, [(100, 1), (1000, 5), (9100, 5), (9300, 5)])
    more = catchment.advise(catchment.read(body)).advice.enlargements[0]
    assert promised(vars(more)) == gained(answer(body), answer(enlarged(body, {"A": more.extra_capacity_m3})))


def test_advice_finds_a_village_whose_postcodes_have_one_shop_within_reach():
    body = street([(100 * n, 0.1) for n in range(8)] + [(8000 + n, 0.1) for n in range(4)], [(0, 2), (700, 2)])
    body["distances"] = [
        {"postcode": home["postcode"], "retailer_id": shop["retailer_id"], "distance_m": 1.3 * line(home, shop)}
        for home in body["postcodes"]
        for shop in body["retailers"]
    ]
    site = catchment.advise(catchment.read(body, max_distance_m=3000)).advice.sites[0]
    assert site.catchment == tuple(map(code, range(8, 12)))


def test_scenarios_in_the_practical_style_count_parcels_without_a_place():
    body = town(2, 400, 5, style="practical")
    place = {"x": EAST + 1500, "y": NORTH + 1500, "retailer_id": "new", "capacity_m3": 6}
    scenarios = [{"scenario": "busy", "demand_change_percent": 15}, {"scenario": "new", **place}]
    base, busy, new = catchment.compare(catchment.read(body | {"scenarios": scenarios})).scenarios
    result = answer(body)
    rerun = answer(with_plan(body, result) | {"retailers": [*body["retailers"], place]})
    assert base.unplaced_parcels == result["summary"]["unplaced_parcels"] < busy.unplaced_parcels
    assert new.unplaced_parcels == pytest.approx(rerun["summary"]["unplaced_parcels"])
    assert new.moved_postcodes >= plan_of(rerun).count("new") > 0


def test_each_reason_for_not_being_at_the_nearest_shop_is_true():
    seen = Counter()
    for seed, settings in enumerate([{}, {"style": "practical"}, {"style": "practical"}]):
        body = town(seed + 4, 500, 6, spare=0.25, **settings)
        if seed == 2:
            body = with_plan(body, answer(body))
            body["retailers"][0]["capacity_m3"] *= 2
        result, untidied = answer(body), plan_of(answer(body, tidy_areas=False))
        shops, homes, plan = {s["retailer_id"]: s for s in result["retailers"]}, body["postcodes"], plan_of(result)
        volume = np.array([home["volume_2tna_m3"] + home["volume_asia_m3"] for home in homes])
        parcels = np.array([home["parcels_2tna"] + home["parcels_asia"] for home in homes])
        metres = {name: np.array([line(home, shop_of(body, name)) for home in homes]) for name in shops}
        reach = np.min(list(metres.values()), axis=0) + (2000 if settings else np.inf)
        for n, row in enumerate(result["assignments"]):
            wanted, said = row["nearest_retailer_id"], row["reason_text"]
            load, shop = shops[wanted]["load_m3"] + volume[n], shops[wanted]
            truths = {
                "nearest": plan[n] == wanted,
                "full": load > shop["usable_m3"],
                "buffer": shop["limit_m3"] < load <= shop["usable_m3"] + 1e-7,
                "tidy": load <= shop["usable_m3"] + 1e-7 and (untidied[n] == wanted or load <= shop["limit_m3"]),
                "stability": plan[n] == homes[n].get("current_retailer_id") and row["extra_distance_m"] <= 1000,
            }
            assert truths[row["reason"]], row
            seen[row["reason"]] += 1
            stay, extra = (np.array(plan) == wanted) & (metres[plan[n]] <= reach), metres[plan[n]] - metres[wanted]
            if "detour is shorter" in said:
                assert extra[n] < np.average(extra[stay], weights=parcels[stay])
            if "bulkier" in said:
                assert volume[n] / parcels[n] > volume[stay].sum() / parcels[stay].sum()
            if "keep areas tidy" in said:
                assert untidied[n] == wanted
            seen.update(words for words in ("detour is shorter", "bulkier") if words in said)
    assert seen.keys() == {"nearest", "full", "buffer", "tidy", "stability", "detour is shorter", "bulkier"}


def test_a_postcode_that_gives_way_to_a_buffer_returns_without_it():
    body = street([(n, 0.1) for n in range(20)], [(0, 2.1), (300, 9)], settings={"overflow_cost_m": 20000})
    for home in body["postcodes"]:
        home["current_retailer_id"] = "A"
    result = answer(body)
    assert {row["reason"] for row in result["assignments"]} == {"nearest", "buffer"}
    assert {row["reason"] for row in result["changes"]} == {"buffer"}
    assert set(plan_of(answer(body, overflow_cost_m=0))) == {"A"}


@pytest.mark.parametrize(("setting", "words"), [("max_detour_m", "detour"), ("max_distance_m", "longest trip")])
def test_the_limit_that_forces_a_move_is_called_by_its_name(setting, words):
    body = street([(0, 1)], [(0, 5), (900, 5)], settings={setting: 500, "move_penalty_m": 5000})
    body["postcodes"][0]["current_retailer_id"] = "B"
    assert words in answer(body)["changes"][0]["reason_text"]
    assert words in warned(answer(body, catchment.evaluate), "current_too_far")[0]["message"]
    assert not answer(body, **{setting: 900})["changes"]


def test_each_reason_for_a_change_is_true():
    seen = set()
    for seed, settings in enumerate([{}, {"style": "practical"}, {"style": "practical", "move_penalty_m": 50}]):
        body = town(seed + 7, 500, 6, spare=0.4, **settings)
        body = with_plan(body, answer(body, style="shortest"))
        body["retailers"][0]["closed"] = True
        body["retailers"][1]["capacity_m3"] *= 0.7
        result, untidied = answer(body), plan_of(answer(body, tidy_areas=False))
        shops = {shop["retailer_id"]: shop for shop in result["retailers"]}
        before = {home["postcode"]: shop for home, shop in zip(body["postcodes"], untidied, strict=True)}
        entered = {change["to_retailer_id"] for change in result["changes"]}
        for change in result["changes"]:
            name = change["from_retailer_id"]
            old, load = shops[name], shops[name]["load_m3"] + change["volume_m3"]
            truths = {
                "closed": old["closed"],
                "nearer": change["distance_change_m"] < 0,
                "full": min(old["current_load_m3"], load) > old["usable_m3"],
                "make_room": load > old["usable_m3"] and name in entered,
                "buffer": old["limit_m3"] < load <= old["usable_m3"] + 1e-7,
                "tidy": before[change["postcode"]] == name or load <= old["limit_m3"],
            }
            assert truths[change["reason"]], change
            seen.add(change["reason"])
    assert seen == truths.keys()


def test_a_postcode_says_so_when_it_is_too_large_or_the_only_one_free_to_go():
    body = street([(0, 3), (1, 0.9), (2, 0.5)], [(0, 1), (90, 9)])
    body["postcodes"][1] |= {"current_retailer_id": "A", "locked": True}
    large, _, free = (row["reason_text"] for row in answer(body)["assignments"])
    assert "alone is more than it can hold" in large and "may not come to this shop" in free


def test_keeping_an_island_apart_is_named_where_its_shop_is_too_small():
    body = street([(0, 1), (1, 1)], [(0, 1.5), (0, 9)], settings={"keep_islands": True})
    for row, north in zip([*body["postcodes"], *body["retailers"]], (557_000, 557_001, 557_000, 552_000), strict=True):
        row |= {"x": 114_000, "y": north}
    (cause,) = warned(answer(body), "rule_causes_overload")
    assert cause["location"] == "settings.keep_islands" and overload(body, keep_islands=False) == 0


def test_advice_in_parcels_is_in_whole_parcels_and_ends_the_shortage():
    body = street([(10 * n, 0) for n in range(12)], [(0, 0), (200, 0)])
    for row in (*body["postcodes"], *body["retailers"]):
        row |= {"capacity_parcels": 5} if row.pop("capacity_m3", None) == 0 else {}
        row.pop("volume_m3", None)
    cure = catchment.advise(catchment.read(body)).advice.cure
    for name, size in zip(cure.retailer_ids, cure.extra_capacity_m3, strict=True):
        assert size == round(size)
        shop_of(body, name)["capacity_parcels"] += size
    assert overload(body) == 0
