from datetime import date, timedelta

import pytest

from catchment.inputs import read_region
from catchment.model.region import Shelf
from tests.inputs.sources import codes, edited, errors, grids, places, town, xlsx

TODAY = date.today()


@pytest.mark.parametrize(
    ("cells", "code", "cell", "words"),
    [
        ({"B2": 2, "C2": 0.5, "D2": 0.4}, "implausible_size", "B2", "in metres"),
        ({"B2": 2000, "C2": 500, "D2": 400}, "implausible_size", "C2", "in millimetres"),
        ({"E2": 3000}, "implausible_size", "E2", "count"),
        ({"F2": TODAY - timedelta(days=400), "F3": TODAY - timedelta(days=400)}, "old_survey", "F2", "a year"),
        ({"F2": TODAY + timedelta(days=40)}, "future_survey", "F2", "future"),
        ({"A3": "R9"}, "shelf_of_unknown_retailer", "A3", "R9"),
        ({"A4": "R2", "A5": "R4"}, "not_measured", "B4", "for: R2."),
    ],
)
def test_warnings(cells, code, cell, words):
    (notice,) = read_region(grids(edited(town(), "Shelves", **cells))).notices
    assert (notice.code, notice.location) == (code, f"Shelves!{cell}")
    assert words in notice.message


@pytest.mark.parametrize(("typed", "warnings"), [(1.313, []), (1.287, []), (1.314, ["capacity_differs"])])
def test_a_typed_capacity_wins_with_a_warning_above_one_percent(typed, warnings):
    region = read_region(grids(edited(town(), "Retailers", E5=typed)))
    assert (region.capacity_m3[3], codes(region.notices)) == (typed, warnings)


def test_an_open_retailer_needs_a_capacity_unless_one_is_assumed():
    source = xlsx(town(Shelves=None))
    (error,) = errors(source)
    assert (error.code, error.location, error.retailer_id) == ("no_capacity", "Retailers!E5", "R4")
    region = read_region(source, {"default_capacity_m3": "4"})
    assert (region.capacity_m3[3], places(region.notices)) == (4, {("assumed_capacity", "Retailers!E5")})


def test_a_faulty_shelf_is_one_problem_and_not_also_a_missing_capacity():
    found = errors(grids(edited(town(), "Shelves", C2=None, D3=0)))
    assert places(found) == {("missing_value", "Shelves!C2"), ("out_of_range", "Shelves!D3")}


def test_prefilled_ids_without_sizes_do_not_shift_the_places_of_later_rows():
    rows = [town()["Shelves"][0], ["R2"], ["R4"], ["R4", 1, 40, 30]]
    region = read_region(xlsx(town(Shelves=rows)))
    assert region.shelves == (Shelf("R4", 1, 40, 30),)
    assert places(region.notices) == {("not_measured", "Shelves!B2"), ("implausible_size", "Shelves!B4")}
