"""Values as people type them."""

from datetime import date, datetime, time, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from catchment.inputs import read_region
from catchment.inputs.cells import parse_column
from catchment.inputs.grid import Percentage
from catchment.model.schema import ALPHA, CAPACITY, CLOSED, POSTCODE, RETAILER_ID, RETAILERS, SHELVES, Column
from tests.inputs.sources import codes, csv_zip, edited, errors, places, town, xlsx

MOMENT = Column("arrival", "moment")
DAY = SHELVES["surveyed_on"]


def read(column, *cells):
    """Each cell's value, or the code of its fault."""
    parsed = parse_column(list(cells), column)
    faults = {row: key.partition(".")[0] for key, mask in parsed.faults.items() for row in mask.nonzero()[0]}
    return [faults.get(row, value) for row, value in enumerate(parsed.values.tolist())]


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        *[
            (cell, 12.5)
            for cell in ("12,5", "12.5", " 12,5 ", "\xa012,5\u200b", "12,5 m3", "12,5m³", "1,25E1", "+12.5")
        ],
        *[(cell, 1234.5) for cell in ("1.234,5", "1,234.5", "1 234,5", "1\xa0234,5", "1\u202f234.5", "1234,500")],
        *[("0.250", 0.25), ("0,250", 0.25), (",5", 0.5), ("1.234.567", 1234567), ("500 l", 0.5), ("-0", 0)],
        *[(cell, "ambiguous_number") for cell in ("1.250", "1,250", "12.500 m3")],
        *[(cell, "not_a_number") for cell in ("veel", "1_000", "12,5 kg", "1,2,3", "12 5", "5²", "85%", "-", "3-4")],
        *[(True, "not_a_number"), (date(2026, 5, 12), "not_a_number"), ("#DEEL/0!", "error_cell")],
        *[(cell, "not_finite") for cell in ("NaN", "inf", "1e999", float("nan"), float("inf"), 10**400)],
        *[("-1", "negative_number"), ("−0,5", "negative_number"), (1e12, "out_of_range")],
    ],
    ids=lambda value: repr(value)[:20],
)
def test_numbers(cell, value):
    assert read(CAPACITY, cell) == [value]


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1.250", "12,5"], [1250, 12.5]),
        (["1.250", "12.5"], [1.25, 12.5]),
        (["1,250", "12,5"], [1.25, 12.5]),
        (["1,250", "1,234.5"], [1250, 1234.5]),
        (["1.250", "2.000.000"], [1250, 2_000_000]),
        (["1.250", "12"], ["ambiguous_number", 12]),
        (["1.250", 12.5], ["ambiguous_number", 12.5]),
        (["1.250", "1,5", "2.5"], ["ambiguous_number", 1.5, 2.5]),
    ],
)
def test_the_column_settles_the_decimal_mark(cells, values):
    assert read(CAPACITY, *cells) == values


def test_a_reading_that_is_impossible_settles_it_too():
    assert read(RETAILERS["lat"], "51.593") == [51.593]
    assert read(RETAILERS["x"], "112.738") == [112738]
    assert read(SHELVES["count"], "1.250", "1.000", 2.5) == [1250, "ambiguous_number", "not_whole"]


def test_the_refusal_says_what_to_type():
    (error,) = errors(xlsx(edited(town(), "Retailers", E2="12.500")))
    assert error.location == "Retailers!E2"
    assert "12500" in error.message
    assert "12.5000" in error.message
    assert read(CAPACITY, "12.5000") == [12.5]


def test_other_columns_of_a_csv_file_settle_only_a_decimal_reading():
    def dutch_file(capacity):
        return csv_zip(edited(town(), "Retailers", E2=capacity, E3=7), delimiter=";", decimal=",")

    region = read_region(dutch_file("1,250"))
    assert (region.retailers.typed_m3[0], codes(region.notices)) == (1.25, ["decimal_mark_assumed"])
    assert places(errors(dutch_file("1.250"))) == {("ambiguous_number", "retailers.csv:2")}


def test_commas_between_values_mean_points_within_them():
    retailers = [["retailer_id", "x", "y", "capacity_m3"], *([shop, 112000, 400000, 1.774] for shop in ("007", "R2"))]
    region = read_region(csv_zip(town(Retailers=retailers, Shelves=None)))
    assert (region.capacity_m3.tolist(), codes(region.notices)) == ([1.774, 1.774], ["decimal_mark_assumed"])
    assert set(codes(errors(csv_zip(town(Retailers=retailers, Shelves=None), delimiter=";")))) == {"ambiguous_number"}


