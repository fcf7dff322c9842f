"""The survey on a phone from the ribbon, against a real service."""

import openpyxl
import pytest

from catchment.inputs import read_region
from tests.service.test_phone_survey import ENV, PUBLIC, filled, returned, send
from tests.support.processes import running_service
from tests.support.survey_workbooks import region_sheets, save


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    with running_service(tmp_path_factory.mktemp("phone"), ENV) as running:
        yield running


def test_a_link_goes_out_and_its_survey_comes_back_into_the_users_own_workbook(start_excel, service, tmp_path):
    user = start_excel(service.url, ENV["CATCHMENT_API_KEY"])
    book = user.open(save(tmp_path / "town.xlsx", region_sheets(Notes=[["Call Joke"]])))
    user.press("Merge phone surveys")
    assert "No survey from a phone is waiting" in user.messages[-1]
    user.vba('Sheets("Retailers").Activate: Range("B3").Select')
    user.press("Make a link for a phone")
    sheet = openpyxl.load_workbook(user.layout.documents / user.front.name).active
    link = {"url": sheet["A4"].value}
    assert link["url"].startswith(PUBLIC) and len(sheet._images) == 1
    assert [send(service, link, filled(shop)).status_code for shop in ("B", "C")] == [204, 403]

    user.model.activate_workbook(book.api)
    user.press("Withdraw links")
    assert user.messages[-1] == "1 link was withdrawn." and send(service, link, filled("B")).status_code == 401
    user.vba('Sheets("Notes").Range("A2").Value = "Not saved yet"')
    user.press("Merge phone surveys")
    assert user.front.name == "town with surveys.xlsx" and user.rows("Notes") == [["Call Joke"], ["Not saved yet"]]
    assert read_region(user.layout.documents / user.front.name).capacity_m3.tolist() == [5, 2, 5]
    assert (len(returned(service)), len(returned(service, "all"))) == (0, 1)

    # That workbook is lost, and Excel cannot save a copy: the old one's cells still give the survey.
    user.model.activate_workbook(book.api)
    user.computer.saves_copies = False
    user.press("Merge phone surveys")
    assert read_region(user.layout.documents / user.front.name).capacity_m3.tolist() == [5, 2, 5]
    assert user.front.name == "town with surveys 2.xlsx"
