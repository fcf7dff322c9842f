"""The pane's buttons, through the stand-in for Excel to a real service and back into the cells."""

import json
from base64 import b64encode

import pytest
from playwright.sync_api import expect

from catchment.inputs import Upload, read_region
from catchment.outputs import render
from tests.outputs.spreadsheets import saved
from tests.page.page_driver import workbook
from tests.pane.conftest import KEY
from tests.service.test_phone_survey import filled, send
from tests.support import histories
from tests.support.road_networks import ORIGIN, graphml, network
from tests.support.survey_workbooks import SHELF_HEADER, days_ago, region_sheets, save

SHOPS = ["B", "B", "C"]
"""Those of the three postcodes in the plan."""


def cell_of(user, sheet, header, row):
    return f"{chr(65 + user.sheets()[sheet][0].index(header))}{row}"


def test_check_solve_look_keep_and_adopt(open_pane, book):
    user = open_pane(book, knows_key=False)
    capacity = cell_of(user, "Retailers", "Capacity (m³)", 2)
    user.type("Retailers", capacity, "#DIV/0!")
    user.click("Check input")
    user.page.get_by_role("textbox").fill(KEY)
    user.press("Continue")
    assert f"Retailers!{capacity}" in user.sheets()["Problems"][1]
    user.button(f"Retailers!{capacity}").click()
    user.page.wait_for_function("() => excel.active.name === 'Retailers'")
    assert user.excel("excel.selected") == [[1, ord(capacity[0]) - 65, 1, 1]]

    user.type("Retailers", capacity, 0.5)
    user.excel("excel.add('Notes') && null")
    user.type("Notes", "A1", "=Assignments!A2")
    for _ in range(2):
        user.succeed("Solve")
        assert user.front == "Summary" and user.column("Assignments", "Retailer ID") == SHOPS
        assert user.sheets()["Notes"] == [["4811AA"]] and not user.sheets()["Problems"][1:]
        assert {"'t Hoekje", "=1+1"} < set(user.column("Loads", "Name")) and "007" in user.column(
            "Loads", "Retailer ID"
        )
        assert user.excel("excel.sheet('Assignments').filter").endswith("4")
        assert "Notes" not in str(user.sheets()["Warnings"])
        pictures = user.excel("excel.sheet('Summary').shapes.map((shape) => shape.name)")
        assert pictures and len(set(pictures)) == len(pictures)
        user.excel("excel.sheet('Assignments').filteredRows = [1]")

    user.select("Retailers", "B2")
    expect(user.shop("007")).to_have_class("shop room chosen")
    assert "'t Hoekje" in user.text("#facts")
    user.select("Assignments", "A4")
    expect(user.page.locator("#facts h2")).to_have_text("4811AC")

    user.succeed("Keep a copy")
    kept = user.sheets()["Assignments (kept 1)"]
    assert kept == user.sheets()["Assignments"]
    before = user.sheets()
    assert "from the run of" in user.adopt("No")
    assert user.sheets() == before
    assert "changed" not in user.adopt() and user.column("Postcodes", "Current retailer") == SHOPS
    assert KEY not in user.excel("JSON.stringify(excel)") + user.excel("JSON.stringify(localStorage)")


def test_advice_and_bounds_fill_their_sheets(open_pane, book):
    user = open_pane(book)
    user.succeed("Advice")
    assert user.front == "Advice" and user.column("Assignments", "Retailer ID") == SHOPS
    user.succeed("Bounds")
    assert user.front == "Bounds" and "PC6" in str(user.sheets()["Bounds"])


def test_adopt_takes_the_new_plan_after_a_score_and_asks_when_it_no_longer_fits(open_pane, book):
    user = open_pane(book)
    for row in (2, 3, 4):
        user.type("Postcodes", cell_of(user, "Postcodes", "Current retailer", row), "'007")
    user.succeed("Solve")
    user.succeed("Score current plan")
    assert user.front == "Score" and user.column("Score assignments", "Retailer ID") == ["007"] * 3
    assert user.column("Assignments", "Retailer ID") == SHOPS

    user.type("Retailers", cell_of(user, "Retailers", "Capacity (m³)", 3), 1.2)
    user.succeed("Solve to a new file")
    assert "Assignments" in user.new_workbook().sheetnames
    question = user.adopt(meanwhile=lambda: user.type("Postcodes", "A2", "4811AZ"))
    assert "Retailers" in question and "m³" in question and "nothing was adopted" in user.text("#problems")
    assert user.column("Postcodes", "Current retailer") == ["007"] * 3


