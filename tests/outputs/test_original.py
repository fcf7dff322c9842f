"""The user's own workbook comes back whole."""

import json
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from openpyxl.worksheet.table import Table, TableFormula

import catchment
from catchment.inputs import Upload, read_region
from catchment.jobs.storage import codec
from catchment.model.catalogue import text, use_language
from catchment.model.notice import InputError, Notice
from catchment.model.origin import quoted_sheet
from catchment.model.report import Report
from catchment.operations.adopt import adopt_result
from catchment.operations.edits import edited_region
from catchment.operations.survey import merge_forms
from catchment.outputs import render
from catchment.outputs.xlsx.patch.references import Insertion, renamed
from tests.outputs.own_workbooks import (
    HOMES,
    MACROS,
    SHELVES,
    SHOPS,
    WRITERS,
    edited,
    own_book,
    own_workbook,
    with_calculation_order,
    with_macros,
    without_addresses,
)
from tests.outputs.package_rules import assert_valid, members, zipped
from tests.outputs.reports import bounds_of, comparison_of, report_of
from tests.outputs.spreadsheets import needs_libreoffice, opened, recalculated, saved, table, values
from tests.support.survey_workbooks import run

BOOKKEEPING = {"[Content_Types].xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml"}
THEIRS = ["Winkels", "Postcodes", "Schappen", "Summary", "Assignments"]
TODAY = date.today()


def checked(result, format="original"):
    content = render(result, format).content
    assert_valid(content)
    return content


def solved(content, chosen=None, format="original", **more):
    return checked(report_of(read_region(Upload(content)), chosen, **more), format)


def changed_parts(before, after):
    new = members(after)
    return {name for name, body in members(before).items() if new.get(name) != body} - BOOKKEEPING


def form(*rows):
    lines = ["retailer_id,length_cm,depth_cm,height_cm,count,surveyed_on", *(f"{row},{TODAY}" for row in rows)]
    return "\n".join(lines).encode()


def merged(content, *rows):
    return checked(merge_forms(Upload(content), [("form.csv", Upload(form(*rows), "shelves.csv"))]))


def with_edits(content, **edits):
    region = edited_region(Upload(content), Upload(json.dumps(edits).encode()), {})
    assert_valid(region.original.content)
    return region


@pytest.fixture(scope="module")
def result():
    return solved(own_workbook())


@pytest.mark.parametrize("writer", WRITERS)
def test_a_plan_adds_sheets_and_adopting_it_changes_one_list(writer):
    own = WRITERS[writer](own_workbook())
    plan = report_of(read_region(Upload(own)))
    document = render(plan, "original")
    assert document.extension == ("xlsm" if writer == "macros" else "xlsx") and not document.notices
    assert changed_parts(own, document.content) == set()
    assert list(values(document.content)) == [
        *THEIRS,
        "Summary (Catchment)",
        "Assignments (Catchment)",
        "Loads",
        "Warnings",
    ]

    adopted = checked(adopt_result(Upload(document.content)))
    assert changed_parts(document.content, adopted) == {HOMES, "xl/tables/table1.xml"}
    assert [row[6] for row in values(adopted)["Postcodes"]] == ["Huidige winkel", "007", 12, "1E5"]
    assert read_region(Upload(adopted)).postcodes.current[:, 0].tolist() == [0, 1, 2]
    assert members(checked(plan, "adopted-original"))[HOMES] == members(adopted)[HOMES]


def test_cells_without_addresses_get_them(result):
    adopted = checked(adopt_result(Upload(without_addresses(result, HOMES))))
    assert values(adopted)["Postcodes"][3] == ["4811 AC", 102000, 400100, 10, 0.5, "Oost", "1E5"]


