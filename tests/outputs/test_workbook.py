"""The result workbook and the add-in's grids, read by other libraries."""

import base64
import json
from dataclasses import replace
from io import BytesIO

import numpy as np
import pytest
from PIL import Image

from catchment import template
from catchment.inputs import Upload, read_region
from catchment.model import schema
from catchment.model.arrays import NONE
from catchment.model.notice import Notice
from catchment.model.origin import Origin
from catchment.outputs import render
from catchment.outputs.formats.grids import problems_grids
from tests.outputs.reports import awkward_region, bounds_of, comparison_of, full_report, region_at, report_of
from tests.outputs.spreadsheets import assert_same_region, opened, table, values

RESULTS = {
    "plan": full_report(),
    "bounds": bounds_of(awkward_region()),
    "comparison": comparison_of(awkward_region()),
}


def workbook(result):
    return render(result, "xlsx").content


def grids(result):
    return {sheet["name"]: sheet for sheet in json.loads(render(result, "grids").content)["sheets"]}


def filled(rows):
    return {(r, c): cell for r, row in enumerate(rows) for c, cell in enumerate(row) if cell is not None}


@pytest.fixture(scope="module")
def sheets():
    return values(workbook(RESULTS["plan"]))


def test_it_opens_on_the_summary_and_hides_what_is_empty():
    book = opened(workbook(report_of(region_at([(0, 0)], [(5, 5)]))))
    shown = [sheet.title for sheet in book if sheet.sheet_state == "visible"]
    assert shown[:7] == ["Summary", "Assignments", "Loads", "Warnings", "Retailers", "Postcodes", "Settings"]
    assert book.active.title == "Summary"
    assert book["Changes"].sheet_state == "hidden"


@pytest.mark.parametrize("kind", RESULTS)
def test_a_result_reads_back_as_the_region_that_it_was_made_from(kind):
    assert_same_region(read_region(Upload(workbook(RESULTS[kind]))), awkward_region())


def test_totals_without_flows_read_back():
    region = region_at([(0, 0), (5, 5)], [(5, 5)], method="classic", split_flows=False, seed=2**32 - 1)
    amounts = np.array([[1 / 3, 0], [0, 0]])
    region = replace(
        region, postcodes=replace(region.postcodes, has_flows=False, parcels=amounts, volume_m3=amounts / 1e5)
    )
    assert_same_region(read_region(Upload(workbook(region))), region)


def test_users_text_stays_text(sheets):
    rows = table(sheets["Assignments"])
    assert [(row["Retailer ID"], row["Name"]) for row in rows[::2]] == [
        ("007", "'t Hoekje"),
        ("=1+1", '=HYPERLINK("x")'),
    ]
    assert {cell.data_type for cell in opened(workbook(RESULTS["plan"]))["Assignments"]["C"]} == {"s"}


def test_the_summary_counts_how_capacities_are_known_and_names_the_settings(sheets):
    figures = {row[0]: row[1] for row in sheets["Summary"]}
    assert [figures[f"Shops with {how} capacity"] for how in ("a surveyed", "a typed", "an assumed")] == [1, 1, 1]
    assert (figures["Packing efficiency"], figures["Longest trip (m)"]) == (0.85, 2500)
    assert "2026-03-0" in sheets["Summary"][1][0]


def test_the_summarys_figures_never_move(sheets):
    short = report_of(region_at([(0, 0)], [(5, 5)], 0.1), capacity_factor=2.0, beta_needed=2.0, stopped_by="user")
    labels = [[row[0] for row in rows[9:55]] for rows in (values(b)["Summary"] for b in (workbook(short), template()))]
    assert labels[0] == labels[1] == [row[0] for row in sheets["Summary"][9:55]]


def test_loads_say_in_words_what_their_colours_say():
    region = region_at([(0, 0), (100, 0), (200, 0)], [(0, 0), (100, 0), (200, 0), (300, 0), (400, 0)])
    shops = replace(region.retailers, typed_m3=np.array([0.19, 0.2, 1, 1, 0]))
    rows = table(values(workbook(report_of(replace(region, retailers=shops))))["Loads"])
    assert [row["State"] for row in rows] == ["Over capacity", "Nearly full", "Has room", "No postcodes", "No space"]
    assert rows[0]["Free (m³)"] == pytest.approx(-0.01)


def test_changes_advice_and_search(sheets):
    (move,) = table(sheets["Changes"])
    assert (move["Postcode"], move["From"], move["To"], move["Reason"]) == (
        "1011AB",
        "R&D <4>",
        "007",
        "Its shop is closed.",
    )
    assert move["Totals per pair: to"] == "'t Hoekje (007)"
    more, site = table(sheets["Advice"], 7)
    assert (more["Saving per parcel (m)"], site["Its postcodes"]) == (7.5, "1011AA, 1011AB")
    rows = table(sheets["Search"], 7)
    assert [(row["Best (m)"], row["Cluster"]) for row in rows] == [(None, 1), (80, 1), (70, 2)]


def test_an_incomplete_plan_leaves_its_gaps_empty():
    report = report_of(region_at([(0, 0), (500, 0)], [(5, 5)]), [NONE, 0], operation="evaluate")
    gap = table(values(workbook(report))["Assignments"])[0]
    assert (gap["Postcode"], gap["Retailer ID"], gap["Distance (m)"]) == ("1011AA", None, None)


