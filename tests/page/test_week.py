"""Three everyday jobs: a shop closes, two weeks of holiday, and only my town."""

import io
import re
from datetime import date, timedelta

from openpyxl import load_workbook
from playwright.sync_api import expect

from catchment.inputs import read_region
from tests.page.page_driver import town, workbook

NEAREST = ["A"] * 10 + ["007"] * 10 + ["C"] * 10
SOLVED = ["A"] * 12 + ["007"] * 6 + ["C"] * 12


def planned(current):
    body = town()
    body["retailers"][1]["name"] = "Kiosk"
    for home, shop in zip(body["postcodes"], current, strict=True):
        home["current_retailer_id"] = shop
    return body


def current_plan(path):
    region = read_region(path)
    return [region.retailers.ids[shop] for shop in region.postcodes.current[:, 0]]


def edited(path, **sheets):
    book = load_workbook(path)
    for sheet, cells in sheets.items():
        for cell, value in cells.items():
            book[sheet][cell] = value
    book.save(content := io.BytesIO())
    return content.getvalue()


def test_a_shop_closes(visitor):
    visitor.upload(workbook(planned(["A"] * 30)))
    result = visitor.download().rename(visitor.folder / "first.xlsx")
    visitor.upload(edited(result, Retailers={"J3": "yes"}, Assignments={"C14": "A"}))
    assert "5 postcodes go to another shop" in visitor.tab("Moves").inner_text()
    assert re.search(
        r"Kiosk \(007\) is closed, so its 5 .*gains 3 of them, .* 2\.", visitor.tab("Summary").inner_text(), re.S
    )
    assert current_plan(visitor.download()) == ["A"] * 13 + SOLVED[13:]
    assert current_plan(used := visitor.download("Use this plan")) == ["A"] * 15 + ["C"] * 15
    assert used.match("town - current plan 2*.xlsx") and used.name in visitor.text("#used")

    visitor.send(edited(result, Postcodes={"H2": "C"}))
    expect(visitor.page.locator("#baseline")).to_contain_text("holds two plans")
    visitor.idle()
    visitor.press("The column Current retailer")
    assert "19 postcodes go to another shop" in visitor.tab("Moves").inner_text()


def test_two_weeks_of_holiday(visitor):
    body, first = planned(SOLVED), date.today() + timedelta(30)
    body["retailers"][0] |= {"closed_from": str(first + timedelta(10)), "closed_until": str(first + timedelta(20))}
    body["retailers"][2]["capacity_m3"] = 2.5
    body["postcodes"][14]["locked"] = True
    visitor.upload(workbook(body))
    visitor.shop("007").click()
    visitor.page.get_by_text("Holiday, or closing on a date").click()
    visitor.page.get_by_label("First day").fill(str(first))
    visitor.page.get_by_label("Last day").fill(str(first + timedelta(13)))
    visitor.button("Keep these days").click()
    visitor.press("Plan again")
    assert "6 postcodes go to another shop" in visitor.text("#moves")
    expect(visitor.shop("007")).to_have_class(re.compile("closed"))

    path = visitor.download("Use this plan")
    region = read_region(path)
    assert (current_plan(path), region.postcodes.locked.sum(), region.settings.plan_date) == (SOLVED, 1, None)
    assert first + timedelta(13) in [getattr(c.value, "date", list)() for c in load_workbook(path)["Retailers"][3]]

    visitor.tab("More")
    visitor.press("Calendar of closures")
    assert "1 pair collides. In 1 period the parcels do not fit." in visitor.text("#study")
    expect(visitor.page.locator(".track .clash")).to_have_count(2)
    visitor.page.get_by_label("Another day to plan for").fill(str(first + timedelta(21)))
    visitor.button("Keep this day").click()
    visitor.press("Plan again")
    assert "Every postcode stays" in visitor.text("#moves")
    expect(visitor.shop("007")).not_to_have_class(re.compile("closed"))


def test_a_plan_that_was_used_holds_outside_my_town(visitor):
    visitor.upload(workbook(planned(NEAREST)))
    used = current_plan(visitor.download("Use this plan"))
    assert used[10:] != NEAREST[10:]
    visitor.tab("More")
    visitor.button("Only my town").click()
    visitor.page.get_by_role("textbox", name="Towns or postcodes").fill("4811")
    visitor.page.keyboard.press("Enter")
    visitor.press("Plan again")
    assert current_plan(visitor.download("Use this plan")) == used


def test_only_my_town(visitor):
    body = planned(["007", *NEAREST[1:]])
    body["retailers"][2]["capacity_m3"] = body["retailers"][0]["capacity_m3"] = 1.05
    visitor.upload(workbook(body))
    expect(visitor.page.locator("#headline")).to_have_class("trouble")
    visitor.tab("More")
    visitor.button("Only my town").click()
    visitor.page.get_by_role("textbox", name="Towns or postcodes").fill("4811")
    visitor.page.keyboard.press("Enter")
    visitor.press("Plan again")
    expect(visitor.page.locator("#headline")).not_to_have_class("trouble")
    assert "Only 4811 was planned: 10 of 30 postcodes" in visitor.tab("Summary").inner_text()
    assert "0 shops over capacity" in visitor.text("#caption")
    expect(visitor.shop("007")).to_have_class(re.compile("outside"))
    path = visitor.download("Use this plan")
    assert (current_plan(path), read_region(path).settings.area) == (NEAREST, "4811")

    visitor.tab("More")
    visitor.button("Only my town").click()
    visitor.button("Plan everything").click()
    visitor.press("Plan again")
    expect(visitor.page.locator("#headline")).to_have_class("trouble")
