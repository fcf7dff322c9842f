"""Keeping the results as the user sees them: copies of their sheets, under names that no run overwrites."""

from itertools import count

import xlwings as xw

from catchment_excel.catalogue import AddinError
from catchment_excel.excel import result_sheets
from catchment_excel.excel.application import Excel
from catchment_excel.excel.writing import is_visible


def keep_results(excel: Excel, book: xw.Book) -> list[str]:
    """Gives the names of the copies."""
    results = [
        (name, book.sheets[name])
        for plain, name in result_sheets.marked(book).items()
        if result_sheets.is_result_name(plain) and plain != "Problems"
    ]
    filled = {name: sheet for name, sheet in results if is_visible(sheet) and not excel.is_blank(sheet.range("2:2"))}
    if not filled:
        raise AddinError("copies.nothing")
    if excel.is_protected(book):
        raise AddinError("copies.protected")
    attempts = ([result_sheets.copy_name(name, number) for name in filled] for number in count(1))
    names = next(names for names in attempts if not any(excel.has_sheet(book, name) for name in names))
    with excel.app.properties(screen_updating=False):
        copies = [result_sheets.copy(sheet, name) for sheet, name in zip(filled.values(), names, strict=True)]
    excel.show(copies[0])
    return names
