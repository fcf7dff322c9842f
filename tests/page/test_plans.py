import json
import re
from urllib.parse import urlsplit

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from catchment.inputs import read_region
from tests.page.page_driver import MARKUP, town, workbook


def assignments(path):
    return {row[0]: row[2] for row in load_workbook(path)["Assignments"].iter_rows(min_row=2, values_only=True)}


def test_from_upload_through_an_edit_and_a_rerun_to_the_download(visitor):
    visitor.upload(workbook(town()))
    before = assignments(visitor.download())
    assert list(before.values()).count("007") == 6
    expect(visitor.page.get_by_label("Current plan")).to_be_disabled()

    visitor.edit("007", closed=True)
    visitor.edit("A", capacity="2,5")
    assert "from 3.00 m³ to 2.50 m³" in visitor.text("#edits")
    visitor.press("Plan again")
    assert "6 postcodes go to another shop" in visitor.text("#moves")
    expect(visitor.shop("007")).to_have_class(re.compile("closed"))
    expect(visitor.page.locator("#edits")).to_be_hidden()

    path = visitor.download()
    after, region = assignments(path), read_region(path)
    assert path.match("town - New plan 2???-??-?? ??.??.xlsx")
    assert {code for code in before if before[code] != after[code]} == {c for c in before if before[c] == "007"}
    assert (region.retailers.typed_m3.tolist(), region.retailers.closed.tolist()) == ([2.5, 0.6, 3], [0, 1, 0])

    visitor.edit("007", closed=False)
    visitor.page.get_by_label("Move as few postcodes as possible").check()
    visitor.press("Plan again")
    assert "Every postcode stays" in visitor.text("#moves")
    assert read_region(visitor.download()).retailers.typed_m3[0] == 2.5


def test_lists_get_a_practical_plan_and_a_workbook_is_offered_one(visitor):
    lists = {name: rows for name, rows in town().items() if name != "settings"}
    visitor.send(json.dumps(lists).encode(), "town.json")
    visitor.idle()
    assert read_region(visitor.download()).settings.style == "practical"
    expect(visitor.button("Practical plan")).to_be_hidden()

    visitor.upload(workbook(town(beta=0.99)))
    expect(visitor.shop("007")).to_have_class(re.compile("risky"))
    visitor.shop("007").click()
    assert re.search(r"Runs out\s+about one peak week in \d\s+Safe capacity", visitor.text("#card"))
    visitor.press("Practical plan")
    settings = read_region(visitor.download()).settings
    assert (settings.alpha, settings.beta, settings.tidy_areas) == (0.85, 0.99, True)


def test_a_steady_rerun_offers_the_plan_from_scratch(visitor):
    body = town(move_penalty_m=2000)
    body["retailers"][1]["capacity_m3"] = 3
    for home, shop in zip(body["postcodes"], ["A"] * 11 + ["007"] * 9 + ["C"] * 10, strict=True):
        home["current_retailer_id"] = shop
    visitor.upload(workbook(body))
    assert re.search(r"New plan\s+0\s.*From scratch\s+1\s", visitor.tab("Moves").inner_text(), re.DOTALL)
    visitor.press("Plan from scratch")
    assert "One postcode goes" in visitor.tab("Moves").inner_text()
    expect(visitor.button("Plan from scratch")).to_be_hidden()


def test_the_switch_shows_each_plan_and_overload_needs_no_colour(visitor):
    visitor.upload(workbook(town()))
    canvas = visitor.page.locator("#map canvas:not(.postcodes)")
    new_plan = canvas.evaluate("canvas => canvas.toDataURL()")
    assert "0 shops over capacity" in visitor.text("#caption")
    visitor.page.get_by_label("Nearest shop").check()
    assert "1 shop over capacity" in visitor.text("#caption")
    assert visitor.shop("007").evaluate("shop => getComputedStyle(shop, '::after').content") == '"!"'
    assert "Over: 167%" in visitor.tab("Shops").inner_text()
    assert canvas.evaluate("canvas => canvas.toDataURL()") != new_plan
    assert visitor.shop("A").bounding_box()["width"] > 2 * visitor.shop("007").bounding_box()["width"]


def test_names_with_markup_stay_text(visitor):
    visitor.send(workbook(town()), "<i>town<i>.xlsx")
    visitor.idle()
    visitor.shop("007").hover()
    assert MARKUP in visitor.text(".leaflet-tooltip")
    visitor.edit("007", capacity="0.3")
    assert MARKUP in visitor.text("#edits")
    visitor.press("Plan again")
    for tab in ("Shops", "Warnings", "Moves"):
        assert MARKUP in visitor.tab(tab).inner_text()
    visitor.press("Past runs")
    assert "<i>town<i>.xlsx" in visitor.text("#runs")
    expect(visitor.page.locator("b, i, img[src=x]")).to_have_count(0)


