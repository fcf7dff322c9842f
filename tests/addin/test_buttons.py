"""Each button, from the ribbon's VBA through xlwings to a real running service and back into the cells."""

import json
import socket
from collections import Counter
from io import BytesIO
from urllib.parse import urlsplit

import openpyxl
import pytest

from catchment.inputs import read_region
from catchment.outputs import render
from catchment_excel import settings
from catchment_excel.service import private_service
from tests.support import histories, road_networks
from tests.support.processes import is_running, running_service
from tests.support.reference import DATA, checker, needs_data
from tests.support.survey_workbooks import SHELF_HEADER, days_ago, region_sheets, save

KEY = "a-key-for-the-tests-of-the-addin"
RESULTS = ("Summary", "Assignments", "Loads", "Warnings")


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    with running_service(tmp_path_factory.mktemp("service"), {"CATCHMENT_API_KEY": KEY}) as service:
        yield service


@pytest.fixture
def desk(desk_for, service):
    return desk_for(service.url, KEY)


def template_with(path, source, **overrides):
    path.write_bytes(render(read_region(source, overrides), "xlsx").content)
    return path


@pytest.fixture
def book(desk, tmp_path):
    """The template with three shops. 't Hoekje (007) is too small for its own postcode, which has to go to B."""
    sheets = region_sheets(Scenarios=[["Scenario", "Retailer ID", "Closed"], ["Without B", "B", "yes"]])
    sheets["Retailers"][1][4] = 0.5
    return desk.open(template_with(tmp_path / "Breda=100% & 'new'.xlsx", {"sheets": sheets}))


def column(desk, sheet, header):
    return [row[header] for row in desk.records(sheet)]


def cell_of(desk, sheet, header, row):
    return desk.front.sheets[sheet].range((row, desk.rows(sheet)[0].index(header) + 1))


def snapshot(desk, names):
    return {name: desk.rows(name) for name in names}


def test_solve_fills_the_result_sheets_and_no_other(desk, book):
    book.sheets.add("Mine", after=book.sheets[-1]).range("A1").value = ["note", "=Assignments!C2"]
    inputs = snapshot(desk, ("Retailers", "Postcodes", "Settings", "Shelves", "Scenarios"))
    desk.press("Solve")
    assert desk.messages == []
    assert column(desk, "Assignments", "Retailer ID") == ["B", "B", "C"]
    assert [(row["Retailer ID"], row["Name"], row["Load (m³)"]) for row in desk.records("Loads")] == [
        ("007", "'t Hoekje", 0),
        ("B", "=1+1", 1.5),
        ("C", "Kiosk", 0.75),
    ]
    assert "402 m" in desk.status and desk.model.workbook.active_sheet.name == "Summary"
    assert f"{days_ago(0):%Y}" in str(desk.rows("Summary")) and "Safety buffer" in str(desk.rows("Summary"))
    pictures = list(book.sheets["Summary"].pictures)
    assert len(pictures) == 2 and all(picture.impl.content.startswith(b"\x89PNG") for picture in pictures)
    assert snapshot(desk, inputs) == inputs and desk.rows("Mine") == [["note", "B"]]


def test_a_rerun_over_a_filter_leaves_nothing_stale(desk, book):
    book.sheets.add("Mine", after=book.sheets[-1]).range("A1").value = "=Assignments!C2&COUNTA(Assignments!A:A)"
    cell_of(desk, "Postcodes", "Current retailer", 2).value = "'007"
    desk.press("Advice")
    assert len(desk.records("Changes")) == 1 and desk.model.workbook.active_sheet.name == "Advice"
    advice = desk.rows("Advice")
    desk.vba('Sheets("Assignments").Range("A1:I4").AutoFilter 3, "C": Sheets("Postcodes").Rows(3).ClearContents')
    cell_of(desk, "Retailers", "Capacity (m³)", 2).value = 5
    desk.press("Solve")
    assert [row[:3] for row in desk.rows("Assignments")[1:]] == [["4811AA", "both", "007"], ["4811AC", "both", "C"]]
    assert desk.records("Changes") == [] and len(desk.rows("Advice")) < len(advice)
    assert desk.rows("Mine") == [["0073"]] and len(list(book.sheets["Summary"].pictures)) == 2


def test_problems_are_links_and_leave_the_results_whole(desk, book):
    desk.press("Solve")
    results = snapshot(desk, RESULTS)
    capacity, parcels = cell_of(desk, "Retailers", "Capacity (m³)", 3), cell_of(desk, "Postcodes", "Parcels ASIA", 4)
    capacity.value, parcels.value = "much", "=NA()"
    for label in ("Check input", "Solve", "Results to a new file"):
        book.sheets["Problems"].clear_contents()
        desk.press(label)
        assert book.sheets["Problems"].range("B2").formula == '=HYPERLINK("#Retailers!H3","Retailers!H3")'
        assert column(desk, "Problems", "Cell")[:2] == ["Retailers!H3", "Postcodes!E4"]
        assert "#N/A" in desk.rows("Problems")[2][2] and "2 problems" in desk.status
    assert desk.model.workbook.active_sheet.name == "Problems" and snapshot(desk, RESULTS) == results
    capacity.value, parcels.value = 5, 5
    desk.press("Solve")
    assert desk.records("Problems") == []


