"""The edits that make the user's workbook say what a region says, after adopting or merging."""

from collections import defaultdict
from dataclasses import asdict, fields

import numpy as np

from catchment.model.arrays import NONE
from catchment.model.region import Original, Region, Shelf
from catchment.model.table_edit import TableEdit


def plan_edit(region: Region, original: Original) -> TableEdit:
    """The ASIA cell is empty where both flows go to one shop."""
    current, ids = region.postcodes.current, (*region.retailers.ids, None)
    moved, (main, asia) = current != original.current, current.T
    own = np.where(asia == main, NONE, asia)

    def cells(shops: np.ndarray, changed: np.ndarray) -> dict[int, str | None]:
        rows = np.flatnonzero(changed)
        return {row: ids[shop] for row, shop in zip(rows.tolist(), shops[rows].tolist(), strict=True)}

    columns = {
        "current_retailer_id": cells(main, moved[:, 0]),
        "current_retailer_id_asia": cells(own, moved.any(axis=1)),
    }
    return TableEdit("postcodes", columns)


def capacity_edit(region: Region, original: Original) -> TableEdit:
    """A capacity that is cleared goes in either unit, since either would hide a survey."""
    typed, before = region.retailers.typed_m3, original.typed_m3
    cleared = dict.fromkeys(np.flatnonzero(np.isnan(typed) & ~np.isnan(before)).tolist())
    changed = {row: float(typed[row]) for row in np.flatnonzero(~np.isnan(typed) & (typed != before)).tolist()}
    column = "capacity_parcels" if region.counts_parcels else "capacity_m3"
    return TableEdit("retailers", {"capacity_m3": cleared, "capacity_parcels": cleared, column: cleared | changed})


def closed_edit(region: Region) -> TableEdit:
    return TableEdit("retailers", {"closed": dict.fromkeys(region.newly_closed, True)})


def shelves_edit(region: Region, original: Original) -> tuple[TableEdit, list[int]]:
    """A shop's new shelves take the rows of its old ones. Rows that are over are emptied, and more go at the end.

    With it comes the row of each of the region's shelves, counted on through the added ones.
    """
    free: dict[str, list[int]] = defaultdict(list)
    for row, shelf in enumerate(original.shelves):
        free[shelf.retailer_id].append(row)
    cells: dict[str, dict[int, object]] = {each.name: {} for each in fields(Shelf)}
    added: list[dict[str, object]] = []
    places = []
    for shelf in region.shelves:
        if rows := free[shelf.retailer_id]:
            places.append(row := rows.pop(0))
            for name, value in vars(shelf).items():
                if value != getattr(original.shelves[row], name):
                    cells[name][row] = value
        else:
            places.append(len(original.shelves) + len(added))
            added.append(asdict(shelf))
    for column in cells.values():
        column |= {row: None for rows in free.values() for row in rows}
    return TableEdit("shelves", cells, tuple(added)), places
