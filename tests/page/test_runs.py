import json
import math
import re

import numpy as np
from openpyxl import load_workbook
from playwright.sync_api import expect

from catchment.example import example_region
from catchment.inputs import read_region
from catchment.outputs import render
from tests.page.page_driver import town, workbook
from tests.service.polling import frozen_solver, process_of
from tests.service.test_people import KEYED, key_for
from tests.support import histories
from tests.support.processes import running_service
from tests.support.road_networks import graphml, network, region


def test_the_example_and_the_blank_template(visitor):
    assert "Retailers" in load_workbook(visitor.download("Blank template")).sheetnames
    visitor.press("Try the example")
    expect(visitor.page.locator("#map .shop")).to_have_count(len(example_region().retailers))
    expect(visitor.page.get_by_label("Current plan")).to_be_enabled()


def test_stop_keeps_the_best_plan_and_a_reload_finds_the_run_again(visitor, service):
    body = json.loads(render(example_region(), "json").content)
    body["settings"] |= {"effort": "thorough", "time_limit_s": 600}
    visitor.send(json.dumps(body).encode(), "long.json")
    expect(visitor.page.locator("#activity")).to_contain_text("so far")
    visitor.page.reload()
    visitor.press("Stop")
    expect(visitor.page.locator("#headline")).to_be_visible()
    job = visitor.page.url.partition("#")[2]
    assert service.get(f"/jobs/{job}/result").json()["summary"]["stopped_by"] == "user"


def test_a_waiting_run_shows_its_place_and_stop_cancels_it(visitor, service):
    with frozen_solver(service):
        process_of(service, service.submit("/solve", json=town()))
        service.submit("/solve", json=town())
        visitor.send(json.dumps(town()).encode(), "third.json")
        expect(visitor.page.locator("#activity")).to_contain_text("number 2 in the queue")
        job = visitor.page.url.partition("#")[2]
        visitor.press("Stop")
        expect(visitor.page.locator("#activity")).to_be_hidden()
        expect(visitor.page.locator("#problems")).to_be_hidden()
        assert job not in visitor.page.url and service.get(f"/jobs/{job}").status_code == 404


def test_an_upload_whose_answer_is_lost_makes_one_job(visitor, service):
    def lose_the_answer(route):
        request = route.request
        service.post(request.url.removeprefix(service.url), data=json.dumps(town()), headers=request.headers)
        route.abort()

    visitor.page.route("**/solve?*", lose_the_answer, times=1)
    visitor.send(json.dumps(town()).encode(), "once.json")
    expect(visitor.page.locator("#headline")).to_be_visible()
    assert [job["name"] for job in service.get("/jobs").json()["jobs"]].count("once.json") == 1


def test_a_service_that_does_not_answer_is_said_plainly(visitor):
    visitor.page.clock.install()
    visitor.page.route("**/jobs?*", lambda route: route.abort())
    visitor.button("Past runs").click()
    while visitor.page.locator("#activity").is_visible():
        visitor.page.clock.run_for(5000)
    assert "does not answer" in visitor.text("#problems")


def test_a_past_run_answers_the_other_questions_and_can_be_deleted(visitor, service):
    body = town(levels="pc4, pc6") | {"scenarios": [{"scenario": "Busy", "demand_change_percent": 20}]}
    for row in body["postcodes"]:
        row["current_retailer_id"] = "A"
    job = service.wait(service.submit("/solve?filename=monday.json", json=body))
    visitor.press("Past runs")
    visitor.press("monday.json")
    visitor.tab("More")
    for question, answer in [("Advice", "Kiosk"), ("Compare scenarios", "Busy"), ("Bounds", "PC4")]:
        visitor.press(question)
        assert answer in visitor.text("#study")
        assert not re.search("undefined|NaN|null", visitor.text("#study"))
        visitor.page.keyboard.press("Escape")
    visitor.press("Score current plan")
    expect(visitor.page.get_by_label("New plan")).to_be_disabled()
    trip = np.mean([math.dist((row["x"], row["y"]), (112_450, 400_050)) for row in body["postcodes"]])
    assert f"Average trip {trip:.0f} m; 0 shops" in visitor.text("#caption")

    visitor.page.go_back()
    expect(visitor.page.get_by_label("New plan")).to_be_checked()
    visitor.idle()
    visitor.press("Past runs")
    visitor.page.on("dialog", lambda dialog: dialog.accept())
    rows = visitor.page.get_by_role("row").filter(has_text="monday.json")
    rows.last.get_by_role("button", name="Delete").click()
    expect(rows).to_have_count(4)
    assert service.get(f"/jobs/{job['id']}").status_code == 404