def test_a_run_waits_for_the_cell_and_minds_only_edits_of_input(open_pane, book):
    user = open_pane(book)
    user.excel("excel.add('Notes') && null")
    user.type("Notes", "A1", "Call Anna")
    held = []
    user.page.route("**/result?format=grids*", lambda route: held.append(route))
    for sheet, address, is_told in (("Notes", "A2", False), ("Retailers", "B2", True)):
        with user.page.expect_request("**/result?format=grids*"):
            user.click("Solve")
        user.type(sheet, address, "Typed meanwhile")
        user.select(sheet, address)
        user.excel("{ excel.editing = true; document.hasFocus = () => false }")
        held.pop().continue_()
        expect(user.page.locator("#editing")).to_be_visible()
        user.excel("excel.editing = false")
        user.idle()
        assert user.page.locator("#editing").is_hidden() and user.column("Assignments", "Retailer ID") == SHOPS
        assert ("changed while" in user.text("#outcome")) == is_told and user.front == sheet


def test_a_run_that_fails_changes_nothing(open_pane, book):
    user = open_pane(book)
    user.succeed("Solve")
    user.type("Assignments", "Z2", "=Retailers!A2")
    user.type("Retailers", cell_of(user, "Retailers", "Capacity (m³)", 2), 5)
    user.excel("excel.sheets.splice(excel.sheets.indexOf(excel.sheet('Warnings')), 1) && null")

    def state():
        return user.sheets(), user.excel("excel.sheets.map((sheet) => [sheet.names, sheet.cell(1, 25).formula])")

    before = state()
    for trouble, said in (
        ("let left = 1; excel.refusesWrite = (sheet, row) => sheet.name === 'Loads' && row && left-- > 0", "put back"),
        ("excel.sheet('Loads').locked = true", "Loads is protected"),
    ):
        user.excel(f"{{ {trouble} }}")
        user.press("Solve")
        assert said in user.text("#problems") and state() == before


def test_stop_keeps_a_plan_and_a_run_can_be_given_up(open_pane, book, service):
    user = open_pane(book)
    before = user.sheets()

    jobs = {}

    def still_running(route):
        """However quickly the service is done."""
        job_id = route.request.url.partition("?")[0].rpartition("/")[2]
        jobs[job_id] = jobs.get(job_id) or service.wait(job_id)
        route.fulfill(json=jobs[job_id] | {"state": "running"})

    user.page.route("**/jobs/*wait=*", still_running)
    with user.page.expect_response("**/jobs/*wait=*"):
        user.click("Solve")
    user.button("Stop").click()
    with user.page.expect_request(lambda request: request.method == "DELETE"):
        user.press("Give the run up")
    assert "given up" in user.text("#problems") and user.sheets() == before
    user.page.unroute_all(behavior="ignoreErrors")

    user.page.route("**/jobs/*wait=*", still_running)
    with user.page.expect_response("**/jobs/*wait=*"):
        user.click("Solve")
    with user.page.expect_request("**/stop*"):
        user.button("Stop").click()
    user.page.unroute_all(behavior="ignoreErrors")
    user.idle()
    assert len(user.column("Assignments", "Retailer ID")) == 3


