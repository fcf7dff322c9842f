"""What the service tells an add-in about a plan before it is adopted, and about the sheets that are no input."""

import json

import pytest

from catchment import api
from catchment.inputs import read_region
from catchment.operations.adopt import adopt_result
from catchment.outputs import render
from tests.support.survey_workbooks import SHELF_HEADER, region_sheets

PRACTICAL = {"default_style": "practical"}


def grids(result):
    return json.loads(render(result, "grids").content)


def solved(sheets, **overrides):
    answer = grids(api.solve(read_region({"sheets": sheets}, PRACTICAL | overrides)))
    return answer["run"], answer["sheets"][1]["rows"]


def question(sheets, run, plan):
    body = {"sheets": sheets | {"Assignments": plan}, "runs": {"Assignments": run}}
    return grids(adopt_result(body, None, PRACTICAL))["confirm"]


@pytest.fixture(scope="module")
def run():
    return solved(region_sheets())


def edited(sheet, row, column, value):
    sheets = region_sheets()
    sheets[sheet][row][column] = value
    return sheets


def with_current(*shops):
    sheets = region_sheets()
    sheets["Postcodes"] = [
        [*row, new] for row, new in zip(sheets["Postcodes"], ("Current retailer", *shops), strict=True)
    ]
    return sheets


@pytest.mark.parametrize(
    "sheets",
    [
        region_sheets(Notes=[["Ring B"]]),
        edited("Retailers", 1, 6, "another manager"),
        edited("Retailers", 3, 1, "Kiosk Oost"),
        {name: [rows[0], *reversed(rows[1:])] for name, rows in region_sheets().items()},
        region_sheets(Settings=[["Setting", "Value"], ["style", "practical"], ["effort", "thorough"]]),
        with_current("007", "B", "C"),
    ],
)
def test_what_has_no_bearing_on_the_plan_is_no_change(run, sheets):
    asked = question(sheets, *run)
    assert not asked["doubtful"] and "from the run of" in asked["text"] and "changed since" not in asked["text"]


@pytest.mark.parametrize(
    ("sheets", "name"),
    [
        (edited("Retailers", 1, 4, 6), "Retailers"),
        (edited("Retailers", 1, 5, "yes"), "Retailers"),
        (edited("Postcodes", 2, 3, 11), "Postcodes"),
        (with_current("C", "B", "C"), "Postcodes"),
        (region_sheets(Uitgesloten=[["Postcode", "Retailer ID"], ["4811AA", "007"]]), "Uitgesloten"),
        (region_sheets(Shelves=[SHELF_HEADER, ["B", 100, 50, 40]]), "Shelves"),
        (region_sheets(Distances=[["Postcode", "Retailer ID", "Distance (m)"], ["4811AA", "007", 900]]), "Distances"),
        (region_sheets(Settings=[["Setting", "Value"], ["style", "practical"], ["beta", 0.9]]), "Settings"),
    ],
)
def test_a_change_is_named_by_its_sheet(run, sheets, name):
    asked = question(sheets, *run)
    assert asked["doubtful"] and f"since that run: {name}." in asked["text"]


def test_a_plan_for_one_area_is_that_of_its_run():
    asked = question(region_sheets(), *solved(region_sheets(), area="4811AB"))
    assert not asked["doubtful"] and "changed since" not in asked["text"]


@pytest.mark.parametrize("mark", ["", "2 later", "1 solve soon", "1 solve 99999999999999999999"])
def test_a_plan_of_an_unknown_run_is_still_checked(run, mark):
    asked = question(edited("Retailers", 3, 4, 0.5), mark, run[1])
    assert asked["doubtful"] and "does not say which run" in asked["text"] and "Kiosk (C) is 0.325 m³" in asked["text"]


def test_a_move_by_hand_is_weighed_in_parcels_where_those_are_counted():
    sheets = edited("Retailers", 0, 4, "Capacity (parcels)")
    sheets["Postcodes"] = [row[:5] for row in sheets["Postcodes"]]
    for shop in sheets["Retailers"][1:]:
        shop[4] = 25
    mark, plan = solved(sheets)
    assert not question(sheets, mark, plan)["doubtful"]
    plan[1][2] = "B"
    asked = question(sheets, mark, plan)["text"]
    assert "those changes count" in asked and "(B) is 5 " in asked and "m³" not in asked and "input has" not in asked


def test_only_a_sheet_that_looks_like_a_table_is_said_to_be_unused(run):
    bars = [["Postcode", "Retailer ID"], ["4811AA", "007"]]
    sheets = region_sheets(Mine=[["Ring B", 3]], Blank=[], Notities=bars, May=run[1], Never=bars, Shelves=[])
    region = read_region({"sheets": sheets, "runs": {"May": run[0]}})
    [unused] = [found.message for found in region.notices if found.code == "ignored_table"]
    assert unused.endswith(": Never.")
    assert set(region.original.not_input) == {"Mine", "Blank", "Notities", "May", "Never"}
