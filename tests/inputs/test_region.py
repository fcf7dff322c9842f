"""Checks across cells and tables: every problem at once, each with its cell."""

import numpy as np
import pytest

from catchment import outputs
from catchment.api import template
from catchment.example import example_region
from catchment.inputs import Upload, match_ids, read_region
from catchment.model.region import Bar, Scenario, ShopChange
from tests.inputs.sources import body, codes, edited, errors, essence, grids, places, town, xlsx

DEMAND = ["parcels_2tna", "parcels_asia", "volume_2tna_m3", "volume_asia_m3", "parcels", "volume_m3"]
SCENARIO = ["scenario", "demand_change_percent", "retailer_id", "closed", "capacity_m3", "x", "y", "postcode", "beta"]


def with_demand(*rows):
    """Demand in columns D to I."""
    cells = [[f"4811A{chr(65 + number)}", 112000, 400000, *row] for number, row in enumerate(rows)]
    return grids(town(Postcodes=[["postcode", "x", "y", *DEMAND], *cells]))


def test_every_problem_at_once():
    tables = edited(town(), "Retailers", A4="R2", E2="big", F3=-1, G2="perhaps")
    tables = edited(tables, "Postcodes", A4=4811, D2="inf", F3="R9", A5="4811 ab", B5=112000, C5=400000, D5=1, E5=1)
    found = errors(xlsx(edited(tables, "Settings", A2="alhpa", B3=0)))
    rows = [(error.location[0], int(error.location[-1])) for error in found]
    assert rows == list(zip("RRRRPPPPSS", [2, 2, 3, 4, 2, 3, 4, 5, 2, 3], strict=True))
    assert places(found) == {
        ("duplicate_id", "Retailers!A4"),
        ("not_a_number", "Retailers!E2"),
        ("negative_number", "Retailers!F3"),
        ("not_yes_or_no", "Retailers!G2"),
        ("overlapping_postcodes", "Postcodes!A4"),
        ("not_finite", "Postcodes!D2"),
        ("unknown_retailer", "Postcodes!F3"),
        ("duplicate_postcode", "Postcodes!A5"),
        ("unknown_setting", "Settings!A2"),
        ("out_of_range", "Settings!B3"),
    }
    messages = {error.code: error.message for error in found}
    assert "Retailers!A3" in messages["duplicate_id"]
    assert "4811AA at Postcodes!A2" in messages["overlapping_postcodes"]


def test_one_bad_column_does_not_crowd_out_the_other_problems():
    rows = [[str(1000 + row), 112000, 400000, f"many {row}" if row % 2 else 1, 1] for row in range(1000)]
    found = errors(grids(edited(town(Postcodes=[town()["Postcodes"][0], *rows]), "Settings", B2="high")))
    assert len(found) == 26
    assert ("not_a_number", "Settings!B2") in places(found)
    assert "Cells like this: 476 (D51, D53, " in found[-2].message


def test_missing_and_empty_tables():
    assert places(errors({})) == {("missing_table", "retailers"), ("missing_table", "postcodes")}
    assert places(errors({"retailers": [], "postcodes": []})) == {
        ("empty_table", "retailers"),
        ("empty_table", "postcodes"),
    }
    assert places(errors(xlsx(town(Postcodes=town()["Postcodes"][:1])))) == {("empty_table", "Postcodes!A1")}
    assert places(errors(xlsx(town(Postcodes=town()["Postcodes"][1:])))) == {("missing_column", "Postcodes!A1")}
    assert read_region(xlsx(town(Barred=[], Distances=[["postcode"]]))).notices == ()


def test_no_open_retailer():
    assert codes(errors(grids(edited(town(), "Retailers", G2=1, G3=1, G5=1)))) == ["no_open_retailer"]


def test_flows_totals_and_both():
    flows = read_region(with_demand([1, 2, 0.1, 0.2], [3, None, 0.3, None], [1, 1, 0.1, 0.1, 2, 0.2], [0, 0]))
    assert flows.postcodes.parcels.tolist() == [[1, 2], [3, 0], [1, 1], [0, 0]]
    assert (flows.postcodes.has_flows, flows.notices) == (True, ())
    totals = read_region(with_demand([None] * 4 + [5, 0.5], [1, 2, None, None, None, 0.3])).postcodes
    assert (totals.parcels.tolist(), totals.volume_m3.tolist()) == ([[5, 0], [3, 0]], [[0.5, 0], [0.3, 0]])
    assert not totals.has_flows


def test_demand_that_leaves_a_little_doubt_is_named():
    region = read_region(with_demand([1, 2, 0.1, 0.2], [None] * 4 + [5, 0.5], []))
    assert region.postcodes.volume_m3.tolist() == [[0.1, 0.2], [0.5, 0], [0, 0]]
    assert places(region.notices) == {("totals_among_flows", "Postcodes!A3"), ("no_demand_given", "Postcodes!A4")}


def test_demand_that_is_incomplete_or_contradictory():
    found = errors(with_demand([1, 2, 0.1, None], [1, 2, 0.1, 0.2, 4, 0.3], [None] * 5 + [0.5]))
    expected = {
        ("missing_value", "Postcodes!G2"),
        ("totals_disagree", "Postcodes!H3"),
        ("missing_value", "Postcodes!H4"),
    }
    assert places(found) == expected


