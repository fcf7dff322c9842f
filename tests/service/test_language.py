"""The setting `language`, on a real service and on the command."""

import io
import json

import openpyxl
import pytest
from click.testing import CliRunner

import catchment
from catchment.cli import main
from catchment.operations.table import job_operations
from tests.service.towns import town

DUTCH_BROWSER = {"Accept-Language": "nl-NL,nl;q=0.9,en;q=0.8", "Cookie": "catchment-language=nl"}
NL = {"language": "nl"}


def book(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def with_own_column(body):
    return body | {"retailers": [shop | {"colour": "red"} for shop in body["retailers"]]}


def outline(value):
    """Keys and codes, without wording or figures."""
    if isinstance(value, dict):
        return {key: inner if key in ("code", "reason", "status") else outline(inner) for key, inner in value.items()}
    return list(map(outline, value)) if isinstance(value, list) else None


def test_programs_get_english_unless_they_ask_and_keys_and_codes_never_change(service):
    body = with_own_column(town())
    english = service.post("/solve", json=body, headers=DUTCH_BROWSER).json()
    assert english["warnings"][0]["message"] == "The column 'colour' is not used."
    for dutch in (service.post("/solve", json=body, params=NL), service.post("/solve", json=body | {"settings": NL})):
        assert dutch.json()["warnings"][0]["message"] == "De kolom 'colour' wordt niet gebruikt."
        assert dutch.json()["settings"] == english["settings"] | NL
        assert outline(dutch.json()["assignments"]) == outline(english["assignments"])
        assert outline(dutch.json()["warnings"]) == outline(english["warnings"])
    assert "Retailers" in book(service.get("/template", headers=DUTCH_BROWSER).content)
    assert "Winkels" in book(service.get("/template", params=NL).content)


@pytest.mark.parametrize("name", [job.name for job in job_operations() if job.files])
def test_every_operation_takes_the_language_and_refuses_an_unknown_one(service, name):
    assert service.post(f"/{name}", params=NL).json()["errors"][0]["message"].startswith("Er is niets gestuurd")
    refusal = service.post(f"/{name}", params={"language": "de"}, json=town())
    assert refusal.status_code == 422


def test_errors_before_the_settings_are_read_are_dutch_and_the_next_request_is_not(service):
    dutch = service.post("/validate", params=NL | {"format": "grids"}, data=b"PK\x03\x04 broken").json()
    assert dutch["detail"].startswith("De invoer") and "beschadigd" in dutch["errors"][0]["message"]
    assert dutch["grids"]["sheets"][0]["name"] == "Problemen"
    assert "damaged" in service.post("/validate", data=b"PK\x03\x04 broken").json()["errors"][0]["message"]
    assert service.get("/nothing", params=NL).json()["detail"].startswith("Op dit adres")
    assert service.get("/template", params={"language": "de"}).status_code == 422


def test_a_job_keeps_its_language_and_gives_its_result_in_the_other(service):
    job = service.submit("/solve", json=town(), params=NL | {"format": "xlsx"})
    assert service.wait(job)["progress"]["message"] == "Het resultaat schrijven"
    assert service.get(f"/jobs/{job}?language=en").json()["progress"]["message"] == "Writing the result"
    dutch, english = (service.get(f"/jobs/{job}/result{query}").content for query in ("", "?language=en"))
    assert book(dutch)["Samenvatting"]["A1"].value == "De indeling"
    assert book(english)["Summary"]["A1"].value == "The plan"
    assert "Winkels" in book(service.post("/adopt?format=xlsx", data=dutch).content)
    assert "Retailers" in book(service.post("/adopt?format=xlsx&language=en", data=dutch).content)
    assert "Schappen" in book(service.post("/survey/form?format=xlsx", params=NL, data=english).content)


@pytest.mark.parametrize(
    ("headers", "query", "tag"),
    [
        ({}, "", "en-GB"),
        ({"Accept-Language": "de,nl-BE;q=0.8,en;q=0.5"}, "", "nl-NL"),
        ({"Accept-Language": "en-US,nl;q=0.9"}, "", "en-GB"),
        ({"Accept-Language": "nl", "Cookie": "catchment-language=en"}, "", "en-GB"),
        (DUTCH_BROWSER, "?language=en", "en-GB"),
    ],
)
def test_the_page_follows_the_address_then_the_switch_then_the_browser(service, headers, query, tag):
    assert f'<html lang="{tag}">' in service.get(f"/{query}", headers=headers).text


@pytest.mark.parametrize("option", [["--language", "nl"], ["--set", "language=Nederlands"]])
def test_the_command_takes_the_language(tmp_path, option):
    made = CliRunner().invoke(main, ["template", str(tmp_path / "a.xlsx"), "--example", *option])
    assert "is geschreven" in made.output
    assert "De invoer is in orde" in CliRunner().invoke(main, ["validate", str(tmp_path / "a.xlsx")]).output
    assert CliRunner().invoke(main, ["template", str(tmp_path / "b.xlsx"), "--set", "seed=1"]).exit_code == 2


def test_the_python_api_words_a_region_in_its_own_language():
    report = catchment.solve(catchment.read(town(spare=-0.2), language="nl"))
    assert any("bruikbare ruimte" in found.message for found in report.warnings)
    assert "Samenvatting" in book(catchment.render(report))
    assert json.loads(catchment.render(catchment.read(town()), "json"))["settings"].get("language", "en") == "en"
    assert "Winkels" in book(catchment.template(language="nl"))