def test_our_sheets_look_as_they_do_in_a_new_workbook_and_link_to_their_cells():
    warning = Notice("nearly_full", "=1+1", "Winkels!E3")
    report = report_of(read_region(Upload(own_workbook())), warnings=[warning])
    ours, new = opened(checked(report)), opened(render(report, "xlsx").content)
    for sheet, wanted in ((ours["Summary (Catchment)"], new["Summary"]), (ours["Loads"], new["Loads"])):
        for cell in (cell for row in wanted.iter_rows() for cell in row if cell.value is not None):
            looks = [(c.value, c.number_format, c.font.b, c.fill.fgColor.rgb) for c in (cell, sheet[cell.coordinate])]
            assert looks[0] == looks[1]
        colours = [[r.dxf.font.color.rgb for f in s.conditional_formatting for r in f.rules] for s in (sheet, wanted)]
        assert colours[0] == colours[1] and len(sheet._images) == len(wanted._images)
    assert ours["Warnings"]["A2"].data_type == "s" and "#Winkels!E3" in ours["Warnings"]["B2"].value


def test_the_next_round_replaces_our_sheets_and_nothing_grows(result):
    again = solved(result, [1, 1, 2])
    assert members(again).keys() == members(result).keys()
    assert members(again)["xl/styles.xml"] == members(result)["xl/styles.xml"]
    assert [row[2] for row in values(again)["Assignments (Catchment)"][1:]] == ["12", "12", "1E5"]
    assert values(again)["Assignments"] == values(result)["Assignments"]


def test_a_sheet_with_nothing_left_to_say_is_emptied_and_a_copy_of_one_is_theirs():
    moved = solved(solved(own_workbook(), format="adopted-original"), [1, 1, 2])
    assert len(values(moved)["Changes"]) == 2
    book = opened(moved)
    book["Loads"].title = "Shops"
    book["Winkels"].title = "Pakketpunten"
    again = solved(saved(book))
    assert len(values(again)["Changes"]) == 1 and opened(again)["Changes"].sheet_state == "hidden"
    assert values(again)["Shops"] == values(moved)["Loads"] != values(again)["Loads"]


def test_results_of_the_release_and_of_studies_are_ours_too():
    released = Path(__file__).with_name("format-1.xlsx").read_bytes()
    region = read_region(Upload(released))
    for each in (report_of(region), bounds_of(region), comparison_of(region)):
        assert list(values(checked(each))) == list(values(released))
    assert opened(checked(bounds_of(region)))["Bounds"].sheet_state == "visible"


def test_in_another_language_our_sheets_are_renamed_and_their_formulas_follow(result):
    book = opened(result)
    book["Summary"]["A4"] = '=SUM(Loads!E2:E4)&"Loads!A1"'
    with use_language("nl"):
        again, loads = opened(solved(saved(book))), text("sheet.loads")
    assert len(again.sheetnames) == len(book.sheetnames) and again.sheetnames[7] == loads
    assert again["Summary"]["A4"].value == f'=SUM({quoted_sheet(loads)}!E2:E4)&"Loads!A1"'


def test_a_stored_result_still_gives_it(result):
    report = report_of(read_region(Upload(own_workbook())))
    stored = codec.decode(codec.encode(report), Report)
    assert values(checked(stored)) == values(result)
    assert values(catchment.render(catchment.adopt(stored), "original"))["Postcodes"][1][6] == "007"


@pytest.mark.parametrize("writer", WRITERS)
def test_merging_reuses_rows_and_moves_the_total_down(writer):
    own = WRITERS[writer](with_calculation_order(own_workbook(), (3, "E5")))
    content = merged(own, "007,150,50,40,1", "12,100,50,40,5", "12,120,50,40,6")
    book, day = opened(content), datetime.combine(TODAY, datetime.min.time())
    assert list(book["Schappen"].values)[1:] == [
        ("007", 1500, 50, 40, 1, day, "toonbank"),
        (*[None] * 6, "kelder"),
        ("1E5", 2000, 50, 40, 4, datetime(2020, 1, 1), "gang"),
        (12, 1000, 50, 40, 5, day, None),
        (12, 1200, 50, 40, 6, day, None),
        ("Totaal", None, None, None, "=SUM(E2:E6)", None, None),
    ]
    assert book["Schappen"]["E7"].comment.text == "alle schappen"
    assert book["Summary"]["A2"].value == "=Schappen!E7*2"
    assert book["Summary"].defined_names["totaal"].value == "Schappen!$E$7"
    assert b"$E$2:$E$6" in members(content)["xl/charts/chart1.xml"]
    assert read_region(Upload(content)).capacity_m3.tolist() == pytest.approx([0.3, 2.44, 5])
    again = merged(content, "12,100,50,40,7")
    assert list(values(again)) == list(values(content))


