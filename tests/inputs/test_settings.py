from dataclasses import replace
from datetime import date

import pytest

from catchment.inputs import parse_settings, read_region
from catchment.model.notice import InputError
from catchment.model.settings import SETTING_COLUMNS, STYLE_DEFAULTS, Settings
from tests.inputs.sources import body, edited, errors, grids, places, town


@pytest.mark.parametrize("column", SETTING_COLUMNS.values(), ids=SETTING_COLUMNS)
def test_each_setting_is_known_by_every_name(column):
    default = getattr(Settings(), column.name)
    examples = {
        "text": "4811",
        "date": date(2031, 7, 7),
        "share": 0.5,
        "number": 2.5,
        "whole": 7,
        "yes_no": not default,
    }
    value = examples.get(column.kind) if column.kind in examples else column.choices[-1]
    value = (value,) if isinstance(default, tuple) else value
    for name in (column.name, column.label.upper(), column.header, *column.aliases):
        settings = parse_settings({name: value})
        assert settings == replace(
            STYLE_DEFAULTS[value] if column.name == "style" else Settings(), **{column.name: value}
        )
        assert type(getattr(settings, column.name)) is type(value)


def test_values_as_text():
    typed = {
        "beta": "90%",
        "split-flows": "ja",
        "max_distance_m": "2,5 km",
        "time_limit_s": "2 min",
        "effort": "Grondig",
    }
    expected = Settings(beta=0.9, split_flows=True, max_distance_m=2500, time_limit_s=120, effort="thorough")
    assert parse_settings(typed) == expected


@pytest.mark.parametrize("levels", ["pc6,pc4", "PC 4; PC 6", "pc4 pc6", ["pc6", "pc4", "pc4"], '["pc4", "pc6"]'])
def test_levels_is_a_list(levels):
    assert parse_settings({"levels": levels}).levels == ("pc4", "pc6")


def test_an_override_replaces_the_table_even_where_that_is_faulty():
    source = grids(edited(town(), "Settings", B2="high"))
    assert read_region(source, {"alfa": "0,7"}).settings == Settings(alpha=0.7, max_distance_m=2500)


@pytest.mark.parametrize("nothing", ["", None, "none", "geen"])
def test_an_override_can_take_a_limit_away(nothing):
    assert read_region(body(town()), {"max_distance_m": nothing}).settings.max_distance_m is None


def test_headings_and_empty_values_are_passed_over():
    rows = [["Setting", "Value", "Explanation"], ["Everyday"], ["beta", None, "Text"], [], [None, None, "Heading"]]
    region = read_region(grids(town(Settings=rows)))
    assert (region.settings, region.notices) == (Settings(), ())


def test_each_fault_is_placed_where_it_was_given():
    request = body(town()) | {"settings": {"alpha": 85, "levels": ["pc4", "pc7"], "sead": 1, "beta": [1]}}
    found = errors(request, {"method": "clasic", "seed": "1.5", "time_limit_s": 1e6})
    assert places(found) == {
        ("out_of_range", "settings.alpha"),
        ("unknown_choice", "settings.levels"),
        ("unknown_setting", "settings.sead"),
        ("wrong_shape", "settings.beta"),
        ("unknown_choice", "method"),
        ("not_whole", "seed"),
        ("out_of_range", "time_limit_s"),
    }
    messages = {error.location: error.message for error in found}
    assert "Did you mean seed?" in messages["settings.sead"]
    assert "Did you mean classic?" in messages["method"]


def test_a_setting_given_twice_must_agree():
    assert read_region(grids(edited(town(), "Settings", A4="Packing efficiency", B4="85%"))).settings.alpha == 0.85
    assert places(errors(grids(edited(town(), "Settings", A4="alfa", B4=0.8)))) == {
        ("duplicate_setting", "Settings!A4")
    }


def test_a_value_without_a_setting_is_not_dropped():
    assert places(errors(grids(edited(town(), "Settings", A2=None)))) == {("missing_value", "Settings!A2")}
    assert places(errors(grids(edited(town(), "Settings", B1="My choice")))) == {("missing_column", "Settings!A1")}
    with pytest.raises(InputError):
        parse_settings({"": 1})
