"""The setting `area`, as rows of the region."""

from dataclasses import replace

import numpy as np

from catchment.inputs.error_collector import ErrorCollector, shown
from catchment.inputs.geo.areas import in_area
from catchment.model.area import Area
from catchment.model.arrays import Bools, Ints
from catchment.model.notice import InputError
from catchment.model.region import Region

_MARGIN_M = 5000.0
"""A shop without a postcode that lies this far beyond the area's last postcode is not in it."""


def with_area(region: Region, place: str | None, problems: ErrorCollector) -> Region:
    """`place` is where the setting was given."""
    if not (area := region.settings.area):
        return region
    try:
        inside = in_area(area, region.postcodes.codes)
    except InputError as error:
        problems.include(InputError(replace(found, location=found.location or place) for found in error.errors))
        return region
    if not inside.any():
        codes = region.postcodes.codes
        problems.error("area_not_in_region", place, area=shown(area), first=min(codes), last=max(codes))
        return region
    return replace(region, area=Area(np.flatnonzero(inside), _shops_within(region, area, inside)))


def _shops_within(region: Region, area: str, inside: Bools) -> Ints:
    """By its own postcode, or without one by the nearest postcode of the region."""
    shops = region.retailers
    named, within = np.array([bool(code) for code in shops.postcodes]), np.zeros(len(shops), bool)
    within[named] = in_area(area, [code for code in shops.postcodes if code])
    if not named.all():
        within[~named] = _nearest_is_inside(region, np.flatnonzero(~named), inside)
    return np.flatnonzero(within)


def _nearest_is_inside(region: Region, rows: Ints, inside: Bools) -> Bools:
    from scipy.spatial import KDTree

    homes = np.column_stack((region.postcodes.x, region.postcodes.y))
    spots = np.column_stack((region.retailers.x, region.retailers.y))[rows]
    if not (np.isfinite(homes).all() and np.isfinite(spots).all()):
        return np.zeros(len(rows), bool)
    low, high = homes[inside].min(axis=0) - _MARGIN_M, homes[inside].max(axis=0) + _MARGIN_M
    around = np.flatnonzero(((low - _MARGIN_M <= homes) & (homes <= high + _MARGIN_M)).all(axis=1))
    return inside[around[KDTree(homes[around]).query(spots)[1]]] & ((low <= spots) & (spots <= high)).all(axis=1)
