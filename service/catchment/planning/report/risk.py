"""Each shop's risk of overflow under a plan."""

import numpy as np

from catchment.model.arrays import NONE, Floats, Ints
from catchment.model.region import Region
from catchment.planning.instance.arrays import Instance, day_of
from catchment.planning.instance.outside import concerned, flows_of, outside_items
from catchment.solver.overflow.risk import overflow_risk


def risks_of(region: Region, retailer: Ints, parcels: Floats, volume: Floats) -> Floats:
    """Three rows, with a column per retailer: as `shop_risks`, for any items, given as by `flows_of`."""
    is_open, rows = np.flatnonzero(~region.retailers.closed), len(region.retailers)
    day = day_of(region, parcels, volume, is_open, region.retailers.reserved_m3[is_open])
    shop, figures = np.full(rows + 1, NONE), np.zeros((3, rows))
    shop[is_open] = np.arange(len(is_open))
    risk = overflow_risk(day, shop[retailer])
    unplaced = risk.excess / day.mean_parcel if day.mean_parcel else 0 * risk.excess
    figures[:, is_open] = risk.chance, risk.safe_shelf / region.settings.alpha, unplaced
    return figures


def shop_risks(instance: Instance, retailer: Ints) -> tuple[Floats, Floats, Floats]:
    """Per retailer: the chance of overflow, the capacity that would be safe, and the parcels that find no place.

    `retailer` has each item's retailer row. Items with none, or with a closed one, are left out. The postcodes outside
    an area count at the shops that concern it.
    """
    region, split = instance.region, instance.flows > 1
    flows = (flows_of(homes, split) for homes in (region.postcodes, region.outside) if homes is not None)
    parcels, volume = map(np.vstack, zip(*flows, strict=True))
    everyone = np.append(retailer, outside_items(region)[0])
    figures = risks_of(region, everyone, parcels, volume) * concerned(region, retailer)
    return figures[0], figures[1], figures[2]


def unplaced_parcels(instance: Instance, retailer: Ints) -> float:
    return float(shop_risks(instance, retailer)[2].sum())
