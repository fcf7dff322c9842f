"""The OpenAPI document, held against the running service."""

import re
import shutil
import subprocess
import sys

import jsonschema_rs
import pytest
from playwright.sync_api import expect, sync_playwright

from catchment.model.schema import RETAILERS
from catchment.model.settings import SETTING_COLUMNS
from catchment.operations.table import OPERATIONS
from tests.service.towns import town, with_current_plan
from tests.support.processes import PATIENCE_S

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"


@pytest.fixture(scope="module")
def document(service):
    return service.get("/openapi.json").json()


def closed(schema):
    """The schema with no room for members that it does not name, so that an undocumented one fails."""
    named = schema.get("properties") and schema.get("title") not in (
        "Map",
        "Tables",
        "ChangedRegion",
        "FeatureCollection",
    )
    return schema | {"additionalProperties": False} if named else schema


def assert_documented(document, path, method, response):
    answer = document["paths"][path][method]["responses"][str(response.status_code)]
    schema = answer["content"][response.headers["Content-Type"].partition(";")[0]]["schema"]
    if "json" in response.headers["Content-Type"]:
        components = {"schemas": {name: closed(found) for name, found in document["components"]["schemas"].items()}}
        jsonschema_rs.Draft202012Validator(schema | {"components": components}).validate(response.json())


def test_it_follows_the_one_schema(document):
    schemas = document["components"]["schemas"]
    assert list(schemas["RetailersRow"]["properties"]) == [c.name for c in RETAILERS.columns if not c.computed]
    assert list(schemas["Settings"]["properties"]) == list(SETTING_COLUMNS)
    assert {f"/{name}" for name in OPERATIONS} < document["paths"].keys()
    assert set(re.findall(r"#/components/schemas/([\w.]+)", str(document))) <= schemas.keys()


@pytest.mark.parametrize("name", ["solve", "evaluate", "advise", "compare", "bounds", "validate"])
def test_answers_are_as_documented_in_every_format(service, document, name):
    body = with_current_plan(town(postcodes=20)) | {"scenarios": [{"scenario": "Growth", "demand_change_percent": 50}]}
    del body["postcodes"][0]["current_retailer_id"]
    body["retailers"].append({"retailer_id": "shut", "x": 112_000, "y": 400_000, "closed": True})
    job = service.wait(service.submit(f"/{name}", json=body))
    assert_documented(document, "/jobs/{job_id}", "get", service.get(f"/jobs/{job['id']}"))
    for format in job["formats"] if name != "advise" else ["json"]:
        response = service.get(job["result_url"], params={"format": format})
        assert response.status_code == 200, response.text
        assert_documented(document, f"/{name}", "post", response)
    assert_documented(document, f"/{name}", "post", service.post(f"/{name}?format=grids", json={}))


def test_schemathesis_finds_no_500_no_hang_and_nothing_undocumented(service, tmp_path):
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{service.url}/openapi.json", f"--checks={CHECKS}"]
    command += ["--phases=examples,fuzzing", "--max-examples=8", "--seed=1", "--request-timeout=120", "--no-color"]
    command += ["--suppress-health-check=all", "--generation-database=none"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8", timeout=PATIENCE_S)
    for job in service.get("/jobs?limit=1000").json()["jobs"]:
        if job["finished_at"] is None:
            service.delete(f"/jobs/{job['id']}")
    assert run.returncode == 0, run.stdout[-6000:] + run.stderr


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
def test_the_docs_page_solves_its_example_without_internet(service):
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"]).new_page()
        asked = []
        page.on("request", lambda request: asked.append(request.url))
        page.goto(f"{service.url}/docs")
        page.get_by_text(OPERATIONS["solve"].summary).click(timeout=120_000)
        page.get_by_role("button", name="Try it out").click()
        page.get_by_role("button", name="Execute").click()
        expect(page.locator(".live-responses-table")).to_contain_text('"status": "optimal"', timeout=120_000)
    assert all(url.startswith((service.url, "data:", "blob:")) for url in asked)
