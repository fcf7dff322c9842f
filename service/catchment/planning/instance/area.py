"""The postcodes and shops that planning an area takes. Their number does not grow with the region around it."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from catchment.model.area import Area
from catchment.model.arrays import NONE, TOLERANCE_M3, Bools, Floats, Ints
from catchment.model.notice import Notice, notice
from catchment.model.region import Postcodes, Region, Retailers
from catchment.planning.instance.closures import at_shops
from catchment.planning.instance.outside import items_of, splits_flows
from catchment.planning.instance.subregion import subregion

NEAREST_SHOPS = 6
_BORDER_M = 5000.0
"""Postcodes further than this from the area are taken to have no use for its shops."""


def spots(table: Postcodes | Retailers) -> Floats:
    return np.column_stack((table.x, table.y))


def planned_postcodes(region: Region, area: Area) -> Ints:
    """Those in the area, and those of a closed shop that stands in it."""
    closed_here = region.retailers.closed & np.isin(np.arange(len(region.retailers)), area.retailers)
    return np.union1d(area.postcodes, np.flatnonzero(at_shops(region, closed_here)))


def has_room(region: Region, postcodes: Ints) -> Bools:
    """The shops that have space left if every other postcode stays where it is."""
    split, left_out = splits_flows(region), np.ones(len(region.postcodes), bool)
    left_out[postcodes] = False
    current, _, volume = items_of(region.postcodes, split)
    stays = (current != NONE) & np.repeat(left_out, 1 + split)
    return region.usable_m3 > np.bincount(current[stays], volume[stays], len(region.retailers)) + TOLERANCE_M3


def _nearest(region: Region, places: Floats, among: Bools, count: int) -> Ints:
    """A row of shops for each place."""
    rows = np.flatnonzero(among)
    if not len(rows):
        return np.empty((len(places), 0), np.int64)
    return rows[KDTree(spots(region.retailers)[rows]).query(places, np.arange(1, min(count, len(rows)) + 1))[1]]


def _shops(region: Region, area: Area, postcodes: Ints, count: int) -> Ints:
    """Those in the area, the current and the listed ones, and for each postcode the nearest that it may use."""
    places, listed, closed = spots(region.postcodes)[postcodes], region.distances, region.retailers.closed
    found = [
        area.retailers,
        region.postcodes.current[postcodes],
        listed.retailer[np.isin(listed.postcode, postcodes)],
        _nearest(region, places, np.ones(len(closed), bool), 1),
        _nearest(region, places, ~closed, 1),
        _nearest(region, places, has_room(region, postcodes), count),
    ]
    if region.barred:
        unbarred = ~np.isin(np.arange(len(closed)), [bar.retailer for bar in region.barred])
        free = _nearest(region, places, ~closed & unbarred, 1)
        found += [free, _nearest(region, places, ~closed, count if free.size else len(closed))]
    rows = np.unique(np.concatenate([each.ravel() for each in found]))
    return rows[rows != NONE]


def _without_a_shop(region: Region, area: Area, postcodes: Ints) -> list[Notice]:
    """Postcodes outside whose nearest shop the area needs too, and whose load nobody knows."""
    homes, places, is_open = region.postcodes, spots(region.postcodes), ~region.retailers.closed
    low, high = places[postcodes].min(axis=0) - _BORDER_M, places[postcodes].max(axis=0) + _BORDER_M
    rows = np.flatnonzero((homes.current[:, 0] == NONE) & ((low <= places) & (places <= high)).all(axis=1))
    rows = np.setdiff1d(rows, postcodes)
    if not len(rows):
        return []
    wanted = np.union1d(area.retailers, _nearest(region, places[postcodes], is_open, 1))
    rows = rows[np.isin(_nearest(region, places[rows], is_open, 1), wanted).any(axis=1)]
    cells = [region.locate("postcodes", row, "current_retailer_id") for row in rows[:1].tolist()]
    return [
        notice("outside_without_shop", location=cell, count=len(rows), first=homes.codes[rows[0]]) for cell in cells
    ]


def area_region(region: Region, area: Area, count: int = NEAREST_SHOPS) -> Region:
    """With the `count` nearest shops of each postcode that have room."""
    postcodes = planned_postcodes(region, area)
    shops = _shops(region, area, postcodes, count)
    part = subregion(region, postcodes, shops, np.setdiff1d(shops, area.retailers))
    return replace(part, notices=(*part.notices, *_without_a_shop(region, area, postcodes)))
