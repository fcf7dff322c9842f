"""Which sheets are Catchment's to overwrite.

A result sheet has both the name and the mark. A user's own Summary lacks the mark, and a result that the user has
copied or renamed to keep it lacks the name.
"""

import re

import xlwings as xw

from catchment_excel.catalogue import LANGUAGES, catalogue, text

MARK = "catchment_result"
RUN_MARK = "catchment_run"
_LONGEST_NAME = 31
_OF_SCORE = ("score", "score_assignments", "score_loads", "score_warnings")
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
    catalogue(language)[f"sheet.{sheet}"]: catalogue()[f"sheet.{sheet}"]
    for sheet in (*_SHEETS, *_OF_SCORE, "calendar", "peak", "choice", "gains")
    for language in LANGUAGES
}
NAMES = tuple(catalogue()[f"sheet.{sheet}"] for sheet in _SHEETS)
"""Those that every workbook from Catchment has."""
PLAN = ("Assignments", "Choice")
"""Those that say what the plan is."""


def alternative(name: str, number: int) -> str:
    """What a result sheet is called where the user has taken its name, and perhaps earlier alternatives too."""
    return f"{name} (Catchment{'' if number == 1 else f' {number}'})"


def plain_name(sheet_name: str) -> str:
    """In English, so that results in one language fill the sheets of a workbook in the other."""
    name = re.sub(r" \(Catchment( \d+)?\)$", "", sheet_name)
    stem = name.rstrip(" 0123456789")  # a long table goes on in a numbered sheet
    return _ENGLISH.get(stem, stem) + name.removeprefix(stem)


def is_result_name(plain: str) -> bool:
    return plain.rstrip(" 0123456789") in _ENGLISH.values()


def copy_name(name: str, number: int) -> str:
    ending = text("sheet.kept", name="", number=number)
    return name[: _LONGEST_NAME - len(ending)].rstrip() + ending


def is_copy_name(name: str) -> bool:
    endings = (catalogue(language)["sheet.kept"].format(name="", number=0) for language in LANGUAGES)
    return re.sub(r"\d+", "0", name).endswith(tuple(endings))


def marked(book: xw.Book) -> dict[str, str]:
    """The name of each marked sheet, under its plain name."""
    return {plain_name(name): name for name in runs(book)}


def runs(book: xw.Book) -> dict[str, str]:
    """By name, the run that each marked sheet is from. It is empty where the sheet does not say."""
    marks = {sheet.name: _marks(sheet) for sheet in book.sheets}
    return {
        name: str(found[RUN_MARK].refers_to).strip('="') if RUN_MARK in found else ""
        for name, found in marks.items()
        if MARK in found
    }


def _marks(sheet: xw.Sheet) -> dict[str, xw.Name]:
    return {name.name.rpartition("!")[2]: name for name in sheet.names}


def mark(sheet: xw.Sheet) -> None:
    _define(sheet, MARK, "=1")


def copy(sheet: xw.Sheet, name: str) -> xw.Sheet:
    """At the end of the workbook. Excel copies the marks along."""
    return sheet.copy(after=sheet.book.sheets[-1], name=name)


def set_run(sheet: xw.Sheet, run: str) -> None:
    if run:
        _define(sheet, RUN_MARK, f'="{run}"')
    elif earlier := _marks(sheet).get(RUN_MARK):
        earlier.delete()


def _define(sheet: xw.Sheet, name: str, formula: str) -> None:
    quoted = sheet.name.replace("'", "''")
    sheet.book.names.add(f"'{quoted}'!{name}", formula)
