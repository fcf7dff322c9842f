"""Every kind of file gives the same region, and every file that cannot be read says why."""

import gzip
import io
import json
import re
from datetime import time

import numpy as np
import pytest
from msoffcrypto.format.ooxml import OOXMLFile
from openpyxl.workbook.defined_name import DefinedName

from catchment.inputs import Upload, read_region
from catchment.model.region import Shelf
from tests.inputs import sources
from tests.inputs.sources import (
    RECENTLY,
    body,
    codes,
    csv_text,
    csv_zip,
    edited,
    errors,
    grids,
    members,
    patched,
    places,
    same_as_clean,
    town,
    xlsb,
    xlsx,
    zipped,
)
from tests.support.reference import DATA, checker, needs_data

RETAILERS_XML = "xl/worksheets/sheet1.xml"
SAVED_AS = pytest.mark.parametrize("extension", ["xlsx", "xls", "ods"])


def test_the_clean_town_by_hand():
    region = read_region(body(town()))
    retailers, postcodes = region.retailers, region.postcodes
    assert retailers.ids == ("007", "R2", "R3", "R4")
    assert retailers.closed.tolist() == [False, False, True, False]
    assert region.capacity_m3 == pytest.approx([5.46, 1234.5, 0, 1.2 + 0.1])
    assert retailers.reserved_m3.tolist() == [1.37, 0, 0, 0.25]
    assert postcodes.codes == ("4811AA", "4811AB", "4812")
    assert postcodes.x.tolist() == [112738, 112648, 111000]
    assert postcodes.parcels.tolist() == [[0.75, 0], [12.5, 0], [40, 0]]
    assert postcodes.current.tolist() == [[0, 0], [1, 1], [-1, -1]]
    assert postcodes.locked.tolist() == [True, False, False]
    assert region.shelves[0] == Shelf("R4", 200, 50, 40, 3, RECENTLY)
    assert (region.settings.alpha, region.settings.max_distance_m, region.notices) == (0.85, 2500, ())


@pytest.mark.parametrize("save", [xlsx, xlsb, csv_zip, grids, lambda tables: Upload(json.dumps(body(tables)).encode())])
def test_every_format_gives_the_same_region(save):
    assert same_as_clean(save(town())).notices == ()


def test_the_type_comes_from_the_content():
    same_as_clean(Upload(xlsx(town()).content, "misnamed.csv"))
    same_as_clean(Upload(gzip.compress(json.dumps(body(town())).encode("utf-16"))))


