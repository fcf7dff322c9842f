"""A workbook that is being changed: its list of sheets, its defined names, and its kind."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from catchment.model.workbook_format import RESULT_MARK, WORKBOOK_FORMAT, WORKBOOK_FORMAT_NAME
from catchment.outputs.xlsx.cells import DAY_ZERO, MAIN_NAMESPACE
from catchment.outputs.xlsx.patch.markup import Element, Unpatchable, added, extended, find, find_all, rewrite
from catchment.outputs.xlsx.patch.package import RELATIONSHIPS, TYPES, Package
from catchment.outputs.xlsx.patch.worksheet import column_of

WORKBOOK = "xl/workbook.xml"
_MAIN_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml",
    "xlsm": "application/vnd.ms-excel.sheet.macroEnabled.main+xml",
}
_STRICT = {
    MAIN_NAMESPACE: "http://purl.oclc.org/ooxml/spreadsheetml/main",
    RELATIONSHIPS: "http://purl.oclc.org/ooxml/officeDocument/relationships",
    "http://schemas.openxmlformats.org/drawingml/2006/": "http://purl.oclc.org/ooxml/drawingml/",
}
_AFTER_CALCULATION = (
    *("oleSize", "customWorkbookViews", "pivotCaches", "smartTagPr", "smartTagTypes", "webPublishing"),
    *("fileRecoveryPr", "webPublishObjects", "extLst"),
)
_TOP_BYTES = 2**17
_TEXT_START = re.compile(r"<(?:\w+:)?si[\s/>]")
_WITH_FORMULAS = ("xl/worksheets/", "xl/charts/", "xl/tables/", "xl/pivotcache/pivotcachedefinition", "xl/drawings/")


@dataclass(frozen=True)
class Tab:
    """`index` is its place among the sheets, by which defined names refer to it. `marked` is a result's mark."""

    name: str
    index: int
    id: str
    part: str
    marked: bool


class Book:
    """`xml` is the workbook part, which `save` writes back."""

    def __init__(self, content: bytes) -> None:
        self.package = Package(content)
        self.xml = self._as_read = self.package.read(WORKBOOK)
        self.changed = False

    @property
    def tabs(self) -> list[Tab]:
        parts = {link.id: link.part for link in self.package.links(WORKBOOK)}
        names = find_all(self.xml, "definedName")
        marked = {name.get("localSheetId") for name in names if name.get("name") == RESULT_MARK}
        return [
            Tab(sheet.get("name"), index, sheet.get("sheetId"), parts.get(sheet.get("id"), ""), str(index) in marked)
            for index, sheet in enumerate(find_all(self.xml, "sheet"))
        ]

    def tab(self, name: str) -> Tab:
        for tab in self.tabs:
            if tab.name == name:
                return tab
        raise Unpatchable(name)

    @property
    def day_zero(self) -> datetime:
        options = find(self.xml, "workbookPr")
        return datetime(1904, 1, 1) if options and options.get("date1904") in ("1", "true") else DAY_ZERO

    def texts(self, sheet: str, row: int) -> dict[int, str]:
        """What a row near the top of a sheet says, by column. Only the start of the sheet is unpacked."""
        rows = enumerate(find_all(self.package.opening(self.tab(sheet).part, _TOP_BYTES), "row"), 1)
        cells = find_all(next((each.body for at, each in rows if int(each.get("r") or at) == row), ""), "c")
        markups = (
            self._shared_texts[int(stored.body)]
            if cell.get("t") == "s" and (stored := find(cell.body, "v"))
            else cell.body
            for cell in cells
        )
        columns = (column_of(cell.get("r")) if cell.get("r") else at for at, cell in enumerate(cells, 1))
        said = ("".join(piece.text for piece in find_all(markup, "t")) for markup in markups)
        return dict(zip(columns, said, strict=True))

    @cached_property
    def _shared_texts(self) -> list[str]:
        """The markup of each."""
        parts = self.package.linked(WORKBOOK, "sharedStrings")
        return [item for part in parts for item in _TEXT_START.split(self.package.read(part))[1:]]

    def is_blank(self, tab: Tab) -> bool:
        return not find(self.package.read(tab.part), "v|f|is") and not self.package.links(tab.part)

    @property
    def has_macros(self) -> bool:
        return bool(self.package.linked(WORKBOOK, "vbaProject"))

    def in_dialect(self, markup: str) -> str:
        """Our own markup with the namespaces of this file, which may have been saved as Strict Open XML."""
        for usual, strict in _STRICT.items() if _STRICT[MAIN_NAMESPACE] in self._as_read else ():
            markup = markup.replace(usual, strict)
        return markup

    def parts_with_formulas(self) -> Iterator[str]:
        parts = sorted(self.package.reached([WORKBOOK]))
        return (p for p in parts if p.startswith(_WITH_FORMULAS) and p.endswith(".xml") and p in self.package)

    def define(self, names: list[Element]) -> None:
        self.xml = extended(self.xml, "definedNames", map(str, names), ("calcPr", *_AFTER_CALCULATION))

    def forget_calculation_order(self, of: Tab | None = None) -> None:
        """Excel calls a file damaged if that list names a cell without a formula, and makes a new one if it is gone."""
        for part in self.package.linked(WORKBOOK, "calcChain"):
            if of is None or any(cell.get("i") == of.id for cell in find_all(self.package.read(part), "c")):
                self.package.unlink(WORKBOOK, "calcChain")

    @property
    def extension(self) -> str:
        types = find_all(self.package.read(TYPES), "Override|Default")
        return "xlsm" if any("macroEnabled.main" in each.get("ContentType") for each in types) else "xlsx"

    def convert(self, extension: str) -> None:
        """Excel opens no file whose ending belies its kind. An xlsx has no macros."""
        if extension == "xlsx":
            self.package.unlink(WORKBOOK, "vbaProject")
        self.package.declare(WORKBOOK, _MAIN_TYPES[extension])

    def save(self) -> bytes:
        if self.changed:
            self._stamp()
            self._ask_to_recalculate()
        if self.xml != self._as_read:
            self.package.write(WORKBOOK, self.xml)
        return self.package.save()

    def _stamp(self) -> None:
        self.xml = rewrite(self.xml, "definedName", lambda e: None if e.get("name") == WORKBOOK_FORMAT_NAME else e)
        self.define([Element("", "definedName", body=str(WORKBOOK_FORMAT)).having(name=WORKBOOK_FORMAT_NAME)])

    def _ask_to_recalculate(self) -> None:
        """The stored values of formulas stay, for programs that do not calculate."""
        if find(self.xml, "calcPr") is None:
            self.xml = added(self.xml, "<calcPr/>", _AFTER_CALCULATION)
        self.xml = rewrite(self.xml, "calcPr", lambda old: old.having(fullCalcOnLoad=1), 1)