@pytest.mark.parametrize(
    ("origin", "location", "shown"),
    [
        (("sheet", "Mijn winkels", 3, [4, 6, 7, 9]), "'Mijn winkels'!C6", "Retailers!H3"),
        (("csv", "winkels.csv", 1, [2, 3, 4, 5]), "winkels.csv:4", "Retailers!A4"),
        (("json", "retailers", 0, [0, 1, 2, 3]), "retailers[3].capacity_m3", "Retailers!H5"),
        (("sheet", "Retailers", 3, [4, 6, 7, 9]), "Retailers!C5", "In your file: Retailers!C5"),
        (("sheet", "Retailers", 3, [4, 6, 7, 9]), "Retailers!K4", "In your file: Retailers!K4"),
        (("sheet", "Retailers", 3, [4, 6, 7, 9]), "Settings!B2", "In your file: Settings!B2"),
    ],
)
def test_a_warning_links_to_where_its_value_stands_in_this_workbook(origin, location, shown):
    style, name, header_row, rows = origin
    origins = {"retailers": Origin(style, name, header_row, np.array(rows), {"retailer_id": 2, "capacity_m3": 3})}
    content = workbook(
        report_of(replace(awkward_region(), origins=origins), warnings=[Notice("odd", "Odd.", location)])
    )
    book = opened(content)
    assert book["Retailers"]["H1"].value == schema.CAPACITY.header
    assert values(content)["Warnings"][1][1] == shown
    assert (book["Warnings"]["B2"].value == f'=HYPERLINK("#{shown}","{shown}")') == shown.startswith("Retailers")


@pytest.mark.parametrize("kind", RESULTS)
def test_grids_hold_what_the_workbook_holds(kind):
    stored = values(workbook(RESULTS[kind]))
    for name, sheet in grids(RESULTS[kind]).items():
        assert len({len(row) for row in sheet["rows"]}) == 1
        assert filled(sheet["rows"]) == filled(stored[name]), name


def test_grids_and_workbook_have_the_same_pictures():
    book, found = opened(workbook(RESULTS["plan"])), grids(RESULTS["plan"])
    for name, wanted in {"Summary": ["catchment_map", "catchment_loads"], "Search": ["catchment_generations"]}.items():
        assert [picture["name"] for picture in found[name]["pictures"]] == wanted
        assert [image.anchor.pic.nvPicPr.cNvPr.name for image in book[name]._images] == wanted
        for picture in found[name]["pictures"]:
            image = Image.open(BytesIO(base64.b64decode(picture["png"])))
            assert image.width / image.height == pytest.approx(picture["width"] / picture["height"], rel=0.01)


def test_grids_name_the_sheets_that_this_run_leaves_empty():
    found = grids(report_of(region_at([(0, 0)], [(5, 5)])))
    assert [name for name, sheet in found.items() if sheet["empty"]] == ["Changes", "Advice", "Search", "Problems"]


def test_the_template_has_the_formats_and_colours_of_every_result_sheet():
    def looks(sheet):
        formats = {letter: column.number_format for letter, column in sheet.column_dimensions.items()}
        return formats, [
            (str(cells.sqref), [rule.formula for rule in cells.rules]) for cells in sheet.conditional_formatting
        ]

    blank = opened(template())
    for result in RESULTS.values():
        book = opened(workbook(result))
        for name in grids(result):
            assert looks(blank[name]) == looks(book[name]), name
            assert "catchment_result" in blank[name].defined_names
    assert looks(blank["Loads"])[0]["D"] == "0.0%"


def test_problems_come_errors_first_and_only_cells_are_links():
    errors = [Notice("a", "Fix me.", "'My shops'!B2"), Notice("b", "And me.", "retailers[3]")]
    found = problems_grids(errors, [Notice("c", "Mind me.")])
    assert found["headline"].startswith("2 problems to fix")
    assert [row[:3] for row in found["sheets"][0]["rows"][1:]] == [
        ["Must fix", {"link": "'My shops'!B2"}, "Fix me."],
        ["Must fix", "retailers[3]", "And me."],
        ["Warning", None, "Mind me."],
    ]
    clean = problems_grids((), ())
    assert clean["sheets"][0]["rows"][1][2] == clean["headline"]


def test_a_scored_plan_is_not_asked_for_a_current_plan_nor_given_a_negative_gap():
    report = report_of(region_at([(0, 0)], [(5, 5)], 0.1), operation="evaluate", gap_percent=-3.0)
    rows = {row[0]: row[1:3] for row in values(workbook(report))["Summary"]}
    assert rows["Above the best possible"][0] is None
    assert rows["Average trip before (m)"][1].startswith("Nothing moves")


def test_a_long_warning_gets_a_row_that_shows_all_of_it():
    warnings = [Notice("short", "Short."), Notice("long", "Many words. " * 20), Notice("huge", "x" * 30_000)]
    rows = opened(workbook(report_of(region_at([(0, 0)], [(5, 5)]), warnings=warnings)))["Warnings"].row_dimensions
    assert rows[2].height is None and 45 <= rows[3].height < rows[4].height <= 409