def test_a_workbook_is_prepared_from_scans_and_from_roads(visitor):
    def make(offer, **files):
        visitor.press(offer)
        for field, content in files.items():
            chosen = {"name": field, "mimeType": "application/octet-stream", "buffer": content}
            visitor.page.locator(f"dialog[open] [name={field}]").set_input_files(chosen)
        visitor.press("Make the workbook")
        made = read_region(visitor.download("Download the workbook"))
        visitor.page.keyboard.press("Escape")
        return made

    made = make("Demand from scans", file=json.dumps(histories.history()).encode(), region=workbook(histories.region()))
    assert made.retailers.reserved_m3[0] == 0.06
    street = graphml(network({"a": (0, 0), "b": (400, 0)}, [("a", "b")]))
    made = make("Distances by road", file=render(region([(0, 30)], [(100, 0)]), "json").content, roads=street)
    assert made.distances.metres.tolist() == [130]
    visitor.press("Demand from scans")
    assert "Scans" in load_workbook(visitor.download("Download example scans"), read_only=True).sheetnames


def test_the_key_is_asked_for_once_and_again_if_it_is_wrong(visit, tmp_path):
    key = "correct-horse-battery-staple"
    with running_service(tmp_path / "locked", {"CATCHMENT_API_KEY": key}) as service:
        visitor = visit(service)
        visitor.send(workbook(town()))
        for typed, prompt in (("guess", "needs an access key"), (key, "not accepted")):
            expect(visitor.page.locator("#key[open]")).to_contain_text(prompt)
            visitor.page.locator("#key-value").fill(typed)
            visitor.button("Continue").click()
        visitor.idle()
        assert len(read_region(visitor.download()).postcodes) == 30
        assert key not in visitor.page.url + service.log


def test_the_list_opens_on_ones_own_runs_and_can_be_searched_and_paged(visit, tmp_path):
    with running_service(tmp_path / "team", KEYED, ready=False) as service:
        anna = key_for(service, "Anna")
        service.submit("/solve?filename=Breda", json={}, headers=anna)
        service.submit("/validate?filename=Check", json={}, headers=anna)
        for number in range(12):
            service.submit(f"/solve?filename=Delft {number}", json={})
        visitor = visit(service)
        page, names = visitor.page, visitor.page.locator("#runs td:first-child")
        visitor.button("Past runs").click()
        page.locator("#key-value").fill(anna["Authorization"].split()[1])
        visitor.button("Continue").click()
        expect(names).to_have_text(["Breda"])
        page.get_by_label("Everyone's").check()
        expect(names).to_have_count(12)
        expect(visitor.button("Delete")).to_have_count(0)
        visitor.button("Older").click()
        expect(names).to_have_text(["Breda"])
        expect(visitor.button("Delete")).to_be_visible()
        page.get_by_label("Show checks").check()
        page.get_by_label("Workbook or person").fill("anna")
        expect(names).to_have_text(["Check", "Breda"])


def test_a_plan_that_ran_out_of_time_offers_more(visitor, service):
    """No run can begin its search within this limit."""
    visitor.upload(workbook(town(time_limit_s=1e-6, style="practical")))
    assert "Time ran out" in visitor.text("#headline")
    visitor.press("Plan with more time")
    assert "Time ran out" not in visitor.text("#headline")
    expect(visitor.button("Plan with more time")).to_be_hidden()
    assert (
        service.get(f"/jobs/{visitor.page.url.partition('#')[2]}/result?format=json").json()["settings"]["time_limit_s"]
        == 60
    )
