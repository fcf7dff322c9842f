"""One small region, and the means to save it in every format."""

import csv
import io
import struct
import zipfile
from dataclasses import asdict
from datetime import date, timedelta

import numpy as np
import openpyxl
import pytest

from catchment.inputs import Upload, read_region
from catchment.model.notice import InputError

RECENTLY = date.today() - timedelta(days=30)


def town(**changes):
    """Tables as lists of rows, with the header first."""
    tables = {
        "Retailers": [
            ["retailer_id", "name", "x", "y", "capacity_m3", "reserved_m3", "closed"],
            ["007", "Café 't Hoekje", 112876, 400734, 5.46, 1.37, None],
            ["R2", 'Boek, "Pen"; & Zo', 113045, 400292, 1234.5, 0, "no"],
            ["R3", "Total", 112698, 399761, None, None, "yes"],
            ["R4", "Spar", 112598, 399661, None, 0.25, None],
        ],
        "Postcodes": [
            ["postcode", "x", "y", "parcels", "volume_m3", "current_retailer_id", "locked"],
            ["4811AA", 112738, 400687, 0.75, 0.015, "007", "yes"],
            ["4811AB", 112648, 400688, 12.5, 0.25, "R2", None],
            ["4812", 111000, 400100, 40, 1.5, None, None],
        ],
        "Shelves": [
            ["retailer_id", "length_cm", "depth_cm", "height_cm", "count", "surveyed_on"],
            ["R4", 200, 50, 40, 3, RECENTLY],
            ["R4", 100, 40, 25, None, None],
        ],
        "Settings": [["setting", "value"], ["alpha", 0.85], ["max_distance_m", 2500]],
    }
    return {name: rows for name, rows in (tables | changes).items() if rows is not None}


def edited(tables, sheet, **cells):
    """The tables with cells such as B3 changed."""
    rows = [list(row) for row in tables[sheet]]
    for address, value in cells.items():
        row, column = openpyxl.utils.cell.coordinate_to_tuple(address)
        rows += [[] for _ in range(row - len(rows))]
        rows[row - 1] += [None] * (column - len(rows[row - 1]))
        rows[row - 1][column - 1] = value
    return tables | {sheet: rows}


def workbook(tables):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return Upload(file.getvalue(), "town.xlsx")


def xlsx(tables):
    return saved(workbook(tables))


def zipped(files, name="town.zip"):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for member, content in files.items():
            archive.writestr(member, content)
    return Upload(file.getvalue(), name)


