import numpy as np
import pytest

from catchment.inputs import Places, Upload
from catchment.inputs.geo.postcode_list import store_places
from tests.support.histories import at, history, problems, region, run, scan, totals

EXPECTED = {"2tna": 0.06, "asia": 0.016, "cr": 0.06}


def test_dutch_csv_files_with_sides_in_millimetres_and_totals_as_a_list():
    def dutch(moment):
        return moment and f"{int(moment[8:10])}-{int(moment[5:7])}-{moment[:4]} {moment[11:16]}"

    scans = ["Stroom;Postcode;Winkel;Lengte (mm);Breedte (mm);Hoogte (mm);Aankomst;Vertrek"] + [
        f"{row['flow'].lower()};{row.get('postcode', '').lower()};{row.get('retailer_id', '')};"
        f"{row['volume_m3'] * 25_000:.0f},0;200;200;{dutch(row['arrival'])};{dutch(row['departure']) or ''}"
        for row in history()["scans"]
    ]
    weeks = ["Week;Stroom;Aantal"] + [
        f"2026-W{37 + week};{flow.upper()};{row[f'parcels_{flow}']}"
        for week, row in enumerate(history()["weeks"])
        for flow in EXPECTED
    ]
    files = [Upload("\r\n".join(lines).encode(), name) for lines, name in ((scans, "scans.csv"), (weeks, "weken.csv"))]
    assert run(files, region()).busiest.volume_m3 == pytest.approx(EXPECTED)


@pytest.mark.parametrize("week", ["2026-W42", "2026w42", "2026-42", 202642, 202642.0, "week 42 2026", "18-10-2026"])
def test_ways_to_name_a_week(week):
    body = history()
    body["weeks"][5]["week"] = week
    assert str(run(body, region()).busiest.day) == "2026-10-14"


def test_every_problem_comes_at_once_with_its_place():
    body = history()
    body["scans"] += [
        scan("2TNA", None, 0.01, at(0, 0, 9)),
        scan("CR", None, 0.01, at(0, 0, 9)),
        scan("ASIA", "4811AA", 12, at(0, 0, 9)),
        scan("ASIA", "4811AA", 0.01, at(0, 1, 9), at(0, 0, 9)),
        scan("ASIA", "4811AA", 0.01, "soon"),
    ]
    body["weeks"] += [
        totals(7) | {"week": 48},
        totals(7) | {"week": "2025-W53"},
        totals(7, cr=None),
        {"week": "2027-W1"},
    ]
    body["weeks"].append({"week": at(0, 3, 0), "flow": "CR", "parcels": 5})
    assert sorted(problems(body, region())) == [
        ("bad_date", "scans[20].arrival"),
        ("departure_before_arrival", "scans[19].departure"),
        ("duplicate_week", "weeks[11].week"),
        ("incomplete_scan", "scans[16].postcode"),
        ("incomplete_scan", "scans[17].retailer_id"),
        ("invalid_week", "weeks[7].week"),
        ("invalid_week", "weeks[8].week"),
        ("missing_total", "weeks[10]"),
        ("missing_total", "weeks[9].parcels_cr"),
        ("parcel_too_large", "scans[18].volume_m3"),
    ]


def without(column):
    return [{name: value for name, value in row.items() if name != column} for row in history()["scans"]]


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"weeks": history()["weeks"][:4]}, "no_horizon"),
        ({"weeks": history()["weeks"][4:]}, "no_past_totals"),
        ({"weeks": [totals(week, asia=0) for week in range(6)]}, "no_flow_totals"),
        ({"weeks": []}, "empty_table"),
        ({"scans": []}, "empty_table"),
        ({"scans": without("volume_m3")}, "incomplete_scan"),
        ({"scans": without("postcode")}, "missing_column"),
        ({"scans": [scan("2TNA", "1011AB", 0.01, at(0, 0, 9), at(0, 1, 9))]}, "no_scans_in_region"),
    ],
)
def test_a_history_that_cannot_give_a_forecast(change, code):
    assert [found for found, _ in problems(history() | change, region())] == [code]


def test_a_missing_departure_column_is_not_taken_for_parcels_that_nobody_collects():
    assert problems(history() | {"scans": without("departure")}) == [("missing_column", "scans")]


@pytest.mark.parametrize("size", [None, 0])
def test_a_scan_without_a_size_gets_the_mean_of_its_flow(size):
    body = history()
    body["scans"][3]["volume_m3"] = size
    result = run(body, region())
    assert result.busiest.volume_m3 == pytest.approx(EXPECTED)
    assert (result.warnings[0].code, result.warnings[0].location) == ("size_assumed", "scans[3].volume_m3")


def test_the_region_may_be_unfinished_and_stand_beside_the_scans():
    draft = region()
    for row in (*draft["postcodes"], *draft["retailers"]):
        for name in ("parcels", "volume_m3", "capacity_m3"):
            row.pop(name, None)
    result = run(history() | draft)
    assert result.region.postcodes.x.tolist() == [112_100, 112_110]
    assert [found.code for found in result.warnings] == ["no_scans"]


def test_without_a_region_the_scans_and_the_postcode_list_make_one(tmp_path, monkeypatch):
    monkeypatch.setenv("CATCHMENT_DATA_DIR", str(tmp_path))
    assert run(history()).region.postcodes.codes == ("4811AA", "4812AA")
    store_places(Places.of(["4811AA", "4811AB", "4811BA"], np.full(3, 112_000.0), np.full(3, 400_000.0)))
    result = run(history(), beta="0.5")
    assert result.region.postcodes.codes == ("4811AA", "4811AB", "4812AA")
    assert (result.region.retailers.ids, result.region.settings.beta) == (("A",), 0.5)
    assert [found.code for found in result.warnings] == ["region_to_complete"]
