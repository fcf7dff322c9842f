"""Sheets as people lay them out."""

import pytest

from catchment.inputs import ErrorCollector, Upload, read_region, read_tables
from catchment.inputs.tables import detection as parts_module
from catchment.model import origin
from catchment.model.schema import SHELVES
from tests.inputs.sources import (
    body,
    codes,
    csv_text,
    csv_zip,
    edited,
    errors,
    grids,
    places,
    same_as_clean,
    saved,
    town,
    workbook,
    xlsx,
)

EACH_SOURCE = pytest.mark.parametrize("save", [xlsx, grids, csv_zip])


def decorated(rows):
    """A title, an empty first column and empty rows in between."""
    width = len(rows[0]) + 1
    shifted = [[None, *row] for row in rows]
    title = [[None, "Shops, postcodes; and more"], [None, "Name", "A. Manager"], []]
    return [row + [None] * (width - len(row)) for row in (*title, *shifted[:2], [" "], [], *shifted[2:], [])]


@EACH_SOURCE
def test_titles_an_empty_first_column_and_blank_rows(save):
    assert same_as_clean(save({name: decorated(rows) for name, rows in town().items()})).notices == ()


def test_places_allow_for_the_layout():
    faulty = edited(town(), "Postcodes", D4="many")
    tables = faulty | {"Postcodes": decorated(faulty["Postcodes"])}
    assert places(errors(xlsx(tables))) == {("not_a_number", "Postcodes!E9")}
    assert places(errors(csv_zip(tables))) == {("not_a_number", "postcodes.csv:9")}
    assert places(errors(body(faulty))) == {("not_a_number", "postcodes[2].parcels")}


def test_merged_titles_and_hidden_or_filtered_rows():
    book = workbook(town(Postcodes=[["Busiest day"], *town()["Postcodes"]]))
    sheet = book["Postcodes"]
    sheet.merge_cells("A1:G1")
    sheet.auto_filter.ref = "A2:G5"
    sheet.auto_filter.add_filter_column(0, ["4812"])
    sheet.row_dimensions[3].hidden = sheet.row_dimensions[4].hidden = sheet.column_dimensions["D"].hidden = True
    same_as_clean(saved(book))


@EACH_SOURCE
def test_dutch_names_in_any_case_and_order(save):
    tables = town()
    headers = {
        "Retailers": (
            "WINKELS",
            ["Winkel-ID", "NAAM ", "X (m)", "Y", "Capaciteit (m³)", "gereserveerd m3", "Gesloten?"],
        ),
        "Postcodes": ("post codes", ["Post code", "RD X", "rd_y", "Pakketten", "Volume", "Huidige\xa0winkel", "Vast"]),
        "Shelves": ("Schappen", ["winkel", "Lengte", "diepte [cm]", "Hoogte in cm", "aantal", "Gemeten op"]),
        "Settings": ("Instellingen", ["Instelling", "Waarde"]),
    }
    dutch = {name: [row[::-1] for row in (header, *tables[table][1:])] for table, (name, header) in headers.items()}
    assert same_as_clean(save(dutch)).notices == ()


def test_units_in_the_header_are_converted():
    tables = edited(town(), "Retailers", E1="Capacity (litres)", E2=5460, E3=1234500)
    tables = edited(tables, "Postcodes", E1="volume_dm3", E2=15, E3="0,25 m3", E4=1500)
    tables = edited(tables, "Shelves", B1="Length (m)", B2=2, B3=1, C1="DepthMM", C2=500, C3=400)
    same_as_clean(xlsx(edited(tables, "Settings", A3="Max distance (km)", B3=2.5)))


def test_a_row_of_units_below_the_header():
    header, *rows = edited(town(), "Shelves", B1="Length", B2=2, B3=1)["Shelves"]
    same_as_clean(xlsx(town(Shelves=[header, [None, "(m)", "cm", "cm", "-"], *rows])))


def test_a_unit_or_remark_that_changes_the_meaning_is_refused():
    tables = edited(edited(town(), "Retailers", E1="Capacity (m²)"), "Postcodes", D1="Parcels (per year)")
    assert places(errors(xlsx(tables))) == {("unknown_unit", "Retailers!E1"), ("missing_column", "Postcodes!D1")}


@pytest.mark.parametrize(
    "total",
    [
        ["Totaal", None, None, 53.25, 1.765],
        ["Grand total:", 112000, 400000, 53, 2],
        ["4811 Totaal", None, None, 13.25, 0.265],
        [None, None, None, 53.25, 1.765],
        [None, None, None, "53,25", None],
    ],
)
def test_a_totals_row_is_skipped_with_a_notice(total):
    region = same_as_clean(xlsx(town(Postcodes=[*town()["Postcodes"], total])))
    assert places(region.notices) == {("totals_row", "Postcodes!A5")}


@pytest.mark.parametrize(
    "total",
    [
        ["Total", None, None, None, 1239.96],
        [None, "Totaal", 451217, 1600448, 1239.96],
        ["Totaal", None, 112804, 400112, 1239.96, 1.62],
    ],
)
def test_totals_of_retailers(total):
    assert codes(same_as_clean(xlsx(town(Retailers=[*town()["Retailers"], total]))).notices) == ["totals_row"]


