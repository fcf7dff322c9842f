"""A history small enough to work out by hand, as the rows that a user would send."""

from datetime import datetime, timedelta

import pytest

from catchment.model.notice import InputError
from catchment.operations.forecast import forecast_from

MONDAY = datetime(2026, 9, 7)


def at(week, day, hour):
    return (MONDAY + timedelta(weeks=week, days=day, hours=hour)).isoformat(" ")


def scan(flow, place, volume, arrival, departure=None):
    where = {"retailer_id": place} if flow == "CR" else {"postcode": place}
    return {"flow": flow, **where, "volume_m3": volume, "arrival": arrival, "departure": departure}


def totals(week, tna=1000, asia=500, cr=200):
    return {"week": at(week, 0, 0)[:10], "parcels_2tna": tna, "parcels_asia": asia, "parcels_cr": cr}


def history():
    """Four equal weeks, then three to plan for, of which the second is busy. Nobody collects the ASIA parcels."""
    scans = [
        row
        for week in range(4)
        for row in (
            scan("ASIA", "4812AA", 0.004, at(week, 0, 10)),
            scan("2TNA", "4811AA", 0.02, at(week, 1, 10), at(week, 3, 10)),
            scan("2TNA", "4812AA", 0.01, at(week, 2, 10), at(week, 3, 10)),
            scan("CR", "A", 0.03, at(week, 2, 12), at(week, 2, 15)),
        )
    ]
    return {"scans": scans, "weeks": [*map(totals, range(5)), totals(5, 2000, 1500, 400), totals(6)]}


def region(*more_postcodes):
    return {
        "retailers": [
            {"retailer_id": "A", "name": "=1+1", "x": 112_000, "y": 400_000, "capacity_m3": 2, "reserved_m3": 0.9},
            {"retailer_id": "007", "x": 113_000, "y": 400_000, "capacity_m3": 3, "reserved_m3": 0.5},
        ],
        "postcodes": [
            {"postcode": code, "x": 112_100 + 10 * row, "y": 400_000, "parcels": 9, "volume_m3": 0.09}
            for row, code in enumerate(("4811AA", "4812AA", *more_postcodes))
        ],
        "barred": [{"postcode": "4811", "retailer_id": "007"}],
        "settings": {"beta": 0.9},
    }


def run(body, given=None, **overrides):
    return forecast_from(body, given, overrides, lambda progress: None)


def problems(body, given=None):
    with pytest.raises(InputError) as caught:
        run(body, given)
    return [(error.code, error.location) for error in caught.value.errors]
