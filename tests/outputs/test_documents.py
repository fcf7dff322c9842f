"""JSON and CSV."""

import csv
import io
import json
from dataclasses import replace

import pytest

from catchment.inputs import Upload, read_region
from catchment.model.arrays import NONE
from catchment.model.notice import InputError
from catchment.model.region import Region
from catchment.model.report import Report
from catchment.model.studies import Bounds, Comparison
from catchment.outputs import formats_for, render
from tests.outputs.reports import awkward_region, bounds_of, comparison_of, full_report, region_at, report_of
from tests.outputs.spreadsheets import assert_same_region


def document(result):
    return json.loads(render(result, "json").content, parse_constant=pytest.fail)


def test_a_plan_has_the_public_names_and_unrounded_numbers():
    region = region_at([(0, 0), (1, 1)], [(0, 0), (3, 4)], capacity=0.8)
    found = document(report_of(region, [1, 0]))
    assert found["assignments"][0] == {
        "postcode": "1011AA",
        "flow": "both",
        "retailer_id": "R2",
        "distance_m": 5.0,
        "nearest_retailer_id": "R1",
        "extra_distance_m": 5.0,
        "reason": "full",
        "reason_text": "Because: full",
    }
    assert found["assignments"][1]["distance_m"] == 2**0.5
    wanted = {"usable_m3": 0.8, "limit_m3": 0.8, "load_m3": 0.2, "utilisation": 0.25, "nearest_rule_load_m3": 0.4}
    assert found["retailers"][0].items() >= (wanted | {"retailer_id": "R1", "price": 0}).items()
    assert found["summary"].keys() >= {"average_distance_m", "lp_bound_m", "gap_percent", "seconds", "stopped_by"}


def test_what_is_missing_is_null():
    found = document(report_of(region_at([(0, 0), (5, 5)], [(0, 0)], capacity=0), [0, NONE]))
    assert found["retailers"][0]["utilisation"] is None
    assert [found["assignments"][1][name] for name in ("retailer_id", "distance_m", "extra_distance_m")] == [None] * 3


def test_changes_and_warnings_name_retailers_by_id():
    found = document(full_report())
    move, pair = found["changes"][0], found["transfers"][0]
    assert (move["postcode"], move["from_retailer_id"], move["to_retailer_id"]) == ("1011AB", "R&D <4>", "007")
    assert move["distance_change_m"] == pytest.approx(abs(100 - 10j) - abs(200 + 300j))
    assert (pair["from_retailer_id"], pair["to_retailer_id"]) == ("R&D <4>", "007")
    assert found["warnings"] == [{"code": "nearly_full", "message": "'t Hoekje is nearly full.", "retailer_id": "007"}]


def test_bounds_and_scenarios():
    region = awkward_region()
    coarse, _, fine = document(bounds_of(region))["levels"]
    assert (coarse["level"], coarse["elements"], coarse["lp_m"]) == ("pc4", 1, None)
    assert fine["integer"].items() >= {"bound_m": 62.58, "best_m": 64.0, "proven": False}.items()
    assert [outcome["scenario"] for outcome in document(comparison_of(region))["scenarios"]] == ["As it is", "+50%"]


def test_a_region_reads_back_from_its_json():
    region = awkward_region()
    assert_same_region(read_region(Upload(render(region, "json").content)), region)


def test_a_format_that_a_result_lacks_is_refused_with_the_choices():
    assert formats_for(Region) == ("json", "xlsx", "original")
    assert formats_for(Bounds) == formats_for(Comparison) == ("json", "xlsx", "grids", "original")
    assert {"csv", "csv-nl", "geojson", "map"} < set(formats_for(Report))
    with pytest.raises(InputError, match="json, xlsx, grids"):
        render(bounds_of(awkward_region()), "csv")


def csv_rows(shop_id, form):
    region = region_at([(0, 0)], [(1.5, 0)])
    region = replace(region, retailers=replace(region.retailers, ids=(shop_id,)))
    content = render(report_of(region), form).content
    assert content.startswith(b"\xef\xbb\xbf") == (form == "csv-nl")
    file = io.StringIO(content.decode("utf-8-sig"), newline="")
    return list(csv.DictReader(file, delimiter=";" if form == "csv-nl" else ","))


@pytest.mark.parametrize(("form", "distance"), [("csv", "1.5"), ("csv-nl", "1,5")])
def test_csv_keeps_text_whole_and_spells_numbers_for_its_reader(form, distance):
    shop = 'Café; "De, Hoek"\n2'
    (row,) = csv_rows(shop, form)
    assert (row["postcode"], row["retailer_id"], row["distance_m"]) == ("1011AA", shop, distance)


@pytest.mark.parametrize("form", ["csv", "csv-nl"])
@pytest.mark.parametrize("shop", ["=1+1", "+1+1", "-1+1", "@SUM(A1)", " =1+1", "\t1", "\r=1"])
def test_text_in_csv_cannot_run_as_a_formula(shop, form):
    assert csv_rows(shop, form)[0]["retailer_id"] == "'" + shop


@pytest.mark.parametrize("shop", ["007", "12E3", "3-4"])
def test_codes_that_excel_would_change_are_guarded_only_for_excel(shop):
    assert csv_rows(shop, "csv-nl")[0]["retailer_id"] == "'" + shop
    assert csv_rows(shop, "csv")[0]["retailer_id"] == shop