def test_a_workbook_of_the_users_own_making_gets_formatted_result_sheets(desk, tmp_path):
    book = desk.open(save(tmp_path / "own.xlsx", region_sheets(Summary=[["mine"]])))
    desk.press("Solve")
    assert desk.messages == [] and desk.rows("Summary") == [["mine"]]
    assert {"Summary (Catchment)", "Assignments", "Loads", "Warnings"} <= {sheet.name for sheet in book.sheets}
    assert (
        cell_of(desk, "Loads", "Utilisation", 2).number_format == "0.0%" and book.sheets["Loads"].range("A1").font.bold
    )


def test_a_workbook_of_a_later_release_is_refused(desk, book):
    book.names.add("catchment_format", "=99")
    desk.press("Check input")
    assert "newer" in desk.rows("Problems")[1][2]


def test_adopt_and_score(desk, book):
    desk.press("Solve")
    cell_of(desk, "Assignments", "Retailer ID", 4).value = "'007"
    desk.vba('Sheets("Postcodes").Range("A1:J4").AutoFilter 1, "4811AB"')
    before = desk.records("Postcodes")
    desk.engine.answer = "no"
    desk.press("Adopt plan")
    assert desk.records("Postcodes") == before
    desk.engine.answer = "yes"
    desk.press("Adopt plan")
    assert "changed for 3 of 3 postcodes" in desk.messages[-1]
    shops = ["B", "B", "007"]
    assert desk.records("Postcodes") == [row | {"Current retailer": s} for row, s in zip(before, shops, strict=True)]
    desk.press("Score current plan")
    assert column(desk, "Assignments", "Retailer ID") == shops and "over_capacity" in column(desk, "Warnings", "Code")


def test_bounds_and_scenarios_fill_their_own_sheets(desk, book):
    empty = snapshot(desk, RESULTS)
    for label, sheet, expected in (("Bounds", "Bounds", "pc6"), ("Compare scenarios", "Comparison", "without b")):
        desk.press(label)
        assert expected in str(desk.rows(sheet)).lower() and book.sheets[sheet].visible in (True, -1)
        assert desk.model.workbook.active_sheet.name == sheet
    assert desk.messages == [] and snapshot(desk, RESULTS) == empty


def test_results_to_a_new_file_never_overwrites(desk, book):
    empty = snapshot(desk, RESULTS)
    for name in ("Breda=100% & 'new' result.xlsx", "Breda=100% & 'new' result 2.xlsx"):
        desk.model.activate_workbook(book.api)
        desk.press("Results to a new file")
        assert desk.front.name == name and str(desk.layout.documents / name) in desk.status
        assert column(desk, "Assignments", "Retailer ID") == ["B", "B", "C"]
    assert {name: desk.rows(name, book) for name in RESULTS} == empty


@pytest.mark.parametrize(
    ("label", "path", "name"),
    [
        ("New workbook", "/template", "Catchment.xlsx"),
        ("Example", "/template?example=true", "Catchment example.xlsx"),
        ("New workbook for scans", "/template?kind=scans", "Catchment scans.xlsx"),
    ],
)
def test_new_workbooks_are_the_services_own(desk, service, label, path, name):
    desk.press(label)
    assert desk.front.name == name and (desk.layout.documents / name).read_bytes() == service.get(path).content


def test_a_survey_goes_out_and_comes_back(desk, book, tmp_path):
    desk.vba('Sheets("Postcodes").Activate: Range("A2").Select')
    desk.press("Survey form")
    assert "On the Retailers sheet, select" in desk.messages[0]
    desk.vba('Sheets("Retailers").Activate: Rows(3).Hidden = True: Range("B2:C4").Select')
    desk.press("Survey form")
    assert Counter(column(desk, "Shelves", "Retailer ID")) == {"007": 5, "C": 5}
    form = desk.layout.documents / desk.front.name
    filled = openpyxl.load_workbook(BytesIO(form.read_bytes()))
    for letter, value in zip("CDEFG", (200, 50, 40, 5, days_ago(1)), strict=True):
        filled["Shelves"][f"{letter}2"] = value
    filled.save(tmp_path / "new.xlsx")
    older = save(tmp_path / "old.xlsx", {"Shelves": [SHELF_HEADER, ["007", 100, 50, 40, 1, days_ago(9)]]})
    desk.computer.chosen = [tmp_path / "new.xlsx", older]
    desk.model.activate_workbook(book.api)
    desk.press("Merge surveys")
    assert desk.front.name.endswith(" with surveys.xlsx") and "Conflicts: 2" in desk.rows("Merge")[1][0]
    assert desk.records("Retailers")[0]["Usable (m³)"] == 2 and desk.records("Shelves", book) == []
    desk.press("Solve")
    assert column(desk, "Assignments", "Retailer ID") == ["007", "B", "C"]


def test_a_problem_in_a_chosen_file_is_told_with_that_files_name(desk, book, tmp_path):
    desk.computer.chosen = [save(tmp_path / "form.xlsx", {"Shelves": [SHELF_HEADER, ["B", "long", 50, 40]]})]
    desk.press("Merge surveys")
    assert "[form.xlsx]Shelves!B2" in desk.messages[0]


