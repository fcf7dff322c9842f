"""Inserting rows and renaming a sheet, with all that refers to them following, as in a spreadsheet program."""

import re
from collections.abc import Callable
from functools import partial

from catchment.outputs.xlsx.patch.book import Book, Tab
from catchment.outputs.xlsx.patch.markup import Element, rewrite
from catchment.outputs.xlsx.patch.references import Insertion, may_name, renamed, with_formulas
from catchment.outputs.xlsx.patch.worksheet import Worksheet

_RANGES = re.compile(r"""(<[\w:]+\s(?:[^<>]*?\s)?(?:sq)?ref=["']|<\w+:sqref>)([$A-Z0-9: ]+)""")
_ADDRESS = re.compile(r'(<(?:[\w.-]+:)?(?:row|c) r="[A-Z]*)\d+')
_NEVER_GROWING = ("mergeCell", "hyperlink")


def rename_sheet(book: Book, old: str, new: str) -> None:
    change = partial(renamed, old=old, new=new)

    def source(found: Element) -> Element:
        return found.having(sheet=new) if found.get("sheet") == old else found

    book.xml = rewrite(
        with_formulas(book.xml, change), "sheet", lambda e: e.having(name=new) if e.get("name") == old else e
    )
    for part in book.parts_with_formulas():
        if may_name(xml := book.package.read(part), old):
            _keep(book, part, xml, rewrite(with_formulas(xml, change), "worksheetSource", source))


def insert_rows(book: Book, tab: Tab, sheet: Worksheet, insertion: Insertion) -> None:
    sheet.unshare(lambda *_: True)
    sheet.rows = {insertion.row(row): _moved_row(xml, row, insertion) for row, xml in sheet.rows.items()}
    on_sheet = partial(insertion.in_formula, on_sheet=True)
    sheet.head, sheet.tail = _ranges(sheet.head, insertion), with_formulas(_ranges(sheet.tail, insertion), on_sheet)
    for link in book.package.links(tab.part):
        if link.kind in _ATTACHED and link.part in book.package:
            xml = book.package.read(link.part)
            _keep(book, link.part, xml, _ATTACHED[link.kind](xml, insertion))
    _follow_elsewhere(book, tab, insertion)
    book.forget_calculation_order()


def _keep(book: Book, part: str, old: str, new: str) -> None:
    if new != old:
        book.package.write(part, new)


def _moved_row(xml: str, row: int, insertion: Insertion) -> str:
    """A running total in the list itself, such as SUM(B$2:B9) in row 9, does not take in the new rows."""
    xml = with_formulas(xml, partial(insertion.in_formula, on_sheet=True, grows=row != insertion.after))
    xml = rewrite(xml, "f", lambda f: f.having(ref=_shifted(f.get("ref"), insertion)) if f.get("ref") else f)
    return _ADDRESS.sub(rf"\g<1>{insertion.row(row)}", xml)


def _shifted(reference: str, insertion: Insertion) -> str:
    return ":".join(map(insertion.moved, reference.split(":")))


def _ranges(xml: str, insertion: Insertion) -> str:
    def change(found: re.Match[str]) -> str:
        move = partial(_shifted, insertion=insertion) if any(n in found[1] for n in _NEVER_GROWING) else insertion.moved
        return found[1] + " ".join(map(move, found[2].split()))

    return _RANGES.sub(change, xml)


def _anchors(xml: str, insertion: Insertion) -> str:
    """Those of pictures and notes count rows from 0."""

    def moved(number: str) -> str:
        return str(insertion.row(int(number) + 1) - 1)

    def corners(old: Element) -> Element:
        numbers = [number.strip() for number in old.body.split(",")]
        return old.holding(", ".join(moved(n) if at in (2, 6) else n for at, n in enumerate(numbers)))

    return rewrite(rewrite(xml, "row|Row", lambda old: old.holding(moved(old.body))), "Anchor", corners)


def _table(xml: str, insertion: Insertion) -> str:
    """Its size is left to `excel_tables`, which knows whether the new rows are its own."""
    xml = _RANGES.sub(lambda found: found[1] + _shifted(found[2], insertion), xml)
    return with_formulas(xml, partial(insertion.in_formula, on_sheet=True, grows=False))


_ATTACHED: dict[str, Callable[[str, Insertion], str]] = {
    "table": _table,
    "comments": _ranges,
    "threadedComment": _ranges,
    "pivotTable": _ranges,
    "drawing": _anchors,
    "vmlDrawing": _anchors,
}


def _follow_elsewhere(book: Book, tab: Tab, insertion: Insertion) -> None:
    change = partial(insertion.in_formula, on_sheet=False)

    def source(found: Element) -> Element:
        is_ours = found.get("sheet") == tab.name and found.get("ref")
        return found.having(ref=insertion.moved(found.get("ref"))) if is_ours else found

    book.xml = with_formulas(book.xml, change)
    done = {part.lower() for part in (tab.part, *book.package.linked(tab.part, "table"))}
    for part in book.parts_with_formulas():
        if part not in done and may_name(xml := book.package.read(part), tab.name):
            plain = _unshared(xml, tab.name) if part.startswith("xl/worksheets/") else xml
            if (new := rewrite(with_formulas(plain, change), "worksheetSource", source)) != plain:
                book.package.write(part, new)


def _unshared(xml: str, name: str) -> str:
    """Cells that share a formula may not all move alike."""
    sheet = Worksheet(xml)
    sheet.unshare(lambda row, column, formula: may_name(formula, name))
    return str(sheet)
