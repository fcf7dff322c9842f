"""Blocks of cells to and from Excel, each exactly as it is, in a few large calls."""

from bisect import bisect_left
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any

import xlwings as xw

from catchment_excel.excel.application import Excel

Grid = list[list[Any]]
"""Rows of the service's cells: null, a number, a boolean, text, {"date": ...}, {"error": ...} or {"link": ...}."""

CELLS_PER_CALL = 100_000
"""Larger blocks time out on macOS."""

_ERRORS = {
    2000: "#NULL!", 2007: "#DIV/0!", 2015: "#VALUE!", 2023: "#REF!", 2029: "#NAME?", 2036: "#NUM!", 2042: "#N/A",
    2045: "#SPILL!", 2046: "#CONNECT!", 2047: "#BLOCKED!", 2049: "#FIELD!", 2050: "#CALC!", 2051: "#BUSY!",
}  # fmt: skip


def read(excel: Excel, sheet: xw.Sheet) -> Grid:
    """Every cell from A1 on, also past blank rows and under a filter, without the blanks that end rows and sheet."""
    height, width = _extent(excel, sheet)
    area = sheet.range((1, 1), (height, width))
    rows = [[_for_service(value) for value in row] for row in area.options(ndim=2, chunksize=_chunk(width)).value]
    for row, column, number in excel.error_cells(area):
        rows[row - 1][column - 1] = {"error": _ERRORS.get(number, "#UNKNOWN!")}
    for cells in rows:
        while cells and cells[-1] is None:
            cells.pop()
    while rows and not rows[-1]:
        rows.pop()
    return rows


def _extent(excel: Excel, sheet: xw.Sheet) -> tuple[int, int]:
    """Excel counts formatted cells as used, sometimes down to the last row. A large range is cut to what is filled."""
    corner = sheet.used_range.last_cell
    height, width = corner.row, corner.column

    def blank_from(row: int, column: int) -> bool:
        return excel.is_blank(sheet.range((row, column), (corner.row, corner.column)))

    if height * width > CELLS_PER_CALL:
        if blank_from(height, 1):
            height = 1 + bisect_left(range(2, height), True, key=lambda row: blank_from(row, 1))
        if blank_from(1, width):
            width = 1 + bisect_left(range(2, width), True, key=lambda column: blank_from(1, column))
    return height, width


def _chunk(width: int) -> int:
    return max(CELLS_PER_CALL // width, 1)


def _for_service(value: object) -> object:
    if isinstance(value, datetime):
        return {"date": value.replace(tzinfo=None).isoformat()}
    return float(value) if isinstance(value, Decimal) else value  # Windows gives a Decimal for a currency format.


def write(corner: xw.Range, rows: Grid) -> None:
    """Write a block from `corner` on. The sheet must have no filter in force."""
    width = max(map(len, rows), default=0)
    if not width:
        return
    block = [[*map(_for_excel, row), *[None] * (width - len(row))] for row in rows]
    corner.options(chunksize=_chunk(width)).value = block
    for column in sorted({c for row in rows for c, cell in enumerate(row) if _is_link(cell)}):
        _write_links(corner, [row[column] if column < len(row) else None for row in rows], column)


def _is_link(cell: object) -> bool:
    return isinstance(cell, dict) and "link" in cell


def _for_excel(cell: Any) -> object:
    """Excel parses what is written as if it were typed. After an apostrophe, `007`, `3-4` and `=1+1` stay text."""
    if isinstance(cell, dict):
        return datetime.fromisoformat(cell["date"]) if "date" in cell else cell.get("error")
    return f"'{cell}" if isinstance(cell, str) and cell else cell


def _write_links(corner: xw.Range, cells: Sequence[Any], column: int) -> None:
    """As formulas, which take one call for the whole column; hyperlink objects would take one each."""
    first = next(row for row, cell in enumerate(cells) if _is_link(cell))
    formulas = [[_link_formula(cell["link"]) if _is_link(cell) else _for_excel(cell)] for cell in cells[first:]]
    corner(first + 1, column + 1).formula = formulas


def _link_formula(address: str) -> str:
    quoted = address.replace('"', '""')
    return f'=HYPERLINK("#{quoted}","{quoted}")'
