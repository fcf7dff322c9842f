"""Workbooks and pictures in Dutch."""

from datetime import date
from io import BytesIO

import openpyxl
import pytest

import catchment
from catchment.inputs import read_region
from catchment.inputs.error_collector import shown
from catchment.model.catalogue import use_language
from catchment.model.notice import InputError
from catchment.model.schema import SHELVES
from catchment.outputs.pictures.canvas import shop_name
from catchment.outputs.sheets.input_table import style_of
from tests.service.towns import as_grids, town


def settings_of(content, sheet):
    return {row[0]: row[1] for row in openpyxl.load_workbook(BytesIO(content))[sheet].values}


def test_choices_are_written_in_dutch_and_read_back():
    chosen = {"style": "practical", "effort": "thorough", "advice": True, "selection": "tournament", "beta": 0.9}
    region = catchment.read(town(), language="nl", **chosen)
    content = catchment.render(region)
    written = settings_of(content, "Instellingen")
    labels = ("Soort indeling", "Inspanning", "Advies geven", "Selectie", "Vulgrens", "Taal")
    assert [written[label] for label in labels] == ["praktisch", "grondig", "ja", "toernooi", 0.9, "nl"]
    assert catchment.read(content).settings == region.settings
    english = catchment.render(catchment.read(content, language="en"))
    assert settings_of(english, "Settings")["Plan style"] == "practical"


def test_the_released_label_of_the_fill_limit_is_read_and_still_heads_its_column():
    assert read_region(town() | {"settings": {"Safety buffer": "90%"}}).settings.beta == 0.9
    assert "Fill limit" in settings_of(catchment.template(), "Settings")
    assert "Safety buffer" in next(openpyxl.load_workbook(BytesIO(catchment.template()))["Scenarios"].values)


def test_an_english_header_still_counts_beside_one_that_has_become_a_dutch_label():
    body = town()
    body["retailers"] = [shop | {"Winkelcode": f"own{at}"} for at, shop in enumerate(body["retailers"])]
    assert read_region(as_grids(body)).retailers.ids[0] == "T0-0"


@pytest.mark.parametrize(("language", "figure"), [("en", "-1.5"), ("nl", "-1,5")])
def test_the_reader_quotes_a_figure_with_the_marks_of_its_language(language, figure):
    body = town()
    body["retailers"][0]["capacity_m3"] = -1.5
    with pytest.raises(InputError, match=figure):
        read_region(body | {"settings": {"language": language}})


def test_dates_have_the_day_first():
    with use_language("nl"):
        assert (shown(date(2026, 3, 1)), style_of(SHELVES["surveyed_on"]).format) == ("01-03-2026", "dd-mm-yyyy")


def test_pictures_keep_accents_and_leave_out_what_the_font_lacks():
    body = town()
    body["retailers"][0]["name"] = "Café Eén ’t Şen 2 m³ 店"
    assert shop_name(read_region(body).retailers, 0) == "Café Eén ’t Şen 2 m³"


def test_a_list_of_ones_own_may_have_the_name_of_a_dutch_result_sheet():
    sheets = as_grids(town())["sheets"]
    region = read_region({"sheets": {"Bezetting": sheets["Retailers"], "Indeling": sheets["Postcodes"]}})
    assert (len(region.retailers), len(region.postcodes)) == (4, 60)
