"""From the place that a notice names in the user's file to the cell that holds it in the workbook at hand."""

import re
from collections.abc import Callable, Mapping

import numpy as np

from catchment.model import schema
from catchment.model.notice import Notice, text
from catchment.model.origin import SHEET_ROWS, Origin, cell_address, column_letters
from catchment.model.region import Region
from catchment.outputs.xlsx.sheet import Link, Sheet

Locate = Callable[[Notice], Link | str | None]

_CELL = re.compile(r"('(?:[^']|'')+'|[^\W\d]\w*)!([A-Z]{1,3})([1-9]\d*)(?::[A-Z]{1,3}[1-9]\d*)?")
_IN_RD: dict[str | None, str] = {"lon": "x", "lat": "y"}
_ROW_FOR_ROW = [table for table in schema.REGION_TABLES if table not in (schema.SCENARIOS, schema.SETTINGS)]
"""Tables that a workbook hands back in the order in which they were read."""


def in_place(found: Notice) -> Link | str | None:
    """For the workbook that was read: a cell address is a link as it stands."""
    return Link(found.location) if found.location and _CELL.fullmatch(found.location) else found.location


def elsewhere(found: Notice) -> str | None:
    """For a workbook without the input: the place is named, but is no link."""
    return text("place.original", location=found.location) if found.location else None


def _parse(location: str, origin: Origin) -> tuple[int, str | None] | None:
    """The row number and the schema column that `Origin.locate` made this location from, if it did."""
    if origin.style == "sheet":
        cell = _CELL.fullmatch(location)
        if not cell or f"{cell[1]}!A1" != cell_address(origin.name, 1, 1):
            return None
        names = {column_letters(position): name for name, position in origin.columns.items()}
        return (int(cell[3]), names[cell[2]]) if cell[2] in names else None
    ending = r":(\d+)()" if origin.style == "csv" else r"\[(\d+)\]\.?(\w*)"
    found = re.fullmatch(re.escape(origin.name) + ending, location)
    return (int(found[1]), found[2] or None) if found else None


def _moved(location: str, region: Region, sheets: Mapping[str, Sheet]) -> Link | None:
    for table in _ROW_FOR_ROW:
        origin, length = region.origins.get(table.name), len(getattr(region, table.name))
        if origin is None or len(origin.rows) != length or not (parsed := _parse(location, origin)):
            continue
        number, name = parsed
        rows = np.flatnonzero(origin.rows == number)
        headers = [field.header for field in sheets[table.name].blocks[0].fields]
        wanted = {column.name: column.header for column in table.columns}.get(_IN_RD.get(name, name) or "")
        if len(rows) == 1 and rows[0] + 2 <= SHEET_ROWS:
            return Link(
                cell_address(table.sheet, int(rows[0]) + 2, headers.index(wanted) + 1 if wanted in headers else 1)
            )
    return None


def rewritten(region: Region, sheets: Mapping[str, Sheet]) -> Locate:
    """For a workbook whose input `sheets` were written afresh. A place that it lacks is named, but is no link."""

    def locate(found: Notice) -> Link | str | None:
        if not found.location:
            return None
        return _moved(found.location, region, sheets) or elsewhere(found)

    return locate


def among_shelves(region: Region, shelves: Origin | None) -> Locate:
    """For the workbook that was read, in which the region's shelves now stand at `shelves`."""
    named = region.origins.get("shelves")

    def locate(found: Notice) -> Link | str | None:
        if shelves and named and found.location and (parsed := _parse(found.location, named)):
            for row in np.flatnonzero(named.rows == parsed[0]).tolist():
                return Link(shelves.locate(row, parsed[1]))
        return in_place(found)

    return locate
