"""Cells that hold words: text, ids, postcodes, choices, yes and no."""

import re
import unicodedata
from collections.abc import Sequence
from datetime import date, time, timedelta

import numpy as np

from catchment.inputs.cells.parsed import Parsed, each_distinct
from catchment.inputs.grid import Cell, Fault
from catchment.inputs.names import fold
from catchment.model.catalogue import catalogue, translations
from catchment.model.language import LANGUAGES, language_named
from catchment.model.postcode_ranges import range_code, span

LONGEST_ID = 100
LONGEST_TEXT = 32_767
"""As much as a cell in Excel holds."""

_YES = {"yes", "y", "ja", "j", "x", "true", "waar", "1", "on", "aan", "✓", "✔", "☑"}
_NO = {"no", "n", "nee", "neen", "false", "onwaar", "0", "off", "uit", "-", "☐"}
_OTHER_SPELLINGS = {"automatisch": "auto", "kortst": "shortest"}

_ERROR_TEXT = re.compile(
    r"#(N/A|N/B|(DIV/0|DEEL/0|VALUE|WAARDE|REF|VERW|NUM|GETAL|NULL|LEEG|SPILL|OVERLOPEN|CALC)!|(NAME|NAAM)\?|#{2,})"
)
_WHOLE_WITH_ZEROS = re.compile(r"(0|[1-9][0-9]*)[.,]00?")
_SCIENTIFIC = re.compile(r"[0-9]([.,][0-9]+)?E\+[0-9]{2}")
_SURROGATE = re.compile("[\ud800-\udfff]")
_CLEAN_POSTCODES = re.compile(r"(?:[1-9][0-9]{3}[A-Z]{0,2}\n)*+")
_POSTCODE = re.compile(r"(?:NL[- ]?)?([1-9][0-9]{3})(?:[.,]0+|[\s-]*([A-Z]?)\s?([A-Z]?))")
_RANGE = re.compile(
    r"([1-9][0-9]{3})\s?([A-Z]{0,2}?)\s*(?:[-–—]|\.{2,3}|T/M|T\.?M\.?|TOT EN MET|TOT|TO)\s*"
    r"(?:([1-9][0-9]{3})\s?([A-Z]{0,2})|(?<![0-9])([A-Z]{1,2}))"
)
FOREIGN_POSTCODE = re.compile(r"(?:BE?|LU?)[- ]*[0-9]{4}|(?:(?:DE?|FR?)[- ]*)?[0-9]{5}")
_TIME_OR_NUMBER = re.compile(r"[0-9]+[:/-][0-9]+[:/-]?[0-9 :APM]*|[0-9]+[.,][0-9]+(E\+?[0-9]+)?")


def error_text(cell: Cell) -> Fault | None:
    """An error cell, as a CSV export spells it."""
    return Fault("error_cell") if isinstance(cell, str) and _ERROR_TEXT.fullmatch(cell) else None


def as_text(cell: Cell) -> str | Fault:
    """Whatever the cell holds, with 7.0 as 7."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    written = str(cell)
    if len(written) > LONGEST_TEXT:
        return Fault("text_too_long")
    if written.isascii():
        return written
    return unicodedata.normalize("NFC", _SURROGATE.sub("\ufffd", written).replace("\xa0", " "))


def identifier(cell: Cell) -> str | Fault:
    """Text stays as typed, so 007 keeps its zeros; 7, 7.0 and "7.0" are one id."""
    if isinstance(cell, date | time | timedelta) or (isinstance(cell, float) and not abs(cell) < 1e15):
        return Fault("id_converted")
    written = error_text(cell) or as_text(cell)
    if isinstance(written, Fault):
        return written
    if len(written) > LONGEST_ID:
        return Fault("text_too_long")
    if _SCIENTIFIC.fullmatch(written):
        return Fault("id_converted")
    whole = _WHOLE_WITH_ZEROS.fullmatch(written)
    return whole[1] if whole else " ".join(written.split())


def postcode(cell: Cell) -> str | Fault:
    """Without spaces and in capitals. What a spreadsheet made into a time or a fraction is never guessed back."""
    if isinstance(cell, date | time | timedelta):
        return Fault("postcode_converted")
    written = f"{cell:.15g}" if isinstance(cell, float) else unicodedata.normalize("NFKC", str(cell)).upper()
    if found := _POSTCODE.fullmatch(written):
        return "".join(found.groups(""))
    if _RANGE.fullmatch(written):
        return Fault("bad_postcode.no_range")
    return error_text(cell) or Fault("postcode_converted" if _TIME_OR_NUMBER.fullmatch(written) else "bad_postcode")


def area(cell: Cell) -> str | Fault:
    """A postcode, or a range such as 4813-4815, 4811AA t/m 4811AK or 4811 AA-AK."""
    code = postcode(cell)
    if isinstance(code, str) or not (found := _RANGE.fullmatch(unicodedata.normalize("NFKC", str(cell)).upper())):
        return code
    digits, letters, last_digits, last_letters, only_letters = found.groups("")
    first, last = digits + letters, (last_digits or digits) + last_letters + only_letters
    return range_code(first, last) if span(first)[0] <= span(last)[1] else Fault("bad_postcode.backwards")


def shop_postcode(cell: Cell) -> str | Fault:
    """A shop may stand just across the border."""
    written = as_text(cell)
    return (
        written.upper() if isinstance(written, str) and FOREIGN_POSTCODE.fullmatch(written.upper()) else postcode(cell)
    )


def postcodes(cells: Sequence[Cell], *, ranges: bool = False) -> Parsed:
    """A whole column, which one pattern accepts at once if it is clean."""
    if set(map(type, cells)) == {str}:
        joined = "\n".join(cells) + "\n"
        if joined.count("\n") == len(cells) and _CLEAN_POSTCODES.fullmatch(joined):
            return Parsed(np.array(cells, object), np.ones(len(cells), bool))
    return each_distinct(cells, area if ranges else postcode, "", object)


def yes_no(cell: Cell) -> int | Fault:
    written = f"{cell:.15g}" if isinstance(cell, float) else str(cell).casefold()
    written = whole[1] if (whole := _WHOLE_WITH_ZEROS.fullmatch(written)) else written
    if written in _YES or written in _NO:
        return int(written in _YES)
    return error_text(cell) or Fault("not_yes_or_no")


def choice(cell: Cell, choices: tuple[str, ...]) -> str | Fault:
    folded = fold(cell)
    by_name = {fold(name): option for option in choices for name in _names_of(option)}
    other = language_named(cell) if choices == LANGUAGES else _OTHER_SPELLINGS.get(folded)
    return by_name.get(folded) or by_name.get(other or "") or Fault("unknown_choice")


def _names_of(option: str) -> tuple[str, ...]:
    key = f"choice.{option}"
    return (option, *translations(key)) if key in catalogue() else (option,)
