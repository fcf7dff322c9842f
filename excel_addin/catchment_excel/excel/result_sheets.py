"""Which sheets are Catchment's to overwrite.

A result sheet has both the name and the mark. A user's own Summary lacks the mark, and a result that the user has
copied or renamed to keep it lacks the name.
"""

import re

import xlwings as xw

MARK = "catchment_result"
NAMES = (
    "Summary",
    "Assignments",
    "Loads",
    "Warnings",
    "Changes",
    "Advice",
    "Comparison",
    "Bounds",
    "Search",
    "Problems",
)


def alternative(name: str, number: int) -> str:
    """What a result sheet is called where the user has taken its name, and perhaps earlier alternatives too."""
    return f"{name} (Catchment{'' if number == 1 else f' {number}'})"


def _plain_name(sheet_name: str) -> str:
    return re.sub(r" \(Catchment( \d+)?\)$", "", sheet_name)


def marked(book: xw.Book) -> dict[str, str]:
    """The name of each marked sheet, under the name that the service would use for it."""
    names = [sheet.name for sheet in book.sheets if any(n.name.rpartition("!")[2] == MARK for n in sheet.names)]
    return {_plain_name(name): name for name in names}


def mark(sheet: xw.Sheet) -> None:
    sheet.book.names.add(f"'{sheet.name}'!{MARK}", "=1")
