"""The rules of the file format that real Excel insists on, for any workbook. It shares no code with the writers."""

import posixpath
import re
from io import BytesIO
from xml.etree import ElementTree
from zipfile import ZipFile

from openpyxl.utils.cell import coordinate_to_tuple, get_column_letter, range_boundaries

ORDERS = {
    "worksheet": """sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetCalcPr sheetProtection
        protectedRanges scenarios autoFilter sortState dataConsolidate customSheetViews mergeCells phoneticPr
        conditionalFormatting dataValidations hyperlinks printOptions pageMargins pageSetup headerFooter rowBreaks
        colBreaks ignoredErrors drawing legacyDrawing tableParts extLst""",
    "workbook": """fileVersion fileSharing workbookPr workbookProtection bookViews sheets functionGroups
        externalReferences definedNames calcPr oleSize customWorkbookViews pivotCaches extLst""",
    "styleSheet": "numFmts fonts fills borders cellStyleXfs cellXfs cellStyles dxfs tableStyles colors extLst",
}
"""The order that ECMA-376 gives the children of each."""
LINK_ID = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"


def members(content):
    with ZipFile(BytesIO(content)) as package:
        names = package.namelist()
        assert len({name.lower() for name in names}) == len(names) and package.testzip() is None
        return {name: package.read(name) for name in names}


def zipped(files):
    with ZipFile(file := BytesIO(), "w") as package:
        for name, content in files.items():
            package.writestr(name, content)
    return file.getvalue()


def links_of(trees, part):
    folder, file = posixpath.split(part)
    found = trees.get(posixpath.join(folder, "_rels", f"{file}.rels"), ())
    assert len({link.get("Id") for link in found}) == len(found)
    inside = (link for link in found if link.get("TargetMode") != "External")
    return {link.get("Id"): posixpath.normpath(posixpath.join("/", folder, link.get("Target")))[1:] for link in inside}


def assert_valid(content):
    files = members(content)
    trees = {name: ElementTree.fromstring(files[name]) for name in files if name.endswith((".xml", ".rels"))}
    _check_parts(files, trees)
    for root in trees.values():
        namespace, _, name = root.tag.partition("}")
        if name in ORDERS:
            assert all(each.tag.startswith("{") for each in root.iter())
            places = [ORDERS[name].split().index(c.tag.partition("}")[2]) for c in root if c.tag.startswith(namespace)]
            assert places == sorted(places)
    _check_styles(trees["xl/styles.xml"])
    book, targets = trees["xl/workbook.xml"], links_of(trees, "xl/workbook.xml")
    sheets = {sheet.get("sheetId"): targets[sheet.get(LINK_ID)] for sheet in book.find("{*}sheets")}
    _check_book(book, [trees[part] for part in sheets.values()])
    cells = {key: _check_sheet(trees, part) for key, part in sheets.items()}
    for entry in trees.get("xl/calcChain.xml", ()):
        assert cells[entry.get("i")][entry.get("r")].find("{*}f") is not None


def _check_parts(files, trees):
    types = trees["[Content_Types].xml"]
    declared = [entry.get("PartName")[1:] for entry in types.findall("{*}Override")]
    endings = {entry.get("Extension") for entry in types.findall("{*}Default")} - {"xml"}
    assert len(set(declared)) == len(declared) and set(declared) <= files.keys()
    parts = {name for name in files if not name.endswith(".rels")} - {"[Content_Types].xml"}
    assert all(name in declared or name.rpartition(".")[2] in endings or "customXml" in name for name in parts)
    assert {target for part in ("", *parts) for target in links_of(trees, part).values()} == parts


def _check_styles(styles):
    for each in styles:
        assert int(each.get("count", len(each))) == len(each)
    formats = [each.get("numFmtId") for each in styles.findall("{*}numFmts/*")]
    assert len(set(formats)) == len(formats)
    for style in styles.find("{*}cellXfs"):
        assert int(style.get("numFmtId", 0)) < 164 or style.get("numFmtId") in formats
        assert all(int(style.get(f"{n}Id", 0)) < len(styles.find(f"{{*}}{n}s")) for n in ("font", "fill", "border"))


def _check_book(book, sheets):
    entries = book.find("{*}sheets")
    names = [entry.get("name").lower() for entry in entries]
    assert len(set(names)) == len(names) == len(sheets) and max(map(len, names)) <= 31
    defined = [(each.get("name").lower(), each.get("localSheetId")) for each in book.findall(".//{*}definedName")]
    assert len(set(defined)) == len(defined) and all(int(index or 0) < len(names) for _, index in defined)
    active = int(next((view.get("activeTab", 0) for view in book.findall(".//{*}workbookView")), 0))
    assert entries[active].get("state", "visible") == "visible"
    views = [view for sheet in sheets for view in sheet.findall(".//{*}sheetView")]
    assert sum(view.get("tabSelected") in ("1", "true") for view in views) <= 1


def _check_sheet(trees, part):
    sheet, styles, texts = trees[part], trees["xl/styles.xml"], trees.get("xl/sharedStrings.xml", ())
    rows = [int(row.get("r")) for row in sheet.find("{*}sheetData")]
    cells = {cell.get("r"): cell for cell in sheet.findall(".//{*}c")}
    places = [coordinate_to_tuple(cell.get("r")) for cell in sheet.findall(".//{*}c")]
    assert rows == sorted(set(rows)) and places == sorted(set(places))
    assert all(re.sub(r"\D", "", cell.get("r")) == row.get("r") for row in sheet.find("{*}sheetData") for cell in row)
    assert all(int(cell.get("s", 0)) < len(styles.find("{*}cellXfs")) for cell in cells.values())
    assert all(int(cell[0].text) < len(texts) for cell in cells.values() if cell.get("t") == "s")
    assert all(int(rule.get("dxfId")) < len(styles.find("{*}dxfs")) for rule in sheet.findall(".//{*}cfRule[@dxfId]"))
    shared = sheet.findall(".//{*}f[@t='shared']")
    assert {each.get("si") for each in shared} == {each.get("si") for each in shared if each.text}
    if (size := sheet.find("{*}dimension")) is not None:
        _, _, right, bottom = range_boundaries(size.get("ref"))
        assert all(r <= bottom and c <= right for (r, c), cell in zip(places, cells.values(), strict=True) if len(cell))
    links = links_of(trees, part)
    assert all(each.get(LINK_ID) in links for each in sheet.findall("{*}drawing"))
    for entry in sheet.findall(".//{*}tablePart"):
        _check_table(trees[links[entry.get(LINK_ID)]], cells, texts)
    return cells


def _check_table(table, cells, texts):
    left, top, right, bottom = range_boundaries(table.get("ref"))
    columns = table.find("{*}tableColumns")
    headers = [cells[f"{get_column_letter(column)}{top}"] for column in range(left, right + 1)]
    said = ["".join((texts[int(cell[0].text)] if cell.get("t") == "s" else cell).itertext()) for cell in headers]
    assert [column.get("name") for column in columns] == said
    assert int(columns.get("count")) == len({column.get("id") for column in columns}) == len(said)
    if (found := table.find("{*}autoFilter")) is not None:
        assert range_boundaries(found.get("ref")) == (left, top, right, bottom - int(table.get("totalsRowCount", 0)))
