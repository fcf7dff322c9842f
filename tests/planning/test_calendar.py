"""The calendar of closures, against a solve for each day."""

import io
import json
from datetime import date, timedelta

from openpyxl import load_workbook

import catchment
from catchment.planning.calendar import calendar
from tests.support.request_bodies import answer, street

DAYS = {"A": (7, 13), "B": (12, 20), "D": (7, 9), "E": (1, 2)}


def summer():
    """Five shops in a row, each with one postcode, and room for three more between them."""
    body = street(
        [(1000 * at + 100, 1) for at in range(5)], [(1000 * at, size) for at, size in enumerate((2, 2, 1, 1, 2))]
    )
    for shop in body["retailers"]:
        if days := DAYS.get(shop["retailer_id"]):
            shop["closed_from"], shop["closed_until"] = (f"2031-07-{day:02}" for day in days)
    return body | {"settings": {"plan_date": "2031-07-05"}}


def test_each_day_is_what_a_solve_for_it_gives():
    found = json.loads(catchment.render(calendar(catchment.read(summer())), "json"))
    assert [closure["retailer_id"] for closure in found["closures"]] == ["A", "D", "B"]
    assert [(c["retailer_ids"], c["first_day"], c["last_day"]) for c in found["collisions"]] == [
        (["A", "B"], "2031-07-12", "2031-07-13")
    ]
    assert [period["status"] == "over_capacity" for period in found["periods"]] == [False, False, True, False]
    for day in (str(date(2031, 7, 5) + timedelta(later)) for later in range(18)):
        shops = answer(summer(), plan_date=day)["retailers"]
        period = next((p for p in found["periods"] if p["first_day"] <= day <= p["last_day"]), {})
        for name in ("closed", "over_capacity"):
            assert sorted(period.get(name, [])) == [shop["retailer_id"] for shop in shops if shop[name]], day


def test_the_sheet_marks_the_weeks_and_is_no_input():
    content = catchment.render(calendar(catchment.read(summer())), "xlsx")
    rows = list(load_workbook(io.BytesIO(content))["Calendar"].iter_rows(min_row=5, max_row=7, values_only=True))
    assert [(row[0], *row[4:]) for row in rows] == [("A", "B", "✖", None), ("D", None, "■", None), ("B", "A", "✖", "■")]
    assert catchment.read(content).notices == ()


def test_a_day_with_every_shop_closed_and_a_calendar_without_closures():
    body = street([(0, 1)], [(0, 2)])
    assert calendar(catchment.read(body)).periods == ()
    body["retailers"][0]["closed_from"] = "2099-01-01"
    assert [(p.status, p.last_day) for p in calendar(catchment.read(body)).periods] == [("impossible", None)]