def test_an_excel_table_of_shelves_grows_above_its_totals_row():
    book = own_book()
    book.epoch, sheet = CALENDAR_MAC_1904, book["Schappen"]
    sheet.add_table(shelves := Table(displayName="Rekken", ref="A1:G5", totalsRowCount=1))
    shelves._initialise_columns()
    shelves.autoFilter.ref = "A1:G4"
    for column, cell in zip(shelves.tableColumns, sheet[1], strict=True):
        column.name = cell.value
    shelves.tableColumns[6].calculatedColumnFormula = TableFormula(attr_text="B2*C2")
    content = merged(saved(book), "12,100,50,40,5")
    sheet = opened(content)["Schappen"]
    assert (sheet.tables["Rekken"].ref, sheet["G5"].value, sheet["F5"].value.date()) == ("A1:G6", "=B5*C5", TODAY)


def test_a_workbook_without_shelves_gets_the_sheet_in_its_own_language():
    book = own_book()
    del book["Schappen"]
    content = merged(saved(book), "1E5,100,50,40,5")
    with use_language("nl"):
        assert values(content)[text("sheet.shelves")][1][:5] == ["1E5", 100, 50, 40, 5]
    assert read_region(Upload(content)).capacity_m3.tolist() == [5, 5, 1]


def test_a_merged_copy_of_the_release_has_its_account_replaced():
    first = render(merge_forms(Upload(own_workbook()), [("f", Upload(form("12,100,50,40,5"), "shelves.csv"))]), "xlsx")
    assert [name for name in values(merged(first.content, "007,100,50,40,1")) if "Merge" in name] == ["Merge"]


def test_edits_are_made_in_their_units_and_language():
    own = own_workbook()
    region = with_edits(
        own,
        retailers=[{"retailer_id": "007", "closed": True}, {"retailer_id": "12", "capacity_m3": 2.5}],
        barred=[{"postcode": "4811AB", "retailer_id": "1E5"}],
        settings={"move_penalty_m": 5000},
    )
    assert changed_parts(own, region.original.content) == {SHOPS}
    book = opened(region.original.content)
    with use_language("nl"):
        assert [cell.value for cell in book["Winkels"]["G"]] == ["Gesloten", text("word.yes"), None, None]
    assert (book["Winkels"]["E3"].value, book["Winkels"].auto_filter.ref) == (2500, "A1:G4")
    assert book["Winkels"].protection.sheet
    assert (len(region.barred), region.settings.move_penalty_m) == (1, 5000)
    assert not with_edits(region.original.content, settings={"move_penalty_m": None}).settings.move_penalty_m


def test_a_unit_in_a_number_format_is_kept():
    book = own_book()
    book["Winkels"]["E1"] = "Capaciteit"
    for cell in book["Winkels"]["E"][1:]:
        cell.number_format = '0 "l"'
    region = with_edits(saved(book), retailers=[{"retailer_id": "12", "capacity_m3": 2.5}])
    assert values(region.original.content)["Winkels"][2][4] == 2500


def test_one_row_of_a_merged_cell_changes_alone():
    book = own_book()
    book["Winkels"]["G1"], book["Winkels"]["G2"] = "Gesloten", "ja"
    book["Winkels"].merge_cells("G2:G3")
    region = with_edits(saved(book), retailers=[{"retailer_id": "007", "closed": False}])
    assert region.retailers.closed.tolist() == [False, True, False]


