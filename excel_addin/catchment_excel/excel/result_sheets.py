"""Which sheets are Catchment's to overwrite.

A result sheet has both the name and the mark. A user's own Summary lacks the mark, and a result that the user has
copied or renamed to keep it lacks the name.
"""

import re

import xlwings as xw

from catchment_excel.catalogue import LANGUAGES, catalogue

MARK = "catchment_result"
_SHEETS = (
    "summary",
    "assignments",
    "loads",
    "warnings",
    "changes",
    "advice",
    "comparison",
    "bounds",
    "search",
    "problems",
)
_ENGLISH = {
    catalogue(language)[f"sheet.{sheet}"]: catalogue()[f"sheet.{sheet}"] for sheet in _SHEETS for language in LANGUAGES
}
NAMES = tuple(dict.fromkeys(_ENGLISH.values()))


def alternative(name: str, number: int) -> str:
    """What a result sheet is called where the user has taken its name, and perhaps earlier alternatives too."""
    return f"{name} (Catchment{'' if number == 1 else f' {number}'})"


def plain_name(sheet_name: str) -> str:
    """In English, so that results in one language fill the sheets of a workbook in the other."""
    name = re.sub(r" \(Catchment( \d+)?\)$", "", sheet_name)
    stem = name.rstrip(" 0123456789")  # a long table goes on in a numbered sheet
    return _ENGLISH.get(stem, stem) + name.removeprefix(stem)


def every_name(plain: str) -> set[str]:
    return {name for name, english in _ENGLISH.items() if english == plain}


def marked(book: xw.Book) -> dict[str, str]:
    """The name of each marked sheet, under its plain name."""
    names = [sheet.name for sheet in book.sheets if any(n.name.rpartition("!")[2] == MARK for n in sheet.names)]
    return {plain_name(name): name for name in names}


def mark(sheet: xw.Sheet) -> None:
    sheet.book.names.add(f"'{sheet.name}'!{MARK}", "=1")
