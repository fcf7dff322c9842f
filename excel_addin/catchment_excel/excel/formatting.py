"""What a sheet's looks say about its values, in the form that the service takes beside the cells."""

from typing import Any

import xlwings as xw

from catchment_excel.excel.application import Excel
from catchment_excel.excel.cells import Grid


def read(excel: Excel, sheet: xw.Sheet, grid: Grid) -> dict[str, Any]:
    """Merged cells, hidden rows, strike-through and number formats that may show a unit. Only those that it has."""
    if not grid:
        return {}
    found: dict[str, Any] = {}
    visible = []
    for line in excel.formatting(sheet, len(grid), max(map(len, grid))).splitlines():
        kind, area, number_format = [*line.split("\t", 2), "", ""][:3]
        if kind == "visible":
            first, _, last = area.partition(":")
            visible.append((int(first), int(last)))
        elif kind == "format":
            found.setdefault("number_formats", {}).setdefault(number_format, []).append(area)
        elif kind in ("merged", "struck"):
            found.setdefault(kind, []).append(area)
    if hidden := _gaps(visible, len(grid)):
        found["hidden"] = hidden
    return found


def _gaps(visible: list[tuple[int, int]], height: int) -> list[str]:
    gaps, reached = [], 0
    for first, last in [*sorted(visible), (height + 1, height + 1)] if visible else ():
        if first > reached + 1:
            gaps.append(f"{reached + 1}:{first - 1}")
        reached = max(reached, last)
    return gaps
