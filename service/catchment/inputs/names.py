"""Recognising the names of tables, columns and settings as people write them."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache

from catchment.inputs.units import factor, is_unit
from catchment.model.catalogue import DEFAULT_LANGUAGE, use_language
from catchment.model.notice import text
from catchment.model.schema import Column

_LONGEST = 100
_BRACKETED = re.compile(r"(.+?)[(\[]\s*(?:in\s)?([^()\[\]]*)[)\]][\s*:]*", re.DOTALL)
_TRAILING = re.compile(r"(.+?)(?:[\s_]in)?[\s_,/-]+([^\s_,/-]+)[\s*:]*", re.DOTALL)
_VAGUE = {"id": 2, "retailer": 3, "shop": 3, "winkel": 3, "pc5": 2, "pc4": 3, "width": 2, "breedte": 2}
"""Aliases that give way to a more telling header in the same table: PC4 to PC6, Winkel to Winkelnummer."""
_TRANSLATED = 0.5
"""The rank of a label in another language: above an alias, and below the English label, as it was when it was one."""
_COUNTED = {"", "n", "count", "number", "pcs", "aantal", "stuks", "st", "total", "totaal"}
"""Remarks that leave a count what it is, as "Parcels (per year)" would not."""


def fold(name: object) -> str:
    """A name without case, accents, spacing and punctuation; m³ becomes m3."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", str(name)[:_LONGEST]).casefold()))


@dataclass(frozen=True)
class Match:
    """A recognised header. `scale` turns its unit into the column's; it is None if that cannot be done.

    Of two headers for one column, the lower `rank` counts.
    """

    column: Column
    rank: float
    scale: float | None = 1.0
    unit: str = ""


@cache
def spellings(columns: tuple[Column, ...]) -> dict[str, Match]:
    """Every folded name under which one of the columns is known."""
    found = {fold(alias): Match(c, _VAGUE.get(alias, 1)) for c in columns for alias in c.aliases}
    for column in columns:
        bare = column.name.removesuffix("_" + fold(column.unit)) if column.unit else column.name
        found |= {fold(title): Match(column, _TRANSLATED) for title in column.titles}
        with use_language(DEFAULT_LANGUAGE):
            found |= {fold(name): Match(column, 0) for name in (bare, column.label, column.header, column.name)}
    return found


def recognise(header: object, columns: tuple[Column, ...]) -> Match | None:
    """The column that a header stands for, with the unit that it names."""
    if not isinstance(header, str) or len(header) > _LONGEST:
        return None
    known, header = spellings(columns), header.strip()
    bracketed = _BRACKETED.fullmatch(header)
    parts = bracketed or _TRAILING.fullmatch(header)
    if parts and (match := known.get(fold(parts[1]))) and match.column.unit:
        scale = factor(parts[2], match.column.unit)
        if scale is not None:
            return Match(match.column, match.rank, scale, parts[2])
        if fold(header) not in known and (bracketed or is_unit(parts[2])):
            return Match(match.column, 9, None, parts[2])
    if match := known.get(fold(header)):
        return match
    if bracketed and (match := known.get(fold(bracketed[1]))):
        harmless = match.column.kind != "number" or fold(bracketed[2]) in _COUNTED
        return Match(match.column, match.rank + 4) if harmless else None
    return _with_glued_unit(fold(header), known)


def _with_glued_unit(folded: str, known: Mapping[str, Match]) -> Match | None:
    """Such as CapaciteitM3."""
    for cut in range(len(folded) - 2, 3, -1):
        match = known.get(folded[:cut])
        if match and (scale := factor(folded[cut:], match.column.unit)):
            return Match(match.column, match.rank, scale, folded[cut:])
    return None


def closest(name: object, known: Mapping[str, str]) -> str | None:
    """Of `known`, which maps folded names to what they stand for, the one that `name` nearly is or contains."""
    folded = fold(name)
    near = get_close_matches(folded, known, n=1, cutoff=0.75)
    near = near or sorted((key for key in known if len(key) > 4 and key in folded), key=len, reverse=True)
    return known[near[0]] if near else None


def hint(suggestion: str | None) -> str:
    """A sentence to append to a message, or nothing."""
    return text("input.did_you_mean", name=suggestion) if suggestion else ""


def hint_among(name: object, options: Iterable[str]) -> str:
    return hint(closest(name, {fold(option): option for option in options}))
