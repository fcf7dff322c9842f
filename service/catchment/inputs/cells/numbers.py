"""Numbers as people type them. The decimal mark is decided per column, and `1.250` is never guessed."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from catchment.inputs.cells.parsed import Parsed, each_distinct, trim
from catchment.inputs.cells.words import error_text
from catchment.inputs.formatting import Display
from catchment.inputs.grid import Cell, Fault, Percentage, Quantity
from catchment.inputs.units import convert, factor, is_unit
from catchment.model.arrays import Bools, Floats
from catchment.model.schema import Column

_NOT_PLAIN = re.compile(r"[^0-9.,eE+-]")
_NUMBER_AND_UNIT = re.compile(r"'?([+-]?)\s?([0-9.,][0-9.,' ]*?)([eE][+-]?[0-9]+)?\s*([^0-9.,\s+'-].*)?", re.DOTALL)
_SPELLINGS = {
    ".": re.compile(r"(?:[0-9]*|[1-9][0-9]{0,2}(?:[,' ][0-9]{3})+)(?:\.[0-9]*)?"),
    ",": re.compile(r"(?:[0-9]*|[1-9][0-9]{0,2}(?:[.' ][0-9]{3})+)(?:,[0-9]*)?"),
}
_NOT_FINITE = {"nan", "inf", "+inf", "-inf", "infinity", "-infinity", "∞"}
_TYPOGRAPHY = str.maketrans({"−": "-", "’": "'", "¹": "^1", "²": "^2", "³": "^3"})
"""Raised digits must not pass for ordinary ones."""
_LONGEST = 64


@dataclass(frozen=True)
class Typed:
    """A number typed as text: its value under each decimal mark that fits its spelling, and its unit."""

    readings: dict[str, float]
    unit: str

    @property
    def mark(self) -> str | None:
        """The decimal mark that this spelling proves, if it proves one."""
        return next(iter(self.readings)) if len(self.readings) == 1 else None


def spell_out(cell: str) -> Typed | None:
    """None if the text is no number."""
    if len(cell) > _LONGEST:
        return None
    plain = unicodedata.normalize("NFKC", trim(cell).translate(_TYPOGRAPHY))
    parts = _NUMBER_AND_UNIT.fullmatch(plain)
    if not parts or not any(map(str.isdigit, parts[2])):
        return None
    sign, digits, exponent, unit = parts.groups("")
    readings = {
        mark: float(sign + re.sub(f"[^0-9{mark}]", "", digits).replace(",", ".") + exponent)
        for mark, spelling in _SPELLINGS.items()
        if spelling.fullmatch(digits) and not (exponent and re.search(f"[^0-9{mark}]", digits))
    }
    return Typed(readings, unit) if readings else None


def proven_marks(cells: Iterable[Cell], *, first_only: bool = False) -> set[str]:
    """The decimal marks that the text among these cells proves."""
    marks: set[str] = set()
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell) and (typed := spell_out(cell)) and typed.mark:
            marks.add(typed.mark)
            if first_only or len(marks) == 2:
                break
    return marks


def parse(cells: Sequence[Cell], column: Column, scale: float, file_mark: str | None) -> Parsed:
    """The values in the column's unit, within its range."""
    parsed = _clean(cells, scale) or _with_shown_units(cells, column, scale, file_mark)
    values = parsed.values
    usable = parsed.given.copy()
    for mask in parsed.faults.values():
        usable &= ~mask
    for key, mask in _violations(values, column).items():
        if (mask := mask & usable).any():
            parsed.faults[key] = mask
            usable &= ~mask
    return Parsed(np.where(usable, values + 0.0, np.nan), parsed.given, parsed.faults, parsed.doubts)


def _with_shown_units(cells: Sequence[Cell], column: Column, scale: float, file_mark: str | None) -> Parsed:
    """A unit in a number format counts like one typed after the number. One that does not fit is only warned of."""
    bare = [float(cell) if isinstance(cell, Quantity) else cell for cell in cells]
    parsed = _clean(bare, scale) or _Untidy(bare, column, scale, file_mark).parse()
    displays: dict[Display, list[int]] = {}
    for row, cell in enumerate(cells):
        if isinstance(cell, Quantity):
            displays.setdefault(cell.display, []).append(row)
    for display, rows in displays.items():
        size, key = _unit_size(display.unit, column), None
        if size is None:
            key = "unit_does_not_fit" if column.unit or is_unit(display.unit) else None
        elif not math.isclose(size * display.scale, scale):
            meant = convert(np.array([bare[row] for row in rows]), size * display.scale)
            if display.unit == "%":
                meant = np.round(meant, 10)
            if any(mask.any() for mask in _violations(meant, column).values()):
                key = "unit_does_not_fit"
            else:
                parsed.values[rows], key = meant, None if display.unit == "%" else "unit_in_format"
        if key:
            parsed.doubts.setdefault(key, np.zeros(len(cells), bool))[rows[0]] = True
    return parsed


