"""A result workbook that comes back: which of its two plans a run starts from."""

import io
import json

import pytest
from openpyxl import load_workbook

import catchment
from catchment.inputs import Upload
from catchment.operations.call import Callbacks
from catchment.operations.table import OPERATIONS
from tests.support.request_bodies import street


def result_workbook(current="AAAAAA", language="en"):
    """Its plan is AABBCC."""
    body = street([(at, 1) for at in (0, 300, 900, 1200, 1900, 2100)], [(0, 4), (1000, 4), (2000, 4)])
    for home, shop in zip(body["postcodes"], current, strict=True):
        home["current_retailer_id"] = shop.strip()
    body["settings"] = {"language": language}
    book = load_workbook(io.BytesIO(catchment.render(catchment.solve(catchment.read(body)), "xlsx")))
    for sheet in book:
        sheet._images.clear()  # openpyxl can save them only once
    return book


def put(book, sheet, header, row, value):
    column = [cell.value for cell in book[sheet][1]].index(header) + 1
    book[sheet].cell(row + 2, column).value = value


def solved(book, **given):
    book.save(content := io.BytesIO())
    solve = OPERATIONS["solve"]
    return solve.run(solve.call({"file": [Upload(content.getvalue(), "town.xlsx")]}, given, {}, Callbacks()))


def baseline_of(region):
    return "".join("ABC "[shop] for shop in region.postcodes.current[:, 0])


@pytest.mark.parametrize("current", ["AAAAAA", "      ", "AAA   "])
def test_the_plan_in_a_result_is_its_baseline_with_its_edits(current):
    book = result_workbook(current)
    put(book, "Assignments", "Retailer ID", 1, "C")
    put(book, "Assignments", "Retailer ID", 2, "C")
    put(book, "Retailers", "Closed", 1, "yes")
    report = solved(book, baseline="auto")
    assert baseline_of(report.region) == baseline_of(catchment.read(catchment.render(report, "original"))) == "ACCBCC"
    assert [change.row for change in report.changes if change.reason == "closed"] == [3]
    assert "(postcodes: 2)" in next(w.message for w in report.warnings if w.code == "result_is_baseline")


def test_a_dutch_result_too():
    assert baseline_of(solved(result_workbook(language="nl"), baseline="auto").region) == "AABBCC"


def test_a_program_starts_from_the_column_and_hears_what_that_passes_over():
    book = result_workbook()
    assert not [w for w in solved(book).warnings if w.code == "result_not_used"]
    assert baseline_of(solved(book, baseline="ask").region) == "AAAAAA"
    put(book, "Assignments", "Retailer ID", 0, "B")
    report = solved(book)
    assert (baseline_of(report.region), "result_not_used" in [w.code for w in report.warnings]) == ("AAAAAA", True)
    with pytest.raises(catchment.InputError, match="1 postcode in it was changed by hand"):
        solved(book, baseline="ask")


@pytest.mark.parametrize("column", ["BAAAAA", "AAACAA", "AAABCC"])
def test_a_column_that_changed_too_is_asked_about(column):
    book = result_workbook()
    for row, shop in enumerate(column):
        put(book, "Postcodes", "Current retailer", row, shop)
    with pytest.raises(catchment.InputError) as refusal:
        solved(book, baseline="auto")
    assert [(e.code, list(e.question)) for e in refusal.value.errors] == [("unclear_baseline", ["baseline"])]
    assert [baseline_of(solved(book, baseline=said).region) for said in ("current", "result")] == [column, "AABBCC"]


def test_a_fault_in_assignments_stops_only_a_run_that_needs_the_sheet():
    book = result_workbook()
    put(book, "Assignments", "Retailer ID", 0, "Z")
    assert baseline_of(solved(book).region) == "AAAAAA"
    with pytest.raises(catchment.InputError) as refusal:
        solved(book, baseline="auto")
    assert [(e.code, e.location) for e in refusal.value.errors][1] == ("unknown_retailer", "Assignments!C2")


def test_nothing_moves_is_not_said_of_a_plan_that_is_partly_filled():
    lines = json.loads(catchment.render(solved(result_workbook("AAB   ")), "json"))["lines"]
    assert "3 postcodes had no current shop, and get one. The others keep theirs." in lines
    assert not [line for line in lines if "Nothing moves" in line]


def test_summary_names_the_closed_shop_and_what_each_neighbour_gains():
    book = result_workbook("AABBCC")
    put(book, "Retailers", "Closed", 1, "yes")
    summary = load_workbook(io.BytesIO(catchment.render(solved(book), "xlsx")))["Summary"]
    assert [summary["A5"].value, summary["A6"].value] == [
        "B is closed, so its 2 postcodes move.",
        "A gains 1 of them, C 1.",
    ]
    assert list(summary.iter_rows(max_col=3, values_only=True))[-1] == ("C", 1, "postcode, with 1.0 parcels")
