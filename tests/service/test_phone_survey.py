"""Survey links and what comes back through them: over HTTP, by command, and against forms in a workbook."""

import base64
import io
import json
import secrets
from pathlib import Path

import openpyxl
import pytest
import requests

from catchment.inputs import Upload, read_region
from catchment.jobs.config import CannotStart
from catchment.web.access import Access
from tests.service.polling import problem
from tests.service.test_openapi import assert_documented
from tests.support.processes import running_service
from tests.support.survey_workbooks import SHELF_HEADER, days_ago, region_sheets, run, save

PUBLIC = "https://plans.example.com/catchment"
FORMS = "/survey/phone/forms"
ENV = {"CATCHMENT_API_KEY": "team", "CATCHMENT_PUBLIC_URL": f"{PUBLIC}/", "CATCHMENT_WORKERS": "0"}


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    with running_service(tmp_path_factory.mktemp("phone"), ENV) as running:
        yield running


@pytest.fixture
def service(shared):
    yield shared
    for survey in returned(shared, "all"):
        shared.delete(f"/survey/returned/{survey['id']}")


@pytest.fixture
def town(tmp_path):
    return save(tmp_path / "town.xlsx", region_sheets(Notes=[["Call Joke"]]))


def filled(retailer_id="007", length=200, ago=0, **more):
    shelves = [{"length_cm": length, "depth_cm": 50, "height_cm": 40, "count": 5}]
    form = {"form": secrets.token_hex(16), "retailer_id": retailer_id, "shelves": shelves}
    return form | {"surveyed_on": days_ago(ago).isoformat()} | more


def link_for(service, *shops):
    visits = [{"retailer_id": code, "name": name} for code, name in shops or [("007", "'t Hoekje"), ("B", "=1+1")]]
    return service.post("/survey/links", json={"visits": visits}).json()


def bearer(link):
    return {"Authorization": f"Bearer {link['url'].partition('#')[2]}"}


def send(service, link, form):
    return service.post(FORMS, json=form, headers=bearer(link))


def returned(service, state="waiting"):
    return service.get("/survey/returned", params={"state": state}).json()["phone_surveys"]


def merge(service, region, *forms, format="json"):
    forms = forms or [service.get("/survey/returned?state=all").content]
    files = [("file", region), *(("forms", form) for form in forms)]
    return service.post("/survey/merge", params={"format": format}, files=files)


def test_a_link_opens_its_forms_and_nothing_else(service, town):
    visits = service.post("/survey/form?retailers=B&format=json", data=town.read_bytes()).content
    made, document = service.post("/survey/links", data=visits), service.get("/openapi.json").json()
    link = made.json()
    assert link["url"].startswith(f"{PUBLIC}/survey/phone/#") and link["warning"] is None
    assert base64.b64decode(link["qr_code"].partition(",")[2]).startswith(b"\x89PNG")
    through_proxy = {"Host": "plans.example.com", "Origin": "https://plans.example.com"}
    opened = service.get(FORMS, headers=bearer(link) | through_proxy)
    assert [(shop["name"], shop["capacity_m3"]) for shop in opened.json()["visits"]] == [("=1+1", 5)]
    problem(send(service, link, filled("007")), 403, "forbidden")
    assert send(service, link, filled("B")).status_code == 204
    assert_documented(document, "/survey/links", "post", made)
    assert_documented(document, FORMS, "get", opened)
    for path in ("/survey/links", "/survey/returned"):
        assert_documented(document, path, "get", service.get(path))

    routes = [(method, path) for path, found in document["paths"].items() for method in found if method != "parameters"]
    let_in = {
        path
        for method, path in routes
        if service.request(method, path.replace("{", "").replace("}", ""), headers=bearer(link)).status_code != 401
    }
    assert let_in == {"/health", FORMS}
    for other in ("Bearer team", "Bearer", None, bearer(link)["Authorization"][:-1], f"Bearer {link['id']}"):
        problem(service.get(FORMS, headers={"Authorization": other}), 401, "unauthorized")

    secret = link["url"].partition("#")[2]
    stored = b"".join(file.read_bytes() for file in Path(service.env["CATCHMENT_DATA_DIR"]).glob("jobs.sqlite*"))
    assert link["id"].encode() in stored and secret.encode() not in stored
    assert secret not in service.log + service.get("/survey/links").text + service.get("/metrics").text


@pytest.mark.parametrize(
    "change",
    [
        {"shelves": []},
        {"shelves": [{"length_cm": 1, "depth_cm": 1, "height_cm": 1}] * 101},
        {"shelves": [{"length_cm": 0, "depth_cm": 1, "height_cm": 1}]},
        {"shelves": [{"length_cm": 1e300, "depth_cm": 1, "height_cm": 1}]},
        {"shelves": [{"length_cm": 1, "depth_cm": 1, "height_cm": 1, "count": 1.5}]},
        {"remark": "x" * 1001},
        {"remark": "\ud800"},
        {"surveyed_on": days_ago(-3).isoformat()},
        {"revision": 2**63},
        {"form": "\0"},
    ],
    ids=lambda change: ascii(change)[:50],
)
def test_a_form_that_will_not_do_is_refused(service, change):
    problem(send(service, link_for(service), filled() | change), 422, "invalid_input")
    assert returned(service) == []


