"""What people and scripts send on a first try."""

import json

import pytest

from catchment.inputs import Upload, read_region
from tests.inputs.sources import body, codes, csv_zip, edited, errors, grids, places, town

BODY = {
    "retailers": [{"retailer_id": "A", "x": 112000, "y": 400000, "capacity_m3": 5}],
    "postcodes": [{"postcode": "4811AA", "x": 112100, "y": 400000, "parcels": 1, "volume_m3": 1}],
}


@pytest.mark.parametrize(
    ("sheet", "cells", "code", "cell"),
    [
        ("Retailers", {"E2": 5460}, "like_litres", "E2"),
        ("Postcodes", {"E3": 250, "E4": 1500}, "like_litres", "E3"),
        ("Settings", {"A4": "Veiligheidsmarge", "B4": "10%"}, "low_buffer", "B4"),
    ],
)
def test_a_value_that_was_probably_meant_otherwise_is_named_once(sheet, cells, code, cell):
    assert places(read_region(grids(edited(town(), sheet, **cells))).notices) == {(code, f"{sheet}!{cell}")}


def test_everyday_dutch_names():
    tables = edited(town(), "Postcodes", D1="Pakketten totaal", E1="Totaal volume", F1="Huidig afhaalpunt")
    region = read_region(grids(edited(tables, "Settings", A3="Max. afstand (km)", B3="2,5")))
    assert (region.postcodes.parcels.sum(), region.settings.max_distance_m, region.notices) == (53.25, 2500, ())


def test_a_shops_name_in_place_of_its_id_gets_the_id():
    tables = edited(town(), "Postcodes", F3="spar")
    region = read_region(grids(tables))
    assert region.retailers.ids[region.postcodes.current[1, 0]] == "R4" and codes(region.notices) == ["name_as_id"]
    (error,) = errors(body(tables))
    assert error.message.endswith("Did you mean R4?")


def test_a_count_is_not_told_to_be_a_fraction():
    (error,) = errors(grids(edited(town(), "Shelves", E2="3x")))
    assert (error.code, "whole number" in error.message) == ("not_a_number", True)


@pytest.mark.parametrize("literal", ["NaN", "Infinity", "-Infinity", "1e999"])
def test_a_non_finite_json_number_is_named_by_its_place(literal):
    content = json.dumps(BODY).replace('"capacity_m3": 5', f'"capacity_m3": {literal}')
    assert places(errors(Upload(content.encode()))) == {("not_finite", "retailers[0].capacity_m3")}


@pytest.mark.parametrize("literal", ["NaN", '"\\ud800"'])
def test_a_broken_json_value_does_not_become_an_id(literal):
    assert len(errors(Upload(json.dumps(BODY).replace('"A"', literal).encode()))) == 1


def sized(capacities, parcels=100, volume=2):
    shops = [[f"S{at}", 112000 + at, 400000, capacity] for at, capacity in enumerate(capacities)]
    homes = [[f"481{at}", 112000, 400000 + at, parcels, volume] for at in range(4)]
    return town(
        Retailers=[["retailer_id", "x", "y", "capacity_m3"], *shops],
        Postcodes=[town()["Postcodes"][0][:5], *homes],
        Shelves=None,
        Settings=[["setting", "value"]],
    )


@pytest.mark.parametrize("save", [grids, csv_zip, body])
@pytest.mark.parametrize(
    ("tables", "found"),
    [
        (sized([5, 8, 3]), []),
        (sized([5, 9999, 3]), []),
        (sized([5, 8, 3], 2, 0.04), []),
        (sized([120, 300, 100], 5000, 100), []),
        (sized([120, 300, 100]), ["like_parcels"]),
        (sized([30, 40, 25], 20, 0.4), ["like_parcels"]),
        (sized([2000, 8000, 450]), ["like_litres"]),
        (sized([300, 400, 450], 10, 0.2), ["like_litres"]),
        (sized([5, 8, 3], 100, 2000), ["like_litres"]),
        (sized([5, 8, 3], 10_000, 200), ["demand_far_off"]),
        (edited(sized([120, 300, 100]), "Retailers", D1="capacity_parcels"), []),
        (edited(sized([120, 300, 100], 10_000, 200), "Retailers", D1="capacity_parcels"), ["demand_far_off"]),
        (sized([5, 8, 3], 100, 0.02), ["demand_far_off"]),
    ],
)
def test_space_is_held_against_demand(save, tables, found):
    assert [notice.code for notice in read_region(save(tables)).notices if notice.doubt] == found