@pytest.mark.parametrize("split", [False, True])
def test_search(visitor, split):
    visitor.upload(workbook(town(split_flows=split)))
    expect(visitor.page.locator("#flows")).to_be_visible(visible=split)
    for query, found in [
        ("4812 aa", "full"),
        ("4812", "10 postcodes"),
        ("hoekje", "Capacity"),
        ("9999", "Not in this"),
    ]:
        visitor.page.get_by_label("Postcode or shop").clear()
        visitor.page.keyboard.type(query + "\n")
        assert found in visitor.text("#card")


def test_a_click_on_an_area_names_the_postcode_there(visitor):
    visitor.upload(workbook(town()))
    shop = visitor.shop("A").bounding_box()
    visitor.page.mouse.click(shop["x"] - 40, shop["y"])
    assert re.match(r"4811A[A-E].*'t Hoekje", visitor.text("#card"), re.DOTALL)


def test_the_keyboard_alone_changes_a_shop_and_plans_again(visitor):
    keys = visitor.page.keyboard

    def tab_to(words):
        for _ in range(40):
            keys.press("Tab")
            if visitor.page.evaluate("(words) => document.activeElement.innerText.startsWith(words)", words):
                return
        pytest.fail(f"Tab never reaches {words}")

    visitor.upload(workbook(town()))
    tab_to("Summary")
    keys.press("ArrowRight")
    tab_to("'t Hoekje")
    keys.press("Enter")
    keys.press("Escape")
    expect(visitor.page.locator("#card")).to_be_hidden()
    for key in ("Enter", "Tab", "Tab", "1", "Enter", "Enter"):
        keys.press(key)
    visitor.idle()
    assert re.search(r"'t Hoekje \(A\)\t.*\t2 postcodes", visitor.text("#moves"))
    expect(visitor.page.locator("#headline")).to_be_focused()


def test_a_capacity_that_could_be_read_in_two_ways_is_not_taken(visitor):
    visitor.upload(workbook(town()))
    for typed in ("1.250", "-1", "much", ""):
        visitor.edit("A", capacity=typed)
        expect(visitor.page.locator("#edits")).to_be_hidden()


def test_waiting_changes_and_locks_are_not_dropped_without_asking(visitor):
    body = town()
    body["postcodes"][0] |= {"current_retailer_id": "A", "locked": True}
    questions, answers = [], [False, False, True]
    visitor.page.on("dialog", lambda d: (questions.append(d.message), d.accept() if answers.pop(0) else d.dismiss()))
    visitor.upload(workbook(body))
    visitor.edit("A", closed=True)
    visitor.upload(workbook(town()))
    visitor.press("Plan again")
    expect(visitor.page.locator("#edits")).to_be_visible()
    visitor.press("Plan again")
    assert ["locked" in question for question in questions] == [False, True, True]
    assert assignments(visitor.download())["4811AA"] != "A"


def test_bad_input_is_listed_by_cell_and_the_plan_stays(visitor, tmp_path):
    visitor.upload(workbook(town()))
    headline, address = visitor.text("#headline"), visitor.page.url
    book = load_workbook(visitor.download())
    book["Retailers"]["H2"], book["Postcodes"]["A3"] = "much", "48"
    book.save(tmp_path / "bad.xlsx")
    visitor.send((tmp_path / "bad.xlsx").read_bytes())
    visitor.idle()
    assert visitor.page.locator("#problems code").all_inner_texts() == ["Retailers!H2", "Postcodes!A3"]
    assert (visitor.text("#headline"), visitor.page.url) == (headline, address)


def test_a_dropped_file_is_solved(visitor):
    dropped = visitor.page.evaluate_handle(
        "(text) => { const drop = new DataTransfer(); drop.items.add(new File([text], 'mine.json')); return drop }",
        json.dumps(town()),
    )
    visitor.page.dispatch_event(".drop", "drop", {"dataTransfer": dropped})
    expect(visitor.page.locator("#result-name")).to_contain_text("mine.json")


def test_tiles_are_asked_for_only_when_chosen(visitor):
    visitor.upload(workbook(town()))
    assert visitor.outside == []
    with visitor.page.expect_event("requestfailed"):
        visitor.page.get_by_label("Street map").check()
    assert {urlsplit(url).hostname for url in visitor.outside} == {"service.pdok.nl"}
    visitor.page.close()
    visitor.outside = []


def test_a_doubt_stands_above_the_headline(visitor):
    visitor.upload(workbook(town()))
    expect(visitor.page.locator("#doubts")).to_be_hidden()
    roomy = town()
    roomy["retailers"] = [shop | {"capacity_m3": 5000} for shop in roomy["retailers"]]
    visitor.upload(workbook(roomy))
    expect(visitor.page.locator("#doubts")).to_contain_text("litres")
    doubts, headline = (visitor.page.locator(part).bounding_box() for part in ("#doubts", "#headline"))
    assert doubts["y"] < headline["y"]
