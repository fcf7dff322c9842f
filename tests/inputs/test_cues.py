"""What a table says besides its values: formatting, remarks in headers, and columns such as Status."""

import json

import pytest

from catchment import outputs
from catchment.inputs import Upload, read_region
from catchment.inputs.formatting import Display, display_of
from catchment.outputs.formats.workbooks import region_workbook
from tests.inputs.sources import (
    assert_formatting_is_read,
    body,
    codes,
    csv_zip,
    edited,
    errors,
    formatted,
    grids,
    patched,
    places,
    saved,
    town,
    xlsb,
)


def with_column(title, *cells, **more):
    """007 has a locked postcode, R2 says no under Closed, R3 says yes, and R4 says nothing."""
    return edited(town(), "Retailers", H1=title, **{f"H{row}": cell for row, cell in enumerate(cells, 2)}, **more)


def looking(tables, **sheets):
    return grids(tables) | {"formatting": sheets}


def copies(region):
    workbook = Upload(region_workbook(region, "start.merged"))
    return [read_region(workbook), read_region(json.loads(outputs.render(region, "json").content))]


def test_formatting_is_read_from_xlsx_and_xlsb():
    tables, book = formatted()
    assert_formatting_is_read(read_region(saved(book)))
    assert_formatting_is_read(read_region(xlsb(tables, book)))
    unusual = patched(saved(book), "xl/worksheets/sheet1.xml", b'<c r="A1"', b"<c")
    assert_formatting_is_read(read_region(unusual))


@pytest.mark.parametrize("name", ["formatted.xlsx", "formatted.xls", "formatted.ods", "formatted_binary.xlsx"])
def test_formatting_is_read_as_libreoffice_saves_it(libreoffice, name):
    assert_formatting_is_read(read_region(libreoffice[name]))


@pytest.mark.parametrize(
    ("number_format", "display"),
    [
        ('0.0 "km"', Display("km")),
        (r"#,##0\ \l;[Red]\-0", Display("l")),
        ('General" m³"', Display("m³")),
        ('0.0,\\ "km"', Display("km", 0.001)),
        ("0.0%", Display("%", 100)),
        *((plain, None) for plain in ("General", "0.00E+00", '0"%"', "[$€-413] 0.00", "mm", "h", "d-m-yy", "@")),
    ],
)
def test_the_unit_in_a_number_format(number_format, display):
    assert display_of(number_format) == display


@pytest.mark.parametrize(("number_format", "doubts"), [('0 "m³"', []), ('0 "colli"', ["F2"]), ("0%", ["F2"])])
def test_a_unit_that_does_not_fit_leaves_the_number(number_format, doubts):
    region = read_region(looking(town(), Retailers={"number_formats": {number_format: ["F2:F3"]}}))
    assert region.retailers.reserved_m3[0] == 1.37
    assert places(region.notices) == {("unit_does_not_fit", f"Retailers!{cell}") for cell in doubts}


def test_a_percentage_where_cubic_metres_belong():
    (error,) = errors(csv_zip(edited(town(), "Retailers", F2="25%")))
    assert "percentage (25%) where m³ belong" in error.message


@pytest.mark.parametrize("looks", [[], {"merged": "A1"}, {"hidden": ["x"]}, {"number_formats": ["0%"]}])
def test_malformed_formatting_is_refused(looks):
    assert ("wrong_shape", "formatting") in places(errors(looking(town(), Retailers=looks)))


def test_a_merged_cell_counts_in_each_row_and_an_amount_is_a_doubt():
    tables = edited(edited(town(), "Shelves", A3=None), "Retailers", E3=None)
    region = read_region(looking(tables, Shelves={"merged": ["A2:A3"]}, Retailers={"merged": ["E2:E3"]}))
    assert region.capacity_m3.tolist() == pytest.approx([5.46, 5.46, 0, 1.3])
    assert places(region.notices) == {("merged_amount", "Retailers!E2")}


