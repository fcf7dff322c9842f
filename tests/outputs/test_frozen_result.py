"""A Dutch result workbook with the mark of its run. The sample was written once, and is never made anew."""

import json
from datetime import date
from pathlib import Path

import openpyxl

from catchment.inputs import Upload, read_region
from catchment.operations.adopt import adopt_result

SAMPLE = Path(__file__).with_name("result-1-nl.xlsx")


def test_its_input_reads_whole():
    region = read_region(SAMPLE)
    settings, shops = region.settings, region.retailers
    assert (settings.language, settings.style, settings.alpha, settings.beta) == ("nl", "practical", 0.85, 0.9)
    assert (settings.max_detour_m, settings.plan_date) == (3000, date(2031, 6, 1))
    assert (shops.closed_from[1].item(), shops.closed_until[1].item()) == (date(2031, 7, 1), date(2031, 7, 21))
    tables = (shops, region.postcodes, region.shelves, region.distances, region.barred)
    assert list(map(len, tables)) == [3, 12, 1, 3, 1]


def review_of(book):
    """As an add-in sends it: the cells, and the mark of each sheet."""
    sheets = {sheet.title: [list(row) for row in sheet.values] for sheet in book}
    runs = {"Indeling": book["Indeling"].defined_names["catchment_run"].value.strip('"')}
    body = json.dumps({"sheets": sheets, "runs": runs}, default=lambda day: f"{day:%Y-%m-%d}")
    return adopt_result(Upload(body.encode())).review


def test_its_mark_still_tells_whether_the_input_has_changed():
    book = openpyxl.load_workbook(SAMPLE, data_only=True)
    review = review_of(book)
    assert (review.made_at.year, review.changed_tables, review.edited) == (2026, (), False)
    book["Schappen"]["B2"] = 300
    assert review_of(book).changed_tables == ("shelves",)
