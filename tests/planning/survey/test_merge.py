import json
from collections import Counter
from dataclasses import replace
from itertools import permutations
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from catchment.inputs import read_region
from catchment.model.region import Shelf
from catchment.model.survey import Returned
from catchment.planning.survey import merge_surveys
from tests.support.survey_workbooks import SHELF_HEADER, days_ago, records, region_sheets, run, save

REGION = read_region({"sheets": region_sheets()})


def shelf(shop, m3, age):
    return [shop, 100, 100, 100, m3, None if age is None else days_ago(age)]


@pytest.fixture
def merge(tmp_path):
    """Merge forms into a region in which B has 2 m³ of shelves, measured 30 days ago, and no typed capacity."""
    sheets = region_sheets(Shelves=[SHELF_HEADER, shelf("B", 2, 30)], Rents=[["mine"]])
    sheets["Retailers"][2][4] = None
    region = save(tmp_path / "region.xlsx", sheets)

    def merge(*forms, options=(), output="-", status=0):
        paths = [save(tmp_path / f"form{n}.xlsx", {"Shelves": [SHELF_HEADER, *rows]}) for n, rows in enumerate(forms)]
        before = region.read_bytes()
        result = run("survey", "merge", region, *paths, "-o", output, *options, status=status)
        assert region.read_bytes() == before
        return json.loads(result.stdout) if output == "-" and not status else result.output

    return merge


def outcomes(body):
    return [(entry["source"], entry["outcome"]) for entry in body["summary"]["surveys"]]


@pytest.mark.parametrize(
    ("m3", "age", "capacity", "verdicts"),
    [
        (3, 1, 3, [("form0.xlsx", "taken"), ("the Shelves sheet", "older")]),
        (3, 60, 2, [("form0.xlsx", "older")]),
        (3, None, 2, [("form0.xlsx", "undated")]),
        (3, -400, 2, [("form0.xlsx", "undated")]),
        (3, 30, 3, [("form0.xlsx", "taken"), ("the Shelves sheet", "corrected")]),
        (2, 30, 2, [("form0.xlsx", "known")]),
    ],
)
def test_a_form_against_the_regions_own_survey(merge, m3, age, capacity, verdicts):
    body = merge([shelf("B", m3, age)])
    assert read_region(body).capacity_m3.tolist() == [5, capacity, 5]
    assert outcomes(body) == verdicts
    conflicts = [found["retailer_id"] for found in body["warnings"] if found["code"] == "survey_conflict"]
    assert conflicts == ([] if m3 == 2 else ["B"])


def test_two_forms_of_one_day_do_not_add_up(merge):
    body = merge([shelf("B", 4, 1)], [shelf("b", 3, 1)], [shelf("B", 3, 1)])
    assert read_region(body).capacity_m3[1] == 3
    assert outcomes(body)[:3] == [("form1.xlsx", "taken"), ("form2.xlsx", "known"), ("form0.xlsx", "tie")]


@pytest.mark.parametrize(
    ("options", "capacity", "words"), [((), 8, "was cleared"), (("--keep-typed",), 5, "still counts")]
)
def test_a_typed_capacity_never_hides_a_new_survey_unsaid(merge, options, capacity, words):
    body = merge([shelf(7, 8, 1)], options=options)
    assert read_region(body).capacity_m3.tolist() == [capacity, 2, 5]
    [conflict] = [found for found in body["warnings"] if found["code"] == "survey_conflict"]
    assert f"The typed 5.00 m³ {words}" in conflict["message"]


def test_the_workbook_accounts_for_everything(merge, tmp_path):
    region, merged = tmp_path / "region.xlsx", tmp_path / "merged.xlsx"
    said = merge([shelf("B", 3, 1), shelf("Z", 1, 1), ["C", 2, 50, 40, 1, days_ago(1)]], output=merged)
    assert "New surveys for 3 shops. Conflicts: 2." in said
    assert [(row["Shop"], row["Outcome"]) for row in records(merged, "Merge", 5)][:2] == [
        ("=1+1 (B)", "Taken"),
        ("=1+1 (B)", "Conflict"),
    ]
    assert [(row["Count"], row["From"]) for row in records(merged, "Set aside")] == [(2, "the Shelves sheet")]
    assert [row["Retailer ID"] for row in records(merged, "Shelves")] == ["B", "C", "Z"]
    assert [row["Manager"] for row in records(merged, "Retailers")] == ["north", "south", "east"]
    places = {row["Code"]: row["Cell"] for row in records(merged, "Warnings")}
    assert places == {"implausible_size": "Shelves!B3", "shelf_of_unknown_retailer": "Shelves!A4"}
    own_sheets = [[n for n in read_region(file).notices if n.code == "ignored_table"] for file in (region, merged)]
    assert own_sheets[0] == own_sheets[1] != []


def test_the_problems_of_all_forms_come_at_once_with_their_files(merge, tmp_path):
    said = merge(
        [["B", "long", 50, 40]], [shelf("B", 1, 1)], [["C", 100, None, 40]], output=tmp_path / "m.xlsx", status=2
    )
    assert "[form0.xlsx]Shelves!B2" in said and "[form2.xlsx]Shelves!C2" in said
    assert not (tmp_path / "m.xlsx").exists()


def test_empty_forms_are_refused(merge):
    assert "no measured shelves" in merge([["B"]], status=2)


@pytest.mark.parametrize("name", ["region.xlsx", "form0.xlsx"])
def test_no_input_is_overwritten(merge, tmp_path, name):
    assert "is an input file" in merge([shelf("B", 3, 1)], output=tmp_path / name, status=2)


def test_a_form_of_the_first_release_still_merges(tmp_path):
    region = save(tmp_path / "region.xlsx", region_sheets())
    body = json.loads(run("survey", "merge", region, Path(__file__).parent / "form-1.xlsx", "-o", "-").stdout)
    assert read_region(body).capacity_m3.tolist() == [2.5, 5, 5]


@st.composite
def surveys(draw):
    """At most one survey of each shop: one or two rows of one day."""
    shelves = []
    for shop in draw(st.sets(st.sampled_from(["007", "B", "Z"]))):
        day = draw(st.none() | st.integers(1, 3).map(days_ago))
        shelves += [Shelf(shop, 100, 50, 40, n, day) for n in draw(st.lists(st.integers(1, 3), min_size=1, max_size=2))]
    return tuple(shelves)


@given(surveys(), st.lists(surveys(), min_size=1, max_size=3))
def test_the_newest_wins_in_any_order_and_no_shelf_is_lost(known, returned):
    region = replace(REGION, shelves=known)
    forms = [Returned(f"form{number}", shelves) for number, shelves in enumerate(returned)]
    merged, everything = merge_surveys(region, forms), [*known, *(s for shelves in returned for s in shelves)]
    for kept in merged.region.shelves:
        days = [s.surveyed_on for s in everything if s.retailer_id == kept.retailer_id and s.surveyed_on]
        assert kept.surveyed_on == max(days, default=None)
    assert {*merged.region.shelves, *(s for verdict in merged.verdicts for s in verdict.set_aside)} == set(everything)
    for others in [
        *(merge_surveys(region, order) for order in permutations(forms)),
        merge_surveys(merged.region, forms),
    ]:
        assert Counter(others.region.shelves) == Counter(merged.region.shelves)
        np.testing.assert_array_equal(others.region.capacity_m3, merged.region.capacity_m3)
