import csv
import re
import shutil
import subprocess

from openpyxl import load_workbook
from playwright.sync_api import expect

from catchment.inputs import read_region
from tests.page.page_driver import MARKUP, town, workbook
from tests.planning.test_demand import SCENARIOS
from tests.planning.test_demand import town as street


def plan_for(visitor, percent):
    visitor.tab("More")
    field = visitor.page.get_by_label("More demand (%)")
    field.fill(percent)
    field.press("Enter")
    visitor.idle()


def assignments(path):
    return [row[2] for row in load_workbook(path)["Assignments"].values]


def test_black_friday(visitor):
    page, red = visitor.page, visitor.page.locator("#map .shop.over")
    visitor.upload(workbook(street(scenarios=SCENARIOS)))
    usual = assignments(visitor.download())
    plan_for(visitor, "100")
    expect(page.get_by_label("Breaks first")).to_be_checked()
    expect(red).to_have_count(1)
    expect(visitor.shop("A")).to_have_class(re.compile("over"))
    assert "Demand +11%, if nothing moves: 1 shop" in visitor.text("#caption")
    assert "A\t+10%" in visitor.text("#peak")

    plan_for(visitor, "")
    expect(page.get_by_label("Breaks first")).to_be_hidden()
    assert assignments(visitor.download()) == usual

    plan_for(visitor, "100")
    visitor.button("Add these shelves").click()
    visitor.press("Plan again")
    expect(page.get_by_label("New plan")).to_be_checked()
    expect(red).to_have_count(0)
    region = read_region(visitor.download())
    assert (region.settings.demand_change_percent, region.postcodes.parcels.sum()) == (100, 80)

    visitor.tab("More")
    visitor.press("Compare scenarios")
    visitor.press("Show Swap on the map")
    expect(visitor.shop("E")).to_be_visible()
    expect(visitor.shop("B")).to_have_class(re.compile("closed"))
    visitor.edit("B", closed=False)
    visitor.press("Plan again")
    expect(visitor.shop("B")).not_to_have_class(re.compile("closed"))
    expect(visitor.shop("E")).to_be_visible()


def printed(visitor):
    """The text of each page of what the browser would print."""
    path = visitor.folder / "pages.pdf"
    count = len(re.findall(rb"/Type /Page\b", visitor.page.pdf(path=path, prefer_css_page_size=True)))
    if not shutil.which("pdftotext"):
        pages = visitor.page.locator("#shop-pages article").all_text_contents()
    else:
        pages = subprocess.check_output(["pdftotext", path, "-"], encoding="utf-8").split("\f")[:-1]
    assert len(pages) == count
    return [" ".join(page.split()) for page in pages]


def test_hand_it_over(visitor):
    page = visitor.page
    page.evaluate("() => { window.prints = 0; window.print = () => window.prints++; }")
    visitor.upload(workbook(town()))
    visitor.edit("007", closed=True)
    visitor.press("Plan again")
    visitor.tab("More")
    visitor.press("Hand over")
    page.get_by_label("The plan applies from").fill("2031-07-01")
    visitor.press("Print the shop pages")
    first, middle, _ = printed(visitor)
    assert page.evaluate("window.prints") == 1
    assert first.startswith("'t Hoekje") and "From Tuesday 1 July 2031 your shop gains 3 postcodes." in first
    assert "<b>Kiosk</b>" in middle and "loses 6 postcodes" in middle

    page.get_by_label("Pages for").select_option(label=f"{MARKUP} (007)")
    visitor.press("Print the shop pages")
    assert printed(visitor) == [middle]
    path = visitor.download("Download the ranges as CSV")
    assert path.name == "town - from 2031-07-01.csv"
    assert list(csv.reader(path.read_text().splitlines()))[2] == ["4812AA", "4812AE", "both", "A"]
    assert load_workbook(visitor.download("Download for Excel")).sheetnames == ["Ranges", "Shop pages"]

    page.keyboard.press("Escape")
    visitor.edit("A", capacity="4")
    visitor.press("Plan again")
    visitor.tab("More")
    visitor.press("Hand over")
    visitor.press("Print the shop pages")
    assert "nothing changes for your shop" in printed(visitor)[0]
    page.get_by_label("The shops now have").select_option(index=0)
    visitor.press("Print the shop pages")
    first, middle, _ = printed(visitor)
    assert "gains 3 postcodes" in first and "loses 6 postcodes" in middle


def test_a_page_that_is_loaded_again_knows_the_plans_before(visitor, service):
    def hand_over():
        page.reload()
        expect(page.locator("#headline")).to_be_visible()
        visitor.tab("More")
        visitor.press("Hand over")
        return page.get_by_label("The shops now have").locator("option")

    page, jobs = visitor.page, []
    visitor.upload(workbook(town()))
    for shop, edit in (("007", {"closed": True}), ("A", {"capacity": "4"})):
        jobs.append(page.url.partition("#")[2])
        visitor.edit(shop, **edit)
        visitor.press("Plan again")
    expect(hand_over()).to_have_count(2)
    expect(page.locator("#handover-expired")).to_be_hidden()
    page.evaluate("() => { window.print = () => {}; }")
    visitor.press("Print the shop pages")
    assert "gains 3 postcodes" in printed(visitor)[0]

    # Format 1 of what the browser keeps: never change it here.
    first, second, last = *jobs, page.url.partition("#")[2]
    kept = f'[["{second}",{{"inUse":true}}],["{last}",{{"before":[["{first}","new"],["{second}","new"]]}}]]'
    page.evaluate("kept => localStorage.setItem('catchment-reruns-1', kept)", kept)
    expect(hand_over().last).to_have_js_property("selected", True)
    service.delete(f"/jobs/{first}")
    expect(hand_over()).to_have_count(1)
    expect(page.locator("#handover-expired")).to_be_visible()