@pytest.mark.parametrize("version", [7, 18])
def test_plain_lists_in_a_dutch_excel_within_small_limits(open_pane, tmp_path, version):
    sheets = region_sheets(Samenvatting=[["Van mij"]], Notities=[["é" * 3000]] * 30)
    sheets["Retailers"][3][1] = "3-4"
    sheets["Postcodes"][1:] = [[f"{4811 + n}AA", 100000 + n, 400100, 1, 0, 0.001, 0] for n in range(300)]
    save(tmp_path / "lijsten.xlsx", sheets)
    limit = 150_000
    user = open_pane(
        tmp_path / "lijsten.xlsx", version=version, language="nl-NL", keepsApostrophe=True, limitBytes=limit
    )
    user.succeed("Indelen")
    found = user.sheets()
    assert found["Samenvatting"] == [["Van mij"]] and user.front == "Samenvatting (Catchment)"
    assert len(found["Indeling"]) == 301 and found["Indeling"][1][0] == "4811AA"
    assert sorted(row[:2] for row in found["Bezetting"][1:]) == [["007", "'t Hoekje"], ["B", "=1+1"], ["C", "3-4"]]
    assert (
        "0.00"
        in user.excel("excel.sheet('Bezetting').map([3, 0, 1, 9], (...at) => excel.sheet('Bezetting').format(...at))")[
            0
        ]
    )
    assert ("afbeeldingen" in user.text("#outcome")) == (version == 7)
    assert user.page.evaluate("() => document.documentElement.scrollWidth") == 350


def test_the_selected_shops_town_with_the_postcode_list_fetched_on_the_way(open_pane, tmp_path):
    shops = [["Retailer ID", "Postcode", "Capacity (m³)"], ["A", "4811AA", 5], ["H", "7551AA", 5], ["G", "7255AA", 5]]
    homes = [["Postcode", "Parcels", "Volume (m³)", "Current retailer"]]
    homes += [[code, 2, 0.1, "G"] for code in ("4811AB", "4812AA", "7255AA", "7552AA")]
    save(tmp_path / "country.xlsx", {"Retailers": shops, "Postcodes": homes})
    user = open_pane(tmp_path / "country.xlsx")
    user.select("Retailers", "A2")
    user.press("Only this town")
    assert list(user.sheets()) == ["Retailers", "Postcodes"]
    user.succeed("Fetch postcode list")
    assert user.column("Assignments", "Postcode") == ["4811AB", "4812AA"]
    assert "changed" not in user.adopt() and user.column("Postcodes", "Current retailer") == ["A", "A", "G", "G"]

    user.select("Retailers", "2:3")
    user.excel("excel.sheet('Retailers').filteredRows = [1]")
    user.succeed("Only this town")
    assert user.column("Assignments", "Postcode") == ["7552AA"]  # of the two towns called Hengelo, the shop's own
    user.select("Postcodes", "A2")
    user.press("Only this town")
    assert "No shop is selected" in user.text("#problems")


def test_unknown_columns_are_asked_about_on_a_sheet(open_pane, tmp_path):
    sheets = region_sheets()
    sheets["Retailers"][0][4] = "Zzz"
    sheets["Postcodes"][0][0] = "Qqq"
    save(tmp_path / "lists.xlsx", {"Blad1": sheets["Retailers"], "Blad2": sheets["Postcodes"]})
    user = open_pane(tmp_path / "lists.xlsx")
    user.press("Solve")
    assert user.front == "Which column" and "Which column" in user.text("#problems")
    rows = user.sheets()["Which column"]
    assert user.excel("excel.active.cell(1, 3).rule.list.source").startswith("=$E$2")
    for header, word in (("Zzz", "Capacity (m³)"), ("Qqq", "Postcode")):
        choice = [row[4] for row in rows if row[4].endswith(word)][-1]
        user.type("Which column", f"D{[row[1] for row in rows].index(header) + 1}", choice)
    user.succeed("Solve")
    assert user.column("Assignments", "Retailer ID") == ["007", "B", "C"]


def test_a_survey_goes_out_and_comes_back(open_pane, book, tmp_path):
    user = open_pane(book)
    user.select("Retailers", "A2", "B4")
    user.succeed("Survey form")
    form = json.dumps([list(sheet.values) for sheet in user.new_workbook()], default=str)
    assert "Hoekje" in form and "Kiosk" in form and "=1+1" not in form

    save(tmp_path / "form.xlsx", {"Shelves": [SHELF_HEADER, ["007", 100, 50, 40, 3, days_ago(1)]]})
    user.click("Merge surveys")
    user.page.get_by_label("The returned forms").set_input_files(tmp_path / "form.xlsx")
    user.page.locator("#merge .primary").click()
    user.idle()
    assert user.page.locator("#problems").is_hidden(), user.text("#problems")
    assert user.new_workbook()["Shelves"]["A2"].value == "007"


