"""Typed coordinates as RD metres, with the usual slips caught."""

from collections.abc import Sequence

import numpy as np

from catchment.inputs.error_collector import ErrorCollector, shown
from catchment.inputs.tables.rows import Rows
from catchment.model.arrays import Bools, Floats
from catchment.model.notice import text

Box = tuple[tuple[float, float], tuple[float, float]]

_RD = ((-10_000, 310_000), (280_000, 640_000))
_DEGREES = ((50.4, 53.9), (3.0, 7.7))
"""The Netherlands with a margin: x then y, and latitude then longitude."""
_OWN_GRID_M = _RD[1][0]
"""No Dutch place has both coordinates below this, in either order."""
_LINE_START_M = 10_000
_DISAGREEMENT_M = 100
_WHOLE_COLUMN = 5
"""When this many rows and more all have the same slip, it is reported once."""


def to_rd(lat: Floats, lon: Floats) -> tuple[Floats, Floats]:
    """WGS84 degrees as RD New, to within a metre."""
    from pyproj import Transformer

    x, y = Transformer.from_crs("EPSG:4326", "EPSG:28992").transform(np.ravel(lat).tolist(), np.ravel(lon).tolist())
    return np.array(x, np.float64), np.array(y, np.float64)


def has_coordinates(rows: Rows) -> Bools:
    """Rows in which any coordinate was typed, usable or not."""
    return np.any([rows.given(name) for name in ("x", "y", "lat", "lon")], axis=0)


def on_own_grid(tables: Sequence[Rows]) -> bool:
    """Whether the whole region is drawn around an origin of its own, as a worked example is.

    Such a region has true distances and no place on the map. It must not be real data with a slip: degrees,
    kilometres, or zeros for what was not found.
    """
    x, y, lat = (np.concatenate([rows[name] for rows in tables]) for name in ("x", "y", "lat"))
    typed = ~np.isnan(x) & ~np.isnan(y)
    if typed.sum() <= len(x) / 2 or not np.isnan(lat[~typed]).all():
        return False
    off_origin = typed & ((x != 0) | (y != 0))
    x, y = x[off_origin], y[off_origin]
    if not len(x) or np.abs([x, y]).max() >= _OWN_GRID_M:
        return False
    slipped = _within(x, y, _DEGREES) | _within(y, x, _DEGREES)
    in_km = _within(x * 1000, y * 1000, _RD).all()
    lacks_y = not y.any() and x.min() > _LINE_START_M and off_origin.sum() == typed.sum()
    return not (slipped.mean() > 0.5 or in_km or lacks_y)


def typed_coordinates(rows: Rows, problems: ErrorCollector, own_grid: bool = False) -> tuple[Floats, Floats]:
    """From x and y, or else from latitude and longitude. NaN where there are none, or where they are refused."""
    if own_grid:
        _check_halves(rows, ("x", "y"), problems)
        whole = ~np.isnan(rows["x"] + rows["y"])
        return np.where(whole, rows["x"], np.nan), np.where(whole, rows["y"], np.nan)
    in_rd = _usable(rows, ("x", "y"), _RD, problems)
    in_degrees = _usable(rows, ("lat", "lon"), _DEGREES, problems)
    x, y = np.where(in_rd, rows["x"], np.nan), np.where(in_rd, rows["y"], np.nan)
    if in_degrees.any():
        east, north = x.copy(), y.copy()
        east[in_degrees], north[in_degrees] = to_rd(rows["lat"][in_degrees], rows["lon"][in_degrees])
        apart = np.hypot(east - x, north - y)
        problems.warnings_at(
            rows, apart > _DISAGREEMENT_M, "lat", "coordinates_disagree", lambda row: {"metres": round(apart[row])}
        )
        x, y = np.where(in_rd, x, east), np.where(in_rd, y, north)
    return x, y


def _within(first: Floats, second: Floats, box: Box) -> Bools:
    return (box[0][0] <= first) & (first <= box[0][1]) & (box[1][0] <= second) & (second <= box[1][1])


def _usable(rows: Rows, names: tuple[str, str], box: Box, problems: ErrorCollector) -> Bools:
    """Rows whose pair lies in `box`. The others get the likeliest cause."""
    first, second = rows[names[0]], rows[names[1]]
    _check_halves(rows, names, problems)
    inside = _within(first, second, box) & (first != 0)
    complete = ~np.isnan(first) & ~np.isnan(second)
    causes = {
        "zero_coordinates": (first == 0) | (second == 0),
        "swapped_coordinates": _within(second, first, box),
        "degrees_for_metres": _within(first, second, _DEGREES) | _within(second, first, _DEGREES),
        f"outside_the_netherlands.{names[0]}": complete,
    }
    left = complete & ~inside
    for key, mask in causes.items():
        _report(rows, names, key, left & mask, int(complete.sum()), problems)
        left &= ~mask
    return inside


def _report(rows: Rows, names: tuple[str, str], key: str, mask: Bools, total: int, problems: ErrorCollector) -> None:
    everywhere = _WHOLE_COLUMN <= total == mask.sum()

    def values(row: int) -> dict[str, str]:
        first, second = (f"{rows.table[name].label} {shown(rows[name][row])}" for name in names)
        return {"first": first, "second": second, "scope": text("input.every_row") if everywhere else ""}

    problems.errors_at(rows, mask & (np.cumsum(mask) == 1) if everywhere else mask, names[0], key, values)


def _check_halves(rows: Rows, names: tuple[str, str], problems: ErrorCollector) -> None:
    for ours, theirs in (names, names[::-1]):
        if ours in rows.values:
            lacking = rows.given(theirs) & ~rows.given(ours)
            problems.errors_at(rows, lacking, ours, "missing_value", {"column": rows.label(ours)})
        elif rows.has(theirs):
            rows.report_absent([ours], problems)
