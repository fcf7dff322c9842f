"""From two plain lists to a map."""

import openpyxl
from playwright.sync_api import expect

from catchment.model.catalogue import catalogue
from tests.inputs.sources import csv_text, xlsx
from tests.page.page_driver import Visitor
from tests.support.geonames import stand_in
from tests.support.processes import running_service


def upload(name, content):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": content}


def choose(visitor, button, *files):
    with visitor.page.expect_file_chooser() as chooser:
        visitor.button(button).first.click()
    chooser.value.set_files(list(files))


def test_two_lists_give_a_dutch_map_on_an_empty_data_folder_in_five_actions(browser, tmp_path):
    shops = [["Winkelnaam", "Postcode", "m3"], ["Spar", "4811 AA", 0.5], ["Spar", "4854 AA", 3]]
    parcels = [["Postcode", "Colli"], ["4811 AA", 20], ["4811 AB", 25], ["4854 AA", 10]]
    dutch = catalogue("nl")
    with (
        stand_in() as site,
        running_service(tmp_path, {"CATCHMENT_POSTCODE_URL": site.url}) as service,
        browser.new_context(locale="nl-NL") as context,
    ):
        visitor = Visitor(context.new_page(), service.url, tmp_path)
        choose(visitor, dutch["page.choose"], upload("filialen.xlsx", xlsx({"Blad1": shops}).content))
        expect(visitor.page.locator("#lists-note")).to_contain_text("Voeg nu de lijst met pakketten")
        choose(visitor, "Lijst toevoegen", upload("dag.xlsx", xlsx({"Blad1": parcels}).content))
        visitor.button(dutch["page.operation.postcodes/fetch"]).click()
        expect(visitor.shop("Spar 4854AA")).to_be_visible()
        assert "14 liter" in visitor.text("#doubts")

        visitor.idle()
        visitor.button("Geef de grootte van je pakketten op").click()
        visitor.page.get_by_label("Liters in een gemiddeld pakket").fill("5,5")
        visitor.page.keyboard.press("Enter")
        expect(visitor.page.locator("#doubts")).not_to_contain_text("14 liter")
        assert (visitor.faults, visitor.outside) == ([], [])


SHOPS = [["Filiaal", "X", "Y", "Max. colli"], ["De Haan", 136100, 455900, 50], ["Kiosk", 135200, 456000, 50]]
PARCELS = [["Postcode", "X", "Y", "Drukte"], ["3511 AB", 136110, 455910, 30], ["3511 AC", 136150, 455950, 40]]


def answer(visitor, name):
    expect(visitor.page.get_by_role("row", name="Drukte")).to_contain_text("30 · 40")
    visitor.page.get_by_label(f"{name}: Drukte").select_option("Postcodes: Parcels")
    visitor.page.locator("#question").get_by_role("button", name="Make the plan").click()
    expect(visitor.shop("Kiosk")).to_be_visible()
    visitor.idle()


def test_an_unclear_column_is_asked_once_and_the_answer_stays_with_the_workbook(visitor):
    visitor.send(xlsx({"Blad1": SHOPS, "Blad2": PARCELS}).content)
    answer(visitor, "Blad2")
    path = visitor.download()
    assert openpyxl.load_workbook(path)["Blad2"]["D1"].value == "Drukte"
    visitor.upload(path.read_bytes())


def test_a_shop_that_counts_parcels_is_shown_and_changed_in_parcels(visitor):
    files = upload("a.csv", csv_text(SHOPS).encode()), upload("b.csv", csv_text(PARCELS).encode())
    choose(visitor, "Open a workbook", *files)
    answer(visitor, "b.csv")
    visitor.shop("De Haan").click()
    visitor.page.get_by_label("Capacity (parcels)").fill("200")
    visitor.button("Keep this change").click()
    assert "from 50 parcels to 200 parcels" in visitor.text("#edits")
    visitor.press("Plan again")
    shops = visitor.tab("Shops").inner_text()
    assert "200 parcels" in shops and "m³" not in shops
