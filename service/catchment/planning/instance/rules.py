"""Who may go where: bars, listed distances, closures and locks, and the contradictions between them."""

import numpy as np

from catchment.model.arrays import NONE, Bools
from catchment.model.contradictions import barred_rows, contradictions
from catchment.model.notice import InputError
from catchment.model.region import Region
from catchment.solver.problem import Pairs


def barred_pairs(region: Region) -> Pairs:
    return Pairs.of(len(region.postcodes), *barred_rows(region))


def listed_pairs(region: Region) -> Pairs:
    distances = region.distances
    return Pairs.of(len(region.postcodes), distances.postcode, distances.retailer, distances.metres)


def detour_factor(region: Region) -> float:
    """How much longer the listed distances usually are than the straight line; 1 where there are none."""
    listed, postcodes, retailers = region.distances, region.postcodes, region.retailers
    across = postcodes.x[listed.postcode] - retailers.x[listed.retailer]
    straight = np.hypot(across, postcodes.y[listed.postcode] - retailers.y[listed.retailer])
    return float(np.median(listed.metres[straight > 0] / straight[straight > 0])) if straight.any() else 1.0


def permitted(region: Region, listed: Pairs, barred: Pairs) -> Bools:
    """Which listed pairs are open and not barred."""
    return ~region.retailers.closed[listed.shop] & (barred.find(listed.item, listed.shop) == NONE)


def refuse_contradictions(region: Region) -> None:
    if errors := contradictions(region):
        raise InputError(errors)
