"""Places, postcodes and distances, held against each other."""

import io
import json

import openpyxl
import pytest

from catchment.inputs import Upload, read_region
from catchment.inputs.geo.postcode_import import import_postcodes
from catchment.model.folders import postcode_list_path
from catchment.model.notice import InputError
from catchment.outputs import render
from tests.support.request_bodies import street

LIST = b"postcode,x,y\n4811AA,112000,400000\n4811AB,112400,400000\n4838AA,112000,396000\n"


@pytest.fixture
def listed():
    import_postcodes(Upload(LIST))


def body(*shops, **tables):
    return {
        "retailers": [{"retailer_id": f"R{n}", "capacity_m3": 1, **shop} for n, shop in enumerate(shops)],
        "postcodes": [{"postcode": "4811AB", "parcels": 1, "volume_m3": 0.1}],
        **tables,
    }


def found(source):
    return [(notice.code, notice.location) for notice in read_region(source).notices]


def test_a_looked_up_place_is_not_written_as_input(listed):
    scenarios = [{"scenario": "New", "retailer_id": "N", "postcode": "4838AA", "capacity_m3": 1}]
    region = read_region(body({"postcode": "4811AA"}, {"x": 112_100, "y": 400_000}, scenarios=scenarios))
    written = json.loads(render(region, "json").content)
    rows = [*written["retailers"], *written["postcodes"], *written["scenarios"]]
    assert [row.get("x") for row in rows] == [None, 112_100, None, None]

    book, saved = openpyxl.load_workbook(io.BytesIO(render(region, "xlsx").content)), io.BytesIO()
    book["Retailers"]["C2"] = book["Postcodes"]["A2"] = "4838AA"
    book.save(saved)
    moved = read_region(Upload(saved.getvalue()))
    assert (moved.retailers.y.tolist(), moved.postcodes.y.tolist()) == ([396_000, 400_000], [396_000])
    assert moved.scenarios == region.scenarios


@pytest.mark.parametrize(
    ("postcode", "y", "named"), [("4811AA", 400_700, False), ("4811AA", 402_000, True), ("4811", 402_000, False)]
)
def test_a_shop_far_from_its_postcode_is_named(listed, postcode, y, named):
    expected = [("far_from_postcode", "retailers[0].x")] * named
    assert found(body({"postcode": postcode, "x": 112_000, "y": y})) == expected


def test_without_a_sound_list_a_shop_is_held_against_the_regions_own_postcodes():
    postcode_list_path().parent.mkdir()
    postcode_list_path().write_bytes(b"damaged")
    town = street([(0, 0.1)], [(3000, 1)])
    town["retailers"][0]["postcode"] = town["postcodes"][0]["postcode"]
    (notice,) = read_region(town).notices
    assert notice.doubt and "3.0 km" in notice.message


@pytest.mark.parametrize("postcode", ["B-2387", "be 2387", 52134, "D-52134"])
def test_a_shop_abroad_needs_coordinates(listed, postcode):
    abroad = body({"postcode": postcode, "lat": 51.44, "lon": 4.93})
    assert found(abroad) == [("foreign_postcode", "retailers[0].postcode")]
    assert found(Upload(render(read_region(abroad), "xlsx").content)) == [("foreign_postcode", "Retailers!C2")]
    with pytest.raises(InputError, match="abroad, give its coordinates"):
        read_region(body({"postcode": postcode}))


def test_an_unknown_postcode_may_be_a_po_box(listed):
    with pytest.raises(InputError, match="PO box"):
        read_region(body({"postcode": "4800AA"}))


@pytest.mark.parametrize(
    ("metres", "rows", "words"),
    [
        ((0, 1900, 3300), [], ""),
        ((120, 0, 3300), [1], "no route"),
        ((120, 900, 3300), [1], "2000 m"),
        ((120, 2.4, 3300), [1], "kilometres"),
        ((0.12, 2.4, 3.3), [1], "Multiply"),
    ],
)
def test_a_distance_far_below_the_straight_line_is_named(metres, rows, words):
    pairs = [{"postcode": "1000AA", "retailer_id": s, "distance_m": m} for s, m in zip("ABC", metres, strict=True)]
    notices = read_region(street([(0, 0.1)], [(100, 1), (2000, 1), (3000, 1)], distances=pairs)).notices
    assert [notice.location for notice in notices] == [f"distances[{row}].distance_m" for row in rows]
    assert all(notice.doubt and words in notice.message for notice in notices)
