import json
from io import BytesIO

import pytest
from click.testing import CliRunner
from openpyxl import load_workbook

from catchment.cli import main
from catchment.inputs import Upload, read_region
from tests.support.histories import history, region
from tests.support.processes import running_service


@pytest.fixture
def catchment(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "history.json").write_text(json.dumps(history()))
    (tmp_path / "region.json").write_text(json.dumps(region()))
    return lambda *arguments: CliRunner().invoke(main, arguments, catch_exceptions=False)


def test_from_the_example_scans_to_a_plan(catchment):
    assert catchment("template", "town.xlsx", "--example").exit_code == 0
    assert catchment("forecast", "--example", "scans.xlsx").exit_code == 0
    done = catchment("forecast", "scans.xlsx", "--region", "town.xlsx", "-o", "forecast.xlsx")
    assert (done.exit_code, done.stdout.startswith("The shelves are fullest on")) == (0, True)
    plan = json.loads(catchment("solve", "forecast.xlsx", "-o", "-").stdout)
    assert plan["status"] in ("optimal", "feasible")
    assert "ignored_table" not in {warning["code"] for warning in plan["warnings"]}


@pytest.mark.parametrize("name", ["out.xlsx", "out.json"])
def test_the_result_reads_back_as_a_region(catchment, tmp_path, name):
    assert catchment("forecast", "history.json", "--region", "region.json", "-o", name).exit_code == 0
    result = read_region(tmp_path / name)
    assert result.postcodes.volume_m3.ravel() == pytest.approx([0.048, 0, 0.012, 0.016])
    assert (result.retailers.names[0], result.notices) == ("=1+1", ())


def test_without_a_region_the_workbook_says_what_is_left_to_do(catchment, tmp_path):
    assert catchment("forecast", "history.json", "-o", "forecast.xlsx").exit_code == 0
    book = load_workbook(tmp_path / "forecast.xlsx")
    assert any("give each shop a capacity" in str(cell.value) for cell in book["About"]["A"])
    assert [cell.value for cell in book["Postcodes"][2][:3]] == ["4811AA", None, None]


def test_the_blank_workbook_is_refused_until_it_is_filled(catchment):
    assert catchment("forecast", "--template", "blank.xlsx").exit_code == 0
    done = catchment("forecast", "blank.xlsx")
    assert done.exit_code == 2
    assert "Scans!A1" in done.stderr and "Weeks!A1" in done.stderr


@pytest.mark.parametrize(
    "arguments",
    [
        (),
        ("history.json", "--region", "region.json", "-o", "region.json"),
        ("history.json", "-o", "out.pdf"),
        ("--template", "region.json"),
    ],
)
def test_mistaken_commands_change_nothing(catchment, tmp_path, arguments):
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert catchment("forecast", *arguments).exit_code == 2
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_through_the_service(tmp_path):
    with running_service(tmp_path) as service:
        answer = service.post("/forecast", json=history() | region()).json()
        assert (answer["summary"]["busiest"]["day"], answer["retailers"][0]["reserved_m3"]) == ("2026-10-14", 0.06)
        assert service.post("/solve", json=answer).json()["status"] == "optimal"

        files = {"file": ("h.json", json.dumps(history())), "region": ("r.json", json.dumps(region()))}
        workbook = service.post("/forecast?format=xlsx", files=files).content
        assert read_region(Upload(workbook)).postcodes.parcels.sum() == pytest.approx(8)
        assert (
            load_workbook(BytesIO(service.post("/forecast?format=xlsx", json=history()).content)).active.title
            == "About"
        )

        refused = service.post("/forecast", json={"scans": history()["scans"]})
        assert (refused.status_code, refused.json()["errors"][0]["code"]) == (422, "missing_table")
