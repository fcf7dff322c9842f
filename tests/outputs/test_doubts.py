"""A warning that could change the plan stands above the headline, and stays among the warnings."""

import io
import json
from dataclasses import replace

import openpyxl

from catchment import outputs
from catchment.model.notice import Notice
from catchment.outputs.doubts import doubt_lines
from tests.outputs.reports import region_at, report_of

ROUTINE, DOUBT = Notice("ignored_column", "Not used."), Notice("like_parcels", "Looks like parcels.", "Retailers!F2")


def rendered(format, *warnings):
    report = replace(report_of(region_at([(0, 0), (90, 0)], [(0, 10)])), warnings=warnings)
    return outputs.render(report, format).content


def test_summary_has_it_above_the_headline_and_moves_no_cell():
    plain, doubted = (
        {cell.coordinate: cell.value for row in openpyxl.load_workbook(io.BytesIO(content))["Summary"] for cell in row}
        for content in (rendered("xlsx", ROUTINE, ROUTINE), rendered("xlsx", ROUTINE, DOUBT))
    )
    assert [place for place in doubted if doubted[place] != plain.get(place)] == ["C1"]
    assert doubted["C1"].endswith("Retailers!F2: Looks like parcels.")


def test_programs_and_the_add_in_can_tell():
    assert [found.get("doubt") for found in json.loads(rendered("json", ROUTINE, DOUBT))["warnings"]] == [None, True]
    assert json.loads(rendered("grids", ROUTINE, DOUBT))["doubts"] == doubt_lines([DOUBT])


def test_many_of_one_kind_do_not_hide_another():
    lines = doubt_lines([*[DOUBT] * 5, Notice("hidden_rows", "Hidden.")])
    assert (lines[2], lines[-1]) == ("- Hidden.", "And 3 more: see the warnings.")
