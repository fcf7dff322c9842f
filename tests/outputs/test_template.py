"""The template, the example town and the command that writes them."""

from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from scipy.optimize import linprog
from scipy.sparse import eye, kron

from catchment import template
from catchment.cli import main
from catchment.example import example_region
from catchment.inputs import Upload, read_region
from catchment.model import schema, workbook_format
from catchment.model.settings import SETTING_COLUMNS, STYLE_DEFAULTS
from catchment.outputs import render
from tests.outputs.reports import awkward_region, full_report
from tests.outputs.spreadsheets import assert_same_region, needs_libreoffice, opened, recalculated, saved, table, values
from tests.support.reference import ROOT


def described(content):
    """What a user would notice of a workbook; the bytes differ between library versions."""
    return {
        sheet.title: (
            sheet.sheet_state,
            sheet.freeze_panes,
            list(sheet.values),
            {letter: (column.width, column.number_format) for letter, column in sheet.column_dimensions.items()},
            [
                (str(rule.sqref), rule.formula1, rule.prompt, rule.error)
                for rule in sheet.data_validations.dataValidation
            ],
            [rule.formula for cells in sheet.conditional_formatting for rule in cells.rules],
        )
        for sheet in opened(content)
    }


@pytest.mark.parametrize(("name", "option"), [("blank", ""), ("example", " --example")])
def test_the_workbooks_in_the_repository_are_current(name, option):
    kept = described((ROOT / "templates" / f"{name}.xlsx").read_bytes())
    current = kept == described(template(example=bool(option)))
    assert current, "run: make templates"


def test_every_column_has_its_header_and_help_and_codes_stay_text():
    book = opened(template())
    assert book.active.title == "Start"
    assert book.defined_names[workbook_format.WORKBOOK_FORMAT_NAME].value == str(workbook_format.WORKBOOK_FORMAT)
    for found in schema.REGION_TABLES:
        sheet = book[found.sheet]
        help = {str(rule.sqref): rule.prompt for rule in sheet.data_validations.dataValidation}
        assert sheet.freeze_panes in ("A2", "B2")
        for cell, column in zip(sheet[1], found.columns, strict=True):
            assert (cell.value, help[cell.coordinate]) == (column.header, column.help)
            if column.kind in ("id", "postcode"):
                assert sheet.column_dimensions[cell.column_letter].number_format == "@"


def test_classic_settings_are_folded_away():
    sheet = opened(template())["Settings"]
    hidden = {cell.value: sheet.row_dimensions[cell.row].hidden for cell in sheet["A"][1:] if cell.value}
    assert sorted(hidden) == sorted(column.header for column in SETTING_COLUMNS.values())
    assert hidden["Rho"] and hidden["Demand uncertainty"] and not hidden["Method"] and not hidden["Longest detour (m)"]


def test_the_blank_template_reads_without_a_word_once_a_row_is_typed():
    book = opened(template())
    typed = {"Retailers": {"A": "007", "D": 112_000, "E": 400_000, "H": 5}, "Postcodes": {"A": "4811AA"}}
    typed["Postcodes"] |= {"B": 112_100, "C": 400_000, "F": 1, "G": 1, "H": 0.02, "I": 0.005}
    for name, cells in typed.items():
        for letter, value in cells.items():
            book[name][f"{letter}2"] = value
    region = read_region(Upload(saved(book)))
    assert (region.retailers.ids, region.notices, region.settings) == (("007",), (), STYLE_DEFAULTS["practical"])


def test_the_example_reads_back_without_warnings_and_has_no_date_to_grow_old():
    content = template(example=True)
    region = read_region(Upload(content))
    assert_same_region(region, example_region())
    assert region.notices == ()
    assert region.shelves and {shelf.surveyed_on for shelf in region.shelves} == {None}
    assert "generated" in str(values(content)["Start"])


def test_the_example_has_a_few_tight_shops_and_room_for_everyone():
    region = example_region()
    homes, shops, volume = region.postcodes, region.retailers, region.postcodes.volume_m3.sum(axis=1)
    distance = np.hypot(homes.x[:, None] - shops.x, homes.y[:, None] - shops.y)
    assert 2800 < len(homes) < 3200
    assert 3 <= (np.bincount(distance.argmin(axis=1), volume) > region.usable_m3).sum() <= 6
    # Rounding a vertex of this LP adds at most one postcode to a shop, so with that margin a whole plan exists.
    loads, once = kron(volume[None], eye(len(shops))), kron(eye(len(homes)), np.ones((1, len(shops))))
    limits = np.where(distance.ravel() < 2500, 1, 0)
    bounds = np.column_stack([0 * limits, limits])
    assert linprog(distance.ravel(), loads, region.usable_m3 - volume.max(), once, np.ones(len(homes)), bounds).success


