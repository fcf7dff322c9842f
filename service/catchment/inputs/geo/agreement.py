"""Whether typed coordinates and the postcode beside them tell of the same place."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from catchment.inputs.cells.words import FOREIGN_POSTCODE
from catchment.inputs.error_collector import ErrorCollector
from catchment.inputs.geo.coordinates import has_coordinates
from catchment.inputs.geo.postcode_index import Names, Places
from catchment.inputs.geo.postcode_list import stored_places
from catchment.inputs.tables.rows import Rows
from catchment.model.arrays import Floats
from catchment.model.notice import InputError

_FURTHEST_M = np.array([np.inf] * 4 + [10_000, 5000, 1500, np.inf])
"""By the number of characters that were found; a range has more, and may be any size.

Of 3,101 real shops, none lay more than 711 m from its PC6.
"""
_WHOLE_TABLE = 10
"""From this many rows, if they are most of the table, one warning speaks for all."""


def dutch_postcodes(rows: Rows) -> Names:
    """The rows' postcodes, with those from abroad left empty. Only a shop can have one."""
    codes = rows["postcode"]
    if rows.table["postcode"].variant != "shop":
        return codes
    return np.array(["" if FOREIGN_POSTCODE.fullmatch(code) else code for code in codes], object)


def check_foreign(rows: Rows, problems: ErrorCollector) -> None:
    codes, typed = rows["postcode"], has_coordinates(rows)
    foreign = dutch_postcodes(rows) != codes
    problems.warnings_at(rows, foreign & typed, "postcode", "foreign_postcode", lambda row: {"postcode": codes[row]})
    problems.errors_at(rows, foreign & ~typed, "postcode", "bad_postcode.foreign", lambda row: {"value": codes[row]})


def warn_if_far_from_postcode(
    rows: Rows, x: Floats, y: Floats, nearby: Callable[[], Places] | None, problems: ErrorCollector
) -> None:
    """`x` and `y` are the typed ones. A postcode lies where the stored list has it, or else where `nearby` does."""
    codes = np.where(np.isnan(x), "", dutch_postcodes(rows))
    if not (codes != "").any():
        return
    apart, found = np.zeros(len(rows)), np.zeros(len(rows), np.int64)
    for places in (_stored(), nearby() if nearby else None):
        if places:
            east, north, length = places.find(codes.tolist())
            better = length > found
            apart[better], found[better] = np.hypot(east - x, north - y)[better], length[better]
    far = apart > _FURTHEST_M[np.minimum(found, 7)]
    column, count = "x" if rows.has("x") else "lat", int(far.sum())

    def values(row: int) -> dict[str, object]:
        shop = rows["retailer_id"][row] if "retailer_id" in rows.values else None
        name = rows["name"][row] if "name" in rows.values else None
        about = {"postcode": codes[row], "retailer_id": shop, "shop": name or shop}
        return about | {"km": apart[row] / 1000, "count": count}

    if count >= _WHOLE_TABLE and count > len(rows) / 2:
        problems.warnings_at(rows, far & (np.cumsum(far) == 1), column, "far_from_postcode.table", values)
    elif rows.table["postcode"].variant != "shop":
        problems.warnings_at(rows, far, column, "far_from_postcode", values)
    else:
        digits = np.array([code.isdigit() for code in codes])
        problems.warnings_at(rows, far & ~digits, column, "far_from_postcode.shop", values)
        problems.warnings_at(rows, far & digits, column, "far_from_postcode.digits", values)


def _stored() -> Places | None:
    """Input that has its coordinates does not depend on the list."""
    with suppress(InputError, OSError):
        return stored_places()
    return None
