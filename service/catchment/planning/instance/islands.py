"""The five Wadden islands, which only a ferry reaches, though the mainland may be near in a straight line."""

import numpy as np

from catchment.model.arrays import Bools, Floats, Ints
from catchment.model.region import Region
from catchment.solver.problem import Pairs

MAINLAND = 0
_BOXES_KM = {
    "Texel": (105, 126, 554.8, 579),
    "Vlieland": (117, 137.5, 579.5, 593),
    "Terschelling": (138, 168, 594.5, 609),
    "Ameland": (168.5, 195, 603.5, 612),
    "Schiermonnikoog": (201, 221, 607, 617),
}
"""West, east, south and north in RD. Each holds all of its island and no other inhabited land."""
ISLANDS = dict(enumerate(_BOXES_KM, 1))
_COAST_M = 50_000
"""Further inland, barring the island shops would take millions of pairs for trips that no plan wants."""


def land_of(x: Floats, y: Floats) -> Ints:
    """For each point, its number in `ISLANDS`, or MAINLAND."""
    land, east_km, north_km = np.full(len(x), MAINLAND), x / 1000, y / 1000
    for number, (west, east, south, north) in enumerate(_BOXES_KM.values(), 1):
        land[(west <= east_km) & (east_km <= east) & (south <= north_km) & (north_km <= north)] = number
    return land


def _lands(region: Region) -> tuple[Ints, Ints]:
    return land_of(region.postcodes.x, region.postcodes.y), land_of(region.retailers.x, region.retailers.y)


def can_stay(region: Region, listed: Pairs, barred: Pairs) -> Bools:
    """Postcodes that are not locked, and may use an open shop on their own side of the water."""
    (home, shop), is_open = _lands(region), ~region.retailers.closed

    def at_home(pairs: Pairs) -> Ints:
        return pairs.where(is_open[pairs.shop] & (shop[pairs.shop] == home[pairs.item])).sizes

    of_listed = at_home(listed.where(barred.find(listed.item, listed.shop) < 0))
    of_all = np.bincount(shop, is_open, len(ISLANDS) + 1)[home] - at_home(barred)
    return (np.where(listed.sizes > 0, of_listed, of_all) > 0) & ~region.postcodes.locked


def with_crossings_barred(region: Region, listed: Pairs, barred: Pairs) -> Pairs:
    """The bars, and with `keep_islands` one for each crossing that a postcode does not need."""
    if not region.settings.keep_islands:
        return barred
    home, shop = _lands(region)
    if not (home.any() or shop.any()):
        return barred
    homes, shops, stays = region.postcodes, region.retailers, can_stay(region, listed, barred)
    items, targets = [barred.item], [barred.shop]
    islanders = np.flatnonzero(stays & (home != MAINLAND))
    rows, columns = np.nonzero(home[islanders, None] != shop)
    items.append(islanders[rows])
    targets.append(columns)
    for row in np.flatnonzero(shop != MAINLAND):
        near = np.hypot(homes.x - shops.x[row], homes.y - shops.y[row]) < _COAST_M
        items.append(np.flatnonzero(stays & (home == MAINLAND) & near))
        targets.append(np.full(len(items[-1]), row))
    return Pairs.of(len(home), np.concatenate(items), np.concatenate(targets))


def crossing(region: Region, postcode: Ints, retailer: Ints) -> Bools:
    """Which of these trips cross the sea."""
    home, shop = _lands(region)
    return (retailer >= 0) & (home[postcode] != shop[retailer])
