"""Cells as SpreadsheetML, a column at a time. That is some twenty times faster than an object for each cell."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime, time, timedelta
from functools import cache
from types import NoneType
from typing import Any
from xml.sax.saxutils import escape

import numpy as np
import orjson

from catchment.model.origin import column_letters
from catchment.outputs.columnar import Values, plain
from catchment.outputs.xlsx.sheet import LONGEST_TEXT, Formula, Link, Sheet, Style

MAIN_NAMESPACE = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_ROWS_AT_ONCE = 20_000
DAY_ZERO = datetime(1899, 12, 30)
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
"""What XML cannot hold, and an underscore that Excel could take for the start of such a character's code."""


def fitted(value: str) -> str:
    """Text that one cell can hold. Excel counts in UTF-16; an ellipsis shows that there was more."""
    if len(value) <= LONGEST_TEXT // 2:
        return value
    units = value.encode("utf-16-le", "surrogatepass")
    if len(units) <= 2 * LONGEST_TEXT:
        return value
    return units[: 2 * (LONGEST_TEXT - 1)].decode("utf-16-le", "ignore") + "…"


def _encoded(value: str) -> str:
    if value.isalnum():
        return fitted(value)
    return escape(_UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", fitted(value)))


def _inline_text(value: str) -> str:
    spaced = ' xml:space="preserve"' if value != value.strip() or "\n" in value else ""
    return value and f' t="inlineStr"><is><t{spaced}>{_encoded(value)}</t></is></c>'


def _link_formula(link: Link) -> Formula:
    """A formula, unlike a hyperlink object, goes when its cell is cleared, so a rerun leaves no stale link."""
    quoted = link.target.replace('"', '""')
    return Formula(f'HYPERLINK("#{quoted}","{quoted}")', link.target)


class CellWriter:
    """Writes the rows of one workbook's sheets, and keeps the table of texts that they share.

    With `inline`, each cell holds its own text, so that a table of texts that is someone else's needs no change.
    """

    def __init__(
        self, style_number: Callable[[Style], int], *, inline: bool = False, day_zero: datetime = DAY_ZERO
    ) -> None:
        self._style_number, self._day_zero = style_number, day_zero
        self._inline = cache(_inline_text) if inline else None
        self._texts: dict[str, int] = {}

    def rows(self, sheet: Sheet, attributes: Callable[[int], str]) -> Iterator[bytes]:
        """The content of the sheet's `sheetData`, in pieces. `attributes` gives those of a row, by its number."""
        end = sheet.size[0] + 1
        for start in range(1, end, _ROWS_AT_ONCE):
            rows = range(start, min(start + _ROWS_AT_ONCE, end))
            columns = self._columns(sheet, rows)
            openings = [f'<row r="{row}"{attributes(row)}>' for row in rows]
            parts = zip(openings, *(columns[column] for column in sorted(columns)), strict=True)
            yield ("</row>".join(map("".join, parts)) + "</row>").encode()

    def shared_texts(self) -> bytes:
        """The package part that holds every text written so far."""
        items = "".join(f'<si><t xml:space="preserve">{_encoded(value)}</t></si>' for value in self._texts)
        opening = f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n<sst xmlns="{MAIN_NAMESPACE}">'
        return f"{opening}{items}</sst>".encode()

    def _columns(self, sheet: Sheet, rows: range) -> dict[int, list[str]]:
        numbers = [str(row) for row in rows]
        columns: dict[int, list[str]] = defaultdict(lambda: [""] * len(rows))
        for header_row, column, field in sheet.placed_fields():
            first = max(rows.start, header_row + 1)
            values = field.values[first - header_row - 1 : max(rows.stop - header_row - 1, 0)]
            place = slice(first - rows.start, first - rows.start + len(values))
            columns[column][place] = self._cells(column, numbers[place], values, field.style)
        for cell in sheet.single_cells():
            if cell.row in rows:
                opening = f'<c r="{column_letters(cell.column)}{cell.row}" s="{self._style_number(cell.style)}"'
                columns[cell.column][cell.row - rows.start] = opening + (self.content(cell.value) or "/>")
        return columns

    def _cells(self, column: int, rows: Sequence[str], values: Values, style: Style) -> list[str]:
        """An empty cell is left out, so it takes the style of its column."""
        before, after = f'<c r="{column_letters(column)}', f'" s="{self._style_number(style)}"'
        if isinstance(values, np.ndarray) and values.dtype.kind in "fi" and len(values):
            # orjson spells a whole array at once, each number in the fewest digits that read back the same.
            spelt = orjson.dumps(np.ascontiguousarray(values), option=orjson.OPT_SERIALIZE_NUMPY).decode()
            pairs = zip(rows, spelt[1:-1].split(","), strict=True)
            return ["" if number == "null" else f"{before}{row}{after}><v>{number}</v></c>" for row, number in pairs]
        cells = plain(values)
        if set(map(type, cells)) <= {str, NoneType}:  # Most columns of text repeat a few.
            contents = list(map({each: self.content(each) for each in dict.fromkeys(cells)}.__getitem__, cells))
        else:
            contents = ["" if value is None else self.content(value) for value in cells]
        return [content and f"{before}{row}{after}{content}" for row, content in zip(rows, contents, strict=True)]

    def content(self, value: Any) -> str:
        """The rest of a cell's element after its style, or nothing for an empty cell. Text is never a formula."""
        if isinstance(value, str):
            if self._inline:
                return self._inline(value)
            return value and f' t="s"><v>{self._texts.setdefault(value, len(self._texts))}</v></c>'
        if isinstance(value, bool | np.bool_):
            return f' t="b"><v>{int(value)}</v></c>'
        if isinstance(value, Link):
            value = _link_formula(value)
        if isinstance(value, Formula):
            kind, stored = (' t="str"', _encoded(value.value)) if isinstance(value.value, str) else ("", value.value)
            return f"{kind}><f>{_encoded(value.text)}</f><v>{stored}</v></c>"
        if isinstance(value, date):
            instant = value if isinstance(value, datetime) else datetime.combine(value, time())
            value = (instant.replace(tzinfo=None) - self._day_zero) / timedelta(days=1)
        return f"><v>{value}</v></c>" if value is not None and math.isfinite(value) else ""
