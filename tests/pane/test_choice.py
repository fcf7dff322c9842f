"""Choose shops, in the pane."""

import pytest
from playwright.sync_api import expect

from tests.page.page_driver import workbook
from tests.support.choices import street


def ask(user, way=None, count=None):
    user.click("Choose shops")
    if way:
        user.page.locator(f"#count-{way}").fill(count)
    user.page.locator("#choose-form button").click()


def choose(user, *how_many):
    ask(user, *how_many)
    expect(user.page.locator("#choose")).to_be_hidden()
    user.idle()


def test_a_wrong_number_is_refused_and_more_time_chooses_again(open_pane, tmp_path):
    (path := tmp_path / "street.xlsx").write_bytes(workbook(street(time_limit_s=1e-6)))
    user = open_pane(path)
    ask(user, "use", "two")
    expect(user.page.locator("#choose-fault")).to_contain_text("whole number")
    user.page.keyboard.press("Escape")
    choose(user, "use", "9")
    expect(user.page.locator("#problems")).to_contain_text("Type 4 or fewer")
    assert "open_count" not in user.text("#problems") and "Settings!" not in user.text("#problems")
    choose(user, "use", "2")
    expect(user.page.locator("#headline")).to_contain_text("Time ran out")
    user.succeed("Plan with more time")
    assert user.text("#headline").startswith("Use 2 of the 4 optional shops: Kiosk")
    assert "Time ran out" not in user.text("#headline") and user.button("Plan with more time").is_hidden()
    user.succeed("Practical plan")
    assert "of the 4 optional shops" in user.text("#headline") and "practical" in str(user.sheets()["Settings"])


def test_choose_solve_and_adopt(open_pane, tmp_path):
    (path := tmp_path / "street.xlsx").write_bytes(workbook(street()))
    user = open_pane(path)

    choose(user)
    assert user.front == "Each further shop" and user.excel("excel.active.shapes.length") == 1
    place = user.shop("A").bounding_box()["x"]
    choose(user, "lose", "2")
    assert user.shop("A").bounding_box()["x"] == pytest.approx(place, abs=10), "the map stays on the town"
    assert user.front == "Choice" and user.text("#headline").startswith("Use 2 of the 4 optional shops: Kiosk")
    assert "Kiosk" not in str(user.sheets()["Each further shop"]) and "Left out" in user.text(".legend")

    user.click("Solve")
    expect(user.page.locator("#baseline")).to_contain_text("leaves out optional shops")
    user.page.keyboard.press("Escape")
    user.idle()
    question = user.adopt()
    assert "yes under Closed for the 2 shops that are left out: Drogist (D), Eind (E)" in question
    assert "has changed" not in question
    assert [cell or None for cell in user.column("Retailers", "Closed")[:5]] == [None, None, None, "yes", "yes"]
    user.succeed("Solve")
    assert set(user.column("Assignments", "Retailer ID")) == {"A", "007", "C"}
    assert "Kiosk" not in str(user.sheets()["Choice"])
