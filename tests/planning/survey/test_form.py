import openpyxl
import pytest

from catchment.inputs import read_region
from catchment.model.notice import InputError
from catchment.operations.survey import make_form
from tests.outputs.spreadsheets import needs_libreoffice, recalculated
from tests.support.survey_workbooks import SHELF_HEADER, days_ago, records, region_sheets, run, save


@pytest.fixture
def region(tmp_path):
    """B has a survey, C is closed, and 007 has no capacity yet."""
    sheets = region_sheets(Shelves=[SHELF_HEADER, ["B", 200, 50, 50, 4, days_ago(30)]])
    sheets["Retailers"][1][4] = sheets["Retailers"][2][4] = None
    sheets["Retailers"][3][5] = "ja"
    return save(tmp_path / "region.xlsx", sheets)


def fill_in(path, cells):
    book = openpyxl.load_workbook(path)
    for address, value in cells.items():
        book["Shelves"][address] = value
    book.save(path)


@pytest.mark.parametrize(
    ("options", "shops"),
    [((), ["007", "B"]), (("--unsurveyed",), ["007"]), (("-r", "C", "-r", "7", "-r", "c"), ["C", "007"])],
)
def test_the_form_is_for_the_chosen_shops(region, tmp_path, options, shops):
    run("survey", "form", region, "-o", tmp_path / "form.xlsx", *options)
    assert list(dict.fromkeys(row["Retailer ID"] for row in records(tmp_path / "form.xlsx", "Shelves"))) == shops


def test_the_form_shows_what_is_known_and_keeps_names_as_text(region, tmp_path):
    run("survey", "form", region, "-o", tmp_path / "form.xlsx")
    first, second = records(tmp_path / "form.xlsx", "Start", 12)
    assert (first["Shop name"], first["Capacity now (m³)"], first["Last surveyed"]) == ("'t Hoekje", None, None)
    assert (second["Shop name"], second["Capacity now (m³)"]) == ("=1+1", 2)
    assert second["Last surveyed"].date() == days_ago(30)


def test_an_unknown_shop_is_named(region, tmp_path):
    assert "no shop Z" in run("survey", "form", region, "-o", tmp_path / "form.xlsx", "-r", "Z", status=2).output
    assert not (tmp_path / "form.xlsx").exists()


def test_a_form_is_always_a_workbook(region, tmp_path):
    assert ".xlsx" in run("survey", "form", region, "-o", tmp_path / "form.csv", status=2).output


def test_rows_selected_in_excel_choose_the_shops(region):
    assert [visit.retailer_id for visit in make_form(region, selection="Retailers!1:2,4:900").visits] == ["007", "C"]


@pytest.mark.parametrize("selection", ["Retailers!1:1", "Postcodes!2:3", "", "Retailers!x"])
def test_a_selection_without_shops_says_how_to_choose(region, selection):
    with pytest.raises(InputError, match="On the Retailers sheet, select"):
        make_form(region, selection=selection)


def test_a_filled_form_is_not_overwritten(region, tmp_path):
    form = tmp_path / "form.xlsx"
    run("survey", "form", region, "-o", form)
    fill_in(form, {"C2": 100})
    assert "--force" in run("survey", "form", region, "-o", form, status=2).output
    assert records(form, "Shelves")[0]["Length (cm)"] == 100


def test_a_filled_form_merges_and_only_the_unvisited_shop_is_mentioned(region, tmp_path):
    form, merged = tmp_path / "form.xlsx", tmp_path / "merged.xlsx"
    run("survey", "form", region, "-o", form)
    fill_in(form, {"C2": 200, "D2": 50, "E2": 40, "F2": 5, "G2": days_ago(1), "C3": 100, "D3": 50, "E3": 100})
    run("survey", "merge", region, form, "-o", merged)
    assert read_region(merged).surveyed_m3[:2].tolist() == [2.5, 2]
    assert [row["Surveyed on"].date() for row in records(merged, "Shelves")[1:]] == [days_ago(1)] * 2
    assert [row["Code"] for row in records(merged, "Warnings")] == ["not_measured"]


@needs_libreoffice
def test_libreoffice_calculates_the_space_of_each_row(region, tmp_path):
    form = tmp_path / "form.xlsx"
    run("survey", "form", region, "-o", form)
    fill_in(form, {"C2": 200, "D2": 50, "E2": 40, "F2": 5, "C3": 100, "D3": 50, "E3": 100, "C4": 100, "D4": "?"})
    form.write_bytes(recalculated({"copy": form.read_bytes()}, tmp_path)["copy"])
    spaces = [row["Space (m³)"] or None for row in records(form, "Shelves")]
    assert spaces == [2, 0.5] + [None] * 8