def _unit_size(unit: str, column: Column) -> float | None:
    """How much one of `unit` is in the column's own."""
    if column.kind == "share":
        return 0.01 if factor(unit, "%") else None
    return factor(unit, column.unit)


def _violations(values: Floats, column: Column) -> dict[str, Bools]:
    """In the order in which they are worth telling."""
    low = -math.inf if column.minimum is None else column.minimum
    high = math.inf if column.maximum is None else column.maximum
    outside = (values < low) | (values > high) | ((values == low) & column.above_minimum)
    return {
        "not_finite": ~np.isfinite(values),
        "negative_number": (values < 0) & (low >= 0),
        "out_of_range.share": outside & (column.kind == "share" and high == 1),
        "out_of_range.degrees": outside & (column.unit == "°"),
        "out_of_range.zero": (values == 0) & outside,
        "out_of_range": outside,
        "not_whole": (values != np.round(values)) & (column.kind == "whole"),
    }


def _clean(cells: Sequence[Cell], scale: float) -> Parsed | None:
    """The fast path: real numbers, or plain text with one proven mark, and perhaps empty cells."""
    kinds = set(map(type, cells))
    given = np.ones(len(cells), bool)
    if str in kinds and "" in cells:
        given = np.array([cell != "" for cell in cells])
        cells = list(compress(cells, given.tolist()))
        kinds = set(map(type, cells))
    if kinds == {str}:
        joined = "".join(cells)
        marks = {mark for mark in ".," if mark in joined}
        if _NOT_PLAIN.search(joined) or (marks and marks != proven_marks(cells, first_only=True)):
            return None
        cells = [cell.replace(",", ".") for cell in cells] if "," in marks else cells
    elif not kinds <= {int, float}:
        return None
    values = np.full(len(given), np.nan)
    try:
        values[given] = np.fromiter(map(float, cells), np.float64, len(cells))
    except (ValueError, OverflowError):
        return None
    return Parsed(convert(values, scale), given)


class _Untidy:
    """Reads a column cell by cell, with units, thousands separators and whatever else it holds."""

    def __init__(self, cells: Sequence[Cell], column: Column, scale: float, file_mark: str | None) -> None:
        self.column, self.scale, self.file_mark = column, scale, file_mark
        self.cells = [f"{cell * 100:.12g}%" if isinstance(cell, Percentage) else cell for cell in cells]
        self.marks = proven_marks(set(self.cells))
        self.settled_by_file: set[str] = set()

    def parse(self) -> Parsed:
        parsed = each_distinct(self.cells, self._value, np.nan, np.float64)
        if self.settled_by_file:
            first = next(row for row, cell in enumerate(self.cells) if trim(cell) in self.settled_by_file)
            parsed.doubts["decimal_mark_assumed"] = np.arange(len(self.cells)) == first
        return parsed

    def _value(self, cell: Cell) -> float | Fault:
        if isinstance(cell, int | float):
            return _scaled(float(cell), self.scale) if abs(cell) < 1e300 else math.inf
        if not isinstance(cell, str):
            return Fault("not_a_number.date")
        if cell.casefold() in _NOT_FINITE:
            return math.nan
        typed = spell_out(cell)
        scale = None if typed is None else self._scale_of(typed.unit)
        if typed is not None and scale is None and factor(typed.unit, "%"):
            return Fault("not_a_number.percentage" if self.column.unit else "not_a_number.percentage_count")
        if typed is None or scale is None:
            return error_text(cell) or Fault("not_a_number.whole" if self.column.kind == "whole" else "not_a_number")
        return self._settle(cell, {mark: _scaled(value, scale) for mark, value in typed.readings.items()})

    def _scale_of(self, unit: str) -> float | None:
        return _unit_size(unit, self.column) if unit else self.scale

    def _settle(self, cell: str, readings: dict[str, float]) -> float | Fault:
        """By the spelling, else by the column's other cells, else by what is possible, else by the file."""
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        if len(self.marks) == 1:
            return readings[next(iter(self.marks))]
        possible = [value for value in readings.values() if self._possible(value)]
        if len(possible) < 2:
            return possible[0] if possible else min(readings.values())
        if not self.marks and self.file_mark and self.file_mark in cell:
            self.settled_by_file.add(cell)
            return readings[self.file_mark]
        return Fault("ambiguous_number")

    def _possible(self, value: float) -> bool:
        if self.column.name in ("x", "y") and abs(value) < 1000:
            return False  # in RD, no place on land is that near an axis
        return not any(mask[0] for mask in _violations(np.array([value]), self.column).values())


def _scaled(value: float, scale: float) -> float:
    return value if scale == 1 else float(convert(np.asarray(value), scale))
