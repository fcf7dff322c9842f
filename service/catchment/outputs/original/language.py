"""The language of the user's workbook, in which anything that is added to its input is worded."""

import re
from collections.abc import Iterable
from functools import cache

from catchment.model.catalogue import active_language, languages, use_language
from catchment.model.schema import REGION_TABLES


def _words(texts: Iterable[str]) -> set[str]:
    return set(re.findall(r"[^\W\d_]{3,}", " ".join(texts).casefold()))


@cache
def _vocabulary(language: str) -> set[str]:
    with use_language(language):
        return _words(word for table in REGION_TABLES for word in (table.sheet, *(c.label for c in table.columns)))


def workbook_language(titles: Iterable[str]) -> str:
    """The one whose labels share most words with these names of sheets and columns; in a tie, the active one."""
    words = _words(titles)
    return max(languages(), key=lambda each: (len(words & _vocabulary(each)), each == active_language()))
