"""Closures with dates, and what adopting keeps of them."""

import json
from datetime import date, timedelta

import pytest

import catchment
from catchment.operations.adopt import adopt_result
from tests.support.request_bodies import answer, plan_of, street, town, warned, with_plan

HOLIDAY = {"closed_from": "2031-07-07", "closed_until": "2031-07-20"}


def chain(**closure):
    """While A is closed its postcode goes to B, which passes its own on to C."""
    body = street([(0, 1), (1100, 1), (2000, 0.5)], [(0, 1), (1000, 1), (2000, 2)])
    body["postcodes"][0]["parcels"] = 5
    for home, shop in zip(body["postcodes"], "ABC", strict=True):
        home["current_retailer_id"] = shop
    body["retailers"][0] |= closure
    return body


def current_of(region):
    return [row.get("current_retailer_id") for row in json.loads(catchment.render(region, "json"))["postcodes"]]


@pytest.mark.parametrize(
    ("closure", "closed_on"),
    [(HOLIDAY, [7, 20]), ({"closed_from": "2031-07-07"}, [7, 20, 21]), ({"closed_until": "2031-07-20"}, [6, 7, 20])],
)
def test_the_first_and_the_last_day_count(closure, closed_on):
    plans = {day: plan_of(answer(chain(**closure), plan_date=f"2031-07-{day:02}")) for day in (6, 7, 20, 21)}
    assert plans == {day: list("BCC" if day in closed_on else "ABC") for day in plans}


def test_the_day_is_today_and_is_not_written_back():
    today = date.today()
    report = catchment.solve(catchment.read(chain(closed_until=str(today + timedelta(1)))))
    result = json.loads(catchment.render(report, "json"))
    assert (plan_of(result), result["settings"]["plan_date"]) == (list("BCC"), str(today))
    again = catchment.read(catchment.render(report, "xlsx"))
    assert (again.settings.plan_date, again.retailers.closed.any()) == (None, False)


@pytest.mark.parametrize("format", ["xlsx", "json", "csv"])
def test_adopting_stores_neither_the_moves_nor_those_that_made_room(format, tmp_path):
    body = chain(**HOLIDAY)
    body["postcodes"][0]["locked"] = True
    report = catchment.solve(catchment.read(body, plan_date="2031-07-10"))
    assert [found.code for found in report.warnings if found.code == "lock_lifted"] == ["lock_lifted"]
    (file := tmp_path / f"result.{format}").write_bytes(catchment.render(report, format))
    for adopted in (catchment.adopt(report), adopt_result(file, body).region):
        assert (current_of(adopted), adopted.postcodes.locked.tolist()) == (list("ABC"), [True, False, False])


def test_a_plain_table_of_a_holiday_plan_is_seen_through():
    body = chain(**HOLIDAY)
    rows = [
        {"postcode": home["postcode"], "retailer_id": to} for home, to in zip(body["postcodes"], "BCC", strict=True)
    ]
    adoption = adopt_result(body | {"assignments": rows})
    assert (current_of(adoption.region), [w.code for w in adoption.warnings]) == (list("ABC"), ["temporary_moves"])


def test_a_closure_for_good_and_a_move_for_another_reason_are_stored():
    assert current_of(catchment.adopt(catchment.solve(catchment.read(chain(closed_from="2020-01-01"))))) == list("BCC")
    body = chain(**HOLIDAY)
    body["retailers"].append({**body["retailers"][2], "retailer_id": "D", "closed": True})
    body["postcodes"][2]["current_retailer_id"] = "D"
    assert current_of(catchment.adopt(catchment.solve(catchment.read(body, plan_date="2031-07-10")))) == list("ABC")


@pytest.mark.parametrize("style", ["shortest", "practical"])
def test_after_a_holiday_in_a_tight_town_every_postcode_is_back(style):
    body = town(5, 200, 8, spare=0.35, style=style)
    body = with_plan(body, answer(body))
    before = [home["current_retailer_id"] for home in body["postcodes"]]
    body["retailers"][int(max(before, key=before.count)[1:])] |= HOLIDAY
    report = catchment.solve(catchment.read(body, plan_date="2031-07-10"))
    assert {change.reason for change in report.changes} > {"closed"}
    adopted = json.loads(catchment.render(catchment.adopt(report), "json"))
    assert plan_of(answer(adopted, plan_date="2031-07-21")) == current_of(catchment.adopt(report)) == before


def test_dates_that_cannot_be_meant():
    with pytest.raises(catchment.InputError) as refusal:
        catchment.read(chain(closed_from="2031-07-20", closed_until="2031-07-07"))
    assert [(e.code, e.location) for e in refusal.value.errors] == [("closure_ends_first", "retailers[0].closed_until")]
    result = answer(chain(**HOLIDAY, closed=True), plan_date="2031-01-01")
    assert (plan_of(result), len(warned(result, "closed_whatever_the_dates"))) == (list("BCC"), 1)
