"""Adding our styles to theirs. Theirs keep their numbers, and one that is there already is not added again."""

from collections.abc import Iterable

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format

from catchment.outputs.xlsx.cells import MAIN_NAMESPACE
from catchment.outputs.xlsx.patch.book import WORKBOOK, Book
from catchment.outputs.xlsx.patch.markup import Element, extended, find, find_all, prefixed, rewrite, root_prefix
from catchment.outputs.xlsx.patch.package import RELATIONSHIPS

_LISTS = {
    "numFmts": "numFmt",
    "fonts": "font",
    "fills": "fill",
    "borders": "border",
    "cellStyleXfs": "xf",
    "cellXfs": "xf",
    "cellStyles": "cellStyle",
    "dxfs": "dxf",
    "tableStyles": "",
    "colors": "",
    "extLst": "",
}
"""The children of a style sheet in their order, each with the name of its items."""
_FIRST_ITEMS = {
    "fonts": '<font><sz val="11"/><name val="Calibri"/></font>',
    "fills": '<fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>',
    "borders": "<border/>",
    "cellStyleXfs": '<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>',
    "cellXfs": '<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>',
}
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.styles+xml"
_FIRST_OWN_FORMAT, _SHORT_DATE = 164, 14


def _items(xml: str, name: str) -> list[Element]:
    """Excel wraps some in a choice between two spellings, which counts as one."""
    found = find(xml, name)
    is_main = found is not None and found.prefix == root_prefix(xml)
    return find_all(found.body, f"AlternateContent|{_LISTS[name]}") if found and is_main else []


class _StyleSheet:
    def __init__(self, book: Book) -> None:
        self._package = package = book.package
        if not package.linked(WORKBOOK, "styles"):
            part = package.add("xl/styles.xml" if "xl/styles.xml" not in package else "xl/styles{}.xml", _TYPE)
            package.write(part, book.in_dialect(f'<styleSheet xmlns="{MAIN_NAMESPACE}"></styleSheet>'))
            package.link(WORKBOOK, book.in_dialect(f"{RELATIONSHIPS}/styles"), part)
        self._part = package.linked(WORKBOOK, "styles")[0]
        self.xml = self._as_read = package.read(self._part)
        for name, first in _FIRST_ITEMS.items():
            if not _items(self.xml, name):
                self.numbers(name, find_all(first, _LISTS[name]))

    def numbers(self, name: str, wanted: Iterable[Element]) -> list[int]:
        """The place of each of these in the list `name`, to which it is added if need be."""
        prefix, items = root_prefix(self.xml), _items(self.xml, name)
        places = {str(item): number for number, item in enumerate(items)}
        new: list[str] = []
        found = []
        for markup in map(str, wanted):
            if (spelt := prefixed(markup, prefix)) not in places:
                places[spelt] = len(items) + len(new)
                new.append(markup)
            found.append(places[spelt])
        if new:
            later = list(_LISTS)[list(_LISTS).index(name) + 1 :]
            longer = extended(self.xml, name, new, later)
            self.xml = rewrite(longer, name, lambda old: old.having(count=len(items) + len(new)), 1)
        return found

    def format_number(self, code: str) -> int:
        known = {each.get("formatCode"): int(each.get("numFmtId")) for each in _items(self.xml, "numFmts")}
        if code not in known:
            used = (int(each.get("numFmtId")) + 1 for each in find_all(self.xml, "numFmt"))
            known[code] = max([_FIRST_OWN_FORMAT, *used])
            self.numbers("numFmts", [Element("", "numFmt").having(numFmtId=known[code], formatCode=code)])
        return known[code]

    def save(self) -> None:
        if self.xml != self._as_read:
            self._package.write(self._part, self.xml)


def merge_styles(book: Book, ours: str) -> tuple[list[int], list[int]]:
    """For each of our cell styles, and each of our conditional ones, its number in their workbook."""
    theirs = _StyleSheet(book)
    fonts, fills, borders = (theirs.numbers(name, _items(ours, name)) for name in ("fonts", "fills", "borders"))
    formats = {each.get("numFmtId"): theirs.format_number(each.get("formatCode")) for each in _items(ours, "numFmts")}
    styles = [
        style.having(
            numFmtId=formats.get(style.get("numFmtId"), style.get("numFmtId")),
            fontId=fonts[int(style.get("fontId"))],
            fillId=fills[int(style.get("fillId"))],
            borderId=borders[int(style.get("borderId"))],
            **dict.fromkeys(("applyNumberFormat", "applyFont", "applyFill"), 1),
        )
        for style in _items(ours, "cellXfs")
    ]
    numbers = theirs.numbers("cellXfs", styles), theirs.numbers("dxfs", _items(ours, "dxfs"))
    theirs.save()
    return numbers


def date_style(book: Book, number: str) -> int:
    """Their style of this number if it shows a date, or else one like it that does."""
    theirs = _StyleSheet(book)
    styles = _items(theirs.xml, "cellXfs")
    style = styles[int(number) if int(number) < len(styles) else 0]
    codes = {int(each.get("numFmtId")): each.get("formatCode") for each in _items(theirs.xml, "numFmts")}
    if is_date_format({**BUILTIN_FORMATS, **codes}.get(int(style.get("numFmtId", "0")))):
        return int(number)
    bare = style.body.replace(f"<{style.prefix}", "<").replace(f"</{style.prefix}", "</")
    dated = Element("", "xf", style.attributes, bare).having(numFmtId=_SHORT_DATE, applyNumberFormat=1)
    (found,) = theirs.numbers("cellXfs", [dated])
    theirs.save()
    return found
