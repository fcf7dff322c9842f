"""Each button, from the ribbon's VBA through xlwings to a real running service and back into the cells."""

import json
import socket
from collections import Counter
from io import BytesIO
from pathlib import Path
from urllib.parse import urlsplit

import openpyxl
import pytest

from catchment.outputs import render
from catchment_excel import settings
from catchment_excel.service import private_service
from tests.addin.workbooks import KEY, RESULTS, cell_of, column, snapshot, template_with, three_shops
from tests.support import histories, road_networks
from tests.support.processes import is_running
from tests.support.reference import DATA, checker, needs_data
from tests.support.survey_workbooks import SHELF_HEADER, days_ago, region_sheets, save


@pytest.fixture
def user(start_excel, service, quick_runner):
    return start_excel(service.url, KEY)


@pytest.fixture
def book(user, tmp_path):
    return user.open(three_shops(tmp_path / "Breda=100% & 'new'.xlsx"))


def test_practical_plan_gives_a_released_workbook_that_style_for_good(user, tmp_path):
    released = openpyxl.load_workbook(Path(__file__).parents[1] / "outputs" / "format-1.xlsx")
    released["Settings"]["B3"] = 1
    released.save(tmp_path / "old.xlsx")
    user.open(tmp_path / "old.xlsx")
    for button in ("Practical plan", "Solve"):
        user.press(button)
        used = {row[0]: row[1] for row in user.rows("Summary")}
        assert [used[label] for label in ("Plan style", "Packing efficiency", "Tidy areas", "Fill limit")] == [
            *("practical", 0.85, "yes", 0.9)
        ]


def test_solve_fills_the_result_sheets_and_no_other(user, book):
    book.sheets.add("Mine", after=book.sheets[-1]).range("A1").value = ["note", "=Assignments!C2"]
    inputs = snapshot(user, ("Retailers", "Postcodes", "Settings", "Shelves", "Scenarios"))
    user.press("Solve")
    assert user.messages == []
    assert column(user, "Assignments", "Retailer ID") == ["B", "B", "C"]
    assert [(row["Retailer ID"], row["Name"], row["Load (m³)"]) for row in user.records("Loads")] == [
        ("007", "'t Hoekje", 0),
        ("B", "=1+1", 1.5),
        ("C", "Kiosk", 0.75),
    ]
    assert "402 m" in user.status and user.model.workbook.active_sheet.name == "Summary"
    assert f"{days_ago(0):%Y}" in str(user.rows("Summary")) and "Fill limit" in str(user.rows("Summary"))
    pictures = list(book.sheets["Summary"].pictures)
    assert len(pictures) == 2 and all(picture.impl.content.startswith(b"\x89PNG") for picture in pictures)
    assert snapshot(user, inputs) == inputs and user.rows("Mine") == [["note", "B"]]


def test_a_rerun_over_a_filter_leaves_nothing_stale(user, book):
    book.sheets.add("Mine", after=book.sheets[-1]).range("A1").value = "=Assignments!C2&COUNTA(Assignments!A:A)"
    cell_of(user, "Postcodes", "Current retailer", 2).value = "'007"
    user.press("Advice")
    assert len(user.records("Changes")) == 1 and user.model.workbook.active_sheet.name == "Advice"
    advice = user.rows("Advice")
    user.vba('Sheets("Assignments").Range("A1:I4").AutoFilter 3, "C": Sheets("Postcodes").Rows(3).ClearContents')
    cell_of(user, "Retailers", "Capacity (m³)", 2).value = 5
    user.press("Solve")
    assert [row[:3] for row in user.rows("Assignments")[1:]] == [["4811AA", "both", "007"], ["4811AC", "both", "C"]]
    assert user.records("Changes") == [] and len(user.rows("Advice")) < len(advice)
    assert user.rows("Mine") == [["0073"]] and len(list(book.sheets["Summary"].pictures)) == 2


