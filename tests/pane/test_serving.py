"""The manifest, the pane's headers, and the Compose file's proxy, run on loopback."""

import os
import shutil
import socket
import subprocess
from io import BytesIO
from xml.etree import ElementTree

import pytest
import requests
from flask import Flask
from PIL import Image

from catchment.web.access import Access
from catchment.web.routes import page, pane
from tests.pane.conftest import KEY
from tests.support.processes import until
from tests.support.reference import ROOT
from tests.support.survey_workbooks import region_sheets

NO_KEY = {"Authorization": None}
TRIDENT = "Mozilla/5.0 (Windows NT 10.0; Trident/7.0; rv:11.0) like Gecko"


def addresses(manifest):
    values = (element.get("DefaultValue", "") for element in ElementTree.fromstring(manifest).iter())
    return {value for value in values if "://" in value}


def policy(response):
    return {name: rest for name, *rest in map(str.split, response.headers["Content-Security-Policy"].split(";"))}


def configured(monkeypatch, **variables):
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    app = Flask(__name__, static_folder=None)
    app.register_blueprint(page.blueprint)
    app.register_blueprint(pane.blueprint(Access()))
    return app.test_client()


def test_all_that_the_manifest_names_is_there_without_a_key(service):
    manifest = service.get("/excel/manifest.xml", headers=NO_KEY).content
    assert f"{service.url}/excel/pane" in addresses(manifest)
    for address in addresses(manifest):
        response = service.get(address.removeprefix(service.url), headers=NO_KEY)
        assert response.status_code == 200 and KEY.encode() not in response.content
        if address.endswith(".png"):
            assert address.endswith("-{}.png".format(*Image.open(BytesIO(response.content)).size))
            assert "no-" not in response.headers["Cache-Control"]
    root = ElementTree.fromstring(manifest)
    resources = {each.get("id") for each in root.iterfind(".//{*}Resources/*/*")}
    assert {each.get("resid") for each in root.iterfind(".//*[@resid]")} == resources
    assert root.find(".//{*}Set").attrib == {"Name": "ExcelApi", "MinVersion": "1.7"}


def test_the_manifest_is_for_the_address_asked_at_or_the_public_one(service, monkeypatch):
    asked = service.get("/excel/manifest.xml", headers={"Host": "plans.test"}).content
    assert all(address.startswith("https://plans.test/") for address in addresses(asked))
    public = configured(monkeypatch, CATCHMENT_PUBLIC_URL="https://plans.test/R&D/").get("/excel/manifest.xml").data
    assert all(address.startswith("https://plans.test/R&D/") for address in addresses(public))
    assert len({ElementTree.fromstring(each).findtext("{*}Id") for each in (asked, public)}) == 2


def test_only_the_pane_has_the_looser_policy(service):
    usual, own = policy(service.get("/")), policy(service.get("/excel/pane"))
    assert {name for name in own if own[name] != usual.get(name)} == {"script-src", "style-src", "frame-ancestors"}
    assert own["script-src"] == ["'self'", "https://appsforoffice.microsoft.com", "https://ajax.aspnetcdn.com"]
    assert usual["frame-ancestors"] == ["'none'"] and "https://*.officeapps.live.com" in own["frame-ancestors"]
    for path in ("/excel/manifest.xml", "/excel/icon-16.png", "/excel/other", "/static/pane/main.js", "/jobs"):
        assert policy(service.get(path)) == usual


def test_a_copy_of_office_js_and_more_frames_can_be_set(monkeypatch):
    copy, frame = "https://cdn.plans.test/office/office.js", "https://portal.plans.test"
    response = configured(monkeypatch, CATCHMENT_OFFICE_JS_URL=copy, CATCHMENT_PANE_FRAMES=frame).get("/excel/pane")
    assert copy in response.text and policy(response)["script-src"] == ["'self'", "https://cdn.plans.test"]
    assert frame in policy(response)["frame-ancestors"]


def test_the_internet_explorer_of_excel_2019_is_shown_another_way(service):
    markup = service.get("/excel/pane?language=nl", headers={"User-Agent": TRIDENT}).text
    assert "Excel voor het web" in markup and 'type="module"' not in markup and f'href="{service.url}/"' in markup


@pytest.mark.skipif(not (shutil.which("caddy") and shutil.which("openssl")), reason="Caddy or OpenSSL is not installed")
def test_the_proxy_of_the_compose_file_serves_the_pane_over_https(service, tmp_path):
    certificate, key = tmp_path / "cert.pem", tmp_path / "key.pem"
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=proxy"
    request += " -addext subjectAltName=IP:127.0.0.1"
    subprocess.run(["openssl", *request.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    with socket.create_server(("127.0.0.1", 0)) as free:
        url = f"https://127.0.0.1:{free.getsockname()[1]}"
    env = dict.fromkeys(("HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME"), str(tmp_path)) | {
        "PATH": os.environ["PATH"],
        "CATCHMENT_PUBLIC_URL": url,
        "PROXY_BIND": "127.0.0.1",
        "PROXY_TLS": f'"{certificate}" "{key}"',
        "PROXY_UPSTREAM": service.url.removeprefix("http://"),
    }
    log = tmp_path / "proxy.log"
    with log.open("wb") as errors, requests.Session() as session:
        proxy = subprocess.Popen(["caddy", "run", "--config", ROOT / "Caddyfile"], env=env, stderr=errors)
        try:
            until(lambda: proxy.poll() is not None or "serving initial" in log.read_text(), "the proxy")
            assert proxy.poll() is None, log.read_text()
            session.trust_env, session.verify = False, str(certificate)
            assert f"{url}/excel/pane" in addresses(session.get(f"{url}/excel/manifest.xml").content)
            assert policy(session.get(f"{url}/excel/pane")) == policy(service.get("/excel/pane"))
            as_the_pane = {"url": f"{url}/validate", "json": {"sheets": region_sheets()}, "headers": {"Origin": url}}
            assert session.post(**as_the_pane).status_code == 401
            session.headers["Authorization"] = f"Bearer {KEY}"
            assert session.post(**as_the_pane).status_code == 200
        finally:
            proxy.kill()
            proxy.wait()
