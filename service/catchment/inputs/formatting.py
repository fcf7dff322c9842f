"""How a sheet looks, where that says something: merged cells, hidden rows, strike-through and number formats."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from catchment.inputs.units import is_unit
from catchment.model.origin import SHEET_ROWS

BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"}
"""Those of Excel's numbered formats that show a unit."""

_AREA = re.compile(r"\$?([A-Z]{1,3})?\$?([1-9][0-9]{0,6})(?::\$?([A-Z]{1,3})?\$?([1-9][0-9]{0,6}))?")
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|General|[eE][+-]|([^\W\d_])|.')
_COUNTED = {"pakketten", "pakket", "pakjes", "pkt", "colli", "stuks", "st", "parcels", "pcs"}


class Area(NamedTuple):
    """A block of cells. Rows and columns count from 0, and the last ones are part of it."""

    top: int
    left: int
    bottom: int
    right: int


@lru_cache(maxsize=1024)
def column_number(letters: str) -> int:
    """A is 0."""
    return (column_number(letters[:-1]) + 1) * 26 + ord(letters[-1].upper()) - ord("A") if letters else -1


def area_of(reference: str) -> Area | None:
    """From `B2`, `B2:C4` or `2:4`. Whole rows get the first column."""
    if not (found := _AREA.fullmatch(reference)):
        return None
    left, top, right, bottom = found[1] or "A", found[2], found[3] or found[1] or "A", found[4] or found[2]
    return Area(int(top) - 1, column_number(left), min(int(bottom), SHEET_ROWS) - 1, column_number(right))


def shows_percentage(number_format: str) -> bool:
    """A quoted or escaped percent sign is mere decoration."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format)


class Display(NamedTuple):
    """A number format shows a value times `scale`, followed by `unit`."""

    unit: str
    scale: float = 1.0


@lru_cache(maxsize=1024)
def display_of(number_format: str) -> Display | None:
    """The unit in a format such as `0.0 "km"`. Each comma after the digits divides what is shown by 1000."""
    first = number_format[:255].partition(";")[0]
    if shows_percentage(first):
        return Display("%", 100)
    unit = "".join("".join(part.groups("")) for part in _LITERAL.finditer(first)).strip(" \xa0.()")
    if unit == "%" or not (is_unit(unit) or unit.casefold() in _COUNTED):
        return None
    digits = re.sub(r'"[^"]*"|[\\_*].|\[[^\]]*\]', "", first)
    commas = re.search(r"[0#?](,+)[^0#?]*$", digits)
    return Display(unit, 1000.0 ** -min(len(commas[1]), 3) if commas else 1.0) if re.search("[0#?G]", digits) else None


@dataclass(frozen=True)
class CellStyle:
    """False if it says nothing."""

    display: Display | None = None
    struck: bool = False

    def __bool__(self) -> bool:
        return self.struck or self.display is not None


@dataclass
class Formatting:
    """Of one sheet. Only the first cell of a merged area holds its value."""

    merged: list[Area] = field(default_factory=list)
    hidden: list[Area] = field(default_factory=list)
    struck: list[Area] = field(default_factory=list)
    displays: list[tuple[Area, Display]] = field(default_factory=list)

    def style(self, area: Area, style: CellStyle) -> None:
        if style.struck:
            self.struck.append(area)
        if style.display:
            self.displays.append((area, style.display))

    def hide(self, row: int, count: int = 1) -> None:
        self.hidden.append(Area(row, 0, row + count - 1, 0))

    def displayed(self, height: int, width: int) -> Iterator[tuple[int, int, Display]]:
        """Each cell that shows a unit, within this size. Areas do not overlap, so there are no more than cells."""
        cells = (
            (row, column, display)
            for area, display in self.displays
            for column in range(area.left, min(area.right + 1, width))
            for row in range(area.top, min(area.bottom + 1, height))
        )
        return (cell for cell, _ in zip(cells, range(height * width), strict=False))