def test_problems_are_links_and_leave_the_results_whole(user, book):
    user.press("Solve")
    results = snapshot(user, RESULTS)
    capacity, parcels = cell_of(user, "Retailers", "Capacity (m³)", 3), cell_of(user, "Postcodes", "Parcels ASIA", 4)
    capacity.value, parcels.value = "much", "=NA()"
    for label in ("Check input", "Solve", "Results to a new file"):
        book.sheets["Problems"].clear_contents()
        user.press(label)
        assert book.sheets["Problems"].range("B2").formula == '=HYPERLINK("#Retailers!H3","Retailers!H3")'
        assert column(user, "Problems", "Cell")[:2] == ["Retailers!H3", "Postcodes!E4"]
        assert "#N/A" in user.rows("Problems")[2][2] and "2 problems" in user.status
    assert user.model.workbook.active_sheet.name == "Problems" and snapshot(user, RESULTS) == results
    capacity.value, parcels.value = 5, 5
    user.press("Solve")
    assert user.records("Problems") == []


def test_a_workbook_of_the_users_own_making_gets_formatted_result_sheets(user, tmp_path):
    book = user.open(save(tmp_path / "own.xlsx", region_sheets(Summary=[["mine"]])))
    user.press("Solve")
    assert user.messages == [] and user.rows("Summary") == [["mine"]]
    assert {"Summary (Catchment)", "Assignments", "Loads", "Warnings"} <= {sheet.name for sheet in book.sheets}
    assert (
        cell_of(user, "Loads", "Utilisation", 2).number_format == "0.0%" and book.sheets["Loads"].range("A1").font.bold
    )


def test_a_workbook_of_a_later_release_is_refused(user, book):
    book.names.add("catchment_format", "=99")
    user.press("Check input")
    assert "newer" in user.rows("Problems")[1][2]


def test_adopt_and_score(user, book):
    user.press("Solve")
    cell_of(user, "Assignments", "Retailer ID", 4).value = "'007"
    user.vba('Sheets("Postcodes").Range("A1:J4").AutoFilter 1, "4811AB"')
    before = user.records("Postcodes")
    user.engine.answer = "no"
    user.press("Adopt plan")
    assert user.records("Postcodes") == before
    user.engine.answer = "yes"
    user.press("Adopt plan")
    assert "changed for 3 of 3 postcodes" in user.messages[-1]
    shops = ["B", "B", "007"]
    assert user.records("Postcodes") == [row | {"Current retailer": s} for row, s in zip(before, shops, strict=True)]
    user.press("Score current plan")
    assert column(user, "Score assignments", "Retailer ID") == shops
    assert "over_capacity" in column(user, "Score warnings", "Code")


def test_solve_asks_before_it_passes_over_an_edited_result(user, book):
    user.press("Solve")
    cell_of(user, "Assignments", "Retailer ID", 3).value = "C"
    user.engine.answer = "cancel"
    user.press("Solve")
    assert "1 postcode in it was changed by hand" in user.messages[-1]
    assert column(user, "Assignments", "Retailer ID") == ["B", "C", "C"]
    user.engine.answer = "yes"
    user.press("Solve")
    assert column(user, "Postcodes", "Current retailer") == ["B", "C", "C"]


def test_a_holiday_in_one_town_from_plain_cells(user, book):
    for row, shop in enumerate("BBC", 2):
        cell_of(user, "Postcodes", "Current retailer", row).value = shop
    free = len(user.rows("Retailers")[0]) + 1
    book.sheets["Retailers"].range((1, free)).value = [["Closed until"], [None], ["2099-01-31"]]
    labels = [row[0] for row in user.rows("Settings")]
    book.sheets["Settings"].range((labels.index("Area") + 1, 2)).value = "4811AA-4811AB"
    user.press("Solve")
    assert column(user, "Assignments", "After the closure") == ["B", "B"]
    user.press("Adopt plan")
    assert column(user, "Postcodes", "Current retailer") == ["B", "B", "C"]
    user.press("Calendar of closures")
    assert user.rows("Calendar")[3][:4] == ["=1+1 (B)", None, "2099-01-31", 2]


