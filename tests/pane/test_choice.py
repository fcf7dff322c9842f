"""Choose shops, in the pane."""

from playwright.sync_api import expect

from tests.page.page_driver import workbook
from tests.support.choices import street


def test_choose_solve_and_adopt(open_pane, tmp_path):
    (path := tmp_path / "street.xlsx").write_bytes(workbook(street()))
    user = open_pane(path)

    def choose(count):
        user.click("Choose shops")
        user.page.locator("#open-count").fill(count)
        user.page.keyboard.press("Enter")
        expect(user.page.locator("#choose")).to_be_hidden()
        user.idle()

    choose("")
    assert user.front == "Each further shop" and user.excel("excel.active.shapes.length") == 1
    choose("2")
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
