"""A cell that is merged over several rows counts in each of them."""

from collections.abc import Iterator

import numpy as np

from catchment.inputs.error_collector import ErrorCollector, shown
from catchment.inputs.tables.headers import Header
from catchment.model.arrays import Ints
from catchment.model.origin import cell_address
from catchment.model.schema import RETAILERS, Table

_CURRENT = "current_retailer_id"
_AMOUNTS = ("capacity", "reserved", "parcels", "volume")
"""Columns where one figure for several rows may be their total."""


def merged_runs(header: Header, rows: Ints) -> Iterator[tuple[int, int, int]]:
    """Each merged cell's column, and the slice of these rows of the grid that it spans, if it starts at one."""
    lines, reached = header.grid.lines[rows], dict[int, int]()
    for area in sorted(header.grid.formatting.merged):
        if area.bottom > area.top > reached.get(area.left, -1) and area.left < len(header.grid.columns):
            reached[area.left] = area.bottom
            first, after = np.searchsorted(lines, [area.top + 1, area.bottom + 2]).tolist()
            if after - first > 1 and lines[first] == area.top + 1:
                yield area.left, first, after


def fill_merged(header: Header, rows: Ints, table: Table, problems: ErrorCollector) -> None:
    """Copies each value into the rows below it. Closing a shop takes more care, and is left to `closures`."""
    named = {match.column.name: position for position, match in header.matches.items()}
    for position, first, after in sorted(merged_runs(header, rows), key=lambda run: run[0] == named.get("locked")):
        cells, match = header.grid.columns[position], header.matches.get(position)
        name, value = match.column.name if match else "", cells[rows[first]]
        if value == "" or (table.name, name) == (RETAILERS.name, "closed"):
            continue
        for row in rows[first + 1 : after].tolist():
            if name == "locked" and (_CURRENT not in named or header.grid.columns[named[_CURRENT]][row] == ""):
                continue  # There is no shop to lock it to.
            cells[row] = value if cells[row] == "" else cells[row]
        if name.startswith(_AMOUNTS) and value != 0:
            place = cell_address(header.grid.name, int(header.grid.lines[rows[first]]), position + 1)
            title = shown(header.titles[position])
            problems.warn("merged_amount", place, column=title, value=shown(value), count=after - first)
