"""The job "I disagree with this border"."""

import re

import pytest
from playwright.sync_api import expect

from catchment.inputs import read_region
from tests.page.page_driver import Visitor, town, workbook
from tests.page.test_plans import assignments


def roomy(**settings):
    body = town(**settings)
    body["retailers"][1] |= {"name": "Midden", "capacity_m3": 1.1}
    return body


def on_screen(visitor, x, y=400_050):
    """The pixel of a place in the town, from those of the two outer shops."""
    boxes = [visitor.shop(shop).bounding_box() for shop in "AC"]
    west, east = (complex(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2) for box in boxes)
    point = west + (east - west) * complex(x - 112_450, 400_050 - y) / 2000
    return point.real, point.imag


def loop(visitor, west, east):
    corners = [(west, 399_900), (east, 399_900), (east, 400_200), (west, 400_200)]
    return [on_screen(visitor, *corner) for corner in corners]


def drag(visitor, corners):
    visitor.page.mouse.move(*corners[0])
    visitor.page.mouse.down()
    for corner in corners[1:]:
        visitor.page.mouse.move(*corner, steps=2)


def chosen(visitor):
    return expect(visitor.page.locator("#border-chosen"))


def rules(path):
    region = read_region(path)
    homes, ids = region.postcodes, region.retailers.ids
    locks = {code: ids[homes.current[row, 0]] for row, code in enumerate(homes.codes) if homes.locked[row]}
    return locks, {(bar.area, ids[bar.retailer]) for bar in region.barred}


def test_a_border_is_moved_with_the_mouse_and_holds_next_time(visitor):
    visitor.upload(workbook(roomy()))
    visitor.press("Change a border")
    drag(visitor, loop(visitor, 112_750, 112_950))
    chosen(visitor).to_have_text("4811AI, 4811AJ: 4.0 parcels")  # before the button is let go
    visitor.page.mouse.up()
    effect = visitor.text("#border-effect")
    assert re.search(r"Midden \(007\)\s+\+4.0\s+91% → 109%\s+'t Hoekje \(A\)\s+-4.0\s+33% → 27%", effect)
    assert "from 403 m to 602 m" in effect and "Midden (007) gets too full" in effect
    visitor.press("Move and lock")
    assert "2 postcodes: to Midden (007), locked" in visitor.text("#edits")
    visitor.page.keyboard.press("Control+z")
    expect(visitor.page.locator("#edits")).to_be_hidden()
    visitor.press("Move and lock")

    visitor.page.mouse.click(*on_screen(visitor, 112_000, 400_000))
    chosen(visitor).to_contain_text("4811AA")
    visitor.press("Lock as it is")
    visitor.page.mouse.click(*on_screen(visitor, 113_400, 400_000))
    visitor.press("Bar from Midden")
    visitor.press("Plan again")
    assert "You moved 2 postcodes yourself" in visitor.text("#moves")
    path = visitor.download()
    assert rules(path) == ({"4811AA": "A", "4811AI": "007", "4811AJ": "007"}, {("4812AE", "007")})

    visitor.upload(path.read_bytes())
    plan = assignments(visitor.download())
    assert plan["4811AI"] == plan["4811AJ"] == "007" != plan["4812AE"]
    visitor.page.get_by_label("Postcode or shop").fill("4811\n")
    visitor.press("Find")
    visitor.press("Move, lock or bar")
    visitor.press("Remove locks and bars")
    visitor.page.mouse.click(*on_screen(visitor, 113_400, 400_000))
    chosen(visitor).to_contain_text("4812AE")
    visitor.shop("007").click()
    visitor.press("Move and lock")
    visitor.press("Plan again")
    assert rules(visitor.download()) == ({"4812AE": "007"}, set())


def test_the_keyboard_alone_moves_both_flows(visitor):
    keys = visitor.page.keyboard
    visitor.upload(workbook(roomy(split_flows=True)))
    visitor.button("Change a border").press("Enter")
    visitor.page.locator("#map").focus()
    for key in ["ArrowLeft"] * 3 + ["Space"]:
        keys.press(key)
    chosen(visitor).to_have_text(re.compile(r"^4812A.: 2.0 parcels"))
    keys.press("Space")
    chosen(visitor).to_contain_text("Choose postcodes")
    for step in ("ArrowUp", "ArrowLeft", "ArrowDown", "ArrowDown", "ArrowRight"):
        keys.press(f"Shift+{step}")
        keys.press("Enter")
    keys.press("Enter")
    chosen(visitor).to_contain_text(re.compile(r"postcodes: \d+\.0 parcels"))
    count = int(visitor.text("#border-chosen").split()[0])
    visitor.button("Move and lock").press("Enter")
    visitor.button("Plan again").press("Enter")
    visitor.idle()
    homes = read_region(visitor.download()).postcodes
    assert homes.current[homes.locked].tolist() == [[0, 0]] * count


@pytest.fixture
def phone(browser, service, tmp_path):
    context = browser.new_context(viewport={"width": 390, "height": 664}, has_touch=True, is_mobile=True)
    visitor = Visitor(context.new_page(), service.url, tmp_path)
    yield visitor
    context.close()
    assert (visitor.faults, visitor.outside) == ([], [])


def test_on_a_phone_no_card_covers_the_map_and_a_finger_draws_the_loop(phone):
    def in_sight(card):
        whole = phone.page.locator("#map")
        expect(whole).to_be_in_viewport(ratio=0.99)
        expect(phone.page.locator(card)).to_be_in_viewport(ratio=0.99)
        above, below = whole.bounding_box(), phone.page.locator(card).bounding_box()
        assert above["y"] + above["height"] <= below["y"] + 1

    phone.upload(workbook(roomy()))
    expect(phone.page.locator("#map")).to_be_in_viewport(ratio=0.99)
    phone.shop("A").tap()
    in_sight("#card")
    phone.button("Change a border").tap()
    in_sight("#border")
    screen = phone.page.context.new_cdp_session(phone.page)
    for kind, (x, y) in zip(["touchStart"] + ["touchMove"] * 3, loop(phone, 112_650, 112_950), strict=True):
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    chosen(phone).to_contain_text("4811AH, 4811AI, 4811AJ")
    phone.page.touchscreen.tap(*on_screen(phone, 112_900, 400_100))
    chosen(phone).to_contain_text("4811AH, 4811AI:")
    phone.button("Move and lock").tap()
    phone.press("Plan again")
    assert rules(phone.download())[0] == {"4811AH": "007", "4811AI": "007"}


def test_listed_distances_count_and_a_shop_without_one_is_no_choice(visitor):
    rows = [("4811AJ", "A", 900), ("4811AJ", "007", 700), ("4811AI", "A", 400)]
    distances = [dict(zip(("postcode", "retailer_id", "distance_m"), row, strict=True)) for row in rows]
    visitor.upload(workbook(roomy() | {"distances": distances}))
    visitor.press("Change a border")
    drag(visitor, loop(visitor, 112_750, 112_950))
    visitor.page.mouse.up()
    chosen(visitor).to_contain_text("4811AI, 4811AJ")
    visitor.shop("A").click()
    expect(visitor.page.locator("#border-effect")).to_contain_text(re.compile(r"from 700\sm to 900\sm"))
    visitor.page.get_by_label("To shop").select_option(label="=1+1 (C)")
    expect(visitor.page.locator("#border-effect")).to_contain_text("2 of these postcodes have no distance")
    expect(visitor.button("Move and lock")).to_be_hidden()
