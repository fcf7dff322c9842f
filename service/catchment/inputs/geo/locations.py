"""Where each row lies: by its coordinates, or else by its postcode."""

from collections.abc import Callable

import numpy as np

from catchment.inputs.error_collector import ErrorCollector, refusal
from catchment.inputs.geo.agreement import check_foreign, dutch_postcodes, warn_if_far_from_postcode
from catchment.inputs.geo.coordinates import has_coordinates, typed_coordinates
from catchment.inputs.geo.postcode_index import Places
from catchment.inputs.geo.postcode_list import stored_places
from catchment.inputs.tables.rows import Rows
from catchment.model.arrays import Bools, Floats
from catchment.model.schema import LOCATION

Points = tuple[Floats, Floats]
_FROM_REGION_M = 20_000
_FROM_PC4_M = 20_000


def locate(
    rows: Rows,
    problems: ErrorCollector,
    needed: Bools | None = None,
    nearby: Callable[[], Places] | None = None,
    *,
    own_grid: bool = False,
) -> Points:
    """The point of each row; NaN where it has none, which is an error for the `needed` rows (by default all).

    A postcode is looked up in the stored list and, if that knows it less exactly, in `nearby`. The list is in RD, so
    it cannot place anything on a region's `own_grid`.
    """
    x, y = typed_coordinates(rows, problems, own_grid)
    check_foreign(rows, problems)
    if not own_grid:
        warn_if_far_from_postcode(rows, x, y, nearby, problems)
    codes, untyped = dutch_postcodes(rows), ~has_coordinates(rows)
    needed = untyped if needed is None else needed & untyped
    sought = untyped & (codes != "")
    found = np.zeros(len(rows), np.int64)
    stored = stored_places() if sought.any() and not own_grid else None
    for places in (stored, nearby() if nearby and sought.any() else None):
        if places:
            east, north, length = places.find(np.where(sought, codes, "").tolist())
            better = length > found
            x[better], y[better], found[better] = east[better], north[better], length[better]
    _report_fallbacks(rows, found, problems)
    if own_grid:
        _report_unplaced(rows, needed & sought & (found == 0), "no_location.own_grid", problems)
    elif stored:
        problems.errors_at(
            rows, needed & sought & (found == 0), "postcode", "unknown_postcode", lambda row: {"postcode": codes[row]}
        )
    else:
        _report_no_list(rows, needed & sought & (found == 0), problems)
    if not rows.table["postcode"].required:
        _report_unplaced(rows, needed & ~rows.given("postcode"), "no_location", problems)
    return x, y


def _report_fallbacks(rows: Rows, found: np.ndarray, problems: ErrorCollector) -> None:
    if found.any():
        codes = rows["postcode"]
        inexact = (found > 0) & (found < np.fromiter(map(len, codes), np.int64, len(codes)))
        problems.warnings_at(
            rows,
            inexact,
            "postcode",
            "postcode_fallback",
            lambda row: {"postcode": codes[row], "area": codes[row][: found[row]]},
        )


def _report_no_list(rows: Rows, mask: Bools, problems: ErrorCollector) -> None:
    """By the code `no_postcode_list` a screen knows to offer the list."""
    _report_unplaced(rows, mask, "no_location.no_list", problems)
    if mask.any():
        problems.include(refusal("no_postcode_list"))


def _report_unplaced(rows: Rows, mask: Bools, key: str, problems: ErrorCollector) -> None:
    if len(rows) > 1 and mask.all():
        rows.report_absent([column.name for column in LOCATION], problems, "no_location.table")
    else:
        column = next((name for name in ("x", "lat", "postcode") if name in rows.values), None)
        problems.errors_at(rows, mask, column, key, lambda row: {"postcode": rows["postcode"][row]})


def looked_up(rows: Rows) -> Bools | None:
    """The rows that go by their postcode, if there are any."""
    typed = has_coordinates(rows)
    return None if typed.all() else ~typed


def known_places(rows: Rows, points: Points) -> Places:
    """The rows that have both a postcode and a point."""
    usable = (rows["postcode"] != "") & ~np.isnan(points[0])
    return Places.of(rows["postcode"][usable].tolist(), points[0][usable], points[1][usable])


def warn_of_outliers(tables: list[tuple[Rows, Points]], problems: ErrorCollector) -> None:
    """Points far from all the rest, or far from the others in their PC4. Medians keep them from hiding themselves."""
    points = np.concatenate([x + 1j * y for _, (x, y) in tables])
    placed = ~np.isnan(points)
    if placed.sum() < 3:
        return
    areas = np.concatenate([np.array(dutch_postcodes(rows).tolist(), "S4") for rows, _ in tables]).view(np.uint32)
    from_region = np.abs(points - complex(np.median(points.real[placed]), np.median(points.imag[placed])))
    radius = _FROM_REGION_M + 3 * np.quantile(from_region[placed], 0.9, method="lower")
    from_area = np.zeros(len(points))
    grouped = placed & (areas != 0)
    from_area[grouped] = _from_group_median(points[grouped], areas[grouped])
    apart = np.where(from_region > radius, from_region, np.where(from_area > _FROM_PC4_M, from_area, 0))
    for rows, _ in tables:
        own, apart = apart[: len(rows)], apart[len(rows) :]
        _report_outliers(rows, own, problems)


def _from_group_median(points: np.ndarray, groups: np.ndarray) -> Floats:
    """Each point's distance from the median of its group; 0 in groups too small to have a majority."""
    _, which, counts = np.unique(groups, return_inverse=True, return_counts=True)
    middles = np.cumsum(counts) - counts + counts // 2
    east, north = (axis[np.argsort(which * 1e7 + axis)[middles]] for axis in (points.real, points.imag))
    return np.where(counts[which] >= 3, np.abs(points - (east + 1j * north)[which]), 0)


def _report_outliers(rows: Rows, apart: Floats, problems: ErrorCollector) -> None:
    subject = "retailer_id" if "retailer_id" in rows.values else "postcode"
    column = next((name for name in ("x", "lat") if rows.has(name)), "postcode")

    def values(row: int) -> dict[str, object]:
        return {subject: rows[subject][row], "name": rows[subject][row], "km": round(apart[row] / 1000)}

    problems.warnings_at(rows, apart > 0, column, "far_outlier", values)