@given(st.lists(st.integers(0, 10**10), min_size=1, max_size=8), st.sampled_from([".,", ",.", ". ", ",\xa0", ".", ","]))
def test_any_spelling_of_a_column_reads_back(cents, marks):
    table = str.maketrans({".": marks[0], ",": marks[1:]})
    values = [amount / 100 for amount in cents]
    assert read(CAPACITY, *(f"{value:,.2f}".translate(table) for value in values)) == values


def test_shares():
    assert read(ALPHA, "85%", "85,5 %", 0.85, Percentage(0.85), "100%") == [0.85, 0.855, 0.85, 0.85, 1]
    assert read(ALPHA, 85, 0, "101%") == ["out_of_range"] * 3


def test_yes_and_no():
    assert read(CLOSED, "ja", "Yes", "x", "X", "WAAR", "true", 1, 1.0, "1", True) == [1] * 10
    assert read(CLOSED, "nee", "NO", "onwaar", 0, "0", False) == [0] * 6
    assert read(CLOSED, "", " ", "misschien", 2) == [-1, -1, "not_yes_or_no", "not_yes_or_no"]


def test_postcodes():
    assert read(POSTCODE, "1011 ab", "1011\xa0AB ", "NL-1011AB", "1011-ab", "1011 AM") == ["1011AB"] * 4 + ["1011AM"]
    assert read(POSTCODE, 1011, 1011.0, "1011.0", "1011 a") == ["1011", "1011", "1011", "1011A"]
    assert read(POSTCODE, "0123AB", "101AB", "1011ABC", 10111, True, "1011AB\n1011AC") == ["bad_postcode"] * 6
    assert read(POSTCODE, "1011AB\n1011AC") == ["bad_postcode"]
    converted = [time(10, 11), timedelta(hours=1011), datetime(1900, 2, 11, 3), 0.4243, "10:11 AM", "10:11:00"]
    assert read(POSTCODE, *converted) == ["postcode_converted"] * 6


def test_ids():
    assert read(RETAILER_ID, 7, 7.0, "7", "7.0", " 7 ") == ["7"] * 5
    assert read(RETAILER_ID, "007", "1.10", "1011E5", "=1+1", 12.6, 1) == ["007", "1.10", "1011E5", "=1+1", "12.6", "1"]
    assert read(RETAILER_ID, date(2026, 4, 3), 1.2e17, "1,23457E+11") == ["id_converted"] * 3


@pytest.mark.parametrize(
    "cell",
    [
        *("3-2-2026", "03/02/2026", "3.2.26", "3 februari 2026", "di 3 feb. '26", "dinsdag 3 februari 2026"),
        *("03-Feb-26", "Feb 3, 2026", "2026-02-03", "2026/2/3", "20260203", "3-2-2026 14:30", "2026-02-03T14:30:00"),
        *(46056, "46056", 20260203, date(2026, 2, 3), datetime(2026, 2, 3, 23, 59)),
    ],
)
def test_dates(cell):
    assert read(DAY, cell) == [date(2026, 2, 3)]


@pytest.mark.parametrize(
    "cell", ["2/13/2026", "30-2-2026", "3-2", "gisteren", 12, time(10), "3-2-2026 25:00", "1-1-1899"]
)
def test_what_is_no_date(cell):
    assert read(DAY, cell) == ["bad_date"]


@pytest.mark.parametrize(
    "cell",
    [
        *(
            "3-7-2026 14:30",
            "3-7-2026 14.30",
            "3 juli 2026 om 14:30 uur",
            "03/07/2026 2:30 PM",
            "2026-07-03 14:30:00.25",
        ),
        *("2026-07-03T12:30:00Z", "2026-07-03T14:30+02:00", "2026-07-03 08:30:00-0400", 46206 + 14.5 / 24),
        datetime.fromisoformat("2026-07-03T12:30:00+00:00"),
    ],
)
def test_moments_are_dutch_local_time(cell):
    assert read(MOMENT, cell, "", "2026-01-03T12:30Z") == [
        datetime(2026, 7, 3, 14, 30),
        None,
        datetime(2026, 1, 3, 13, 30),
    ]
