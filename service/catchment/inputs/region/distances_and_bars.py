"""The tables that pair postcodes with retailers: real distances, and bars."""

from collections.abc import Sequence

import numpy as np

from catchment.inputs.error_collector import ErrorCollector
from catchment.inputs.tables.references import positions, require_retailers
from catchment.inputs.tables.rows import Rows
from catchment.model.arrays import NONE
from catchment.model.postcode_ranges import AreaIndex, covers
from catchment.model.region import Bar, Distances


def read_distances(
    rows: Rows, codes: Sequence[str], ids: Sequence[str], problems: ErrorCollector
) -> tuple[Distances, Rows]:
    """The distances and the rows that they came from. A pair may be repeated only with the same distance."""
    if not len(rows):
        return Distances(), rows
    given, metres = rows["postcode"], rows["distance_m"]
    postcode, retailer = positions(given.tolist(), codes), require_retailers(rows, "retailer_id", ids, problems)
    unknown = (postcode == NONE) & (given != "") & any(codes)
    problems.errors_at(rows, unknown, "postcode", "unknown_postcode.table", lambda row: {"postcode": given[row]})
    _, first, which = np.unique(postcode * (len(ids) + 1) + retailer, return_index=True, return_inverse=True)
    first = first[which]
    problems.errors_at(
        rows,
        (postcode != NONE) & (retailer != NONE) & (np.abs(metres - metres[first]) > 0),
        "distance_m",
        "duplicate_distance",
        lambda row: {
            "postcode": given[row],
            "retailer_id": ids[retailer[row]],
            "other": rows.locate(first[row], "distance_m"),
        },
    )
    once = first == np.arange(len(rows))
    return Distances(postcode[once], retailer[once], metres[once]), rows if once.all() else rows.take(once)


def read_bars(rows: Rows, codes: Sequence[str], ids: Sequence[str], problems: ErrorCollector) -> tuple[Bar, ...]:
    """A bar on a part of a listed postcode cannot be kept, and one that touches no postcode does nothing."""
    if not len(rows):
        return ()
    areas, retailer = rows["postcode"].tolist(), require_retailers(rows, "retailer_id", ids, problems)
    listed = AreaIndex(codes)
    touched = [listed.touched_by(area) if area else [] for area in areas]
    idle = np.array([bool(area) and not found for area, found in zip(areas, touched, strict=True)])
    too_fine = np.array(
        [
            not all(covers(area, codes[row]) for row in found[:1] + found[-1:])
            for area, found in zip(areas, touched, strict=True)
        ]
    )
    problems.errors_at(rows, too_fine, "postcode", "bar_too_fine", lambda row: {"postcode": areas[row]})
    problems.warnings_at(rows, idle, "postcode", "bar_without_postcodes", lambda row: {"postcode": areas[row]})
    return tuple(map(Bar, areas, retailer.tolist()))
