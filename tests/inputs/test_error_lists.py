"""A list of errors is short, and complete."""

import pytest

from catchment.outputs.sheets.cell_links import in_place
from catchment.outputs.xlsx.sheet import Link
from tests.inputs.sources import body, csv_zip, edited, errors, grids, places, town


def with_volumes(volumes):
    rows = [[str(1000 + row), 112000, 400000, 5, volume] for row, volume in enumerate(volumes)]
    return town(Postcodes=[town()["Postcodes"][0][:5], *rows])


@pytest.mark.parametrize(
    ("save", "place", "span"),
    [
        (grids, "Postcodes!E3:E300", "E3:E300"),
        (csv_zip, "postcodes.csv:3", "3-300"),
        (body, "postcodes[1].volume_m3", "1-298"),
    ],
)
def test_a_run_of_empty_cells_is_one_line(save, place, span):
    (error,) = errors(save(with_volumes([0.1, *[None] * 298, 0.1])))
    assert (error.code, error.location, error.message.endswith(f"298 ({span}).")) == ("missing_value", place, True)


def test_like_errors_go_together_and_a_lone_one_keeps_its_line():
    found = errors(grids(with_volumes([*["veel"] * 3, 0.1, *["veel"] * 3, 0.1, "weinig", 0.1, *"abcde"])))
    assert [error.location for error in found] == ["Postcodes!E2:E4", "Postcodes!E10", "Postcodes!E12:E16"]
    assert found[0].message.endswith("6 (E2:E4, E6:E8).")
    assert in_place(found[0]) == Link("Postcodes!E2:E4")


def test_contradictions_are_listed_with_reading_errors():
    found = errors(grids(edited(town(), "Postcodes", D2="veel", F2="R3", G4="yes")))
    expected = {"not_a_number": "D2", "lock_on_closed": "F2", "lock_without_retailer": "G4"}
    assert places(found) == {(code, f"Postcodes!{cell}") for code, cell in expected.items()}


def test_a_contradiction_that_may_follow_from_an_error_is_not():
    assert places(errors(grids(edited(town(), "Postcodes", F2="R9")))) == {("unknown_retailer", "Postcodes!F2")}
    distances = [["postcode", "retailer_id", "distance_m"], ["4811AA", "R2", 500], ["4811AA", "OO7", 200]]
    assert places(errors(grids(town(Distances=distances)))) == {("unknown_retailer", "Distances!B3")}


def test_a_copied_row_is_told_to_go_and_not_to_be_added():
    homes = town()["Postcodes"]
    (copy,) = errors(grids(town(Postcodes=[*homes, homes[1]])))
    (other,) = errors(grids(edited(town(Postcodes=[*homes, homes[1]]), "Postcodes", D5=1)))
    assert "duplicate of the one at Postcodes!A2" in copy.message
    assert "duplicate" not in other.message
