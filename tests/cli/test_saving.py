"""No command destroys a file."""

import json
import os
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

from catchment.cli import main, receipts, saving
from catchment.cli.wildcards import expanded
from tests.support.request_bodies import street

THEIRS = b"a week of someone's work"


def write_region(capacity=2):
    body = street([(0, 1), (10, 1), (90, 1)], [(0, capacity), (100, 2)])
    for home in body["postcodes"]:
        home["current_retailer_id"] = "A"
    Path("in.json").write_text(json.dumps(body))


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_region()


def run(line):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False)


def backups():
    return sorted(Path().glob("*.backup-*"))


def everything():
    return {path: path.read_bytes() for path in Path().iterdir()}


@pytest.mark.parametrize(
    "line",
    [
        "solve in.json -o out.xlsx",
        "solve in.json -o out.csv",
        "validate in.json -o out.xlsx",
        "validate in.json --set beta=7 -o out.xlsx",
        "bounds in.json -o out.json",
        "template --force out.xlsx",
        "survey form in.json --force -o out.xlsx",
    ],
)
def test_their_file_is_set_aside_and_our_own_is_replaced(line):
    output = Path(line.split()[-1])
    output.write_bytes(THEIRS)
    done = run(line)
    (copy,) = backups()
    assert (copy.read_bytes(), copy.suffix) == (THEIRS, output.suffix)
    assert copy.name in done.stderr and output.read_bytes() != THEIRS
    assert "kept as" not in run(line).stderr
    assert backups() == [copy]


def edit_the_result():
    book = openpyxl.load_workbook("out.xlsx")
    book.create_sheet("Mine")
    book.save("out.xlsx")


@pytest.mark.parametrize(
    ("change", "line"),
    [
        (edit_the_result, "solve in.json"),
        (lambda: write_region(capacity=3), "solve in.json"),
        (lambda: None, "solve in.json --set beta=0.9"),
        (lambda: None, "evaluate in.json"),
    ],
)
def test_an_output_is_kept_if_it_or_the_run_differs(change, line):
    run("solve in.json -o out.xlsx")
    change()
    before = Path("out.xlsx").read_bytes()
    run(f"{line} -o out.xlsx")
    assert [copy.read_bytes() for copy in backups()] == [before]


def test_a_second_merge_keeps_the_first():
    merged = []
    for length in (100, 200):
        shelf = {"retailer_id": "A", "length_cm": length, "depth_cm": 50, "height_cm": 40}
        Path("form.json").write_text(json.dumps({"shelves": [shelf]}))
        assert run("survey merge in.json form.json").exit_code == 0
        merged.append(Path("merged.xlsx").read_bytes())
    assert [copy.read_bytes() for copy in backups()] == merged[:1]


def test_a_copy_never_replaces_an_earlier_copy():
    for content in (b"first", b"second"):
        Path("out.json").write_bytes(content)
        os.utime("out.json", (1e9, 1e9))
        run("validate in.json -o out.json")
    assert {copy.read_bytes() for copy in backups()} == {b"first", b"second"}


def test_without_a_data_folder_the_result_is_saved_all_the_same(monkeypatch):
    monkeypatch.setenv("CATCHMENT_DATA_DIR", "in.json")
    assert [run("solve in.json -o out.json").exit_code for _ in range(2)] == [0, 0]


def test_old_receipts_make_way(monkeypatch):
    monkeypatch.setenv("CATCHMENT_DATA_DIR", "data")
    monkeypatch.setattr(receipts, "MOST_RECEIPTS", 4)
    for number in range(9):
        receipts.record("run", Path(str(number)), b"")
    assert len(list(Path("data/receipts").iterdir())) <= 4


def refusing(method, mode=None):
    def refuse(path, *args, **options):
        if "out.xlsx" in path.name and mode in (None, *args):
            raise PermissionError(13, "Permission denied", str(path))
        return method(path, *args, **options)

    return refuse


@pytest.mark.parametrize("owner", [None, "~$out.xlsx", ".~lock.out.xlsx#"])
def test_an_open_output_is_found_out_before_solving(monkeypatch, owner):
    Path("out.xlsx").write_bytes(THEIRS)
    monkeypatch.setattr(saving, "ENFORCES_LOCKS", not owner)
    if owner:
        Path(owner).touch()
    else:
        monkeypatch.setattr(Path, "open", refusing(Path.open, "r+b"))
    before, done = everything(), run("solve in.json -o out.xlsx")
    assert (done.exit_code, "Close it" in done.stderr, "Reading" in done.stderr) == (2, True, False)
    assert everything() == before


def test_a_lock_that_comes_during_the_run_changes_nothing(monkeypatch):
    Path("out.xlsx").write_bytes(THEIRS)
    monkeypatch.setattr(Path, "replace", refusing(Path.replace))
    before = everything()
    assert run("validate in.json -o out.xlsx").exit_code == 2
    assert everything() == before


@pytest.mark.parametrize("files", ["*.json", "i?.json", "~$in.json in.json"])
def test_wildcards_skip_the_files_that_excel_keeps_beside_open_ones(files):
    Path("~$in.json").write_bytes(b"\x05owner")
    assert run(f"validate {files}").exit_code == 0


def test_only_names_of_input_are_expanded():
    Path("form [1].xlsx").touch()
    typed = ["form [1]*", "-o", "*.json", "none*.xlsx"]
    assert expanded(typed, {"-o"}) == ["form [1].xlsx", "-o", "*.json", "none*.xlsx"]
