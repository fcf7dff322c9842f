"""Which of a workbook's sheets are earlier results, in any language, and so may be replaced."""

import re
from collections.abc import Sequence
from dataclasses import replace

from catchment.model.catalogue import translations
from catchment.model.schema import OUTPUT_SHEETS
from catchment.outputs.xlsx import styles
from catchment.outputs.xlsx.patch.book import Book, Tab
from catchment.outputs.xlsx.patch.sheets import put_sheets
from catchment.outputs.xlsx.sheet import Sheet

_NAME = re.compile(r"(.*?)(?: (\d+))?(?: \(Catchment(?: \d+)?\))?", re.DOTALL)
_UNMARKED = ("merge", "set_aside")
"""A new copy has these without the mark. They are known by the colour of their tab."""


def _kind(name: str) -> tuple[str | None, int]:
    """Which result a sheet of this name would hold, and which page of it."""
    found = _NAME.fullmatch(name)
    title, page = (found[1], found[2]) if found else (name, None)
    return next((key for key in OUTPUT_SHEETS if title in translations(f"sheet.{key}")), None), int(page or 1)


def _is_ours(book: Book, tab: Tab) -> bool:
    """A copy that they made of a result has the mark too, but another name, and is theirs."""
    key = _kind(tab.name)[0]
    coloured = key in _UNMARKED and f'tabColor rgb="FF{styles.GREEN[1:]}"' in book.package.opening(tab.part)
    return key is not None and (tab.marked or coloured)


def put_results(book: Book, sheets: Sequence[Sheet]) -> None:
    """One with nothing to say is not added. An earlier one is then emptied and hidden, as formulas may point at it."""
    earlier: dict[tuple[str | None, int], Tab] = {}
    for tab in book.tabs:
        if _is_ours(book, tab):
            earlier.setdefault(_kind(tab.name), tab)
    placed = []
    for sheet in sheets:
        pages, key = sheet.paged(), _kind(sheet.name)[0]
        pages += [_emptied(sheet, page) for kind, page in earlier if kind == key and page > len(pages)]
        placed += [(replace(page, hidden=page.empty), earlier.get(_kind(page.name))) for page in pages]
    put_sheets(book, [(sheet, tab) for sheet, tab in placed if tab or not sheet.empty])


def _emptied(sheet: Sheet, page: int) -> Sheet:
    return Sheet(f"{sheet.name} {page}", result=True, empty=True)
