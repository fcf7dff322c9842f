"""Each operation's command, held against its route."""

import base64
import io
import json
import re

import openpyxl
import pytest
from click.testing import CliRunner

from catchment import outputs
from catchment.cli import main
from catchment.model.folders import postcode_list_path
from catchment.operations.survey import make_form
from catchment.operations.table import OPERATIONS
from tests.service.test_openapi import assert_documented
from tests.service.towns import town, with_current_plan
from tests.support import road_networks
from tests.support.choices import street
from tests.support.histories import history, region
from tests.support.survey_workbooks import days_ago, region_sheets, save

FILES = {
    "template": {},
    "choose": {"file": "street.json"},
    "forecast": {"file": "history.json", "region": "forecast.json"},
    "distances": {"file": "corner.json", "roads": "roads.graphml"},
    "adopt": {"file": "result.xlsx"},
    "plans/compare": {"before": "result.xlsx", "after": "result.xlsx"},
    "plans/restore": {"plan": "result.xlsx", "file": "shops.xlsx"},
    "survey/form": {"file": "shops.xlsx"},
    "survey/merge": {"file": "shops.xlsx", "forms": "form.xlsx"},
}
TIMED = {"made_at", "seconds", "Summary", "Score", "Search", "Bounds", "Comparison"}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ways")
    for name, body in {
        "town": with_current_plan(town(postcodes=12)),
        "street": street(),
        "history": history(),
        "forecast": region(),
    }.items():
        (folder / f"{name}.json").write_text(json.dumps(body))
    (folder / "corner.json").write_bytes(outputs.render(road_networks.region([(0, 0)], [(400, 300)]), "json").content)
    corner = road_networks.network({"a": (0, 0), "b": (400, 0), "c": (400, 300)}, [("a", "b"), ("b", "c")])
    (folder / "roads.graphml").write_bytes(road_networks.graphml(corner))
    save(folder / "result.xlsx", region_sheets(Assignments=[["Postcode", "Retailer ID"], ["4811AA", "B"]]))
    form = outputs.render(make_form(save(folder / "shops.xlsx", region_sheets())), "xlsx").content
    book = openpyxl.load_workbook(io.BytesIO(form))
    typed = {"Length (cm)": 100, "Depth (cm)": 50, "Height (cm)": 40, "Surveyed on": days_ago(1)}
    for header, cell in zip(book.worksheets[1][1], book.worksheets[1][2], strict=True):
        cell.value = typed.get(header.value, cell.value)
    book.save(folder / "form.xlsx")
    return folder


@pytest.fixture
def both(service, folder):
    """The command's outcome and the route's, for the same files."""

    def run(name, options=(), **query):
        operation, paths = OPERATIONS[name], FILES.get(name, {"file": "town.json"})
        line = name.split("/")
        for field in operation.files:
            if field.name in paths:
                line += [*([] if field.required else [f"--{field.name}"]), str(folder / paths[field.name])]
        line += ["-"] if operation.output.argument else ["-o", "-"]
        files = {field: (path, (folder / path).read_bytes()) for field, path in paths.items()}
        answer = service.request(operation.method, f"/{name}", params=query, files=files)
        return CliRunner().invoke(main, [*line, *options], catch_exceptions=False), answer

    return run


def untimed(value):
    if isinstance(value, list | tuple):
        return [untimed(item) for item in value]
    if isinstance(value, str):
        return re.sub(r"\b\d{10}(?= retailers:)|\d\d:\d\d(?= \(UTC)", "", value)  # when a run was made
    if not isinstance(value, dict):
        return value
    if value.get("name") in TIMED:
        return value["name"]
    return {name: None if name in TIMED or name.endswith("seconds") else untimed(item) for name, item in value.items()}


def meaning(content):
    """All that a file says, but for when it was made and how long that took."""
    if content.startswith(b"PK"):
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True)
        return untimed({sheet.title: list(sheet.values) for sheet in book})
    return untimed(json.loads(content)) if content.startswith(b"{") else content


