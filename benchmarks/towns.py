"""Regions of a chosen shape, on real or generated locations. Their demand and capacity are drawn at random."""

import csv
import gzip
from dataclasses import dataclass
from functools import cache

import numpy as np

from catchment.model.arrays import NONE, Floats
from catchment.model.region import Postcodes, Region, Retailers
from catchment.model.settings import Settings
from tests.support.generated_city import generated_city
from tests.support.reference import DATA


@dataclass(frozen=True)
class Shape:
    """`spare` is usable space over demand, less one. `uneven` is the standard deviation of log capacity."""

    spare: float = 0.15
    uneven: float = 0.4
    characters: int = 6
    identical: bool = False
    split: bool = False
    longest_m: float | None = None


@dataclass(frozen=True, eq=False)
class Locations:
    codes: np.ndarray
    x: Floats
    y: Floats
    shop_x: Floats
    shop_y: Floats


@cache
def _table(name: str) -> dict[str, np.ndarray]:
    path = DATA / "places" / name
    with (gzip.open if name.endswith(".gz") else open)(path, "rt", encoding="utf-8") as file:
        header, *rows = csv.reader(file)
    return dict(zip(header, map(np.array, zip(*rows, strict=True)), strict=True))


def _within(name: str, areas: np.ndarray) -> tuple[np.ndarray, Floats, Floats]:
    table = _table(name)
    rows = np.isin(table["postcode"].astype("U4"), areas)
    return table["postcode"][rows], table["x"][rows].astype(float), table["y"][rows].astype(float)


def _of_areas(areas: np.ndarray) -> Locations:
    return Locations(*_within("pc6.csv.gz", areas), *_within("shops.csv", areas)[1:])


def locations_of(place: str) -> Locations:
    """Those of a municipality, a province, or the generated city."""
    if place == "Generated city":
        body = generated_city()
        axes = (
            np.array([row[axis] for row in body[name]], float) for name in ("postcodes", "retailers") for axis in "xy"
        )
        return Locations(np.array([row["postcode"] for row in body["postcodes"]]), *axes)
    table = _table("pc4.csv")
    column = "municipality" if place in table["municipality"] else "province"
    return _of_areas(table["postcode"][table[column] == place])


def locations_around(x: float, y: float, postcodes: int) -> Locations:
    """Those of the PC4s that hold about this many postcodes, nearest to a point first."""
    table = _table("pc6.csv.gz")
    areas, area, sizes = np.unique(table["postcode"].astype("U4"), return_inverse=True, return_counts=True)
    east, north = (np.bincount(area, table[axis].astype(float)) / sizes for axis in "xy")
    order = np.argsort(np.hypot(east - x, north - y))
    return _of_areas(areas[order[: np.searchsorted(np.cumsum(sizes[order]), postcodes) + 1]])


def merged(codes: np.ndarray, x: Floats, y: Floats, parcels: Floats, volume: Floats, characters: int) -> Postcodes:
    """One area for the postcodes that share their first characters, at the centre of their parcels."""
    groups, group = np.unique(codes.astype(f"U{characters}"), return_inverse=True)
    weight = parcels.sum(axis=1) + 1e-9
    x, y = (np.bincount(group, weight * axis) / np.bincount(group, weight) for axis in (x, y))
    parcels, volume = (np.column_stack([np.bincount(group, flow) for flow in both.T]) for both in (parcels, volume))
    count = len(groups)
    return Postcodes(
        tuple(groups.tolist()), x, y, parcels, volume, True, np.full((count, 2), NONE), np.zeros(count, bool)
    )


def town(at: Locations, shape: Shape, seed: int = 0) -> Region:
    rng = np.random.default_rng(seed)
    codes, x, y = at.codes, at.x, at.y
    parcels = (rng.lognormal(-0.5, 0.7, (len(codes), 1)) * rng.lognormal([0, -0.5], 0.3, (len(codes), 2))).round(2)
    volume = (parcels * rng.lognormal(np.log([0.018, 0.005]), 0.2, parcels.shape)).round(5)
    if shape.identical:
        volume[:] = 0.012, 0.003
    postcodes = merged(codes, x, y, parcels, volume, shape.characters)

    shop_x, shop_y, shops = at.shop_x, at.shop_y, len(at.shop_x)
    size = rng.lognormal(0, shape.uneven, shops)
    usable = (1 + shape.spare) * postcodes.volume_m3.sum() * size / size.sum()
    ids, nameless = tuple(f"R{number}" for number in range(shops)), ("",) * shops
    retailers = Retailers(ids, nameless, nameless, shop_x, shop_y, 1.25 * usable, 0.25 * usable, np.zeros(shops, bool))
    return Region(retailers, postcodes, Settings(split_flows=shape.split, max_distance_m=shape.longest_m))