def test_bounds_and_scenarios_fill_their_own_sheets(user, book):
    empty = snapshot(user, RESULTS)
    for label, sheet, expected in (("Bounds", "Bounds", "pc6"), ("Compare scenarios", "Comparison", "without b")):
        user.press(label)
        assert expected in str(user.rows(sheet)).lower() and book.sheets[sheet].visible in (True, -1)
        assert user.model.workbook.active_sheet.name == sheet
    assert user.messages == [] and snapshot(user, RESULTS) == empty


def test_a_scenario_and_a_hand_over_open_as_new_workbooks(user, book):
    user.vba('Sheets("Scenarios").Activate: Range("B9").Select')
    user.press("Open scenario")
    assert "First click a row" in user.messages[0]
    user.vba('Sheets("Scenarios").Activate: Range("B2").Select')
    user.press("Open scenario")
    assert user.front.name.endswith("scenario.xlsx") and "B" not in column(user, "Assignments", "Retailer ID")
    user.model.activate_workbook(book.api)
    for label in ("Solve", "Hand over"):
        user.press(label)
    assert user.front.name.endswith("hand-over.xlsx") and set(column(user, "Ranges", "Retailer ID")) == {"B", "C"}


def test_results_to_a_new_file_never_overwrites(user, book):
    empty = snapshot(user, RESULTS)
    for name in ("Breda=100% & 'new' result.xlsx", "Breda=100% & 'new' result 2.xlsx"):
        user.model.activate_workbook(book.api)
        user.press("Results to a new file")
        assert user.front.name == name and str(user.layout.documents / name) in user.status
        assert column(user, "Assignments", "Retailer ID") == ["B", "B", "C"]
    assert {name: user.rows(name, book) for name in RESULTS} == empty


@pytest.mark.parametrize(
    ("label", "path", "name"),
    [
        ("New workbook", "/template", "Catchment.xlsx"),
        ("Example", "/template?example=true", "Catchment example.xlsx"),
        ("New workbook for scans", "/template?kind=scans", "Catchment scans.xlsx"),
    ],
)
def test_new_workbooks_are_the_services_own(user, service, label, path, name):
    user.press(label)
    assert user.front.name == name and (user.layout.documents / name).read_bytes() == service.get(path).content


def test_a_survey_goes_out_and_comes_back(user, book, tmp_path):
    user.vba('Sheets("Postcodes").Activate: Range("A2").Select')
    user.press("Survey form")
    assert "On the Retailers sheet, select" in user.messages[0]
    user.vba('Sheets("Retailers").Activate: Rows(3).Hidden = True: Range("B2:C4").Select')
    user.press("Survey form")
    assert Counter(column(user, "Shelves", "Retailer ID")) == {"007": 5, "C": 5}
    form = user.layout.documents / user.front.name
    filled = openpyxl.load_workbook(BytesIO(form.read_bytes()))
    for letter, value in zip("CDEFG", (200, 50, 40, 5, days_ago(1)), strict=True):
        filled["Shelves"][f"{letter}2"] = value
    filled.save(tmp_path / "new.xlsx")
    older = save(tmp_path / "old.xlsx", {"Shelves": [SHELF_HEADER, ["007", 100, 50, 40, 1, days_ago(9)]]})
    user.computer.chosen = [tmp_path / "new.xlsx", older]
    user.model.activate_workbook(book.api)
    user.press("Merge surveys")
    assert user.front.name.endswith(" with surveys.xlsx") and "Conflicts: 2" in user.rows("Merge")[1][0]
    assert user.records("Retailers")[0]["Usable (m³)"] == 2 and user.records("Shelves", book) == []
    user.press("Solve")
    assert column(user, "Assignments", "Retailer ID") == ["007", "B", "C"]


def test_a_problem_in_a_chosen_file_is_told_with_that_files_name(user, book, tmp_path):
    user.computer.chosen = [save(tmp_path / "form.xlsx", {"Shelves": [SHELF_HEADER, ["B", "long", 50, 40]]})]
    user.press("Merge surveys")
    assert "[form.xlsx]Shelves!B2" in user.messages[0]


