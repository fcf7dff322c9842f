"""A style only changes defaults, whichever way the settings travel."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import catchment
from catchment.inputs import Upload, parse_settings, read_region
from catchment.model.notice import InputError
from catchment.model.settings import STYLE_DEFAULTS, Settings
from catchment.operations.edits import edited_region
from catchment.operations.template import region_template
from catchment.outputs import render
from tests.outputs.spreadsheets import opened, saved
from tests.support.request_bodies import street

PRACTICAL = STYLE_DEFAULTS["practical"]
RELEASED = Path(__file__).parents[1] / "outputs" / "format-1.xlsx"
RENAMED = {"Safety buffer": "Fill limit"}


def body(**settings):
    return street([(0, 1)], [(0, 5)]) | {"settings": settings}


def through_workbook(region, style):
    book = opened(render(region, "xlsx").content)
    book["Settings"]["B2"] = style
    return read_region(Upload(saved(book))).settings


def through_json(region, style):
    written = json.loads(render(region, "json").content)
    written["settings"]["style"] = style
    return read_region(written).settings


@pytest.mark.parametrize("trip", [through_workbook, through_json])
@pytest.mark.parametrize("first", STYLE_DEFAULTS)
@pytest.mark.parametrize(
    "own",
    [{}, {"alpha": 1, "tidy_areas": False, "max_detour_m": "none"}, {"alpha": 0.85, "max_detour_m": 2000, "beta": 0.9}],
)
def test_only_what_the_user_set_outlives_a_change_of_style(trip, first, own):
    region = read_region(body(style=first, **own))
    for then in STYLE_DEFAULTS:
        assert trip(region, then) == parse_settings({"style": then, **own})


@pytest.mark.parametrize("nothing", ["none", "Geen", None])
def test_none_clears_a_limit_of_the_style(nothing):
    wanted = replace(PRACTICAL, max_detour_m=None)
    assert catchment.read(body(style="practical", max_detour_m=nothing)).settings == wanted
    assert catchment.read(body(), style="practical", max_detour_m=nothing).settings == wanted


def test_none_switches_off_a_cost_of_the_style():
    assert parse_settings({"style": "practical", "overflow_cost_m": "none"}).overflow_cost_m == 0


def test_an_empty_value_is_the_default_of_the_style():
    assert catchment.read(body(style="practical", alpha=0.7, max_detour_m=""), alpha="").settings == PRACTICAL


def test_uncertainty_may_be_a_percentage():
    assert parse_settings({"demand_uncertainty": "10%"}).demand_uncertainty == 0.1
    with pytest.raises(InputError, match="between 0 and 2"):
        parse_settings({"demand_uncertainty": 10})


def test_the_default_style_is_only_for_input_without_settings():
    assert catchment.read(body(), default_style="practical").settings == PRACTICAL
    assert catchment.read(body(beta=0.9), default_style="practical").settings == Settings(beta=0.9)
    assert catchment.read(body(), default_style="practical", style="shortest").settings == Settings()


def test_a_released_workbook_keeps_its_plan_and_can_take_the_practical_style():
    book = opened(RELEASED.read_bytes())
    book["Settings"]["B3"] = 1
    old = catchment.read(saved(book), default_style="practical")
    assert (old.settings.style, old.settings.alpha, old.settings.tidy_areas) == ("shortest", 1, False)
    own = {
        name: getattr(old.settings, name) for name in ("beta", "default_capacity_m3", "max_distance_m", "levels", "rho")
    }
    assert catchment.read(saved(book), style="practical").settings == replace(PRACTICAL, **own)
    assert through_workbook(old, "practical") == replace(PRACTICAL, **own)
    book["Settings"]["B3"], book["Settings"]["B7"] = 0.7, 100
    assert catchment.read(saved(book), style="practical").settings == replace(
        PRACTICAL, **own, alpha=0.7, move_penalty_m=100
    )


def test_a_style_that_is_edited_into_a_released_workbook_stays_in_it():
    book = opened(RELEASED.read_bytes())
    book["Settings"]["B3"] = 1
    edited = edited_region(Upload(saved(book)), Upload(b'{"settings": {"style": "practical"}}'), {})
    assert catchment.read(edited.original.content).settings == catchment.read(saved(book), style="practical").settings


def test_a_first_setting_does_not_take_the_default_style_away():
    book = opened(render(read_region(body()), "xlsx").content)
    del book["Settings"]
    edits = Upload(b'{"settings": {"move_penalty_m": 5000}}')
    edited = edited_region(Upload(saved(book)), edits, {"default_style": "practical"})
    assert edited.settings == replace(PRACTICAL, move_penalty_m=5000)


def test_a_request_that_names_no_style_gets_its_released_settings_back():
    written = json.loads(render(read_region(body(beta=0.9)), "json").content)
    assert {"alpha": 1, "move_penalty_m": 0, "tidy_areas": False}.items() <= written["settings"].items()
    assert catchment.read(written, style="practical").settings == replace(PRACTICAL, beta=0.9)


@pytest.mark.parametrize("sheet", ["Settings", "Summary", "Loads"])
def test_released_labels_keep_their_cells(sheet):
    old, new = opened(RELEASED.read_bytes())[sheet], opened(region_template(example=False))[sheet]
    cells = {"Settings": old["A"], "Summary": old["A"][9:], "Loads": old[1]}[sheet]
    labels = {cell.coordinate: RENAMED.get(cell.value, cell.value) for cell in cells if cell.value}
    assert len(labels) >= 15 and {at: new[at].value for at in labels} == labels
