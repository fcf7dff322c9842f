"""What the postcodes outside an area ask of its shops."""

import numpy as np

from catchment.model.area import Outside
from catchment.model.arrays import NONE, Bools, Floats, Ints
from catchment.model.region import Postcodes, Region


def splits_flows(region: Region) -> bool:
    return region.settings.split_flows and region.postcodes.has_flows


def items_of(homes: Postcodes | Outside, split: bool) -> tuple[Ints, Floats, Floats]:
    """The current shop, the parcels and the volume of each postcode or, if `split`, of each of its flows."""
    parcels, volume = (both.ravel() if split else both[:, 0] + both[:, 1] for both in (homes.parcels, homes.volume_m3))
    return homes.current[:, : 1 + split].ravel(), parcels, volume


def flows_of(homes: Postcodes | Outside, split: bool) -> tuple[Floats, Floats]:
    """The parcels and the volume of the same items, with a column for each flow that an item has."""
    return homes.parcels.reshape(-1, 2 - split), homes.volume_m3.reshape(-1, 2 - split)


def outside_items(region: Region) -> tuple[Ints, Floats, Floats]:
    """As `items_of`. Nothing arrives at a closed shop."""
    if region.outside is None:
        return np.empty(0, np.int64), np.empty(0), np.empty(0)
    current, parcels, volume = items_of(region.outside, splits_flows(region))
    return np.where(region.retailers.closed[current], NONE, current), parcels, volume


def outside_load(region: Region) -> Floats:
    """Per retailer."""
    current, _, volume = outside_items(region)
    return np.bincount(current[current != NONE], volume[current != NONE], len(region.retailers)).astype(float)


def concerned(region: Region, retailer: Ints) -> Bools:
    """The shops whose figures are the area's: those that stand in it, and those that get one of its postcodes."""
    rows = np.arange(len(region.retailers))
    return np.isin(rows, retailer) | ~np.isin(rows, region.outside.neighbours if region.outside else [])