def test_demand_from_scans(user, tmp_path):
    user.open(template_with(tmp_path / "town.xlsx", histories.region()))
    user.computer.chosen = [tmp_path / "scans.json"]
    user.computer.chosen[0].write_text(json.dumps(histories.history()))
    user.press("Demand from scans")
    assert user.front.name == "town with demand.xlsx"
    expected = histories.run(histories.history(), histories.region()).region.postcodes.parcels[:, 0]
    assert column(user, "Postcodes", "Parcels 2TNA") == pytest.approx(expected.tolist())


@pytest.mark.parametrize(("label", "metres"), [("Walking distances", 200), ("Driving distances", 1000)])
def test_distances_round_a_one_way_block(user, tmp_path, label, metres):
    corners = {"a": (0, 0), "b": (400, 0), "c": (400, 200), "d": (0, 200)}
    block = road_networks.network(corners, [(*side, {"oneway": "True"}) for side in ("ab", "bc", "cd", "da")])
    user.computer.chosen = [tmp_path / "roads.graphml"]
    user.computer.chosen[0].write_bytes(road_networks.graphml(block))
    (tmp_path / "town.xlsx").write_bytes(render(road_networks.region([(300, 0)], [(100, 0)]), "xlsx").content)
    user.open(tmp_path / "town.xlsx")
    user.press(label)
    assert column(user, "Distances", "Distance (m)") == [pytest.approx(metres)]


def test_help_names_the_service(user, service):
    user.press("Help")
    assert service.url in user.messages[0] and KEY not in user.messages[0]


def test_a_wrong_key(start_excel, service):
    user = start_excel(service.url, "wrong")
    user.press("New workbook")
    assert "does not accept the stored key" in user.messages[0]


def town(size):
    sheets = region_sheets()
    sheets["Postcodes"][1:] = [
        [
            f"{1000 + n}AA",
            100000 + n * 37 % 2000,
            400000 + n * 91 % 500,
            1 + n % 3,
            0,
            (0.5 + n * 7 % 11 / 11) * 14 / size,
            0,
        ]
        for n in range(size)
    ]
    return {"sheets": sheets}


def test_stop_keeps_the_best_plan_so_far(user, service, tmp_path):
    user.open(template_with(tmp_path / "town.xlsx", town(400), method="classic", restarts=1000, time_limit_s=3600))
    user.click("Solve")
    user.wait(until=lambda: "so far" in user.status)
    user.press("Stop")
    assert user.messages == [] and len(user.records("Assignments")) == 400
    job = service.get("/jobs").json()["jobs"][0]
    assert service.get(job["result_url"], params={"format": "json"}).json()["summary"]["stopped_by"] == "user"


def calls_to_solve(user, path):
    user.open(path)
    before = user.engine.calls
    user.press("Solve")
    assert user.messages == []
    return user.engine.calls - before


def test_calls_to_excel_do_not_grow_with_the_rows(user, tmp_path, monkeypatch):
    monkeypatch.setattr("catchment_excel.dispatch.QUICK_S", 0)
    few, many = (calls_to_solve(user, template_with(tmp_path / f"{n}.xlsx", town(n))) for n in (50, 500))
    assert many <= few + 30


@needs_data
def test_amsterdam(user, tmp_path):
    folder = DATA / "regions/amsterdam"
    assert calls_to_solve(user, template_with(tmp_path / "amsterdam.xlsx", folder)) < 2500
    body, rows = checker().read_region(folder), user.records("Assignments")
    assert [row["Postcode"] for row in rows] == [home["postcode"] for home in body["postcodes"]]
    loads = Counter()
    for row, home in zip(rows, body["postcodes"], strict=True):
        loads[row["Retailer ID"]] += float(home["volume_2tna_m3"]) + float(home["volume_asia_m3"])
    for shop in user.records("Loads"):
        assert loads[shop["Retailer ID"]] == pytest.approx(shop["Load (m³)"])
        assert shop["Load (m³)"] <= shop["Usable (m³)"] + 1e-7
    assert user.engine.largest_block <= 100_000


