"""Several presses in a row, as in a day's work, against a real service."""

from pathlib import Path

import pytest

from catchment_excel import dispatch
from tests.addin.workbooks import KEY, RESULTS, cell_of, column, snapshot, three_shops
from tests.support.survey_workbooks import region_sheets, save

FILTERED = ("Assignments", "Loads", "Warnings", "Changes", "Problems")


@pytest.fixture
def user(start_excel, service, quick_runner):
    return start_excel(service.url, KEY)


@pytest.fixture
def book(user, tmp_path):
    return user.open(three_shops(tmp_path / "Breda.xlsx"))


def made_at(user, sheet="Summary"):
    return user.rows(sheet)[1][0].partition("on ")[2].partition(")")[0]


def filters(user):
    sheets = {name: user.model.sheet(name).sheet for name in FILTERED}
    return {n: s.vba_get("AutoFilter").vba_get("Range").vba_get("Address") for n, s in sheets.items()}


def test_adopt_asks_when_the_plan_is_from_before_a_lowered_capacity(user, book):
    user.press("Solve")
    cell_of(user, "Retailers", "Capacity (m³)", 3).value = 1.2
    user.press("Results to a new file")
    newer = user.front
    user.model.activate_workbook(book.api)
    user.engine.answer = "no"
    user.press("Adopt plan")
    [question] = user.messages
    assert made_at(user) and f"from the run of {made_at(user)}" in question
    assert "The input has changed since that run: Retailers." in question and "(B) is 0.3 m³ over" in question
    assert user.engine.last_mode == "critical" and "not adopted" in user.status
    assert column(user, "Postcodes", "Current retailer") == [None] * 3

    user.engine.answer = "yes"
    user.press("Adopt plan")
    assert "Please read the 1 warning" in user.messages[-1]
    assert column(user, "Problems", "Code") == ["adopted_over_capacity"]

    user.model.activate_workbook(newer.api)
    user.press("Adopt plan")
    assert made_at(user) in user.messages[-2] and "changed since" not in user.messages[-2]
    assert "anyway" not in user.messages[-2]


def test_score_leaves_the_new_plan_to_be_adopted(user, book):
    for row in (2, 3, 4):
        cell_of(user, "Postcodes", "Current retailer", row).value = "'007"
    user.press("Solve")
    plan = snapshot(user, (*RESULTS, "Changes"))
    for _ in range(2):
        user.press("Score current plan")
    assert snapshot(user, plan) == plan and user.model.workbook.active_sheet.name == "Score"
    assert column(user, "Score assignments", "Retailer ID") == ["007"] * 3
    assert "ignored_table" not in column(user, "Score warnings", "Code")
    assert [sheet.name for sheet in book.sheets][-4:] == ["Score", "Score assignments", "Score loads", "Score warnings"]
    assert len(list(book.sheets["Score"].pictures)) == 2
    user.press("Adopt plan")
    assert "changed since" not in user.messages[0] and "3 of 3 postcodes" in user.messages[0]
    assert column(user, "Postcodes", "Current retailer") == ["B", "B", "C"]


def test_what_is_kept_is_what_was_seen_and_no_later_run_minds_it(user, book, service):
    user.press("Keep a copy")
    assert "no results to keep" in user.engine.alerts.pop()
    user.press("Solve")
    cell_of(user, "Assignments", "Retailer ID", 4).value = "B"
    seen, jobs = snapshot(user, RESULTS[:3]), service.get("/jobs").json()["jobs"][0]["id"]
    user.press("Keep a copy")
    assert "Summary (kept 1)" in user.status and service.get("/jobs").json()["jobs"][0]["id"] == jobs
    user.vba('Sheets("Assignments").Name = "Plan of May"')
    book.sheets.add("Calls", after=book.sheets[-1]).range("A1").value = [["Ring B"], ["Order shelves"]]
    cell_of(user, "Retailers", "Capacity (m³)", 2).value = 5
    user.press("Solve")
    assert column(user, "Assignments", "Retailer ID") == ["007", "B", "C"]
    assert "ignored_table" not in column(user, "Warnings", "Code") and user.messages == []
    assert {name: user.rows(f"{name} (kept 1)") for name in seen} == seen
    assert len(list(book.sheets["Summary (kept 1)"].pictures)) == 2
    user.press("Keep a copy")
    assert user.rows("Assignments (kept 2)") == user.rows("Assignments")