@pytest.mark.parametrize(("characters", "metres"), [(4, 2300), (5, 1300)])
def test_the_examples_postcode_areas_are_compact(characters, metres):
    homes = example_region().postcodes
    areas = np.array([code[:characters] for code in homes.codes])
    assert max(np.ptp(axis[areas == area]) for area in set(areas) for axis in (homes.x, homes.y)) < metres


def test_a_workbook_of_the_first_format_still_opens_whole():
    """The sample was written once, from the awkward region, and is never regenerated."""
    region, wanted = read_region(Path(__file__).with_name("format-1.xlsx")), awkward_region()
    shelves = (replace(wanted.shelves[0], surveyed_on=date(2026, 12, 20)), *wanted.shelves[1:])
    assert_same_region(region, replace(wanted, shelves=shelves))


def edited():
    """The awkward region after a user has changed a setting, surveyed one shop and added another."""
    book = opened(render(awkward_region(), "xlsx").content)
    shops = book["Retailers"]
    shops["A6"], shops["D6"], shops["E6"] = "7", 112_000, 400_500
    shops["J2"], shops["J5"] = "Ja", "no"
    book["Postcodes"]["J2"] = None
    book["Shelves"].append(["7", 200, 50, 50])
    book["Settings"]["B4"] = None
    return saved(book)


@needs_libreoffice
def test_libreoffice_calculates_what_catchment_does_and_finds_no_error(tmp_path):
    books = {"blank": template(), "example": template(example=True), "result": render(full_report(), "xlsx").content}
    books["edited"] = edited()
    restyled = opened(books["example"])
    restyled["Settings"]["B2"] = "shortest"
    books["restyled"] = saved(restyled)
    for name, content in recalculated(books, tmp_path).items():
        book = opened(content, data_only=True)
        assert not [cell.coordinate for sheet in book for row in sheet for cell in row if cell.data_type == "e"], name
        rows = [row for row in table(values(content)["Retailers"]) if any(row.values())]
        if name == "blank":
            assert rows == []
            continue
        region = read_region(Upload(content))
        if name in ("example", "restyled"):
            assert book["Settings"]["C3"].value.startswith(f"Now {region.settings.alpha:.0%}, from the style.")
        for header, wanted in {"Surveyed (m³)": region.surveyed_m3, "Usable (m³)": region.usable_m3}.items():
            np.testing.assert_allclose(np.array([row[header] for row in rows], float), wanted, err_msg=name)


def run(*arguments):
    return CliRunner().invoke(main, [str(argument) for argument in arguments])


def test_the_command_replaces_a_file_only_when_told_to(tmp_path):
    file = tmp_path / "town.xlsx"
    assert run("template", file).exit_code == 0
    assert run("template", file).exit_code == 0, "the same content again loses nothing"
    refused = run("template", file, "--example")
    assert refused.exit_code == 2 and "--force" in refused.output
    assert file.read_bytes() == template()
    assert run("template", file, "--example", "--force").exit_code == 0
    assert file.read_bytes() == template(example=True)


@pytest.mark.parametrize("arguments", [["town.csv"], ["no/such/folder.xlsx"], ["town.xlsx", "--area", "4811"]])
def test_the_command_says_what_is_wrong_and_writes_nothing(arguments, tmp_path, monkeypatch):
    monkeypatch.setenv("CATCHMENT_DATA_DIR", str(tmp_path))
    assert run("template", tmp_path / arguments[0], *arguments[1:]).exit_code == 2
    assert not list(tmp_path.iterdir())


def test_the_command_lists_an_areas_postcodes(tmp_path, monkeypatch):
    monkeypatch.setenv("CATCHMENT_DATA_DIR", str(tmp_path / "data"))
    listed = tmp_path / "list.csv"
    listed.write_text("postcode,x,y\n4811AA,112738,400687\n4839ZZ,111000,395000\n4841AA,108000,401000\n")
    assert run("postcodes", "import", listed).exit_code == 0
    assert run("template", tmp_path / "town.xlsx", "--area", "4811-4839").exit_code == 0
    rows = table(values((tmp_path / "town.xlsx").read_bytes())["Postcodes"])
    assert [(row["Postcode"], row["X (m)"], row["Parcels"]) for row in rows] == [
        ("4811AA", None, None),
        ("4839ZZ", None, None),
    ]
