"""Coordinates, and the postcode list that stands in for them."""

import csv
import shutil
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from catchment.cli import main
from catchment.inputs import Upload, postcodes_in_area, read_region, stored_places, to_rd
from catchment.inputs.geo.postcode_import import import_postcodes
from catchment.model.notice import InputError
from tests.inputs.sources import codes, csv_text, edited, errors, grids, places, town, zipped
from tests.support.reference import DATA, needs_data

LIST = [
    ["postcode", "x", "y"],
    ["4811AA", 112000, 400000],
    ["4811AB", 112100, 400000],
    ["4811BA", 112500, 400300],
    ["4812AA", 111000, 401000],
    ["4840AA", 115000, 405000],
]
IN_DEGREES = {"H1": "lat", "I1": "lon", "B2": None, "C2": None}


def store(rows, **options):
    return import_postcodes(Upload(csv_text(rows).encode(), "list.csv"), **options)


def located(codes):
    return stored_places().find(codes)[:2]


def by_postcode(*postcodes):
    return grids(
        {
            "Retailers": [["retailer_id", "postcode", "capacity_m3"], ["R1", "4811 AB", 5]],
            "Postcodes": [["postcode", "parcels", "volume_m3"], *([code, 1, 0.1] for code in postcodes)],
        }
    )


def test_the_origin_of_rd_is_the_tower_in_amersfoort():
    postcodes = read_region(
        grids(edited(town(), "Postcodes", **IN_DEGREES, H2="52,15517440", I2="5.38720621°"))
    ).postcodes
    assert np.hypot(postcodes.x[0] - 155_000, postcodes.y[0] - 463_000) < 1
    assert postcodes.x[1] == 112648


@needs_data
def test_degrees_become_rd_to_a_metre():
    with (DATA / "places/rd_reference_points.csv").open(encoding="utf-8") as file:
        x, y, lat, lon = np.array([[row[k] for k in ("x", "y", "lat", "lon")] for row in csv.DictReader(file)], float).T
    east, north = to_rd(lat, lon)
    assert np.hypot(east - x, north - y).max() < 1


@pytest.mark.parametrize(
    ("cells", "code", "cell"),
    [
        ({"B2": 400687, "C2": 112738}, "swapped_coordinates", "B2"),
        ({"B2": 4.78, "C2": 51.59}, "degrees_for_metres", "B2"),
        ({"B2": 0, "C2": 0}, "zero_coordinates", "B2"),
        ({"B2": 0}, "zero_coordinates", "B2"),
        ({"C2": 4006870}, "outside_the_netherlands", "B2"),
        ({"C2": None}, "missing_value", "C2"),
        (IN_DEGREES | {"H2": 4.78, "I2": 51.59}, "swapped_coordinates", "H2"),
        (IN_DEGREES | {"H2": 0, "I2": 0}, "zero_coordinates", "H2"),
        (IN_DEGREES | {"H2": 48.86, "I2": 2.35}, "outside_the_netherlands", "H2"),
        (IN_DEGREES | {"H2": 515935, "I2": 4.7773}, "out_of_range", "H2"),
    ],
)
def test_slips_in_coordinates(cells, code, cell):
    assert places(errors(grids(edited(town(), "Postcodes", **cells)))) == {(code, f"Postcodes!{cell}")}


def test_swapped_columns_are_one_problem():
    rows = [[str(4800 + number), 400000, 112000, 1, 1] for number in range(30)]
    (error,) = errors(grids(town(Postcodes=[town()["Postcodes"][0], *rows])))
    assert (error.code, "every row" in error.message) == ("swapped_coordinates", True)


def drawn(shop, *homes):
    return {
        "retailers": [{"retailer_id": "A", "x": shop[0], "y": shop[1], "capacity_m3": 5}],
        "postcodes": [
            {"postcode": str(4811 + number), "x": x, "y": y, "parcels": 1, "volume_m3": 1}
            for number, (x, y) in enumerate(homes)
        ],
    }


@pytest.mark.parametrize("homes", [[(0, 0), (300, 0)], [(-40, 900), (5, 52), (1, 2)], [(20_000, 0)]])
def test_a_made_up_region_may_have_a_grid_of_its_own(homes):
    scenario = {"scenario": "New", "retailer_id": "B", "x": 0, "y": 7, "capacity_m3": 1}
    region = read_region(drawn((0, 0), *homes) | {"scenarios": [scenario]})
    assert list(zip(region.postcodes.x, region.postcodes.y, strict=True)) == homes
    assert (codes(region.notices), region.scenarios[0].shops[0].y) == (["own_grid"], 7)


@pytest.mark.parametrize(
    ("points", "code"),
    [
        ([(0, 0), (0, 0)], "zero_coordinates"),
        ([(112_000, 0), (113_000, 0)], "zero_coordinates"),
        ([(112_000, 400_000), (0, 0), (0, 0)], "zero_coordinates"),
        ([(4.78, 51.59), (4.79, 51.6)], "degrees_for_metres"),
        ([(112.7, 400.6), (113.1, 401.2)], "outside_the_netherlands"),
        ([(532_000, 6_726_000), (533_000, 6_727_000)], "outside_the_netherlands"),
    ],
)
def test_real_data_with_a_slip_is_no_grid_of_its_own(points, code):
    assert set(codes(errors(drawn(*points)))) == {code}


def test_the_postcode_list_places_nothing_on_a_grid_of_ones_own():
    store(LIST)
    assert places(errors(drawn((0, 0), (None, None), (10, 10)))) == {("no_location", "postcodes[0].x")}


