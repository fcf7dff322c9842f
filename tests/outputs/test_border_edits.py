"""A border changed through the field `edits`, and by plain cells."""

import json

import pytest

import catchment
from catchment.inputs import Upload, read_region
from catchment.model.notice import InputError
from tests.outputs.spreadsheets import opened, saved
from tests.outputs.test_original import with_edits
from tests.page.page_driver import town, workbook
from tests.support.survey_workbooks import run


def bars(region):
    return {(bar.area, region.retailers.ids[bar.retailer]) for bar in region.barred}


@pytest.mark.parametrize("area", ["4811", "4811AA-4811AJ"])
def test_lifting_a_bar_keeps_the_rest_of_its_area_barred(area):
    rows = [("4812AA", "A"), (area, "C"), ("4811AB", "007")]
    book = opened(workbook(town() | {"barred": [{"postcode": code, "retailer_id": shop} for code, shop in rows]}))
    book["Barred"]["C1"], book["Barred"]["C2"] = "Remark", "across the canal"
    lifted = [{"postcode": "4811AB", "retailer_id": "C"}, {"postcode": "4812AA", "retailer_id": "A"}]
    region = with_edits(saved(book), unbarred=lifted, barred=[{"postcode": "4813", "retailer_id": "A"}])
    assert bars(region) == {("4811AB", "007"), ("4813", "A"), *((f"4811A{last}", "C") for last in "ACDEFGHIJ")}


def test_a_bar_to_lift_names_a_postcode_of_the_region():
    with pytest.raises(InputError, match="9999ZZ"):
        with_edits(workbook(town()), unbarred=[{"postcode": "9999ZZ", "retailer_id": "C"}])


def test_the_command_and_typed_cells_give_the_same_border(tmp_path):
    own, edits, out = (tmp_path / name for name in ("town.xlsx", "edits.json", "out.xlsx"))
    own.write_bytes(workbook(town()))
    edits.write_text(json.dumps({"postcodes": [{"postcode": "4811AA", "current_retailer_id": "C", "locked": True}]}))
    run("solve", own, "--edits", edits, "-o", out, "--format", "original")
    book = opened(own.read_bytes())
    columns = {cell.value: cell.column for cell in book["Postcodes"][1]}
    for header, value in (("Current retailer", "C"), ("Locked", "ja")):
        book["Postcodes"].cell(2, columns[header], value)
    plans = [catchment.solve(read_region(source)).plan.retailer.tolist() for source in (out, Upload(saved(book)))]
    assert plans[0] == plans[1] and plans[0][0] == 2
