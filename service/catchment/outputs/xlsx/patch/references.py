"""References to cells, as they stand in formulas and attributes."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self
from xml.sax.saxutils import escape

from openpyxl.formula.translate import Translator
from openpyxl.utils.cell import range_boundaries

from catchment.model.origin import SHEET_ROWS, column_letters, quoted_sheet
from catchment.outputs.xlsx.patch.markup import Element, rewrite

FORMULAS = "f|formula|formula1|formula2|definedName|calculatedColumnFormula|totalsRowFormula"
"""The elements that hold one."""
_CELL = r"\$?[A-Z]{1,3}\$?\d+"
_SHEET = r"'(?:[^']|'')+'|(?:\[\d+\])?[\w.]+"
_PASSED_OVER = r"\[[^\]]*\]|[\w.]+"
_TEXT = r'"(?:[^"]|"")*"'
_REFERENCE = re.compile(
    rf"{_TEXT}|(?:({_SHEET})!)?({_CELL}(?::{_CELL})?|\$?\d+:\$?\d+)(?![\w(\[!])|(?:{_SHEET})!|{_PASSED_OVER}"
)
_SHEET_NAME = re.compile(rf"{_TEXT}|({_SHEET})!|{_PASSED_OVER}")


@dataclass(frozen=True)
class Area:
    left: int
    top: int
    right: int
    bottom: int

    @classmethod
    def of(cls, reference: str) -> Self:
        left, top, right, bottom = range_boundaries(reference)
        return cls(left or 1, top or 1, right or 16_384, bottom or SHEET_ROWS)

    def __str__(self) -> str:
        return f"{column_letters(self.left)}{self.top}:{column_letters(self.right)}{self.bottom}"

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right


@dataclass(frozen=True)
class Insertion:
    """`count` new rows in a sheet, below the row `after`, where a list ends."""

    sheet: str
    after: int
    count: int

    def row(self, number: int) -> int:
        return min(number + self.count, SHEET_ROWS) if number > self.after else number

    def moved(self, reference: str, *, grows: bool = True) -> str:
        """With `grows`, a range down to the list's last row takes in the new rows, so that a total stays a total."""
        ends = re.findall(r"(\$?[A-Z]*\$?)(\d+)", reference)
        rows = [self.row(int(number)) for _, number in ends]
        if len(ends) == 2 and rows[1] == self.after and (grows or ends[1][0].endswith("$")):
            rows[1] += self.count if rows[0] < rows[1] or (grows and ends[0][0] == ends[1][0]) else 0
        return ":".join(f"{start}{row}" for (start, _), row in zip(ends, rows, strict=True)) or reference

    def in_formula(self, formula: str, *, on_sheet: bool, grows: bool = True) -> str:
        """`on_sheet` says that a reference without a sheet's name means this sheet."""

        def change(found: re.Match[str]) -> str:
            if found[2] and (_is_named(found[1], self.sheet) if found[1] else on_sheet):
                return found[0].removesuffix(found[2]) + self.moved(found[2], grows=grows)
            return found[0]

        return _REFERENCE.sub(change, formula)


def _is_named(spelt: str, sheet: str) -> bool:
    return (spelt[1:-1].replace("''", "'") if spelt.startswith("'") else spelt).casefold() == sheet.casefold()


def renamed(formula: str, old: str, new: str) -> str:
    return _SHEET_NAME.sub(lambda f: f"{quoted_sheet(new)}!" if f[1] and _is_named(f[1], old) else f[0], formula)


def copied(formula: str, source: str, target: str) -> str:
    """A formula as it reads when it is copied from one cell to another."""
    return Translator(f"={formula}", source).translate_formula(target)[1:]


def with_formulas(xml: str, change: Callable[[str], str]) -> str:
    """The part with each formula changed, and each link to a place in the workbook."""

    def in_element(old: Element) -> Element:
        if "<" in old.body:  # extensions wrap theirs in one more element
            return old.holding(with_formulas(old.body, change))
        return old if (new := change(old.text)) == old.text else old.holding(escape(new))

    def in_link(old: Element) -> Element:
        return old if (new := change(old.get("location"))) == old.get("location") else old.having(location=new)

    return rewrite(rewrite(xml, FORMULAS, in_element), "hyperlink", in_link)


def may_name(xml: str, sheet: str) -> bool:
    """False only if the part cannot refer to the sheet, which spares reading its formulas."""
    return max(re.findall(r"[a-z0-9]+", sheet.lower()), key=len, default="") in xml.lower()
