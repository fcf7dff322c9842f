from pathlib import Path

from tests.support.geonames import download, stand_in
from tests.support.processes import running_service
from tests.support.survey_workbooks import save

SHEETS = {
    "Retailers": [["Retailer ID", "Postcode", "Capacity (m³)"], ["A", "4811AA", 1]],
    "Postcodes": [["Postcode", "Parcels", "Volume (m³)"], ["4811AB", 2, 0.05]],
}


def test_a_missing_list_is_offered_and_the_run_goes_on(start_excel, tmp_path):
    with stand_in() as site, running_service(tmp_path, {"CATCHMENT_POSTCODE_URL": site.url}) as service:
        user = start_excel(service.url)
        user.open(save(tmp_path / "town.xlsx", SHEETS))
        user.engine.answer = "cancel"
        user.press("Solve")
        assert "CC BY 4.0" in user.messages[-1] and "no coordinates" in str(user.rows("Problems"))
        assert site.asked == 0

        user.engine.answer, site.status = "yes", 404
        user.press("Solve")
        assert "error 404" in user.messages[-1]

        site.status = 200
        site.go_on.clear()
        user.click("Solve")
        user.wait(until=lambda: "50%" in str(user.status))
        assert "Downloading" in user.status
        site.go_on.set()
        user.wait()
        assert user.records("Assignments")[0]["Postcode"] == "4811AB"

        stored = Path(service.env["CATCHMENT_DATA_DIR"]) / "postcodes.npz"
        stored.unlink()
        (tmp_path / "list.zip").write_bytes(download())
        user.engine.answer, user.computer.chosen = "no", [tmp_path / "list.zip"]
        user.press("Check input")
        assert (stored.exists(), site.asked) == (True, 2)
        assert "no coordinates" not in str(user.rows("Problems"))