def test_outliers_and_disagreeing_pairs_are_named():
    (notice,) = read_region(grids(edited(town(), "Retailers", C3=213045))).notices
    assert (notice.code, notice.location, notice.retailer_id) == ("far_outlier", "Retailers!C3", "R2")
    both = read_region(grids(edited(town(), "Postcodes", H1="lat", I1="lon", H2=51.5935, I2=4.7773, H3=51.6, I3=4.8)))
    assert places(both.notices) == {("coordinates_disagree", "Postcodes!H3")}


def test_in_a_wide_region_an_outlier_shows_by_its_pc4():
    rows = [[f"{1000 + area}A{letter}", 20_000 * area, 450_000, 1, 1] for area in range(1, 12) for letter in "ABC"]
    tables = town(Postcodes=[town()["Postcodes"][0], *rows])
    assert read_region(grids(tables)).notices == ()
    assert places(read_region(grids(edited(tables, "Postcodes", B2=120_000))).notices) == {
        ("far_outlier", "Postcodes!B2")
    }


def test_without_a_list_the_cure_is_named():
    found = errors(by_postcode("4811AA", "4811AB"))
    assert codes(found) == ["no_location", "no_location", "no_postcode_list"]
    assert all("postcode list" in error.message for error in found)


def test_a_shop_is_placed_by_the_regions_own_postcodes():
    region = read_region(grids(edited(town(), "Retailers", H1="postcode", H2="4811AB", C2=None, D2=None)))
    assert (region.retailers.x[0], region.retailers.y[0], region.notices) == (112648, 400688, ())


def test_a_postcode_alone_locates_and_falls_back_with_a_warning():
    store(LIST)
    region = read_region(by_postcode("4811AA", "4811AZ", "4811ZZ", "4811B", "4812"))
    assert region.postcodes.x.tolist() == [112000, 112050, 112200, 112500, 111000]
    assert (region.retailers.x[0], region.postcodes.y[2]) == (112100, 400100)
    assert places(region.notices) == {("postcode_fallback", "Postcodes!A3"), ("postcode_fallback", "Postcodes!A4")}
    assert places(errors(by_postcode("4811AA", "9999ZZ"))) == {("unknown_postcode", "Postcodes!A3")}


def test_a_running_process_sees_each_new_import():
    assert stored_places() is None
    store(LIST)
    assert located(["4811AA"])[0][0] == 112000
    imported = store([LIST[0], ["4811AA", 112010, 400000], ["4811aa", 112030, 400000], ["1011AB", 122000, 487000]])
    assert (imported.count, imported.total, located(["4811AA"])[0][0]) == (2, 6, 112020)
    assert store(LIST[:2], keep_stored=False).total == len(stored_places()) == 1


def test_stray_rows_are_left_out_but_a_bad_list_changes_nothing():
    imported = store([*LIST, ["4850AA", 0, 0], ["4851AA"]])
    assert (imported.count, codes(imported.warnings)) == (5, ["postcodes_left_out", "zero_coordinates"])
    with pytest.raises(InputError, match="swapped"):
        store([["postcode", "y", "x"], *LIST[1:]], keep_stored=False)
    assert len(stored_places()) == 5


@pytest.mark.parametrize(
    ("area", "expected"),
    [
        ("4811-4839", ("4811AA", "4811AB", "4811BA", "4812AA")),
        ("4811 a", ("4811AA", "4811AB")),
        ("4840, 4811AB - 4811B", ("4811AB", "4811BA", "4840AA")),
    ],
)
def test_areas(area, expected):
    store([*LIST, ["4811", 112200, 400100]])
    assert postcodes_in_area(area).codes == expected


def test_areas_that_give_nothing():
    def code(area):
        with pytest.raises(InputError) as caught:
            postcodes_in_area(area)
        return caught.value.errors[0].code

    assert code("4811") == "no_postcode_list"
    store(LIST)
    assert [code(area) for area in ("Breda", "4839-4811", "", "1000-2000")] == ["bad_area"] * 3 + ["empty_area"]


def test_the_command_takes_the_geonames_zip_as_it_comes(tmp_path):
    line = "NL\t3811 AA\tAmersfoort\tUtrecht\t09\tAmersfoort\t0307\t\t\t52.1552\t5.3872\t6\n"
    download = tmp_path / "NL_full.csv.zip"
    download.write_bytes(zipped({"readme.txt": "Terms of use", "NL_full.txt": line}).content)
    result = CliRunner().invoke(main, ["postcodes", "import", str(download)])
    assert (result.exit_code, "CC BY 4.0" in result.output) == (0, True)
    assert np.allclose(located(["3811AA"]), [[155_000], [463_000]], rtol=0, atol=5)
    assert "from 3811AA to 3811AA" in CliRunner().invoke(main, ["postcodes", "status"]).output
    download.write_bytes(b"%PDF")
    assert CliRunner().invoke(main, ["postcodes", "import", str(download)]).exit_code == 2


@needs_data
def test_geonames_places_breda_where_the_reference_region_has_it():
    import_postcodes(DATA / "places/geonames_breda.txt")
    breda = read_region(DATA / "regions/breda").postcodes
    x, y = located(breda.codes)
    assert np.hypot(x - breda.x, y - breda.y).max() < 2


def test_a_list_stored_by_the_first_release_opens_and_a_newer_or_damaged_one_is_refused(data_dir):
    data_dir.mkdir()
    stored = data_dir / "postcodes.npz"
    shutil.copy(Path(__file__).with_name("postcodes_v1.npz"), stored)
    assert (stored_places().codes[0], stored_places().x.tolist()) == ("4811AA", [row[1] for row in LIST[1:]])
    np.savez(stored, format=2)
    assert codes(errors(by_postcode("4811AA"))) == ["newer_format"]
    stored.write_bytes(b"PK\3\4 and no more")
    assert codes(errors(by_postcode("4811AA"))) == ["postcode_list_damaged"]
    assert store(LIST, keep_stored=False).total == 5