FIRST_OF_TYPE = {operation.result: name for name, operation in reversed(list(OPERATIONS.items()))}
ANSWERS = [
    (name, format)
    for name, operation in OPERATIONS.items()
    for format in operation.formats[: None if FIRST_OF_TYPE[operation.result] == name else 1]
    if not name.startswith("postcodes/")
]
"""Every operation, and every format of each type of result. The postcode list has its own tests."""


@pytest.mark.parametrize(("name", "format"), ANSWERS)
def test_both_give_the_same_file(service, both, name, format):
    done, answer = both(name, ["--format", format], format=format)
    assert (done.exit_code, answer.status_code) == (3 if name in ("evaluate", "plans/score") else 0, 200), done.stderr
    assert meaning(done.stdout_bytes) == meaning(answer.content)
    assert_documented(service.get("/openapi.json").json(), f"/{name}", OPERATIONS[name].method.lower(), answer)


@pytest.mark.parametrize(
    ("name", "options", "query"),
    [
        ("solve", ["--set", "beta=0.9"], {"beta": "0.9"}),
        ("distances", ["--mode", "drive"], {"mode": "drive"}),
        ("survey/form", ["-r", "C", "-r", "007"], {"retailers": "C,007"}),
        ("survey/form", ["--rows", "Retailers!3:3"], {"rows": "Retailers!3:3"}),
        ("survey/merge", ["--keep-typed"], {"typed": "keep"}),
        ("template", ["--kind", "scans"], {"kind": "scans"}),
    ],
)
def test_an_option_does_what_its_parameter_does(both, name, options, query):
    (done, answer), (_, plain) = both(name, options, **query), both(name)
    assert meaning(done.stdout_bytes) == meaning(answer.content) != meaning(plain.content)


WRONG = [
    *((name, ["--set", "beta=7"], {"beta": "7"}) for name in OPERATIONS if OPERATIONS[name].takes_settings),
    *(
        (name, [f"--{own.name.replace('_', '-')}", "50000"], {own.name: "50000"})
        for name in OPERATIONS
        for own in OPERATIONS[name].parameters
        if not own.flags and not own.switch
    ),
    ("survey/form", ["-r", "Z"], {"retailers": "Z"}),
    ("template", ["--example", "--area", "4811"], {"example": "true", "area": "4811"}),
]


@pytest.mark.parametrize(("name", "options", "query"), WRONG, ids=[f"{name} {line[0]}" for name, line, _ in WRONG])
def test_both_refuse_in_the_same_words(both, name, options, query):
    done, answer = both(name, options, **query)
    assert (done.exit_code, answer.status_code) == (2, 422)
    told = [
        f"- {e['location']}: {e['message']}" if e["location"] else f"- {e['message']}" for e in answer.json()["errors"]
    ]
    assert told and told == [line for line in done.stderr.splitlines() if line.startswith("- ")]


def test_a_failed_check_comes_as_a_workbook_from_both(both):
    done, answer = both("validate", ["--format", "xlsx", "--set", "beta=7"], format="xlsx", beta=7)
    assert meaning(done.stdout_bytes) == meaning(base64.b64decode(answer.json()["workbook"]))
    assert "at most 1" in str(meaning(done.stdout_bytes)["Problems"])


def test_an_areas_template_follows_the_postcode_list(service, both, tmp_path, monkeypatch):
    monkeypatch.setenv("CATCHMENT_DATA_DIR", service.env["CATCHMENT_DATA_DIR"])
    try:
        for code in ("9991AA", "9991AB"):
            (tmp_path / "list.csv").write_text(f"postcode,x,y\n{code},112738,400687\n")
            CliRunner().invoke(main, ["postcodes", "import", str(tmp_path / "list.csv"), "--replace"])
            done, answer = both("template", ["--area", "9991"], area="9991")
            assert done.stdout_bytes == answer.content
            assert meaning(answer.content)["Postcodes"][1][0] == code
    finally:
        postcode_list_path().unlink(missing_ok=True)


@pytest.mark.parametrize("name", OPERATIONS)
def test_every_operation_has_its_name_and_its_help(name):
    assert OPERATIONS[name].name == name
    shown = CliRunner().invoke(main, [*name.split("/"), "--help"], catch_exceptions=False).output
    assert OPERATIONS[name].summary in " ".join(shown.split())
