import csv
import gzip

import numpy as np
import pytest

import catchment
from catchment.planning.instance.islands import land_of
from tests.support.reference import DATA, needs_data
from tests.support.request_bodies import answer, plan_of, warned


def strait(island=None, mainland=None, home=None):
    """A home on Texel's southern tip, for which the shop across the water is nearest, and one in Den Helder."""
    return {
        "retailers": [
            {"retailer_id": "Texel", "x": 115_800, "y": 564_000, "capacity_m3": 5, **(island or {})},
            {"retailer_id": "Helder", "x": 113_500, "y": 553_000, "capacity_m3": 5, **(mainland or {})},
        ],
        "postcodes": [
            {"postcode": "1797AA", "x": 114_500, "y": 557_500, "parcels": 1, "volume_m3": 0.1, **(home or {})},
            {"postcode": "1781AA", "x": 113_400, "y": 552_900, "parcels": 1, "volume_m3": 0.1},
        ],
    }


def test_a_crossing_is_named_with_a_cure_that_works():
    result = answer(strait())
    (warning,) = warned(result, "across_the_sea")
    assert plan_of(result) == ["Helder", "Helder"] and "Keep islands apart" in warning["message"]
    for settings in ({"keep_islands": True}, {"style": "practical"}):
        kept = answer(strait(), **settings)
        assert (plan_of(kept), warned(kept, "across_the_sea")) == (["Texel", "Helder"], [])
        assert "across the sea" in str(kept["assignments"][0])
    assert plan_of(answer(strait(), style="practical", keep_islands=False)) == ["Helder", "Helder"]


def test_a_full_mainland_does_not_spill_onto_an_island():
    result = answer(strait(mainland={"capacity_m3": 0.05}), keep_islands=True)
    assert (plan_of(result), result["status"]) == (["Texel", "Helder"], "over_capacity")


@pytest.mark.parametrize(
    ("changes", "warnings"),
    [({"island": {"closed": True}}, 1), ({"home": {"locked": True, "current_retailer_id": "Helder"}}, 0)],
)
def test_without_a_shop_or_with_a_lock_one_crosses(changes, warnings):
    result = answer(strait(**changes), keep_islands=True)
    assert (plan_of(result), len(warned(result, "across_the_sea"))) == (["Helder", "Helder"], warnings)


def test_a_current_plan_that_crosses_is_not_called_barred():
    body = strait(home={"current_retailer_id": "Helder"})
    scored = answer(body, catchment.evaluate, keep_islands=True)
    assert (len(warned(scored, "current_overseas")), warned(scored, "current_barred")) == (1, [])
    assert "across the sea" in str(answer(body, keep_islands=True)["changes"])


@needs_data
def test_the_boxes_hold_the_islands_postcodes_and_no_others():
    with gzip.open(DATA / "places/pc6.csv.gz", "rt") as file:
        rows = list(csv.reader(file))[1:]
    pc4, x, y = np.array([(int(code[:4]), float(x), float(y)) for code, x, y in rows]).T
    ranges = [(1791, 1797), (8899, 8899), (8881, 8897), (9161, 9164), (9166, 9166)]
    expected = np.select([(first <= pc4) & (pc4 <= last) for first, last in ranges], range(1, 6))
    assert [rows[row] for row in np.flatnonzero(land_of(x, y) != expected)] == []
