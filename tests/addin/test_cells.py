"""What bites between Python and Excel, one trap at a time."""

import json
from datetime import datetime

import pytest

from catchment_excel.catalogue import AddinError
from catchment_excel.excel import cells, reading, writing
from catchment_excel.excel.application import Excel

TRICKY = ["'t Hoekje", "=1+1", "007", "1011E5", "3-4", "TRUE", "#N/A", "+31 6", "12,5", "50%", "@shop", "Café ☕"]


@pytest.fixture
def user(start_excel):
    user = start_excel(None)
    user.model.add_workbook()
    return user


@pytest.fixture
def excel(user):
    return Excel(user.app)


@pytest.fixture
def sheet(user):
    return user.front.sheets[0]


def page(name, rows, **more):
    return {"name": name, "rows": rows, **more}


def test_the_model_parses_written_text_as_excel_does(user, sheet):
    sheet.range("A1").value = ["007", "=1+1", "1011E5", "'t Hoekje"]
    assert user.rows(1) == [[7, 2, 101100000, "t Hoekje"]]


@pytest.mark.parametrize("number_format", ["General", "@"])
def test_text_stays_text(user, excel, sheet, number_format):
    sheet.range("A1:L1").number_format = number_format
    cells.write(sheet.range("A1"), [TRICKY])
    assert user.rows(1) == [TRICKY]
    assert cells.read(excel, sheet) == [TRICKY]


def test_numbers_dates_and_truth_values_arrive_unchanged(excel, sheet):
    sheet.range("A1").value = [1011, 12.6, True, datetime(2026, 3, 4), 12.5]
    sheet.range("E1").number_format = "$#,##0.00"
    [row] = json.loads(json.dumps(cells.read(excel, sheet)))
    assert row == [1011, 12.6, True, {"date": "2026-03-04T00:00:00"}, 12.5]
    assert row[2] is True


def test_reading_starts_at_a1_and_goes_past_blanks(excel, sheet):
    sheet.range("B2").value = "title"
    sheet.range("D5").value = 1
    assert cells.read(excel, sheet) == [[], [None, "title"], [], [], [None, None, None, 1]]


@pytest.mark.parametrize("rows", [[], [[1]], [[1, 2]], [[1], [2]]])
def test_one_row_or_column_is_still_a_grid(excel, sheet, rows):
    cells.write(sheet.range("A1"), rows)
    assert cells.read(excel, sheet) == rows


def test_error_cells_are_neither_blank_nor_numbers(user, excel, sheet):
    user.vba('Range("A1:C1").Value = Array("=NA()", "=1/0", "x"): Range("A3").Value = "in the way"')
    user.vba('Range("A2").Formula2 = "=SEQUENCE(2)"')
    assert cells.read(excel, sheet) == [
        [{"error": "#N/A"}, {"error": "#DIV/0!"}, "x"],
        [{"error": "#SPILL!"}],
        ["in the way"],
    ]


def test_formatting_down_to_the_last_cell_is_not_read(user, excel, sheet):
    cells.write(sheet.range("A1"), [[1, 2], [3, 4], [5]])
    user.vba('Range("XFD1048576").Font.Bold = True')
    assert sheet.used_range.shape == (1048576, 16384)
    assert cells.read(excel, sheet) == [[1, 2], [3, 4], [5]]
    assert user.engine.largest_block == 6


def test_large_blocks_go_in_chunks(user, excel, sheet, monkeypatch):
    monkeypatch.setattr(cells, "CELLS_PER_CALL", 30)
    rows = [[row, f"{row:03}", None, 0.5] for row in range(43)]
    cells.write(sheet.range("A1"), rows)
    assert cells.read(excel, sheet) == rows
    assert user.engine.largest_block <= 30


def test_a_filter_would_scramble_a_plain_write_and_is_cleared_first(user, excel):
    old, new = [["shop"], *([f"a{n % 2}"] for n in range(8))], [["shop"], *([f"b{n}"] for n in range(6))]
    writing.fill(excel, user.front, [page("Loads", old)])
    user.vba('Sheets("Loads").Range("A1:A9").AutoFilter 1, "a1"')
    user.front.sheets["Loads"].range("A1").value = new
    assert user.rows("Loads")[:7] != new
    writing.fill(excel, user.front, [page("Loads", new)])
    assert user.rows("Loads") == new


