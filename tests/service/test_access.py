"""The key, the checks against other sites' pages, and what the logs and metrics give away."""

import json
import socket
import sys

import psutil
import pytest
from click.testing import CliRunner
from prometheus_client.parser import text_string_to_metric_families

from catchment.cli import main
from catchment.jobs.config import CannotStart
from catchment.operations.table import OPERATIONS
from catchment.web.access import Access
from tests.service.polling import problem
from tests.service.towns import town
from tests.support.processes import running_service, until

KEY = "correct-horse-battery"
NO_KEY = {"Authorization": None}
JOB = "/jobs/" + "0" * 32


@pytest.fixture(scope="module")
def locked(tmp_path_factory):
    env = {"CATCHMENT_API_KEY": KEY, "CATCHMENT_ALLOWED_HOSTS": "plans.example", "CATCHMENT_WORKERS": "0"}
    with running_service(tmp_path_factory.mktemp("locked"), env) as running:
        yield running


@pytest.mark.parametrize(
    "offered", [None, "Bearer", "Bearer wrong", f"Bearer {KEY}x", f"Bearer {KEY[:-1]}", KEY, "Bearer é"]
)
def test_every_address_needs_the_key(locked, offered):
    addresses = [(operation.method, f"/{name}") for name, operation in OPERATIONS.items()]
    addresses += [("POST", f"{JOB}/stop"), ("DELETE", JOB)]
    addresses += [("GET", path) for path in ("/jobs", JOB, f"{JOB}/result", "/template", "/metrics", "/nowhere")]
    addresses += [("GET", "/openapi.json"), ("GET", "/docs"), ("POST", "/health")]
    for method, path in addresses:
        response = locked.request(method, path, headers={"Authorization": offered})
        problem(response, 401, "unauthorized")
        assert response.headers["WWW-Authenticate"].startswith("Bearer")


@pytest.mark.skipif(sys.platform != "linux", reason="needs a count of the bytes that a process writes")
def test_a_strangers_upload_is_answered_but_never_stored(locked):
    process, body = psutil.Process(locked.process.pid), b" " * 20_000_000
    before = process.io_counters().write_chars
    for data in (body, iter([body])):
        problem(locked.post("/solve", data=data, headers=NO_KEY), 401, "unauthorized")
    assert process.io_counters().write_chars - before < len(body) / 2


def test_health_and_the_page_need_no_key(locked):
    assert locked.get("/health", headers=NO_KEY).json()["key_required"]
    page = locked.get("/", headers=NO_KEY)
    assert page.status_code == 200 and "default-src 'self'" in page.headers["Content-Security-Policy"]


def test_the_key_as_a_password_opens_only_the_docs(locked):
    assert locked.get("/docs", auth=("", KEY)).status_code == 200
    assert locked.get("/openapi.json", auth=("anyone", KEY)).json()["security"] == [{"key": []}]
    problem(locked.get("/docs", auth=(KEY, "wrong")), 401, "unauthorized")
    problem(locked.get("/jobs", auth=("", KEY)), 401, "unauthorized")


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Host": "localhost.other.example"},
        {"Host": "127.0.0.1.other.example:8000"},
        {"Host": "other.example", "Origin": "http://other.example"},
        {"Host": "["},
        {"Origin": "https://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
    ],
)
def test_other_sites_are_kept_out(service, headers):
    problem(service.post("/validate", json=town(), headers=headers), 403, "forbidden")
    problem(service.get("/jobs", headers=headers), 403, "forbidden")


def test_our_own_page_is_let_in_also_behind_a_proxy(service, locked):
    assert service.get("/jobs", headers={"Origin": service.url}).status_code == 200
    assert service.get("/jobs", headers={"Host": "[::1]:8000"}).status_code == 200
    assert service.get("/", headers={"Sec-Fetch-Site": "cross-site"}).status_code == 200, "a link to the page"
    for host in ({"Host": "plans.example"}, {}):
        assert locked.get("/jobs", headers={"Origin": "https://plans.example"} | host).status_code == 200
    problem(locked.get("/jobs", headers={"Host": "other.example"}), 403, "forbidden")


@pytest.mark.parametrize("address", ["0.0.0.0", "::", "192.0.2.1", "plans.example", ""])
def test_any_address_but_loopback_needs_a_key(monkeypatch, address):
    monkeypatch.setenv("CATCHMENT_API_KEY", " ")
    with pytest.raises(CannotStart, match="CATCHMENT_API_KEY"):
        Access.from_environment(address)
    monkeypatch.setenv("CATCHMENT_API_KEY", KEY)
    assert Access.from_environment(address).any_host


def test_a_wrong_start_is_explained():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for port, env, cure in [
            (0, {"CATCHMENT_ALLOWED_HOSTS": "plans.example"}, "CATCHMENT_API_KEY"),
            (0, {"CATCHMENT_KEEP_DAYS": "a week"}, "CATCHMENT_KEEP_DAYS"),
            (taken.getsockname()[1], {}, "--port"),
        ]:
            result = CliRunner().invoke(main, ["serve", "--port", str(port)], env=env)
            assert (result.exit_code, cure in result.stderr) == (2, True)


def test_logs_follow_a_request_and_hold_neither_key_nor_data(locked):
    body = town()
    body["retailers"][0] |= {"name": "Confidential Bakery", "capacity_m3": "Confidential amount"}
    options = {"params": {"filename": "Confidential.json"}, "headers": {"X-Request-ID": "trace-7"}}
    assert "Confidential" in locked.post("/validate", json=body, **options).text
    locked.get(f"/{KEY}?key={KEY}", headers={"X-Request-ID": "two words"})
    until(lambda: "job_ended" in locked.log, "the log")
    lines = [json.loads(line) for line in locked.log.splitlines()]
    assert {line["event"] for line in lines if line.get("request_id") == "trace-7"} == {
        "job_started",
        "job_ended",
        "request",
    }
    for secret in (KEY, "Confidential", "4811AA", "T0-0", "two words"):
        assert secret not in locked.output + locked.log
    assert not any(KEY in process.environ().values() for process in locked.descendants())


def test_metrics_count_requests_and_jobs(locked):
    def figures():
        families = text_string_to_metric_families(locked.get("/metrics").text)
        return {
            (sample.name, *sample.labels.values()): sample.value for family in families for sample in family.samples
        }

    before = figures()
    locked.post("/validate", json=town())
    locked.submit("/solve", json=town())
    after = figures()
    for name in [
        ("catchment_http_requests_total", "POST", "/validate", "200"),
        ("catchment_jobs", "done"),
        ("catchment_jobs", "queued"),
    ]:
        assert after[name] == before.get(name, 0) + 1