@pytest.mark.parametrize(
    ("first", "others", "left"),
    [('<f t="shared" ref="E2:E4" si="0">F2*0+5000</f>', '<f t="shared" si="0"/>', "=F4*0+5000"),
     ('<f t="array" ref="E2:E4">F2:F4*0+5000</f>', "", 5000)],
)  # fmt: skip
def test_cells_that_lean_on_a_replaced_formula_stay_whole(first, others, left):
    own = edited(own_workbook(), SHOPS, r'(r="E2"[^>]*>)', rf"\1{first}", r'(r="E[34]"[^>]*>)', rf"\1{others}")
    region = with_edits(with_calculation_order(own, (1, "E2")), retailers=[{"retailer_id": "007", "capacity_m3": 1}])
    assert region.retailers.typed_m3.tolist() == [1, 5, 5]
    assert opened(region.original.content)["Winkels"]["E4"].value == left
    assert [n.location for n in region.notices if n.code == "formula_replaced"] == ["Winkels!E2"]


@pytest.mark.parametrize(
    "edits",
    [[], {"shops": []}, {"retailers": [{"retailer_id": "Z"}]}, {"retailers": [{"retailer_id": "007", "closed": []}]}],
)
def test_edits_that_make_no_sense_are_refused(edits):
    with pytest.raises(InputError) as refused:
        edited_region(Upload(own_workbook()), Upload(json.dumps(edits).encode()), {})
    assert [error.code for error in refused.value.errors] == ["bad_edits"]


@pytest.mark.parametrize(
    ("formula", "wanted"),
    [
        ("SUM(E2:E4)+E5+$E$4+LOG10(E9)", "SUM(E2:E6)+E7+$E$4+LOG10(E11)"),
        ("PRODUCT(B4:D4)&\"E5\"&Other!E5&'it''s'!E5", "PRODUCT(B4:D4)&\"E5\"&Other!E5&'it''s'!E5"),
        ("'my list'!5:6 [1]List!E5 Table1[E5] E:E E5:E1048576", "'my list'!7:8 [1]List!E5 Table1[E5] E:E E7:E1048576"),
    ],
)
def test_references_follow_inserted_rows(formula, wanted):
    assert Insertion("My list", 4, 2).in_formula(formula, on_sheet=True) == wanted


def test_renaming_leaves_other_sheets_and_files_alone():
    formula = "Loads!A1+'Loads'!B:B+MyLoads!A1+[1]Loads!A1"
    assert renamed(formula, "Loads", "A b") == "'A b'!A1+'A b'!B:B+MyLoads!A1+[1]Loads!A1"


def test_other_input_keeps_own_columns_on_every_table_and_says_what_it_left_out():
    book, more = own_book(), own_book()
    tables = {
        "Uitgesloten": [["Postcode", "Winkel", "Reden"], ["4811AB", "007", "spoor"]],
        "Afstanden": [["Postcode", "Winkel", "Afstand", "Bron"], ["4811AA", "007", 120, "gelopen"]],
        "Scenario's": [["Scenario", "Groei", "Waarom"], ["Piek", 20, "Black Friday"]],
        "Instellingen": [["Instelling", "Waarde", "Akkoord"], ["Vulgraad", 0.85, "MT"]],
    }
    for name, rows in tables.items():
        sheet = more.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for name in THEIRS:
        del more[name]
    files = [Upload(saved(book), "a.xlsx"), Upload(saved(more), "b.xlsx")]
    document = render(merge_forms(files, [("f", Upload(form("007,150,50,40,1"), "shelves.csv"))]), "original")
    sheets = values(document.content)
    assert [(row["Retailer ID"], row["Plek"]) for row in table(sheets["Shelves"])] == [("1E5", "gang"), ("007", None)]
    own = [table(sheets[name])[0][column] for name, column in (("Barred", "Reden"), ("Distances", "Bron"))]
    assert [*own, table(sheets["Scenarios"])[0]["Waarom"]] == ["spoor", "gelopen", "Black Friday"]
    assert [row["Value"] for row in table(sheets["Settings"]) if row["Akkoord"]] == [0.85]
    assert [found.code for found in document.notices] == ["new_copy", "sheets_left_out"]
    assert "Summary" in document.notices[1].message and document.notices[1].message in str(sheets["Warnings"])


def test_a_workbook_that_cannot_be_changed_and_an_old_result_give_a_new_one():
    files = members(own_workbook())
    odd = read_region(Upload(zipped({name: body for name, body in files.items() if name != "[Content_Types].xml"})))
    for region in (odd, replace(odd, original=None)):
        document = render(report_of(region), "original")
        assert document.notices[0].code == "new_copy" and "Retailers" in values(document.content)