def test_a_draft_needs_no_demand_or_capacity():
    draft = grids(town(Postcodes=[row[:3] for row in town()["Postcodes"]], Shelves=None))
    assert codes(errors(draft)) == ["missing_column", "missing_column", "no_capacity"]
    assert not read_region(draft, need_capacity=False, need_demand=False).postcodes.parcels.any()


def test_the_asia_flow_follows_the_current_retailer_unless_given():
    region = read_region(grids(edited(town(), "Postcodes", H1="Current retailer ASIA", H3="R4")))
    assert region.postcodes.current.tolist() == [[0, 0], [1, 3], [-1, -1]]


def test_an_id_that_lost_its_zeros_is_found_only_if_there_is_no_doubt():
    region = read_region(xlsx(edited(town(), "Postcodes", F2=7)))
    assert (region.postcodes.current[0, 0], places(region.notices)) == (0, {("id_respelt", "Postcodes!F2")})
    assert match_ids(["7", "07", "r1", "", "8"], ["007", "07", "R1"]).tolist() == [-1, 1, 2, -1, -1]


def test_distances():
    rows = [["Postcode", "Winkel", "Afstand (km)"], ["4811 ab", "R4", 1.2], [4812, "007", 0], ["4811AB", "R4", 1.2]]
    region = read_region(xlsx(town(Afstanden=rows)))
    distances = region.distances
    assert np.array_equal([distances.postcode, distances.retailer, distances.metres], [[1, 2], [3, 0], [1200, 0]])
    faulty = [*rows, ["4811AB", "R4", 2], ["4899ZZ", "R4", 1], ["4812", "R9", 1]]
    assert places(errors(xlsx(town(Distances=faulty)))) == {
        ("duplicate_distance", "Distances!C5"),
        ("unknown_postcode", "Distances!A6"),
        ("unknown_retailer", "Distances!B7"),
    }


def test_bars():
    rows = [["postcode", "retailer_id"], [4811, "R2"], ["4811a", "R4"], ["9999", "R2"]]
    region = read_region(xlsx(town(Barred=rows)))
    assert region.barred == (Bar("4811", 1), Bar("4811A", 3), Bar("9999", 1))
    assert places(region.notices) == {("bar_without_postcodes", "Barred!A4")}
    found = errors(xlsx(town(Barred=[*rows, ["4812AB", "R2"], ["4811", "R9"]])))
    assert places(found) == {("bar_too_fine", "Barred!A5"), ("unknown_retailer", "Barred!B6")}


def test_scenarios():
    rows = [
        ["Total growth", "20%"],
        ["Move", None, "R2", "ja", None, None, None, None, "90%"],
        ["New", -10, "N1", None, 4, 112000, 400000],
        ["Move", None, "R3", "nee", 8],
        ["New", -10, "N2", None, 4, None, None, "4811AB"],
    ]
    region = read_region(xlsx(town(Scenarios=[SCENARIO, *rows])))
    assert region.notices == ()
    assert region.scenarios == (
        Scenario("Total growth", 20),
        Scenario("Move", None, (ShopChange("R2", True), ShopChange("R3", False, 8)), beta=0.9),
        Scenario("New", -10, (ShopChange("N1", None, 4, 112000, 400000), ShopChange("N2", None, 4, 112648, 400688))),
    )


@pytest.mark.parametrize(
    ("row", "code", "cell"),
    [
        (["A", 30], "scenario_conflict", "B3"),
        (["A", None, "R2", "no"], "scenario_conflict", "C3"),
        (["B", None, "R9", "yes"], "unknown_retailer", "C3"),
        (["B", None, "N1", None, None, 112000, 400000], "no_capacity", "E3"),
        (["B", None, None, "yes"], "missing_value", "C3"),
        ([None, 10], "missing_value", "A3"),
    ],
)
def test_faulty_scenarios(row, code, cell):
    tables = town(Scenarios=[SCENARIO, ["A", 20, "R2", "yes"], row])
    assert places(errors(grids(tables))) == {(code, f"Scenarios!{cell}")}


def test_a_percentage_that_may_have_lost_its_sign():
    tables = town(Scenarios=[SCENARIO, ["A", 0.2]])
    assert places(read_region(grids(tables)).notices) == {("small_percentage", "Scenarios!B2")}
    assert read_region(body(tables)).notices == ()


@pytest.mark.parametrize("form", ["xlsx", "json"])
def test_what_catchment_writes_reads_back_without_noise(form):
    for region in (
        example_region(),
        read_region(grids(edited(town(), "Retailers", B4="=1+1", B5="_x000A_\nb"))),
    ):
        again = read_region(Upload(outputs.render(region, form).content))
        assert (essence(again), again.notices) == (essence(region), ())


def test_the_blank_template_only_lacks_rows():
    found = errors(Upload(template()))
    assert places(found) == {("empty_table", "Retailers!A1"), ("empty_table", "Postcodes!A1")}