def test_demand_from_scans(desk, tmp_path):
    desk.open(template_with(tmp_path / "town.xlsx", histories.region()))
    desk.computer.chosen = [tmp_path / "scans.json"]
    desk.computer.chosen[0].write_text(json.dumps(histories.history()))
    desk.press("Demand from scans")
    assert desk.front.name == "town with demand.xlsx"
    expected = histories.run(histories.history(), histories.region()).region.postcodes.parcels[:, 0]
    assert column(desk, "Postcodes", "Parcels 2TNA") == pytest.approx(expected.tolist())


@pytest.mark.parametrize(("label", "metres"), [("Walking distances", 200), ("Driving distances", 1000)])
def test_distances_round_a_one_way_block(desk, tmp_path, label, metres):
    corners = {"a": (0, 0), "b": (400, 0), "c": (400, 200), "d": (0, 200)}
    block = road_networks.network(corners, [(*side, {"oneway": "True"}) for side in ("ab", "bc", "cd", "da")])
    desk.computer.chosen = [tmp_path / "roads.graphml"]
    desk.computer.chosen[0].write_bytes(road_networks.graphml(block))
    (tmp_path / "town.xlsx").write_bytes(render(road_networks.region([(300, 0)], [(100, 0)]), "xlsx").content)
    desk.open(tmp_path / "town.xlsx")
    desk.press(label)
    assert column(desk, "Distances", "Distance (m)") == [pytest.approx(metres)]


def test_help_names_the_service(desk, service):
    desk.press("Help")
    assert service.url in desk.messages[0] and KEY not in desk.messages[0]


def test_a_wrong_key(desk_for, service):
    desk = desk_for(service.url, "wrong")
    desk.press("New workbook")
    assert "does not accept the stored key" in desk.messages[0]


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


def test_stop_keeps_the_best_plan_so_far(desk, service, tmp_path):
    desk.open(template_with(tmp_path / "town.xlsx", town(400), method="classic", restarts=1000, time_limit_s=3600))
    desk.click("Solve")
    desk.wait(until=lambda: "so far" in desk.status)
    desk.press("Stop")
    assert desk.messages == [] and len(desk.records("Assignments")) == 400
    job = service.get("/jobs").json()["jobs"][0]
    assert service.get(job["result_url"], params={"format": "json"}).json()["summary"]["stopped_by"] == "user"


def calls_to_solve(desk, path):
    desk.open(path)
    before = desk.engine.calls
    desk.press("Solve")
    assert desk.messages == []
    return desk.engine.calls - before


def test_calls_to_excel_do_not_grow_with_the_rows(desk, tmp_path, monkeypatch):
    monkeypatch.setattr("catchment_excel.dispatch.QUICK_S", 0)
    few, many = (calls_to_solve(desk, template_with(tmp_path / f"{n}.xlsx", town(n))) for n in (50, 500))
    assert many <= few + 30


@needs_data
def test_amsterdam(desk, tmp_path):
    folder = DATA / "regions/amsterdam"
    assert calls_to_solve(desk, template_with(tmp_path / "amsterdam.xlsx", folder)) < 2500
    body, rows = checker().read_region(folder), desk.records("Assignments")
    assert [row["Postcode"] for row in rows] == [home["postcode"] for home in body["postcodes"]]
    loads = Counter()
    for row, home in zip(rows, body["postcodes"], strict=True):
        loads[row["Retailer ID"]] += float(home["volume_2tna_m3"]) + float(home["volume_asia_m3"])
    for shop in desk.records("Loads"):
        assert loads[shop["Retailer ID"]] == pytest.approx(shop["Load (m³)"])
        assert shop["Load (m³)"] <= shop["Usable (m³)"] + 1e-7
    assert desk.engine.largest_block <= 100_000


def test_with_no_address_it_starts_a_service_and_says_when_one_has_stopped(desk_for, tmp_path, monkeypatch):
    monkeypatch.setenv("CATCHMENT_DATA_DIR", str(tmp_path / "data"))
    monkeypatch.setenv("CATCHMENT_WORKERS", "1")
    desk, region = desk_for(None), save(tmp_path / "region.xlsx", region_sheets())
    desk.open(region)
    desk.press("Solve")
    started, results = private_service.running(desk.layout), snapshot(desk, RESULTS)
    desk.press("Check input")
    assert column(desk, "Assignments", "Retailer ID") == ["007", "B", "C"]
    assert desk.messages == [] and private_service.running(desk.layout) == started
    family = started.process().children(recursive=True)
    private_service.shut_down(desk.layout)
    assert family and not any(map(is_running, family)) and started.process() is None
    with socket.socket() as reserved:  # Nothing else may take the stopped service's port.
        reserved.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        reserved.bind(("127.0.0.1", urlsplit(started.url).port))
        settings.save(desk.layout, settings.Settings(started.url))
        desk.press("Solve")
    assert "cannot be reached" in desk.messages[0] and snapshot(desk, RESULTS) == results
