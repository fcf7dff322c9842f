"""Putting our sheets in their workbook: a new one after theirs, or in the place of an earlier one of ours."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count

from catchment.outputs.xlsx.cells import CellWriter
from catchment.outputs.xlsx.patch.book import WORKBOOK, Book, Tab
from catchment.outputs.xlsx.patch.insertion import rename_sheet
from catchment.outputs.xlsx.patch.markup import Element, extended, find, find_all, rewrite
from catchment.outputs.xlsx.patch.package import RELATIONSHIPS, links_part
from catchment.outputs.xlsx.patch.style_sheet import merge_styles
from catchment.outputs.xlsx.sheet import Sheet
from catchment.outputs.xlsx.skeleton import Skeleton
from catchment.outputs.xlsx.writer import filled

_SHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
_ATTACHMENTS = {
    "drawing": ("xl/drawings/drawing{}.xml", "application/vnd.openxmlformats-officedocument.drawing+xml"),
    "image": ("xl/media/image{}.png", "image/png"),
}
_LONGEST_NAME = 31


def free_name(book: Book, name: str, replacing: Tab | None = None) -> str:
    """`name`, or where they have taken that, `name (Catchment)` and so on, as the add-in does."""
    taken = {tab.name.casefold() for tab in book.tabs if not replacing or tab.index != replacing.index}
    endings = ("" if n == 0 else " (Catchment)" if n == 1 else f" (Catchment {n})" for n in count())
    names = (name[: _LONGEST_NAME - len(ending)] + ending for ending in endings)
    return next(each for each in names if each.casefold() not in taken)


def put_sheets(book: Book, sheets: Sequence[tuple[Sheet, Tab | None]]) -> None:
    """Each with the tab that it replaces, if any. That keeps its place, so formulas that point at it stay alive."""
    if not sheets:
        return
    tabs = [_tab_for(book, sheet, old) for sheet, old in sheets]
    active = int(view.get("activeTab", "0")) if (view := find(book.xml, "workbookView")) else 0
    pages = [
        replace(sheet, name=tab.name, hidden=sheet.hidden and tab.index != active)
        for (sheet, _), tab in zip(sheets, tabs, strict=True)
    ]
    skeleton = Skeleton(pages, None)
    parts = skeleton.parts()
    styles, conditional = merge_styles(book, parts["xl/styles.xml"].decode())
    writer = CellWriter(lambda style: styles[skeleton.style_number(style)], inline=True, day_zero=book.day_zero)
    for number, (page, tab) in enumerate(zip(pages, tabs, strict=True), 1):
        source = f"xl/worksheets/sheet{number}.xml"
        frame = _restyled(parts[source].decode(), styles, conditional)
        frame = _in_place_of(book.package.opening(tab.part), frame, selected=tab.index == active)
        book.package.unlink(tab.part)
        book.package.write(tab.part, filled(book.in_dialect(frame).encode(), page, writer))
        _attach(book, tab.part, source, parts)
        _show(book, tab, hidden=page.hidden)
    _define_names(book, tabs, parts[WORKBOOK].decode())
    book.changed = True


def _tab_for(book: Book, sheet: Sheet, old: Tab | None) -> Tab:
    if old and re.sub(r" \(Catchment( \d+)?\)$", "", old.name) == sheet.name:
        name = old.name
    else:
        name = free_name(book, sheet.name, old)
    if old:
        book.forget_calculation_order(old)
        if name != old.name:
            rename_sheet(book, old.name, name)
        return replace(old, name=name)
    part = book.package.add("xl/worksheets/sheet{}.xml", _SHEET_TYPE)
    key = book.package.link(WORKBOOK, book.in_dialect(f"{RELATIONSHIPS}/worksheet"), part)
    entry = Element("", "sheet").having(name=name, sheetId=max(int(tab.id or 0) for tab in book.tabs) + 1)
    declared = f'xmlns:r="{book.in_dialect(RELATIONSHIPS)}"'
    namespace = "" if declared in book.xml[: book.xml.index("sheets")] else f" {declared}"
    book.xml = extended(
        book.xml, "sheets", [str(replace(entry, attributes=f'{namespace}{entry.attributes} r:id="{key}"'))]
    )
    return book.tab(name)


def _restyled(frame: str, styles: Sequence[int], conditional: Sequence[int]) -> str:
    frame = rewrite(frame, "col", lambda old: old.having(style=styles[int(old.get("style", "0"))]))
    return rewrite(frame, "cfRule", lambda old: old.having(dxfId=conditional[int(old.get("dxfId"))]))


def _in_place_of(opening: str, frame: str, *, selected: bool) -> str:
    """Macros know a sheet by its code name. Two selected sheets would be edited together."""
    if code_name := re.search(r"""sheetPr\s[^>]*?codeName=["'](\w+)""", opening):
        frame = rewrite(frame, "sheetPr", lambda old: old.having(codeName=code_name[1]))
    return rewrite(frame, "sheetView", lambda old: old.having(tabSelected=1 if selected else None))


def _attach(book: Book, part: str, source: str, parts: Mapping[str, bytes]) -> None:
    """Copies what the skeleton's part `source` leads to, under names that are free."""
    for link in find_all(parts.get(links_part(source), b"").decode(), "Relationship"):
        kind, original = link.get("Type").rpartition("/")[2], link.get("Target").lstrip("/")
        copy = book.package.add(*_ATTACHMENTS[kind])
        content = parts[original]
        book.package.write(copy, [content] if kind == "image" else book.in_dialect(content.decode()))
        book.package.link(part, book.in_dialect(link.get("Type")), copy, link.get("Id"))
        _attach(book, copy, original, parts)


def _show(book: Book, tab: Tab, *, hidden: bool) -> None:
    def change(old: Element) -> Element:
        differs = old.get("name") == tab.name and hidden != (old.get("state", "visible") != "visible")
        return old.having(state="hidden" if hidden else "visible") if differs else old

    book.xml = rewrite(book.xml, "sheet", change)


def _define_names(book: Book, tabs: Sequence[Tab], skeleton: str) -> None:
    """The mark, the filter and the print titles of each sheet. Names that they gave its cells stay."""
    local = (name for name in find_all(skeleton, "definedName") if name.get("localSheetId"))
    names = [name.having(localSheetId=tabs[int(name.get("localSheetId"))].index) for name in local]
    keys = {(name.get("name"), name.get("localSheetId")) for name in names}
    book.xml = rewrite(book.xml, "definedName", lambda e: None if (e.get("name"), e.get("localSheetId")) in keys else e)
    book.define(names)