def test_commands_keep_the_workbook_and_say_when_macros_do_not_fit(tmp_path):
    (source := tmp_path / "own.xlsm").write_bytes(solved(with_macros(own_workbook())))
    (shelves := tmp_path / "shelves.csv").write_bytes(form("12,100,50,40,5"))
    run("adopt", source, "-o", tmp_path / "next.xlsm")
    assert members((tmp_path / "next.xlsm").read_bytes())["xl/vbaProject.bin"] == MACROS
    assert ".xlsm" in run("survey", "merge", source, shelves, "-o", tmp_path / "plain.xlsx").output
    plain = (tmp_path / "plain.xlsx").read_bytes()
    assert_valid(plain)
    assert list(values(plain))[:5] == THEIRS and b"macro" not in members(plain)["[Content_Types].xml"]
    assert SHELVES in changed_parts(source.read_bytes(), plain)
    run("adopt", source, "-o", tmp_path / "new.xlsx", "--format", "xlsx")
    assert "Retailers" in values((tmp_path / "new.xlsx").read_bytes())


@needs_libreoffice
def test_their_formulas_are_alive_in_libreoffice_and_its_own_files_are_ours_to_change(result, tmp_path):
    book = opened(result)
    book["Summary"]["A4"] = "=COUNTIF('Assignments (Catchment)'!D:D,\"Bakker\")"
    content = merged(solved(saved(book), [1, 1, 2]), "12,100,50,40,5")
    calculated = recalculated({"own": content}, tmp_path, as_they_are=True)["own"]
    assert [row[0] for row in values(calculated)["Summary"][1:4]] == [28, 10000, 2]
    again = solved(calculated, format="adopted-original")
    assert list(values(again)) == list(values(content))
    assert read_region(Upload(again)).postcodes.current[:, 0].tolist() == [0, 1, 2]


def test_each_row_of_a_summed_postcode_gets_the_shop():
    book = own_book()
    del book["Postcodes"].tables["Vraag"]
    for row in (["Postcode", "X", "Y", "Pakketten", "Volume", "Huisnummer"], ["4811 AA", 100000, 400100, 3, 0.1, 7]):
        for column, value in enumerate(row, 1):
            book["Postcodes"].cell(1 if row[0] == "Postcode" else 5, column, value)
    sheet = values(solved(saved(book), format="adopted-original"))["Postcodes"]
    assert [row[6] for row in sheet[1:]] == ["007", 12, "1E5", "007"]


def test_answers_about_their_columns_are_kept_in_the_workbook():
    book = own_book()
    book["Postcodes"]["D1"] = "Wk 51"
    answer = {"which_column": [{"list": "Postcodes", "header": "Wk 51", "means": "postcodes.parcels"}]}
    region = read_region([Upload(saved(book), "own.xlsx"), Upload(json.dumps(answer).encode(), "answers.json")])
    content = render(report_of(region), "original").content
    assert list(values(content))[:5] == THEIRS
    assert read_region(Upload(content)).postcodes.parcels.sum() == 30


def test_the_figures_that_the_template_shows_follow_a_merge_and_an_edit():
    template = render(read_region(Upload(own_workbook())), "xlsx").content
    content = merged(template, "12,100,50,40,5")
    assert [table(values(content)["Retailers"])[1][name] for name in ("Surveyed (m³)", "Usable (m³)")] == [1, 1]
    closed = with_edits(content, retailers=[{"retailer_id": "12", "closed": True}]).original.content
    assert table(values(closed)["Retailers"])[1]["Usable (m³)"] == 0


def test_a_shop_that_its_status_closes_can_be_opened():
    book = own_book()
    for row, value in enumerate(["Status", "Open", "Gesloten", "Open"], 1):
        book["Winkels"].cell(row, 7, value)
    region = with_edits(
        saved(book), retailers=[{"retailer_id": "12", "closed": False}, {"retailer_id": "007", "closed": True}]
    )
    assert region.retailers.closed.tolist() == [True, False, False]
