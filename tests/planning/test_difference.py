"""Comparing two plans and going back to one, against sums that are done here by hand."""

import copy
import io
import json
import math
import random

import openpyxl
import pytest

from catchment.inputs import Upload, read_region
from catchment.model.notice import InputError
from catchment.operations.call import Callbacks
from catchment.operations.kept_plans import COMPARE, RESTORE
from catchment.outputs import render
from tests.service.towns import as_grids, as_workbook, town

CURRENT, ASIA = "current_retailer_id", "current_retailer_id_asia"


def planned(seed, **size):
    body, draw = town(**({"postcodes": 30} | size)), random.Random(seed)
    for home in body["postcodes"]:
        home[CURRENT] = draw.choice(body["retailers"])["retailer_id"]
    return body


def run(operation, **bodies):
    def upload(name, body):
        return body if isinstance(body, Upload) else Upload(json.dumps(body).encode(), f"{name}.json")

    files = {name: [upload(name, body)] for name, body in bodies.items()}
    return operation.run(operation.call(files, {}, {}, Callbacks()))


def compared(before, after):
    return json.loads(render(run(COMPARE, before=before, after=after), "json").content)


def plan_of(body):
    return {home["postcode"]: home.get(CURRENT) for home in body["postcodes"]}


def figures(body):
    shops = {shop["retailer_id"]: shop for shop in body["retailers"]}
    load, metres = dict.fromkeys(shops, 0.0), 0.0
    for home in body["postcodes"]:
        shop = shops[home[CURRENT]]
        load[home[CURRENT]] += home["volume_m3"]
        metres += home["parcels"] * math.dist((home["x"], home["y"]), (shop["x"], shop["y"]))
    over = sum(load[name] > shop["capacity_m3"] for name, shop in shops.items())
    return pytest.approx(metres / sum(home["parcels"] for home in body["postcodes"])), over


@pytest.mark.parametrize("seed", range(3))
def test_plans_of_different_workbooks_are_matched_by_their_codes(seed):
    before, after = planned(seed, retailers=5), planned(seed + 10, postcodes=33)
    del after["postcodes"][:2]
    random.Random(seed).shuffle(after["postcodes"])
    after["retailers"].reverse()
    found, old, new = compared(before, after), plan_of(before), plan_of(after)
    changes = [(code, old.get(code), new.get(code)) for code in sorted(old | new) if old.get(code) != new.get(code)]
    assert [(row["postcode"], row["from_retailer_id"], row["to_retailer_id"]) for row in found["changes"]] == changes
    summary = found["summary"]
    assert (summary["moved_postcodes"], summary["only_before"], summary["only_after"]) == (len(changes) - 5, 2, 3)
    for side, body in (("before", before), ("after", after)):
        assert (summary[side]["average_distance_m"], summary[side]["overloaded_retailers"]) == figures(body)
    gone = next(shop for shop in found["retailers"] if shop["retailer_id"] == "T0-4")
    assert (gone["postcodes_before"], gone["postcodes_after"]) == (list(old.values()).count("T0-4"), None)


def test_one_flow_that_moves_is_one_change_at_its_listed_distance():
    before = planned(0)
    for home in before["postcodes"]:
        home |= {"parcels_2tna": home.pop("parcels"), "parcels_asia": 2, CURRENT: "T0-0"}
        home |= {"volume_2tna_m3": home.pop("volume_m3"), "volume_asia_m3": 0.01}
    trips = {"T0-0": 9000, "T0-1": 9400}
    before["distances"] = [{"postcode": "4811AB", "retailer_id": shop, "distance_m": m} for shop, m in trips.items()]
    after = copy.deepcopy(before)
    after["postcodes"][1][ASIA] = "T0-1"
    (change,) = compared(before, after)["changes"]
    assert [change[name] for name in ("postcode", "flow", "parcels", "distance_change_m")] == ["4811AB", "asia", 2, 400]


def test_assignments_go_before_the_current_plan_and_a_bare_list_will_do():
    body = planned(0)
    rows = [{"postcode": code, "retailer_id": "T0-1"} for code in plan_of(body)]
    listed = Upload("\n".join(["postcode,retailer_id", *(",".join(row.values()) for row in rows)]).encode(), "list.csv")
    moved = sum(shop != "T0-1" for shop in plan_of(body).values())
    for pair in ((body, as_grids(body | {"assignments": rows})), (body, listed), (listed, body)):
        assert compared(*pair)["summary"]["moved_postcodes"] == moved


def test_what_cannot_be_compared_is_refused_with_its_file():
    elsewhere, faulty = planned(0), planned(0)
    for home in elsewhere["postcodes"]:
        home["postcode"] = "5" + home["postcode"][1:]
    faulty["postcodes"][3]["parcels"] = "many"
    for after, code, place in [
        (town(), "no_plan_in_file", "after.json"),
        (elsewhere, "nothing_to_compare", None),
        (faulty, "not_a_number", "after.json: postcodes[3].parcels"),
    ]:
        with pytest.raises(InputError) as refusal:
            compared(planned(1), after)
        assert [(found.code, found.location) for found in refusal.value.errors] == [(code, place)]


def test_going_back_changes_only_the_plan_and_says_what_could_not_go_back():
    then, now = planned(1, retailers=5), planned(2, postcodes=31)
    old, expected = plan_of(then), plan_of(now)
    locked = next(code for code in old if old[code] not in (expected[code], "T0-4"))
    for home in now["postcodes"]:
        home["locked"] = home["postcode"] == locked
    expected |= {code: shop for code, shop in old.items() if shop != "T0-4" and code != locked}
    back = run(RESTORE, plan=then, file=Upload(as_workbook(now | {"notes": [{"Mine": "Call Anna"}]}), "now.xlsx"))
    assert {found.code for found in back.warnings} == {"restored_shop_gone", "lock_kept", "not_in_assignments"}
    content = render(back, "original").content
    written = json.loads(render(read_region(Upload(content)), "json").content)
    assert plan_of(written) == expected and len(written["retailers"]) == 4
    assert openpyxl.load_workbook(io.BytesIO(content))["Notes"]["A2"].value == "Call Anna"


def test_a_plan_for_an_area_goes_back_only_there():
    then, now = planned(1) | {"settings": {"area": "4811AA-4811AJ"}}, planned(2)
    back = run(RESTORE, plan=then, file=now)
    inside = {code: shop for code, shop in plan_of(then).items() if code <= "4811AJ"}
    assert plan_of(json.loads(render(back, "json").content)) == plan_of(now) | inside and not back.warnings
    assert compared(then, then)["summary"]["after"]["postcodes"] == len(inside) == 10
