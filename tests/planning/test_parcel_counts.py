"""Regions without volumes, or with their capacity in parcels."""

import json
from io import BytesIO
from itertools import product

import numpy as np
import openpyxl
import pytest
from scipy.stats import poisson

import catchment
from catchment.inputs import read_region
from catchment.model.settings import SETTING_COLUMNS
from tests.inputs.sources import codes, errors, essence, grids, places

PARCELS = [40, 25, 30, 35, 20]


def street(*shops, volumes=False, **settings):
    """Five postcodes that are all nearest to the first shop."""
    homes = [
        {"postcode": f"3511A{'ABCDE'[n]}", "x": 136_000 + 50 * n, "y": 456_000, "parcels": p}
        for n, p in enumerate(PARCELS)
    ]
    return {
        "retailers": [
            {"retailer_id": f"S{n}", "x": 136_000 + 900 * n, "y": 456_000, **shop} for n, shop in enumerate(shops)
        ],
        "postcodes": [home | {"volume_m3": 0.02 * home["parcels"]} if volumes else home for home in homes],
        "settings": settings,
    }


COUNTED = ({"capacity_parcels": 100, "reserved_parcels": 5}, {"capacity_parcels": 90})


@pytest.mark.parametrize("volumes", [False, True])
def test_the_plan_is_the_best_that_keeps_to_the_numbers_of_parcels(volumes):
    report = catchment.solve(catchment.read(street(*COUNTED, volumes=volumes)))
    metres = np.abs(900 * np.arange(2)[:, None] - 50 * np.arange(5))
    plans = [np.array(plan) for plan in product((0, 1), repeat=5)]
    fitting = [plan for plan in plans if (np.bincount(plan, PARCELS, 2) <= (95, 90)).all()]
    best = min(np.average(metres[plan, range(5)], weights=PARCELS) for plan in fitting)
    assert report.summary.average_distance_m == pytest.approx(best)


def test_counted_parcels_are_one_size_and_fill_their_whole_capacity():
    roomy = street({"capacity_parcels": 160}, style="practical", demand_uncertainty=0)
    plan = json.loads(catchment.render(catchment.solve(catchment.read(roomy)), "json"))
    assert (plan["space_unit"], plan["settings"]["alpha"], plan["retailers"][0]["usable_m3"]) == ("parcels", 1, 160)
    assert plan["retailers"][0]["overflow_risk"] == pytest.approx(poisson.sf(160, sum(PARCELS)), abs=0.02)


def test_people_read_parcels_where_parcels_are_counted():
    report = catchment.advise(catchment.read(street({"capacity_parcels": 70}, {"capacity_parcels": 60})))
    book = openpyxl.load_workbook(BytesIO(catchment.render(report)))
    said = [
        str(cell) for name in ("Summary", "Loads", "Warnings", "Advice") for row in book[name].values for cell in row
    ]
    labels = {column.header for column in SETTING_COLUMNS.values()}
    assert "Load (parcels)" in said
    assert any("150 parcel places" in words for words in said)
    assert [words for words in said if "m³" in words and words not in labels] == []


def test_a_parcel_volume_gives_the_volumes():
    shops = ({"capacity_m3": 2}, {"capacity_m3": 2})
    given, worked_out = (
        catchment.read(street(*shops, **how)) for how in ({"volumes": True}, {"parcel_volume_m3": "20 l"})
    )
    assert worked_out.postcodes.volume_m3 == pytest.approx(given.postcodes.volume_m3)
    again = catchment.read(catchment.render(worked_out), parcel_volume_m3=0.04)
    assert again.postcodes.volume_m3 == pytest.approx(2 * given.postcodes.volume_m3)


def test_a_volume_is_assumed_only_for_plain_lists_and_then_stands_above_the_headline():
    body = street({"capacity_m3": 5})
    (error,) = errors(body)
    assert (error.code, error.question) == ("missing_column", {"setting": "parcel_volume_m3"})
    sheets = {
        f"Blad{n}": [list(rows[0]), *(list(row.values()) for row in rows)]
        for n, rows in enumerate([body["retailers"], body["postcodes"]])
    }
    region = read_region(grids(sheets))
    assert places(notice for notice in region.notices if notice.doubt) == {("assumed_parcel_volume", "Blad1!D1")}
    assert region.postcodes.volume_m3.sum() == pytest.approx(sum(PARCELS) * region.settings.parcel_volume_m3)


def test_a_shop_in_parcels_among_shops_in_cubic_metres_takes_that_many():
    region = catchment.read(street({"capacity_parcels": 100}, {"capacity_m3": 2}, volumes=True, alpha=0.8))
    assert region.usable_m3 == pytest.approx([100 * 0.02, 0.8 * 2])


def test_cubic_metres_cannot_be_counted_without_a_size():
    assert codes(errors(street({"capacity_parcels": 100, "reserved_m3": 1}))) == ["needs_parcels"]
    assert places(errors(street({"capacity_parcels": 100}, {}))) == {("no_capacity", "retailers[1].capacity_parcels")}


@pytest.mark.parametrize("format", ["xlsx", "json"])
@pytest.mark.parametrize(
    "body",
    [
        street(*COUNTED) | {"scenarios": [{"scenario": "More", "retailer_id": "S0", "capacity_parcels": 150}]},
        street({"capacity_parcels": 200, "reserved_m3": 0.4}, volumes=True),
        street(COUNTED[0], {"capacity_m3": 2}, volumes=True, alpha=0.8),
    ],
)
def test_a_written_region_reads_back_the_same(body, format):
    region = catchment.read(body)
    assert essence(catchment.read(catchment.render(region, format))) == essence(region)


def test_the_new_columns_are_written_only_where_they_are_used():
    def headers(workbook):
        return [cell.value for cell in openpyxl.load_workbook(BytesIO(workbook))["Retailers"][1]]

    assert "Capacity in parcels" in headers(catchment.template())
    assert "Capacity in parcels" not in headers(
        catchment.render(catchment.read(street({"capacity_m3": 5}, volumes=True)))
    )