def test_a_workbook_with_macros():
    plain = b"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
    files = members(
        patched(xlsx(town()), "[Content_Types].xml", plain, b"application/vnd.ms-excel.sheet.macroEnabled.main+xml")
    )
    same_as_clean(zipped(files | {"xl/vbaProject.bin": b"never opened"}, "town.xlsm"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(("delimiter", "decimal"), [(",", "."), (",", ","), (";", ","), (";", "."), ("\t", ",")])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_csv_dialects(encoding, delimiter, decimal, line_end):
    source = csv_zip(town(), encoding, delimiter=delimiter, decimal=decimal, line_end=line_end)
    assert same_as_clean(source).notices == ()


def test_a_sep_line_is_obeyed_and_counted():
    same_as_clean(csv_zip(town(), prefix="sep=:\r\n", delimiter=":"))
    faulty = csv_zip(edited(town(), "Retailers", E3="x", B2="two\nlines"), prefix="sep=;\n", delimiter=";")
    assert places(errors(faulty)) == {("not_a_number", "retailers.csv:5")}


def test_one_western_letter_does_not_spoil_utf8():
    files = members(csv_zip(edited(town(), "Retailers", B4="Zoë ë", B5="X")))
    files["retailers.csv"] = files["retailers.csv"].replace(b",X,", b",\xe9,")
    names = read_region(zipped(files)).retailers.names
    assert (names[0], *names[2:]) == ("Café 't Hoekje", "Zoë ë", "é")


def test_a_folder_passes_over_what_is_not_a_table(tmp_path):
    for name, rows in town().items():
        (tmp_path / f"{name.upper()}.CSV.gz").write_bytes(gzip.compress(csv_text(rows).encode()))
    for other in ("result.xlsx", "README.txt", "._retailers.csv", "assignments.csv"):
        (tmp_path / other).write_bytes(b"\0\1\2")
    assert same_as_clean(tmp_path).notices == ()


def test_a_zip_made_on_a_mac_and_separate_files():
    files = members(csv_zip(town()))
    in_folder = {f"Breda/{name}": content for name, content in files.items()}
    same_as_clean(zipped(in_folder | {"__MACOSX/Breda/._retailers.csv": b"\0\5"}))
    same_as_clean([Upload(content, name) for name, content in files.items()])


def test_a_slipped_line_and_an_open_quote_are_named():
    files = members(csv_zip(town()))
    files["postcodes.csv"] = files["postcodes.csv"].replace(b"1.5,,", b"1,5,,x")
    files["settings.csv"] += b'beta,"0.9\nseed,1\n'
    assert {("too_many_fields", "postcodes.csv:4"), ("bad_quotes", "settings.csv:4")} <= places(errors(zipped(files)))


@SAVED_AS
def test_what_libreoffice_saves(libreoffice, extension):
    assert same_as_clean(libreoffice[f"clean.{extension}"]).notices == ()
    assert read_region(libreoffice[f"growth.{extension}"]).scenarios[0].demand_change_percent == 150
    assert codes(errors(libreoffice[f"newer.{extension}"])) == ["newer_format"]
    assert places(errors(libreoffice[f"stray.{extension}"])) == {("stray_cell", "Postcodes!IV60000")}


@SAVED_AS
def test_error_cells_are_not_empty_cells(libreoffice, extension):
    found = errors(libreoffice[f"faulty.{extension}"])
    expected = {("error_cell", "Retailers!F2"), ("error_cell", "Retailers!F3"), ("postcode_converted", "Postcodes!A3")}
    assert places(found) == expected
    assert "#N/A" in found[1].message


def test_libreoffice_agrees_with_our_binary_sample(libreoffice):
    same_as_clean(libreoffice["binary.xlsx"])


@pytest.mark.parametrize(
    ("save", "cell"),
    [(xlsx, "#N/A"), (xlsb, "#N/A"), (xlsb, "=1/0"), (grids, {"error": "#N/A"}), (grids, -2146826243), (grids, "#N/B")],
)
def test_error_cells_in_other_sources(save, cell):
    assert places(errors(save(edited(town(), "Retailers", F2=cell)))) == {("error_cell", "Retailers!F2")}


def test_an_error_in_a_last_row_of_its_own_is_found():
    assert ("error_cell", "Postcodes!A9") in places(errors(xlsx(edited(town(), "Postcodes", A9="#REF!"))))


def test_a_formula_without_a_stored_value():
    source = xlsx(edited(town(), "Retailers", F2="=1+0.37"))
    expected = {("formula_without_value", "Retailers!F2")}
    assert places(errors(source)) == expected
    empty = re.search(rb"</f><v ?/>|</f><v></v>", members(source)[RETAILERS_XML])[0]
    same_as_clean(patched(source, RETAILERS_XML, empty, b"</f><v>1.37</v>"))
    placeholder = patched(source, RETAILERS_XML, empty, b"</f><v>0</v>")
    assert places(errors(placeholder)) == expected
    calculated = patched(placeholder, "xl/workbook.xml", b'fullCalcOnLoad="1"', b"")
    assert read_region(calculated).retailers.reserved_m3[0] == 0


def test_a_formula_without_a_stored_value_in_ods(libreoffice):
    files = members(libreoffice["clean.ods"])
    files["content.xml"] = re.sub(rb'(formula="of:=1000[^"]*").*?</table:table-cell>', rb"\1/>", files["content.xml"])
    assert places(errors(zipped(files))) == {("formula_without_value", "Retailers!E3")}


def test_sheet_xml_with_prefixes_and_without_cell_addresses():
    header = ["retailer_id", "x", "y", "capacity_m3"]
    files = members(xlsx(town(Retailers=[header, ["007", 112876, 400734, 5], ["R2", 112876, 400734, "#N/A"]])))
    bare = re.sub(rb' r="\w+"', b"", files[RETAILERS_XML]).replace(b"xmlns=", b"xmlns:x=")
    files[RETAILERS_XML] = re.sub(rb"<(/?)(?=\w)", rb"<\1x:", bare)
    assert places(errors(zipped(files))) == {("error_cell", "Retailers!D3")}


def test_a_postcode_that_became_a_time_is_not_guessed():
    found = errors(xlsx(edited(town(), "Postcodes", A2=time(10, 11))))
    assert places(found) == {("postcode_converted", "Postcodes!A2")}


def test_sheets_that_are_not_input_are_never_parsed():
    source = xlsx(town(Summary=[["x"]], Mine=[["x"]]))
    broken = zipped(members(source) | dict.fromkeys(["xl/worksheets/sheet5.xml", "xl/worksheets/sheet6.xml"], b"<"))
    (notice,) = same_as_clean(broken).notices
    assert notice.code == "ignored_table"
    assert "Mine" in notice.message
    assert "Summary" not in notice.message


def test_a_password():
    encrypted = io.BytesIO()
    OOXMLFile(io.BytesIO(xlsx(town()).content)).encrypt("secret", encrypted)
    assert codes(errors(Upload(encrypted.getvalue()))) == ["password_protected"]
    archive = bytearray(csv_zip(town()).content)
    archive[archive.index(b"PK\x01\x02") + 8] |= 1
    assert codes(errors(Upload(bytes(archive)))) == ["password_protected"]


def test_a_password_on_xls_and_ods(libreoffice):
    content = libreoffice["clean.xls"].content
    second_record = content.index(b"\x09\x08\x10\x00\x00\x06\x05\x00") + 20
    with_password_record = content[:second_record] + b"\x2f\x00" + content[second_record + 2 :]
    assert codes(errors(Upload(with_password_record))) == ["password_protected"]
    ods = patched(libreoffice["clean.ods"], "META-INF/manifest.xml", b"</", b"<manifest:encryption-data/></")
    assert codes(errors(ods)) == ["password_protected"]


@pytest.mark.parametrize(
    ("upload", "code"),
    [
        (Upload(b""), "empty_file"),
        (Upload(b"%PDF-1.7\n", "town.xlsx"), "not_a_workbook"),
        (Upload(b"\x89PNG\r\n\x1a\n" + bytes(40)), "not_a_workbook"),
        (Upload(b"<html><table></table></html>", "export.xls"), "not_a_workbook"),
        (Upload(b"Dear colleague,\nsee the attachment.", "town.xlsx"), "not_a_workbook"),
        (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "not_a_workbook"),
        (Upload(xlsx(town()).content[:2000]), "damaged_file"),
        (zipped({"town.xlsx": xlsx(town()).content}), "no_tables"),
        (Upload(gzip.compress(csv_zip(town()).content)), "nested_archive"),
        (Upload(b'{"retailers": [}'), "invalid_json"),
        (Upload(b"nonsense", "town.json"), "invalid_json"),
        (Upload(b"\x81\x8d", "town.json"), "invalid_json"),
        (Upload(b"[1, 2]"), "wrong_shape"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_that_cannot_be_read(upload, code):
    assert codes(errors(upload)) == [code]


def test_json_of_the_wrong_shape_is_located():
    request = body(town())
    request["retailers"][1]["x"] = [1, 2]
    request |= {"barred": "R2", "shelves": [*request["shelves"], 7]}
    expected = {("wrong_shape", place) for place in ("retailers[1].x", "barred", "shelves[2]")}
    assert expected <= places(errors(request))


def test_a_newer_format_is_refused():
    book = sources.workbook(town())
    book.defined_names["catchment_format"] = DefinedName("catchment_format", attr_text="2")
    assert codes(errors(sources.saved(book))) == codes(errors(grids(town()) | {"format": 2})) == ["newer_format"]
    assert same_as_clean(grids(town()) | {"format": 1}).notices == ()


@needs_data
@pytest.mark.parametrize("folder", ["regions/breda", "regions/delft", "published/fnl4461_0100", "published/lin318_015"])
def test_reference_regions_read_as_the_independent_checker_reads_them(folder):
    request, region = checker().read_region(DATA / folder), read_region(DATA / folder)
    volumes = [sum(value for key, value in row.items() if key.startswith("volume")) for row in request["postcodes"]]
    assert np.array_equal(region.postcodes.volume_m3.sum(axis=1), volumes)
    assert region.capacity_m3.tolist() == [row["capacity_m3"] for row in request["retailers"]]
    assert sources.essence(region) == sources.essence(read_region(request))
    assert region.notices == ()