def test_a_merged_lock_holds_the_rows_that_have_a_shop():
    homes = [["postcode", "x", "y", "parcels", "volume_m3", "locked", "current_retailer_id"]]
    homes += [
        [f"481{n}", 112000, 400000, 1, 0.01, lock, shop]
        for n, (lock, shop) in enumerate([("ja", "R2"), (None, None), (None, "R2")])
    ]
    region = read_region(looking(town(Postcodes=homes), Postcodes={"merged": ["F2:F4"]}))
    assert region.postcodes.locked.tolist() == [True, False, True]


def test_marked_rows_of_other_tables_are_named_once_but_folded_settings_are_not():
    looks = {"Postcodes": {"struck": ["A2:G3"], "hidden": ["4:4"]}, "Settings": {"hidden": ["2:3"]}}
    found = read_region(looking(town(), **looks)).notices
    assert places(found) == {("struck_through", "Postcodes!A2"), ("hidden_rows", "Postcodes!A4")}


@pytest.mark.parametrize("save", [grids, csv_zip, body])
@pytest.mark.parametrize(
    ("title", "open_", "closed"),
    [("Status", "Open", "Tijdelijk gesloten"), ("Actief?", "ja", "nee"), ("open", True, False), ("Gestopt", None, "x")],
)
def test_a_status_column_closes_a_shop_and_says_so(save, title, open_, closed):
    region = read_region(save(with_column(title, open_, open_, closed, closed)))
    assert region.retailers.closed.tolist() == [False, False, True, True]
    assert [(found.code, found.retailer_id) for found in region.notices] == [("closed_by_status", "R4")]
    assert title in region.retailers.extra


@pytest.mark.parametrize(
    ("title", "cells", "cell"),
    [
        ("Status", ("Open", "Open", "Gesloten", "Verbouwing"), "H5"),
        ("Status", ("Open", "Gesloten", "Gesloten", "Open"), "H3"),
        ("Status", ("Open", "Open", "Open", "Open"), "H4"),
        ("Status", ("Gesloten", "Open", "Gesloten", "Open"), "H2"),
        ("Actief", ("x", "x", None, None), "H5"),
        ("Opmerking", ("zondag gesloten", None, None, "sluit per 1 maart"), "H5"),
    ],
)
def test_a_status_that_is_unclear_or_impossible_changes_nothing_and_is_a_doubt(title, cells, cell):
    region = read_region(grids(with_column(title, *cells)))
    for each in (region, *copies(region)):
        assert each.retailers.closed.tolist() == [False, False, True, False]
    assert places(found for found in region.notices if found.doubt) == {("status_unclear", f"Retailers!{cell}")}


@pytest.mark.parametrize(("title", "cell"), [("Status", "Goud"), ("Zondag", "gesloten"), ("Open", "09:00")])
def test_a_column_that_only_looks_like_a_status_is_the_users_own(title, cell):
    assert codes(read_region(grids(with_column(title, *[cell] * 4))).notices) == ["ignored_column"]


@pytest.mark.parametrize(
    ("title", "closes", "found"),
    [
        ("Gesloten (zondag)", False, ["header_remark"]),
        ("Gesloten (2027)", True, ["header_remark"]),
        ("Gesloten (ja/nee)", True, []),
    ],
)
def test_a_remark_in_a_header(title, closes, found):
    region = read_region(grids(edited(town(), "Retailers", G1=title, E4=1)))
    assert (region.retailers.closed[2], codes(region.notices)) == (closes, found)


@pytest.mark.parametrize(
    ("title", "code"),
    [("Gesloten (zondag)", "ignored_column"), ("Gesloten (2027)", "ignored_column"), ("Dicht", "status_unclear")],
)
def test_an_own_column_stays_own_in_a_copy(title, code):
    region = read_region(grids(with_column(title, "nee", "ja", "nee", "nee", G4="no", E4=1)))
    for each in (region, *copies(region)):
        assert (each.retailers.closed.any(), codes(each.notices)) == (False, [code])


def test_a_figure_typed_over_the_surveyed_formula():
    region = read_region(grids(with_column("Surveyed (m³)", 9, None, None, 1.3)))
    assert places(region.notices) == {("typed_over_formula", "Retailers!H2")}
