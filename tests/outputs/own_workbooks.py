"""Workbooks as users keep them, with much in them that is none of our business."""

import re
from datetime import date

import openpyxl
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table

from tests.outputs.package_rules import members, zipped
from tests.outputs.spreadsheets import saved

SHOPS, HOMES, SHELVES = (f"xl/worksheets/sheet{number}.xml" for number in (1, 2, 3))
MACROS = b"\xd0\xcf\x11\xe0 not really a program"
_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_SHEETS = {
    "Winkels": [
        ["Winkelnummer", "Naam", "X", "Y", "Capaciteit (liter)", "Huur"],
        ["007", "'t Hoekje", 100000, 400000, 5000, 10],
        [12, "Bakker", 101000, 400000, 5000, 20],
        ["1E5", "Kiosk", 102000, 400000, 5000, 30],
    ],
    "Postcodes": [
        ["Postcode", "X", "Y", "Pakketten", "Volume", "Wijk"],
        ["4811 AA", 100000, 400100, 10, 0.5, "West"],
        ["4811 AB", 101000, 400100, 10, 0.5, "Midden"],
        ["4811 AC", 102000, 400100, 10, 0.5, "Oost"],
    ],
    "Schappen": [
        ["Winkelnummer", "Lengte (mm)", "Diepte", "Hoogte", "Aantal", "Datum", "Plek"],
        ["007", 1000, 50, 40, 2, date(2020, 1, 1), "toonbank"],
        ["007", 1000, 50, 30, 3, date(2020, 1, 1), "kelder"],
        ["1E5", 2000, 50, 40, 4, date(2020, 1, 1), "gang"],
        ["Totaal", None, None, None, "=SUM(E2:E4)"],
    ],
    "Summary": [["mijn eigen samenvatting"], ["=Schappen!E5*2"], ["=SUM(Winkels!E2:E4)"]],
    "Assignments": [["Postcode", "Winkel"], ["4811AA", "1E5"]],
}


def own_book():
    """In Dutch, with litres and millimetres, an Excel table, a total, a chart, notes, names and a protected sheet."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in _SHEETS.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book["Postcodes"].add_table(Table(displayName="Vraag", ref="A1:F4"))
    book["Winkels"].auto_filter.ref = "A1:F4"
    book["Winkels"].protection.sheet = True
    book["Winkels"]["B2"].comment = Comment("belt terug", "AB")
    book["Schappen"]["E5"].comment = Comment("alle schappen", "AB")
    book["Summary"].defined_names.add(DefinedName("totaal", attr_text="Schappen!$E$5"))
    chart = BarChart()
    chart.add_data(Reference(book["Schappen"], min_col=5, min_row=2, max_row=4))
    book["Summary"].add_chart(chart, "C2")
    return book


def own_workbook():
    return saved(own_book())


def edited(content, part, *replacements):
    """With patterns in one part replaced, each followed by its replacement."""
    files = members(content)
    xml = files[part].decode()
    for pattern, new in zip(replacements[::2], replacements[1::2], strict=True):
        xml, count = re.subn(pattern, new, xml)
        assert count, pattern
    return zipped(files | {part: xml.encode()})


def with_part(content, name, body, kind, content_type):
    """With one more part that the workbook leads to."""
    entry = f'<Override PartName="/xl/{name}" ContentType="{content_type}"/></Types>'
    link = (
        f'<Relationship Id="x{name[:3]}" Target="{name}" Type="http://schemas.microsoft.com/{kind}"/></Relationships>'
    )
    content = edited(content, "[Content_Types].xml", "</Types>", entry)
    content = edited(content, "xl/_rels/workbook.xml.rels", "</Relationships>", link)
    return zipped(members(content) | {f"xl/{name}": body})


def with_macros(content):
    kind = "application/vnd.ms-excel.sheet.macroEnabled.main"
    content = edited(content, "[Content_Types].xml", r'application/[^"]*sheet\.main', kind)
    return with_part(content, "vbaProject.bin", MACROS, "vbaProject", "application/vnd.ms-office.vbaProject")


def with_calculation_order(content, *cells):
    body = f'<calcChain xmlns="{_MAIN}">' + "".join(f'<c r="{at}" i="{sheet}"/>' for sheet, at in cells)
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.calcChain+xml"
    return with_part(content, "calcChain.xml", f"{body}</calcChain>".encode(), "calcChain", kind)


def with_prefixes(content):
    """As the Open XML SDK writes, with x: before every element."""
    files = members(content)
    for name, body in files.items():
        if f'xmlns="{_MAIN}"'.encode() in body and "comment" not in name:
            files[name] = re.sub(rb"(</?)(?=\w+[\s/>])", rb"\1x:", body).replace(b'xmlns="', b'xmlns:x="')
    return zipped(files)


def without_addresses(content, part):
    """As streaming writers may: a row or a cell just follows the one before."""
    return edited(content, part, r'(<(?:c|row)) r="\w+"', r"\1")


def with_shared_texts(content):
    """As XlsxWriter and Excel write: text in one table, and `spans` on each row."""
    files, texts = members(content), {}

    def shared(found):
        return f't="s"><v>{texts.setdefault(found[1], len(texts))}</v>'

    for name in (name for name in files if name.startswith("xl/worksheets/sheet")):
        xml = re.sub(r't="inlineStr"><is>(.*?)</is>', shared, files[name].decode())
        files[name] = re.sub(r'(<row r="\d+")', r'\1 spans="1:7"', xml).encode()
    if not texts:
        return zipped(files)
    body = f'<sst xmlns="{_MAIN}">' + "".join(f"<si>{text}</si>" for text in texts) + "</sst>"
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    files.pop("xl/sharedStrings.xml", None)
    if b"sharedStrings" in files["[Content_Types].xml"]:
        return zipped(files | {"xl/sharedStrings.xml": body.encode()})
    return with_part(zipped(files), "sharedStrings.xml", body.encode(), "sharedStrings", kind)


WRITERS = {
    "openpyxl": lambda content: content,
    "shared texts": with_shared_texts,
    "prefixes": with_prefixes,
    "macros": with_macros,
}
