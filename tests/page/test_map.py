from itertools import combinations

from playwright.sync_api import expect

from catchment.inputs import read_region
from tests.page.page_driver import town, workbook


def test_shops_in_one_building_stand_apart_with_their_names_and_a_search_asks_which(visitor):
    body = town()
    body["retailers"] += [body["retailers"][0] | {"retailer_id": code, "name": "Café Noord"} for code in "DE"]
    visitor.upload(workbook(body))
    expect(visitor.page.locator(".pin-name:visible")).to_have_count(5)
    boxes = [each.bounding_box() for each in visitor.page.locator("#map .shop, .pin-name").all()]
    for a, b in combinations(boxes, 2):
        sides = [("x", "width"), ("y", "height")]
        assert any(a[at] + a[size] <= b[at] or b[at] + b[size] <= a[at] for at, size in sides)
    visitor.page.get_by_label("Postcode or shop").fill("noord cafe")
    visitor.press("Find")
    assert "2 shops match" in visitor.text("#card")
    visitor.page.locator("#card").get_by_role("button", name="Café Noord (E)").click()
    assert visitor.text("#card-title") == "Café Noord (E)"


def test_an_expired_run_is_planned_again_from_the_file_that_the_page_holds(visitor, service):
    def expire():
        assert service.delete(f"/jobs/{visitor.page.url.partition('#')[2]}").ok

    visitor.upload(workbook(town()))
    visitor.edit("A", capacity="2,5")
    visitor.press("Plan again")
    expire()
    visitor.edit("007", closed=True)
    visitor.press("Plan again")
    assert "6 postcodes go to another shop" in visitor.text("#moves")
    shops = read_region(visitor.download()).retailers
    assert (shops.typed_m3[0], shops.closed.tolist()) == (2.5, [0, 1, 0])

    visitor.page.reload()
    visitor.edit("007", closed=False)
    expire()
    visitor.press("Plan again")
    assert "Open your workbook again" in visitor.text("#problems")
    expect(visitor.page.locator("#edits")).to_be_visible()
