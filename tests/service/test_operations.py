"""Plain requests: every way to send a region, and every way to get the answer."""

import csv
import io
import json

import openpyxl
import pytest

from catchment import outputs
from catchment.model.report import Report
from catchment.model.studies import Bounds, Comparison
from catchment.operations.table import OPERATIONS
from tests.service.polling import problem
from tests.service.towns import as_grids, as_workbook, as_zip, check_plan, town, with_current_plan
from tests.support.reference import DATA, checker, needs_data

TOWN = town()
FORM = {"Content-Type": "application/x-www-form-urlencoded"}
WAYS = {
    "json": {"json": TOWN},
    "grids": {"json": as_grids(TOWN)},
    "json labelled as a form, as curl does": {"data": json.dumps(TOWN), "headers": FORM},
    "json as a file": {"files": {"file": ("town.json", json.dumps(TOWN), "application/json")}},
    "json as a text field": {"files": {"file": (None, json.dumps(TOWN))}},
    "workbook": {"data": as_workbook(TOWN)},
    "workbook labelled as json": {"data": as_workbook(TOWN), "headers": {"Content-Type": "application/json"}},
    "workbook as a file": {"files": {"file": ("town.xlsx", as_workbook(TOWN))}},
    "zip": {"data": as_zip(TOWN), "headers": {"Content-Type": "application/zip"}},
    "zip as a file": {"files": {"file": ("town.zip", as_zip(TOWN))}},
}


@pytest.fixture(scope="module")
def solved(service):
    return service.post("/solve", json=TOWN)


@pytest.mark.parametrize("way", WAYS)
def test_every_way_to_send_a_region_gives_the_same_plan(service, solved, way):
    result = service.post("/solve", **WAYS[way]).json()
    check_plan(TOWN, result)
    assert result["assignments"] == solved.json()["assignments"]


def test_a_body_may_come_in_chunks(service):
    content = as_zip(TOWN)
    check_plan(TOWN, service.post("/solve", data=iter([content[:100], content[100:]])).json())


@needs_data
def test_the_independent_checker_accepts_breda(service):
    body = checker().read_region(DATA / "regions" / "breda")
    assert checker().check(body, service.post("/solve", json=body).json())["gap_to_lp_percent"] < 0.05


def test_the_query_overrides_settings_and_a_shortage_is_no_error(service):
    response = service.post("/solve?beta=0.5", json=TOWN | {"settings": {"beta": 1, "alpha": 0.9}})
    assert (response.status_code, response.json()["status"]) == (200, "over_capacity")
    assert response.json()["retailers"][0]["usable_m3"] == pytest.approx(0.45 * TOWN["retailers"][0]["capacity_m3"])


def test_the_table_offers_every_format_that_can_be_written():
    for name, result in (("solve", Report), ("bounds", Bounds), ("compare", Comparison)):
        assert set(OPERATIONS[name].formats) == set(outputs.formats_for(result))


@pytest.mark.parametrize("format", ["csv", "csv-nl", "geojson", "adopted"])
def test_a_stored_result_gives_the_same_file_as_a_fresh_one(service, solved, format):
    later = service.get(solved.headers["Content-Location"], params={"format": format})
    fresh = service.post("/solve", params={"format": format}, json=TOWN)
    assert (later.status_code, later.content) == (200, fresh.content)
    assert later.headers["Content-Type"] == fresh.headers["Content-Type"]


def test_csv_holds_the_plan(service, solved):
    lines = service.get(solved.headers["Content-Location"] + "?format=csv").content.decode("utf-8-sig").splitlines()
    given = [row["retailer_id"] for row in csv.DictReader(lines)]
    assert given == [row["retailer_id"] for row in solved.json()["assignments"]]


def test_a_result_workbook_is_named_after_the_input_and_can_be_sent_again(service):
    response = service.post("/solve?format=xlsx", files={"file": ("C:/plans/'t Hoekje é.zip", as_zip(TOWN))})
    assert "UTF-8''%27t%20Hoekje%20%C3%A9-solve.xlsx" in response.headers["Content-Disposition"]
    assert {"Summary", "Assignments", "Loads", "Warnings"} < set(
        openpyxl.load_workbook(io.BytesIO(response.content), read_only=True).sheetnames
    )
    check_plan(TOWN, service.post("/solve", data=response.content).json())


def test_an_adopted_plan_scores_as_it_was_solved(service, solved):
    adopted = service.get(solved.headers["Content-Location"] + "?format=adopted").json()
    scored = service.post("/evaluate", json=adopted).json()
    assert scored["summary"]["average_distance_m"] == pytest.approx(solved.json()["summary"]["average_distance_m"])


def test_evaluate_leaves_a_bad_plan_as_it_is(service):
    result = service.post("/evaluate", json=with_current_plan(TOWN)).json()
    assert (result["status"], {row["retailer_id"] for row in result["assignments"]}) == ("over_capacity", {"T0-0"})


def test_bounds_enclose_the_plan(service, solved):
    levels = service.post("/bounds?levels=pc5&levels=pc6", json=TOWN).json()["levels"]
    assert [level["level"] for level in levels] == ["pc5", "pc6"]
    assert levels[1]["nearest_m"] <= levels[1]["lp_m"] <= solved.json()["summary"]["average_distance_m"] + 1e-6


def test_compare_solves_each_scenario(service):
    body = TOWN | {"scenarios": [{"scenario": "Double", "demand_change_percent": 100}]}
    outcomes = service.post("/compare", json=body).json()["scenarios"]
    assert [(outcome["status"] == "over_capacity") for outcome in outcomes] == [False, True]


def test_advise_names_retailers_to_enlarge(service):
    best = service.post("/advise", json=TOWN).json()["advice"]["enlargements"][0]
    assert best["retailer_id"].startswith("T0-") and best["saving_m"] > 0


def test_validate_counts_rows_and_warns(service):
    body = TOWN | {"retailers": [shop | {"colour": "red"} for shop in TOWN["retailers"]]}
    checked = service.post("/validate", json=body).json()
    assert (checked["valid"], checked["retailers"], checked["postcodes"]) == (True, 4, 60)
    assert any("colour" in warning["message"] for warning in checked["warnings"])


def test_the_example_is_valid_and_the_blank_template_says_what_it_lacks(service):
    assert service.post("/validate", data=service.get("/template?example=true").content).json()["postcodes"] > 1000
    assert problem(service.post("/validate", data=service.get("/template").content), 422, "invalid_input")["errors"]
