import json
import subprocess
import sys

import openpyxl
import pytest
from click.testing import CliRunner

import catchment
from catchment.cli import main
from tests.support import choices
from tests.support.request_bodies import plan_of, street


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    body = street([(0, 1), (10, 1), (90, 1)], [(0, 2), (100, 2)])
    for home in body["postcodes"]:
        home["current_retailer_id"] = "A"
    (tmp_path / "in.json").write_text(json.dumps(body))
    return lambda line: CliRunner().invoke(main, line.split(), catch_exceptions=False)


def test_the_example_goes_in_and_its_result_can_go_in_again(run):
    assert run("template e.xlsx --example").exit_code == 0
    first = run("solve e.xlsx -o r.xlsx")
    assert (first.exit_code, "No plan that keeps these buffers can be more than" in first.stdout) == (0, True)
    assert "Improving the plan" in first.stderr
    sheets = openpyxl.load_workbook("r.xlsx", read_only=True).sheetnames
    assert {"Summary", "Assignments", "Loads", "Warnings", "Retailers", "Postcodes"} <= set(sheets)
    assert run("solve r.xlsx").stdout.splitlines()[0] == first.stdout.splitlines()[0]


def test_one_set_takes_several_pairs(run):
    result = json.loads(run("solve --set alpha=0.5 beta=0.9 in.json -o -").stdout)
    assert result["retailers"][0]["usable_m3"] == pytest.approx(0.9)


def test_leave_out_counts_from_the_other_side(run, tmp_path):
    (tmp_path / "shops.json").write_text(json.dumps(choices.street(open_count=1)))
    result = json.loads(run("choose shops.json --leave-out 1 -o -").stdout)
    assert (len(result["choice"]["left_out"]), result["settings"]["open_count"]) == (1, 3)
    refused = run("choose shops.json --leave-out 5")
    assert (refused.exit_code, "only 4 optional ones" in refused.stderr) == (2, True)


def test_a_run_out_of_time_says_how_to_give_it_more(run, tmp_path):
    (tmp_path / "shops.json").write_text(json.dumps(choices.street(open_count=2, time_limit_s=1e-6)))
    said = run("choose shops.json").stdout
    assert "Time ran out" in said.splitlines()[0] and "--set time_limit_s=60" in said
    assert "time_limit_s" not in run("choose shops.json --set time_limit_s=60").stdout


def test_validate_hands_over_its_findings(run):
    good, bad = run("validate in.json -o -"), run("validate in.json -o - --set beta=7")
    assert (good.exit_code, json.loads(good.stdout)["postcodes"]) == (0, 3)
    assert (bad.exit_code, json.loads(bad.stdout)["errors"][0]["code"]) == (2, "out_of_range")
    assert run("validate in.json -o v.xlsx --set beta=7").exit_code == 2
    assert "at most 1" in openpyxl.load_workbook("v.xlsx")["Problems"]["C2"].value


def test_a_dash_prints_json_and_nothing_else(run):
    assert plan_of(json.loads(run("solve in.json -o -").stdout)) == ["A", "A", "B"]


@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("validate in.json", 0),
        ("advise in.json -o a.xlsx", 0),
        ("compare in.json -o c.json", 0),
        ("bounds in.json -o b.xlsx", 0),
        ("solve in.json -o plan.txt --format csv-nl", 0),
        ("solve in.json --set beta=50%", 3),
        ("evaluate in.json", 3),
    ],
)
def test_exit_statuses(run, line, status):
    assert run(line).exit_code == status


@pytest.mark.parametrize(
    ("line", "cure"),
    [
        ("solve in.json --set bta=1", "beta"),
        ("solve in.json --set beta", "name=value"),
        ("validate in.json --set alpha=7", "alpha"),
        ("solve in.json -o in.json", "Choose another name"),
        ("solve in.json -o r.pdf", ".xlsx, .json"),
        ("solve in.json -o nowhere/r.xlsx", "does not exist"),
        ("solve absent.xlsx", "does not exist"),
    ],
)
def test_a_slip_names_its_cure_and_changes_nothing(run, tmp_path, line, cure):
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    result = run(line)
    assert (result.exit_code, cure in result.stderr) == (2, True)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_help_loads_no_heavy_library():
    script = "import sys, catchment.cli as c; c.main(['--help'], standalone_mode=False); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "solve" in loaded
    assert not {"numpy", "numba", "flask", "openpyxl", "scipy"} & set(loaded)


def test_the_public_names_are_these():
    """A name may join this list, and none may leave it."""
    types = ["Bounds", "Comparison", "InputError", "Notice", "Progress", "Region", "Report"]
    calls = ["adopt", "advise", "bounds", "check", "choose", "compare", "evaluate"]
    calls += ["read", "render", "solve", "template"]
    assert catchment.__all__ == types + calls
    assert all(callable(getattr(catchment, name)) for name in catchment.__all__)


def test_progress_is_told_in_metres_per_parcel():
    told = []
    report = catchment.solve(catchment.read(catchment.template(example=True), style="shortest"), progress=told.append)
    searching = [progress for progress in told if progress.stage == "searching"]
    assert [progress.generation for progress in searching] == list(range(len(report.search.generations)))
    assert searching[-1].objective_m == pytest.approx(report.summary.objective_m, rel=5e-4)
