"""Whatever is wrong with a request, the answer is a problem that says what and where."""

import http.client
import io
import json
import zipfile
from contextlib import closing

import pytest

from catchment.model.limits import MAX_BODY_BYTES, MAX_UNPACKED_BYTES
from tests.service.polling import problem
from tests.service.towns import as_workbook, as_zip, check_plan, town

NAMELESS_PART = (
    "".join(f"--b\r\nContent-Disposition: form-data{name}\r\n\r\n{{}}\r\n" for name in ("; name=file", ""))
    + "--b--\r\n"
)
MULTIPART = {"Content-Type": "multipart/form-data; boundary=b"}
JSON = {"Content-Type": "application/json"}


def faulty():
    body = town()
    body["retailers"][3]["capacity_m3"] = "plenty"
    body["postcodes"][5]["parcels"] = -1
    return body


@pytest.mark.parametrize(
    ("request_body", "places"),
    [
        ({"json": faulty()}, {"retailers[3].capacity_m3", "postcodes[5].parcels"}),
        ({"data": as_workbook(faulty())}, {"Retailers!D5", "Postcodes!D7"}),
        ({"data": as_zip(faulty())}, {"retailers.csv:5", "postcodes.csv:7"}),
    ],
)
def test_bad_input_gets_every_problem_with_its_place(service, request_body, places):
    errors = problem(service.post("/solve", **request_body), 422, "invalid_input")["errors"]
    assert {error["location"] for error in errors} == places


def test_a_job_fails_with_the_same_list_as_a_plain_request(service):
    plain = service.post("/solve", json=faulty()).json()["errors"]
    job = service.wait(service.submit("/solve", json=faulty()))
    assert (job["state"], job["attempts"], job["error"]["errors"]) == ("failed", 1, plain)
    assert problem(service.get(job["result_url"]), 422, "invalid_input")["errors"] == plain


def test_a_client_of_grids_gets_its_problems_as_a_sheet(service):
    job = service.wait(service.submit("/validate?format=grids", data=as_workbook(faulty())))
    (sheet,) = problem(service.get(job["result_url"]), 422, "invalid_input")["grids"]["sheets"]
    assert any({"link": "Retailers!D5"} in row for row in sheet["rows"])


@pytest.mark.parametrize("content", [b"", b"{", b'{"retailers": [1,]}', b"not json", b"[1, 2", b"\xff\xfe\x00"])
def test_unparsable_json_is_400(service, content):
    problem(service.post("/solve", data=content, headers=JSON), 400, "invalid_json")


@pytest.mark.parametrize("content", [b"null", b"[]", b"{}", b"7", b'"text"', b'{"retailers": 1, "postcodes": [[]]}'])
def test_json_that_is_no_region_is_422(service, content):
    assert problem(service.post("/solve", data=content, headers=JSON), 422, "invalid_input")["errors"]


@pytest.mark.parametrize(
    ("path", "options", "code"),
    [
        ("/solve", {}, "missing_file"),
        ("/solve", {"files": {"file": ("", b"")}}, "missing_file"),
        ("/solve", {"data": b"--x", "headers": {"Content-Type": "multipart/form-data"}}, "missing_file"),
        ("/distances", {"files": [(name, ("a", b"a")) for name in ("file", "roads", "roads")]}, "bad_field"),
        ("/solve", {"files": {"file": as_zip(town())}, "data": {"beta": "0.5"}}, "bad_field"),
        (
            "/solve",
            {"data": NAMELESS_PART, "headers": MULTIPART},
            "bad_field",
        ),
        ("/solve?format=pdf", {"json": town()}, "bad_parameter"),
        ("/bounds?format=geojson", {"json": town()}, "bad_parameter"),
        ("/solve?time_limit_s=1&time_limit_s=5", {"json": town()}, "bad_parameter"),
    ],
)
def test_nothing_in_a_request_is_guessed_or_passed_over(service, path, options, code):
    assert [error["code"] for error in problem(service.post(path, **options), 422, "invalid_input")["errors"]] == [code]


@pytest.mark.parametrize("query", ["beta=2", "betta=0.9", "time_limit_s=1e9", "seed=a%00"])
def test_a_wrong_setting_in_the_query_is_named(service, query):
    (error,) = problem(service.post(f"/solve?{query}", json=town()), 422, "invalid_input")["errors"]
    assert query.partition("=")[0] in f"{error['location']} {error['message']}"


@pytest.mark.parametrize("path", ["/jobs?limit=0", "/jobs?limit=1.5", "/jobs?offset=nan", "/template?example=maybe"])
def test_a_wrong_parameter_is_422(service, path):
    problem(service.get(path), 422, "invalid_input")


@pytest.mark.parametrize("path", ["/nowhere", "/jobs/" + "0" * 32, "/jobs/%00/result", "/docs/files/../../__init__.py"])
def test_an_unknown_address_is_404(service, path):
    problem(service.get(path), 404, "not_found")


def test_a_wrong_method_lists_the_right_ones(service):
    response = service.get("/solve")
    problem(response, 405, "method_not_allowed")
    assert "POST" in response.headers["Allow"]


@pytest.mark.parametrize(
    ("headers", "status", "code"),
    [
        ({"Content-Length": MAX_BODY_BYTES + 1}, 413, "too_large"),
        ({"Content-Length": MAX_BODY_BYTES + 1, "Expect": "100-continue"}, 413, "too_large"),
        ({"Content-Length": "many"}, 400, "bad_request"),
    ],
)
def test_the_headers_are_enough_to_refuse_a_body(service, headers, status, code):
    with closing(http.client.HTTPConnection(service.url.removeprefix("http://"), timeout=60)) as connection:
        connection.request("POST", "/solve", headers=headers)
        response = connection.getresponse()
        assert (response.status, response.getheader("Content-Type")) == (status, "application/problem+json")
        assert json.load(response)["code"] == code


def test_a_zip_that_unpacks_too_far_is_413_and_costs_nothing_else(service):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("retailers.csv", "retailer_id\n")
        archive.writestr("postcodes.csv", "postcode\n")
        archive.getinfo("postcodes.csv").file_size = MAX_UNPACKED_BYTES + 1
    problem(service.post("/solve", data=buffer.getvalue()), 413, "too_large")
    check_plan(town(), service.post("/solve", json=town()).json())


def test_deep_nesting_is_refused(service):
    response = service.post("/solve", data=b'{"retailers":' + b"[" * 500 + b"]" * 500 + b"}", headers=JSON)
    assert [error["code"] for error in problem(response, 422, "invalid_input")["errors"]] == ["too_deep"]