def test_a_run_leaves_the_filter_buttons_and_someone_who_is_typing_alone(user, book, monkeypatch):
    monkeypatch.setattr(dispatch, "QUICK_S", 0)
    notes = book.sheets.add("Mine", after=book.sheets[-1])
    user.vba('Sheets("Loads").AutoFilterMode = False: Application.DisplayAlerts = False: Sheets("Warnings").Delete')
    other = user.model.add_workbook()
    for label in ("Results to a new file", "Solve"):
        user.model.activate_workbook(book.api)
        user.click(label)
        notes.range("A1").value = label
        user.model.activate_workbook(other)
        user.wait()
        assert user.model.workbook is other and user.messages == []
    assert user.status.startswith("Catchment, in Breda.xlsx: ")
    user.model.activate_workbook(book.api)
    found = filters(user)
    assert found["Assignments"] == "$A$1:$I$4" and found["Loads"].endswith("$4")

    user.click("Solve")
    cell_of(user, "Retailers", "Capacity (m³)", 2).value = 5
    user.wait()
    assert "The sheet Retailers changed" in user.messages[0]


def test_dutch_excel_gets_the_number_formats_that_were_meant(user, tmp_path):
    user.computer.language_id = 1043
    book = user.open(save(tmp_path / "own.xlsx", region_sheets()))
    book.sheets[0].range("Z1").number_format = "0.00"
    assert book.sheets[0].range("Z1").number_format != "0.00"
    user.press("Indelen")
    assert [book.sheets["Bezetting"].range(cell).number_format for cell in ("D2", "E2")] == ["0.0%", "0.00"]


def test_a_second_press_before_the_first_has_reached_the_timer_starts_nothing(user, book, service, monkeypatch):
    """On macOS, Excel is free while Python reads the workbook."""
    started, start = [], dispatch._start

    def pressed_again(*arguments):
        started.append(arguments)
        if len(started) == 1:
            user.click("Solve")
            assert "first press" in user.status
        start(*arguments)

    monkeypatch.setattr(dispatch, "_start", pressed_again)
    user.press("Check input")
    assert (len(user.computer.commands) >= 2, len(started), user.messages) == (True, 1, [])


def test_the_released_ribbon_does_the_same_work_and_says_once_what_it_lacks(start_excel, service, tmp_path):
    user = start_excel(service.url, KEY, older_vba=Path(__file__).parent / "vba-1.0.0")
    user.computer.language_id = 1043
    book = user.open(three_shops(tmp_path / "Breda.xlsx"))
    user.vba('Application.DisplayAlerts = False: Sheets("Loads").Delete')
    user.press("Solve")
    [notice] = user.messages
    assert "struck-through" in notice and "catchment-excel install" in notice
    assert user.model.sheet("Assignments").sheet.vba_get("AutoFilterMode") is True
    assert book.sheets["Loads"].range("E2").number_format == "General"
    user.press("Adopt plan")
    user.press("Score current plan")
    assert len(user.messages) == 3 and "from the run of" in user.messages[1]
    assert column(user, "Score assignments", "Retailer ID") == ["B", "B", "C"]


def test_a_list_of_the_users_own_called_indeling_stays_input_beside_the_plan(user, tmp_path):
    user.computer.language_id = 1043
    sheets = region_sheets()
    user.open(save(tmp_path / "own.xlsx", {"Filialen": sheets["Retailers"], "Indeling": sheets["Postcodes"]}))
    for label in ("Indelen", "Indelen", "Indeling overnemen"):
        user.press(label)
    assert "uit de berekening van" in user.messages[0] and "gewijzigd:" not in user.messages[0]
    assert column(user, "Indeling", "Huidige winkel") == column(user, "Indeling (Catchment)", "Winkelcode")