def members(upload):
    with zipfile.ZipFile(io.BytesIO(upload.content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def patched(upload, member, old, new):
    """A workbook with a piece of one member replaced."""
    files = members(upload)
    assert old in files[member]
    return zipped(files | {member: files[member].replace(old, new)}, upload.name)


def csv_text(rows, delimiter=",", decimal=".", line_end="\n"):
    text = io.StringIO()
    cells = [[str(cell).replace(".", decimal) if isinstance(cell, float) else cell for cell in row] for row in rows]
    csv.writer(text, delimiter=delimiter, lineterminator=line_end).writerows(cells)
    return text.getvalue()


def csv_zip(tables, encoding="utf-8", prefix="", **dialect):
    texts = {f"{name.lower()}.csv": prefix + csv_text(rows, **dialect) for name, rows in tables.items()}
    return zipped({name: text.encode(encoding) for name, text in texts.items()})


def body(tables):
    """As a JSON request."""
    cells = {
        name: [[str(c) if isinstance(c, date) else c for c in row] for row in rows] for name, rows in tables.items()
    }
    found = {name.lower(): [dict(zip(rows[0], r, strict=False)) for r in rows[1:]] for name, rows in cells.items()}
    return found | {"settings": dict(cells["Settings"][1:])}


def grids(tables):
    def cell(value):
        return {"date": value.isoformat()} if isinstance(value, date) else value

    return {"sheets": {name: [[cell(value) for value in row] for row in rows] for name, rows in tables.items()}}


def _record(kind, data=b""):
    def seven_bits(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + seven_bits(number >> 7)

    return seven_bits(kind) + seven_bits(len(data)) + data


def _wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def _binary_cell(column, value, strings, style=0):
    place = struct.pack("<II", column, style)
    if value == "#N/A":
        return _record(3, place + b"\x2a")
    if value == "=1/0":
        return _record(11, place + b"\x07" + struct.pack("<HI", 0, 7) + b"\x1e\x01\0\x1e\0\0\x06" + bytes(4))
    if isinstance(value, int | float):
        return _record(5, place + struct.pack("<d", value))
    strings.append(str(value))
    return _record(7, place + struct.pack("<I", len(strings) - 1))


def _binary_styles(styles):
    """After the plain style, one for each number format and strike-through."""

    def font(struck):
        return _record(43, struct.pack("<HHHHBBBB8sB", 220, 8 * struck, 400, 0, 0, 2, 0, 0, b"", 0) + _wide("Arial"))

    def style(parent, number, struck):
        return _record(47, struct.pack("<5HBBHH", parent, number, struck, 0, 0, 0, 0, 0, 3))

    def group(kind, records):
        return _record(kind, struct.pack("<I", len(records))) + b"".join(records) + _record(kind + 1)

    formats = [_record(44, struct.pack("<H", at) + _wide(code)) for at, (code, _) in enumerate(styles, 164)]
    of_cells = [style(0, 0, 0), *(style(0, at, struck) for at, (_, struck) in enumerate(styles, 164))]
    groups = (615, formats), (611, [font(0), font(1)]), (626, [style(0xFFFF, 0, 0)]), (617, of_cells)
    return _record(278) + b"".join(group(*each) for each in groups) + _record(279)


def xlsb(tables, like=None):
    """No free program saves this format, so its records are written here. A test has LibreOffice read them.

    It gets the formatting of the openpyxl workbook `like`.
    """
    like, styles = like or workbook({name: [] for name in tables}), []

    def style(name, row, column):
        cell = like[name].cell(row + 1, column + 1)
        if not cell.has_style:
            return 0
        styles.append((cell.number_format, bool(cell.font.strike)))
        return len(styles)

    office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    package = "http://schemas.openxmlformats.org/package/2006"
    files, strings, sheets, links = {}, [], b"", [("s", "sharedStrings", "sharedStrings.bin")]
    for number, (name, rows) in enumerate(tables.items(), 1):
        data = b"".join(
            _record(
                0, struct.pack("<IIHBBBI", index, 0, 300, 0, 16 * like[name].row_dimensions[index + 1].hidden, 0, 0)
            )
            + b"".join(
                _binary_cell(column, cell, strings, style(name, index, column))
                for column, cell in enumerate(row)
                if cell is not None
            )
            for index, row in enumerate(rows)
            if row
        )
        start = _record(129) + _record(148, struct.pack("<4I", 0, len(rows) - 1, 0, 9)) + _record(145)
        areas = [(a.min_row - 1, a.max_row - 1, a.min_col - 1, a.max_col - 1) for a in like[name].merged_cells.ranges]
        merged = b"".join(_record(176, struct.pack("<4I", *area)) for area in areas)
        merged = merged and _record(177, struct.pack("<I", len(areas))) + merged + _record(178)
        files[f"xl/worksheets/sheet{number}.bin"] = start + data + _record(146) + merged + _record(130)
        sheets += _record(156, struct.pack("<II", 0, number) + _wide(f"r{number}") + _wide(name))
        links.append((f"r{number}", "worksheet", f"worksheets/sheet{number}.bin"))

    def relationships(targets):
        each = "".join(f'<Relationship Id="{key}" Type="{office}/{kind}" Target="{to}"/>' for key, kind, to in targets)
        return f'<Relationships xmlns="{package}/relationships">{each}</Relationships>'

    if styles:
        files["xl/styles.bin"] = _binary_styles(styles)
        links.append(("y", "styles", "styles.bin"))
    items = b"".join(_record(19, b"\0" + _wide(text)) for text in strings)
    main_type = "application/vnd.ms-excel.sheet.binary.macroEnabled.main"
    files |= {
        "xl/workbook.bin": _record(131) + _record(143) + sheets + _record(144) + _record(132),
        "xl/sharedStrings.bin": _record(159, struct.pack("<II", len(strings), len(strings))) + items + _record(160),
        "xl/_rels/workbook.bin.rels": relationships(links),
        "_rels/.rels": relationships([("w", "officeDocument", "xl/workbook.bin")]),
        "[Content_Types].xml": f'<Types xmlns="{package}/content-types">'
        f'<Default Extension="bin" ContentType="{main_type}"/></Types>',
    }
    return zipped(files, "town.xlsb")


def formatted():
    """The tables and the workbook of a town that says things through its formatting."""
    tables = town(
        Retailers=[
            ["retailer_id", "x", "y", "capacity_m3", "closed"],
            ["007", 112876, 400734, 5460, None],
            ["R2", 113045, 400292, 4, None],
            ["R3", 112698, 399761, 3, "yes"],
            ["R5", 112698, 399861, 3, None],
            ["R4", 112598, 399661, 2, None],
        ],
        Shelves=None,
        Scenarios=[["scenario", "demand_change_percent"], ["Growth", 1.5]],
    )
    book = workbook(tables)
    shops = book["Retailers"]
    shops["D2"].number_format, book["Scenarios"]["B2"].number_format = '#,##0 "l"', "0%"
    shops["A3"].font = shops["A4"].font = openpyxl.styles.Font(strike=True)
    shops.merge_cells("E4:E5")
    shops.row_dimensions[6].hidden = True
    return tables, book


def assert_formatting_is_read(region):
    assert (region.retailers.typed_m3[0], region.scenarios[0].demand_change_percent) == (5.46, 150)
    assert region.retailers.closed.tolist() == [False, False, True, True, False]
    doubts = {("unit_in_format", "Retailers!D2"), ("struck_through", "Retailers!A3"), ("hidden_rows", "Retailers!A6")}
    assert places(region.notices) == doubts
    assert all(found.doubt for found in region.notices)


def essence(region):
    """What a region holds, in a form that compares with ==."""

    def plain(table):
        columns = {name: value for name, value in asdict(table).items() if name != "extra"}
        return {name: repr(v.tolist()) if isinstance(v, np.ndarray) else v for name, v in columns.items()}

    tables = [plain(table) for table in (region.retailers, region.postcodes, region.distances)]
    return tables, region.settings, region.shelves, region.barred, region.scenarios


def same_as_clean(source):
    """The region that a source gives, after checking that it is the clean town."""
    region = read_region(source)
    assert essence(region) == essence(read_region(body(town())))
    return region


def errors(source, overrides=None):
    with pytest.raises(InputError) as caught:
        read_region(source, overrides)
    return caught.value.errors


def places(notices):
    return {(notice.code, notice.location) for notice in notices}


def codes(notices):
    return [notice.code for notice in notices]