def test_a_phone_link_is_made_used_and_withdrawn(open_pane, book, service):
    user = open_pane(book)
    user.select("Retailers", "A4")
    user.succeed("Make a link for a phone")
    assert [[shop["name"] for shop in link["visits"]] for link in service.get("/survey/links").json()["links"]] == [
        ["Kiosk"]
    ]
    link = {"url": user.page.locator("#outcome input").input_value()}
    assert send(service, link, filled("C")).status_code == 204
    user.excel("excel.file = given[0]", b64encode(book.read_bytes()).decode())
    user.succeed("Merge phone surveys")
    merged = user.new_workbook()
    assert merged["Shelves"]["A2"].value == "C" and "Summary" in merged.sheetnames
    user.click("Withdraw links")
    user.succeed("Yes")
    assert service.get("/survey/links").json()["links"] == []


def test_solve_asks_before_it_replaces_a_plan_that_was_edited(open_pane, book):
    user = open_pane(book)
    user.succeed("Solve")
    user.type("Assignments", cell_of(user, "Assignments", "Retailer ID", 3), "C")
    user.click("Solve")
    user.succeed("The plan on Assignments")
    assert user.column("Postcodes", "Current retailer") == ["B", "C", "C"]


def test_a_plan_is_handed_over_kept_compared_and_gone_back_to(open_pane, book):
    user = open_pane(book)
    user.succeed("Solve")
    user.select("Scenarios", "B2")
    for button in ("Hand over", "Open scenario"):
        user.succeed(button)
        assert "4811AA" in str([list(sheet.values) for sheet in user.new_workbook()])
    user.click("Keep this plan")
    user.page.locator("#label-name").fill("Spring")
    user.page.locator("#label .primary").click()
    user.idle()
    user.click("Kept plans")
    user.page.locator("#plans [value=compare]").click()
    user.idle()
    assert "Spring" in str([list(sheet.values) for sheet in user.new_workbook()])
    user.click("Kept plans")
    user.page.locator("#plans [value=back]").click()
    user.succeed("Yes")
    assert user.column("Postcodes", "Current retailer") == SHOPS

    user.click("Compare with a file")
    earlier = read_region({"sheets": region_sheets()})
    earlier.postcodes.current[:] = 0
    file = {"name": "Winter.xlsx", "mimeType": "", "buffer": render(earlier, "xlsx").content}
    user.page.locator("#against [name=before]").set_input_files(file)
    user.page.locator("#against .primary").click()
    user.idle()
    assert "4811AC" in str([list(sheet.values) for sheet in user.new_workbook()])


def test_new_workbooks_open_and_the_open_one_stays(open_pane, tmp_path):
    (path := tmp_path / "town.xlsx").write_bytes(workbook(histories.region()))
    user = open_pane(path)
    before = user.sheets()

    def made(button, field=None, content=b""):
        user.click(button)
        if field:
            dialog = user.page.locator("dialog[open]")
            dialog.locator(f"[name={field}]").set_input_files({"name": field, "mimeType": "", "buffer": content})
            dialog.locator(".primary").click()
        user.idle()
        assert user.page.locator("#problems").is_hidden(), user.text("#problems")
        return user.new_workbook()

    def region_in(book):
        return read_region(Upload(saved(book)))

    assert made("Blank template")["Retailers"]["A2"].value is None
    assert "Scans" in made("New workbook for scans")
    scans = json.dumps(histories.history()).encode()
    assert region_in(made("Demand from scans", "file", scans)).retailers.reserved_m3[0] == 0.06
    west, east = ((x, 400_000) - ORIGIN for x in (111_900, 113_100))
    road = graphml(network({"west": west, "east": east}, [("west", "east")]))
    assert 100 in region_in(made("Distances by road", "roads", road)).distances.metres
    assert user.sheets() == before


def test_the_calendar_fills_its_sheet_and_the_language_switches(open_pane, book):
    user = open_pane(book)
    user.type("Retailers", "N1", "Closed from")
    user.type("Retailers", "N4", "2099-07-01")
    user.succeed("Calendar of closures")
    assert user.front == "Calendar" and "Kiosk" in str(user.sheets()["Calendar"])
    user.button("Nederlands").click()
    user.button("Hulp").click()
    expect(user.page.locator("#help-text")).to_contain_text("Indelen")
