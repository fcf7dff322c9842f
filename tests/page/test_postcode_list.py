import json
from pathlib import Path

import openpyxl
from playwright.sync_api import expect

from tests.support.geonames import BY_POSTCODE, download, stand_in
from tests.support.processes import running_service


def test_a_missing_list_is_offered_and_the_task_goes_on(visit, tmp_path):
    with stand_in() as site, running_service(tmp_path, {"CATCHMENT_POSTCODE_URL": site.url}) as service:
        visitor = visit(service)
        page = visitor.page
        expect(visitor.button("Fetch postcode list")).to_be_hidden()
        visitor.send(json.dumps(BY_POSTCODE).encode(), "town.json")
        expect(visitor.button("Fetch postcode list")).to_be_visible()
        expect(page.locator("#problems")).to_contain_text("CC BY 4.0")
        assert site.asked == 0 and "catchment postcodes" not in visitor.text("#problems")

        site.breaks_off = True
        visitor.press("Fetch postcode list")
        assert "nothing was changed" in visitor.text("#problems")

        site.breaks_off = False
        site.go_on.clear()
        visitor.button("Fetch postcode list").click()
        page.wait_for_function("() => document.querySelector('#activity-bar').position > 0.4")
        site.go_on.set()
        expect(page.locator("#result")).to_be_visible()
        assert "GeoNames" in visitor.text("#postcode-note")

        (Path(service.env["CATCHMENT_DATA_DIR"]) / "postcodes.npz").unlink()
        page.get_by_role("link", name="Catchment").click()
        visitor.button("Template for a town").click()
        page.get_by_role("textbox", name="Towns or postcodes").fill("bavel")
        page.keyboard.press("Enter")
        with page.expect_file_chooser() as chooser:
            visitor.button("Upload postcode list").click()
        with page.expect_download() as saved:
            chooser.value.set_files({"name": "NL_full.csv.zip", "mimeType": "application/zip", "buffer": download()})
        saved.value.save_as(tmp_path / "bavel.xlsx")
        assert openpyxl.load_workbook(tmp_path / "bavel.xlsx")["Postcodes"]["A2"].value == "4854AA"
        assert site.asked == 2