def test_a_large_or_endless_body_is_refused(service):
    link = link_for(service)
    problem(send(service, link, filled(padding="x" * 40_000)), 413, "too_large")
    chunked = service.post(FORMS, data=iter([json.dumps(filled()).encode()]), headers=bearer(link))
    assert chunked.status_code == 422 and returned(service) == []


def test_phones_and_workbooks_are_merged_by_the_same_rules(service, town, tmp_path):
    link, forms = link_for(service), []
    for number, (shop, length, ago) in enumerate([("007", 200, 1), ("007", 300, 9), ("B", 150, 2), ("B", 120, 2)]):
        send(service, link, filled(shop, length, ago))
        rows = [SHELF_HEADER, [shop, length, 50, 40, 5, days_ago(ago)]]
        forms.append(save(tmp_path / f"{number}.xlsx", {"Shelves": rows}).read_bytes())
    phones, books = merge(service, town.read_bytes()).json(), merge(service, town.read_bytes(), *forms).json()
    outcomes = [[(v["outcome"], v["volume_m3"]) for v in each["summary"]["surveys"]] for each in (phones, books)]
    assert outcomes[0] == outcomes[1] and {"taken", "older", "tie", "typed_cleared"} == dict(outcomes[0]).keys()
    assert (phones["shelves"], phones["retailers"]) == (books["shelves"], books["retailers"])


def test_a_survey_waits_for_its_own_workbook_and_outlasts_a_lost_download(service, town):
    send(service, link_for(service), filled(remark="damp\0"))
    send(service, link_for(service, ("B", "Another town's B")), filled("B"))
    send(service, link_for(service, ("Z", "Unknown")), filled("Z"))
    merged = merge(service, town.read_bytes()).json()
    assert {"survey_remark", "survey_of_other_shop"} <= {found["code"] for found in merged["warnings"]}
    assert len(returned(service)) == 3
    service.post("/survey/merged", json={"ids": merged["summary"]["phone_surveys"]})
    assert [survey["shop"]["retailer_id"] for survey in returned(service)] == ["Z", "B"]

    again = merge(service, town.read_bytes(), format="original").content
    assert read_region(Upload(again)).capacity_m3.tolist() == [2, 5, 5]
    assert openpyxl.load_workbook(io.BytesIO(again))["Notes"]["A1"].value == "Call Joke"
    assert merge(service, again).json()["errors"][0]["code"] == "no_surveys"


def test_a_capacity_in_parcels_is_said_to_hide_the_survey(service, tmp_path):
    sheets = region_sheets()
    sheets["Retailers"][0][4] = "Capacity (parcels)"
    send(service, link_for(service), filled())
    merged = merge(service, save(tmp_path / "town.xlsx", sheets).read_bytes()).json()
    assert [found["code"] for found in merged["warnings"]] == ["survey_hidden"]
    assert read_region(merged).capacity_m3[0] == 5
    del merged["retailers"][0]["capacity_parcels"]
    assert read_region(merged).capacity_m3[0] == 2


def test_the_commands_share_the_services_store(service, town, tmp_path, monkeypatch):
    monkeypatch.setenv("CATCHMENT_DATA_DIR", service.env["CATCHMENT_DATA_DIR"])
    made = run("survey", "link", town, "-r", "C", "-o", tmp_path / "link.xlsx")
    link = {"url": made.stdout.strip()}
    assert "A phone cannot reach this link" in made.stderr
    assert (link["url"], None, None) in openpyxl.load_workbook(tmp_path / "link.xlsx").active.values
    send(service, link, filled("C"))
    run("survey", "withdraw", run("survey", "links").stdout.split()[0])
    assert "withdrawn" in send(service, link, filled("C")).json()["detail"]
    run("survey", "withdraw", "nothing", status=2)

    run("survey", "collect", town, "-o", tmp_path / "absent" / "merged.xlsx", status=2)
    assert json.loads(run("survey", "returned").stdout)["phone_surveys"] == returned(service) != []
    run("survey", "collect", town, "-o", tmp_path / "merged.xlsx")
    assert read_region(tmp_path / "merged.xlsx").capacity_m3.tolist() == [5, 5, 2]
    assert (len(returned(service)), len(returned(service, "all"))) == (0, 1)


def test_an_accepted_survey_outlasts_a_kill_and_the_clean_up(tmp_path, town):
    env = {"CATCHMENT_WORKERS": "0", "CATCHMENT_KEEP_DAYS": "0.000001", "CATCHMENT_PUBLIC_URL": PUBLIC}
    with running_service(tmp_path, env, ready=False) as first:
        link, form = link_for(first), filled()
        assert "CATCHMENT_API_KEY" in link["warning"] and link["qr_code"] is None
        assert send(first, link, form).status_code == 204
        first.kill()
        with pytest.raises(requests.ConnectionError):
            send(first, link, form)
    with running_service(tmp_path, env, ready=False) as second:
        (kept,) = returned(second)
        assert send(second, link, form).status_code == 204
        assert returned(second) == [kept] and kept["shelves"] == form["shelves"]


@pytest.mark.parametrize(
    "url", ["plans.example.com", "ftp://plans", "https://a:b@plans", "https://plans/#", "http://[x"]
)
def test_a_public_address_that_is_none_stops_the_start(url, monkeypatch):
    monkeypatch.setenv("CATCHMENT_PUBLIC_URL", url)
    with pytest.raises(CannotStart, match="CATCHMENT_PUBLIC_URL"):
        Access.from_environment("127.0.0.1")
