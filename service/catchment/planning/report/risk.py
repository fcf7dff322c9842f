"""Each shop's risk of overflow under a plan."""

import numpy as np

from catchment.model.arrays import NONE, Floats, Ints
from catchment.planning.instance.arrays import Instance
from catchment.solver.overflow.risk import overflow_risk


def shop_risks(instance: Instance, retailer: Ints) -> tuple[Floats, Floats, Floats]:
    """Per retailer: the chance of overflow, the capacity that would be safe, and the parcels that find no place.

    `retailer` has each item's retailer row. Items with none, or with a closed one, are left out.
    """
    day, rows = instance.day, len(instance.region.retailers)
    shop, figures = np.full(rows + 1, NONE), np.zeros((3, rows))
    shop[instance.retailer] = np.arange(len(instance.retailer))
    risk = overflow_risk(day, shop[retailer])
    unplaced = risk.excess / day.mean_parcel if day.mean_parcel else 0 * risk.excess
    figures[:, instance.retailer] = risk.chance, risk.safe_shelf / instance.region.settings.alpha, unplaced
    return figures[0], figures[1], figures[2]


def unplaced_parcels(instance: Instance, retailer: Ints) -> float:
    return float(shop_risks(instance, retailer)[2].sum())
