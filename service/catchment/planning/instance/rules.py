"""Who may go where: bars, listed distances, closures and locks, and the contradictions between them."""

import numpy as np

from catchment.model.arrays import NONE, Bools, Ints
from catchment.model.limits import MAX_ERRORS
from catchment.model.notice import InputError, Notice, notice
from catchment.model.postcode_ranges import AreaIndex
from catchment.model.region import Region
from catchment.solver.problem import Pairs


def barred_pairs(region: Region) -> Pairs:
    """The barred retailers of each postcode. A bar covers the postcodes in its area, and one that contains it."""
    codes = region.postcodes.codes
    if not region.barred:
        return Pairs.empty(len(codes))
    index = AreaIndex(codes)
    postcodes: list[int] = []
    retailers: list[int] = []
    for bar in region.barred:
        touched = index.touched_by(bar.area)
        postcodes += touched
        retailers += [bar.retailer] * len(touched)
    return Pairs.of(len(codes), np.array(postcodes, np.int64), np.array(retailers, np.int64))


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


def _lock_errors(region: Region, listed: Pairs, barred: Pairs, flows: int) -> list[Notice]:
    rows = np.flatnonzero(region.postcodes.locked)
    errors: dict[int, Notice] = {}
    for flow, column in enumerate(("current_retailer_id", "current_retailer_id_asia")[:flows]):
        shop: Ints = region.postcodes.current[rows, flow]
        known = np.maximum(shop, 0)
        faults = {
            "lock_without_retailer": shop == NONE,
            "lock_on_closed": region.retailers.closed[known],
            "lock_on_barred": barred.find(rows, known) != NONE,
            "lock_without_distance": (listed.sizes[rows] > 0) & (listed.find(rows, known) == NONE),
        }
        for code, faulty in faults.items():
            for place in np.flatnonzero(faulty)[: MAX_ERRORS + 1]:
                row = int(rows[place])
                cell = region.locate("postcodes", row, "locked" if shop[place] == NONE else column)
                name, postcode = region.retailers.label(int(known[place])), region.postcodes.codes[row]
                errors.setdefault(row, notice(code, location=cell, postcode=postcode, retailer=name))
    return [errors[row] for row in sorted(errors)]


def refuse_contradictions(region: Region, listed: Pairs, barred: Pairs, flows: int) -> None:
    """Raise for locks that cannot hold, and for postcodes that may go nowhere."""
    is_open, count = ~region.retailers.closed, len(region.postcodes)
    if not is_open.any():
        raise InputError([notice("all_closed", location=region.locate("retailers", 0, "closed"))])
    options = np.where(
        listed.sizes > 0,
        np.bincount(listed.item, permitted(region, listed, barred), count),
        is_open.sum() - np.bincount(barred.item, is_open[barred.shop], count),
    )
    errors = _lock_errors(region, listed, barred, flows) + [
        notice(
            "no_retailer_allowed.listed" if listed.sizes[row] else "no_retailer_allowed",
            location=region.locate("postcodes", row, "postcode"),
            postcode=region.postcodes.codes[row],
        )
        for row in np.flatnonzero(options == 0)[: MAX_ERRORS + 1].tolist()
    ]
    if len(errors) > MAX_ERRORS:
        errors[MAX_ERRORS - 1 :] = [notice("more_contradictions")]
    if errors:
        raise InputError(errors)