def test_a_filtered_table_is_cleared_too(user, excel):
    writing.fill(excel, user.front, [page("Loads", [["n"], [1], [2], [3]])])
    user.vba('Sheets("Loads").ListObjects.Add(1, Sheets("Loads").Range("A1:A4"), , 1).Range.AutoFilter 1, "2"')
    writing.fill(excel, user.front, [page("Loads", [["n"], [7], [8], [9]])])
    assert user.rows("Loads") == [["n"], [7], [8], [9]]


def test_links_are_one_column_of_formulas(user, sheet):
    cells.write(sheet.range("A1"), [["Cell", "Problem"], [{"link": "'Mijn \"winkels\"'!F7"}, "=1+1"], ["=2", "x"]])
    assert sheet.range("A2").formula == '=HYPERLINK("#\'Mijn ""winkels""\'!F7","\'Mijn ""winkels""\'!F7")'
    assert user.rows(1)[1:] == [["'Mijn \"winkels\"'!F7", "=1+1"], ["=2", "x"]]


@pytest.mark.parametrize("own", ["Summary", "SUMMARY"])
def test_a_users_own_summary_is_never_overwritten(user, excel, sheet, own):
    sheet.name = own
    sheet.range("A1").value = "mine"
    for run in ("first", "second"):
        writing.fill(excel, user.front, [page("Summary", [[run]])])
    assert {s.name: user.rows(s.name) for s in user.front.sheets} == {
        own: [["mine"]],
        "Summary (Catchment)": [["second"]],
    }


def test_a_result_that_was_copied_or_renamed_is_kept(user, excel):
    writing.fill(excel, user.front, [page("Summary", [["May"]]), page("Loads", [["May"]])])
    user.vba('Sheets("Summary").Copy , Sheets("Loads"): Sheets("Loads").Name = "Loads of May"')
    writing.fill(excel, user.front, [page("Summary", [["June"]]), page("Loads", [["June"]])])
    found = {name: user.rows(name)[0][0] for name in ("Summary", "Summary (2)", "Loads", "Loads of May")}
    assert found == {"Summary": "June", "Summary (2)": "May", "Loads": "June", "Loads of May": "May"}


def test_an_empty_page_clears_a_sheet_but_creates_none(user, excel):
    writing.fill(excel, user.front, [page("Changes", [["from"], ["R1"]])])
    writing.fill(excel, user.front, [page(name, [["from"]], empty=True) for name in ("Changes", "Advice")])
    assert user.rows("Changes") == [["from"]]
    assert [sheet.name for sheet in user.front.sheets] == ["Sheet1", "Changes"]


@pytest.mark.parametrize(
    ("statement", "cure"),
    [('Sheets("Loads").Protect', "Unprotect Sheet"), ("ActiveWorkbook.Protect , True", "Protect Workbook")],
)
def test_protection_is_found_before_anything_is_written(user, excel, statement, cure):
    writing.fill(excel, user.front, [page("Summary", [["old"]]), page("Loads", [["old"]])])
    user.vba(statement)
    with pytest.raises(AddinError, match=cure):
        writing.fill(excel, user.front, [page(name, [["new"]]) for name in ("Summary", "Loads", "Advice")])
    assert user.rows("Summary") == user.rows("Loads") == [["old"]]


def test_a_write_that_fails_halfway_is_undone(user, excel):
    old = [["007", 1.5], ["=1+1", {"link": "Retailers!F7"}]]
    writing.fill(excel, user.front, [page("Summary", old), page("Loads", old)])
    before = user.rows("Summary")
    with pytest.raises(AddinError, match="put back"):
        writing.fill(excel, user.front, [page("Summary", [["new"]] * 3), page("Loads", [[{"date": "no date"}]])])
    assert user.rows("Summary") == user.rows("Loads") == before
    assert user.app.screen_updating


def test_results_stay_behind_unless_they_are_asked_for(user, excel, sheet):
    sheet.name = "Assignments"
    writing.fill(excel, user.front, [page(name, [["x"]]) for name in ("Summary", "Assignments", "Loads")])
    user.vba('Sheets("Loads").Name = "Barred"')

    def sent(*results_too):
        return set(json.loads(reading.read_input(excel, user.front, results_too).body)["sheets"])

    assert sent() == {"Assignments", "Barred"}
    assert sent("Assignments") == {"Assignments (Catchment)", "Barred"}