def test_a_shop_called_total_is_a_shop():
    tables = edited(edited(town(), "Retailers", A5="Total"), "Shelves", A2="Total", A3="Total")
    region = read_region(xlsx(tables))
    assert (region.retailers.ids[3], len(region.shelves), region.notices) == ("Total", 2, ())


def test_a_row_without_its_postcode_is_not_dropped():
    assert places(errors(xlsx(edited(town(), "Postcodes", A4=None)))) == {("missing_value", "Postcodes!A4")}


def test_data_sorted_above_the_header_is_not_dropped():
    header, first, *rest = town()["Postcodes"]
    assert places(errors(xlsx(town(Postcodes=[first, header, *rest])))) == {("row_above_header", "Postcodes!A1")}


def test_the_users_own_columns_are_named_and_kept():
    region = same_as_clean(xlsx(edited(town(), "Retailers", H1="Manager", H2="=A1", H3="Anna", H4=7, J3="note")))
    assert region.retailers.extra == {"Manager": (None, "Anna", 7, None), "Column J": (None, "note", None, None)}
    assert places(region.notices) == {("ignored_column", "Retailers!H1"), ("ignored_column", "Retailers!J1")}
    assert "'Manager'" in region.notices[0].message


def test_calculated_columns_and_unticked_boxes_are_no_content():
    filled_down = {f"{column}{row}": "=1+1" for column in "HI" for row in range(2, 300)} | {"G9": False}
    tables = edited(town(), "Retailers", H1="Surveyed (m³)", I1="Usable (m³)", **filled_down)
    assert same_as_clean(xlsx(tables)).notices == ()


@pytest.mark.parametrize(
    ("sheet", "cell", "title", "meant"),
    [
        ("Retailers", "A1", "retailr_id", "Retailer ID"),
        ("Retailers", "E1", "Capacty", "Capacity (m³)"),
        ("Postcodes", "E1", "volme", "Volume (m³)"),
        ("Shelves", "B1", "Lenght", "Length (cm)"),
    ],
)
def test_a_near_miss_of_a_needed_column(sheet, cell, title, meant):
    (error,) = errors(xlsx(edited(town(), sheet, **{cell: title})))
    assert (error.code, error.location) == ("missing_column", f"{sheet}!{cell}")
    assert f"Did you mean {meant}?" in error.message


def test_near_misses_of_optional_columns_and_of_sheets():
    (notice,) = read_region(xlsx(edited(town(), "Retailers", F1="Resreved"))).notices
    assert "Did you mean Reserved (m³)?" in notice.message
    (notice,) = read_region(xlsx(town(Settings=None, Setings=town()["Settings"]))).notices
    assert "Did you mean Settings?" in notice.message
    same_as_clean(xlsx(town(Retailers=None, **{"Winkels 2026": town()["Retailers"]})))
    (error,) = errors(xlsx(town(Retailers=None, **{"Winkels 2026": [["Wat", "Waar"], ["Spar", "Breda"]]})))
    assert (error.code, "Did you mean Retailers?" in error.message) == ("missing_table", True)


def test_two_headers_for_one_column():
    assert places(errors(xlsx(edited(town(), "Retailers", H1="Capacity", H2=9)))) == {
        ("duplicate_column", "Retailers!H1")
    }
    both_levels = edited(town(), "Postcodes", A1="PC6", H1="PC4", H2=4811, H3=4811, H4=4812)
    assert places(same_as_clean(xlsx(both_levels)).notices) == {("ignored_column", "Postcodes!H1")}


def test_two_sheets_for_one_table():
    assert codes(same_as_clean(xlsx(town(Demand=[["my workings"]]))).notices) == ["ignored_table"]
    assert codes(errors(grids(town(retailers=town()["Retailers"])))) == ["duplicate_table"]


def test_a_table_goes_on_in_a_second_sheet_only_if_the_first_is_full(monkeypatch):
    header = ["postcode", "retailer_id", "distance_m"]
    first = [header, *(["4811AA", shop, 2000] for shop in ("007", "R2", "R3", "R4")), ["4812", "R2", 3000]]
    tables = town(Distances=first, **{"Distances 2": [header, ["4812", "R4", 4000]]})
    assert codes(read_region(grids(tables)).notices) == ["ignored_table"]
    for module in (origin, parts_module):
        monkeypatch.setattr(module, "SHEET_ROWS", 6)
    region = read_region(grids(tables))
    assert (region.distances.metres.tolist(), region.notices) == ([2000, 2000, 2000, 2000, 3000, 4000], ())
    assert region.locate("distances", 5, "distance_m") == "'Distances 2'!C2"


def test_a_lone_file_serves_as_the_one_table_that_is_asked_for():
    rows = read_tables(Upload(csv_text(town()["Shelves"]).encode(), "export (3).csv"), [SHELVES])["shelves"]
    assert (rows["length_cm"].tolist(), rows.locate(1)) == ([200, 100], "export (3).csv:3")


def test_a_caller_can_add_its_own_problems():
    problems = ErrorCollector()
    rows = read_tables(grids(edited(town(), "Shelves", B2="long")), [SHELVES], problems)["shelves"]
    problems.errors_at(rows, ~rows.given("count"), "count", "missing_value", {"column": "Count"})
    assert places(problems.errors) == {("not_a_number", "Shelves!B2"), ("missing_value", "Shelves!E3")}