def test_with_no_address_it_starts_a_service_and_says_when_one_has_stopped(start_excel, tmp_path, monkeypatch):
    monkeypatch.setenv("CATCHMENT_DATA_DIR", str(tmp_path / "data"))
    monkeypatch.setenv("CATCHMENT_WORKERS", "1")
    user, region = start_excel(None), save(tmp_path / "region.xlsx", region_sheets())
    user.open(region)
    user.press("Solve")
    started, results = private_service.running(user.layout), snapshot(user, RESULTS)
    user.press("Check input")
    assert column(user, "Assignments", "Retailer ID") == ["007", "B", "C"]
    assert user.messages == [] and private_service.running(user.layout) == started
    assert (user.layout.service_data / "jobs.sqlite").exists() and not (tmp_path / "data").exists()
    family = started.process().children(recursive=True)
    private_service.shut_down(user.layout)
    assert family and not any(map(is_running, family)) and started.process() is None
    with socket.socket() as reserved:  # Nothing else may take the stopped service's port.
        reserved.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        reserved.bind(("127.0.0.1", urlsplit(started.url).port))
        settings.save(user.layout, settings.Settings(started.url))
        user.press("Solve")
    assert "cannot be reached" in user.messages[0] and snapshot(user, RESULTS) == results


def test_dutch_excel_fills_the_sheets_of_an_english_workbook_and_adopts_from_them(user, book):
    user.computer.language_id = 1043
    names = [sheet.name for sheet in book.sheets]
    user.press("Indelen")
    assert [sheet.name for sheet in book.sheets] == names and "402 m" in user.status and "afstand" in user.status
    assert column(user, "Assignments", "Winkelcode") == ["B", "B", "C"]
    user.press("Indeling overnemen")
    assert column(user, "Postcodes", "Current retailer") == ["B", "B", "C"]


def test_the_switch_holds_for_a_dutch_workbook_and_after_a_restart(user, tmp_path):
    user.computer.language_id = 2067
    book = user.open(template_with(tmp_path / "nl.xlsx", {"sheets": region_sheets()}, language="nl"))
    names = [sheet.name for sheet in book.sheets]
    user.press("English")
    user.press("Solve")
    assert [sheet.name for sheet in book.sheets] == names and "average trip" in user.status
    assert len(column(user, "Indeling", "Retailer ID")) == 3 and user.model.workbook.active_sheet.name == "Samenvatting"
    user.press("Nederlands")
    restarted = type(user)(user.layout, user.computer.home)
    restarted.press("Indelen")
    assert restarted.messages[0].startswith("Open eerst een Catchment-werkmap")


def test_unclear_columns_are_asked_on_a_sheet_that_stays_in_the_workbook(user, tmp_path):
    shops = [["Filiaal", "X", "Y", "Max. colli"], ["De Haan", 136100, 455900, 50], ["Kiosk", 135200, 456000, 50]]
    homes = [["Postcode", "X", "Y", "Drukte"], ["3511 AB", 136110, 455910, 30], ["3511 AC", 136150, 455950, 40]]
    user.open(save(tmp_path / "lists.xlsx", {"Blad1": shops, "Blad2": homes}))
    user.press("Solve")
    assert "Which column" in user.messages[-1]
    row = column(user, "Which column", "Column").index("Drukte") + 2
    assert user.records("Which column")[row - 2]["First values"] == "30 · 40"
    user.vba(f'MsgBox Worksheets("Which column").Range("D{row}").Validation.Formula1')
    assert any(message.startswith("=$E$2:$E$") for message in user.messages)
    cell_of(user, "Which column", "Means", row).value = "Postcodes: Parcels"
    user.press("Solve")
    assert sorted(column(user, "Assignments", "Retailer ID")) == ["De Haan", "Kiosk"]
    assert user.records("Which column")[row - 2]["Means"] == "Postcodes: Parcels"
