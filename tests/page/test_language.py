"""The page in a browser that is set to Dutch."""

import openpyxl
from playwright.sync_api import expect

from tests.page.page_driver import Visitor, town, workbook


def test_a_dutch_browser_gets_dutch_and_the_plan_on_screen_follows_the_switch(browser, service, tmp_path):
    body = town()
    body["retailers"].append({"retailer_id": "far", "x": 115_000, "y": 405_000, "capacity_m3": 0.25})
    with browser.new_context(locale="nl-NL", viewport={"width": 1440, "height": 900}) as context:
        visitor = Visitor(context.new_page(), service.url, tmp_path)
        file = {"name": "stad.xlsx", "mimeType": "application/octet-stream", "buffer": workbook(body)}
        visitor.page.locator("#file").set_input_files(file)
        expect(visitor.page.get_by_text("Elke winkel blijft binnen zijn capaciteit")).to_be_visible()
        visitor.idle()
        visitor.shop("007").click()
        assert "0,60 m³" in visitor.text("#card")
        assert "geen postcodes" in visitor.tab("Let op").inner_text()
        assert "Samenvatting" in openpyxl.load_workbook(visitor.download("Download de werkmap met het resultaat"))

        visitor.button("English").click()
        expect(visitor.page.get_by_text("Every shop is within capacity")).to_be_visible()
        assert "This plan was made in Dutch" in visitor.tab("Warnings").inner_text()
        expect(Visitor(context.new_page(), service.url, tmp_path).button("Try the example")).to_be_visible()
        assert (visitor.faults, visitor.outside) == ([], [])
