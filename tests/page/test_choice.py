"""A manager with two plain lists, which say nothing of optional shops, chooses among them."""

from playwright.sync_api import expect

from catchment.inputs import read_region
from tests.page.page_driver import workbook
from tests.service.towns import as_workbook
from tests.support.choices import closed_in, street


def test_tick_add_choose_and_use(visitor):
    body = street(())
    shops = [
        shop | {"capacity_m3": shop["capacity_m3"] / 0.85} for shop in body["retailers"] if shop["retailer_id"] != "C"
    ]
    visitor.upload(as_workbook({"retailers": shops, "postcodes": body["postcodes"]}))
    page, dialog = visitor.page, visitor.page.locator("#choose-shops")
    assert page.get_by_role("tab", name="Choice").is_hidden() and "Left out" not in visitor.text(".legend")

    visitor.tab("More")
    visitor.press("Choose shops")
    go = dialog.get_by_role("button", name="Choose shops")
    go.click()
    assert "Tick at least one" in visitor.text("#choose-fault")
    visitor.button("Tick all").click()
    dialog.get_by_label("'t Hoekje").uncheck()
    dialog.get_by_text("Add a shop that you might sign").click()
    for label, typed in (("Name", "<b>Bakker"), ("Postcode", "4813 ae"), ("Capacity (m³)", "1,3")):
        dialog.get_by_label(label).fill(typed)
    go.click()
    visitor.idle()
    assert "2 of the 4 optional shops: Kiosk (007) and <b>Bakker (New 1)." in visitor.text("#headline")
    assert "fewest" in visitor.text("#choice tr:has([aria-current])") and page.locator(".gains .fits").count() == 3
    expect(visitor.shop("E")).to_have_class("shop left_out")
    expect(visitor.shop("New 1")).to_contain_class("picked")
    assert "Left out" in visitor.text(".legend")

    visitor.press("Show the plan with 1")
    assert (
        visitor.text("#headline").startswith("No fit was found") and visitor.button("Use this plan anyway").is_visible()
    )
    visitor.press("Choose again")
    page.locator("#count-lose").fill("5")
    go.click()
    assert "from 0 to 4" in visitor.text("#choose-fault")
    page.locator("#count-lose").fill("2")
    go.click()
    visitor.idle()
    assert visitor.text("#headline").startswith("Use 2 of the 4")
    assert closed_in(read_region(visitor.download())) == []
    assert closed_in(read_region(visitor.download("Use this plan"))) == ["D", "E"] and "Closed" in visitor.text("#used")

    visitor.edit("D", closed=False)
    visitor.press("Plan again")
    assert closed_in(read_region(visitor.download())) == ["E"] and page.get_by_role("tab", name="Choice").is_hidden()


def test_more_time_makes_the_choice_again(visitor):
    visitor.upload(workbook(street(time_limit_s=1e-6)))
    assert "To pick among them, press Choose shops under More." in visitor.text("#summary")
    visitor.tab("More")
    visitor.press("Choose shops")
    visitor.page.locator("#count-use").fill("2")
    visitor.page.locator("#choose-form button").click()
    visitor.idle()
    assert "of the 4" in visitor.text("#headline") and "Time ran out" in visitor.text("#headline")
    visitor.press("Plan with more time")
    assert visitor.text("#headline").startswith("Use 2 of the 4") and "Time ran out" not in visitor.text("#headline")
    assert "within capacity" in visitor.tab("Summary").inner_text() and "Left out:" not in visitor.text("#summary")
    visitor.page.get_by_text("More about this plan").click()
    assert "Left out: Drogist (D) and Eind (E)" in visitor.text("#summary")
