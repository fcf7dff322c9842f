"""What each shop is worth once every item has a bonus for being served: a knapsack in which items may be divided.

For any bonuses, a choice costs at least their sum less the worth of its shops. That is the Lagrangian relaxation of
the rule that each item has one shop (Cornuéjols, Sridharan and Thizy, 1991).
"""

from typing import NamedTuple

import numpy as np

from catchment.model.arrays import NONE, Bools, Floats, Ints
from catchment.solver.jit.kernel import kernel
from catchment.solver.location.sites import Sites
from catchment.solver.location.supply import Supply, supplied

BISECTIONS = 40


class Offers(NamedTuple):
    """The items whose bonus is above their cost at shop i, with that gain, stand at start[i]:start[i + 1]."""

    start: Ints
    item: Ints
    gain: Floats


@kernel
def _offers(sites: Sites, is_open: Bools, reach: Floats, stays: Bools, bonus: Floats, asked: Bools) -> Offers:
    """Counted in a first pass, and written in a second."""
    shops, metres, parcels, currents, newcomer = sites.shop, sites.metres, sites.parcels, sites.current, sites.newcomer
    side, shop_side = sites.reach.side, sites.reach.shop_side
    end, items, gains = np.zeros(len(asked) + 2, np.int64), np.empty(0, np.int64), np.empty(0)
    for writing in range(2):
        for item in range(len(bonus)):
            current, furthest = currents[item], min(reach[item], bonus[item] / parcels[item])
            penalty = sites.penalty if current != NONE and is_open[current] else 0.0
            for place in range(shops.shape[1]):
                shop, trip = shops[item, place], metres[item, place]
                if shop == NONE or trip > furthest:
                    break
                if not asked[shop] or (stays[item] and shop_side[shop] != side[item]):
                    continue
                gain = bonus[item] - parcels[item] * (trip + (0.0 if shop == current or newcomer[shop] else penalty))
                if gain > 0:
                    if writing:
                        items[end[shop + 1]], gains[end[shop + 1]] = item, gain
                    end[shop + 2 - writing] += 1
        if not writing:
            for shop in range(len(asked)):
                end[shop + 2] += end[shop + 1]
            items, gains = np.empty(end[-1], np.int64), np.empty(end[-1])
    return Offers(end[:-1], items, gains)


@kernel
def _fill(offers: Offers, volume: Floats, supply: Supply, ceiling: float) -> tuple[Floats, Floats]:
    """Per shop its worth, and per offer the share that is taken. The price of space is found by bisection."""
    start, item, gain = offers
    worth, share, doubtful = np.empty(len(start) - 1), np.ones(len(gain)), np.empty(len(gain), np.int64)
    for shop in range(len(worth)):
        count, load, sure, low, high = 0, 0.0, 0.0, 0.0, 0.0
        for offer in range(start[shop], start[shop + 1]):
            if volume[item[offer]] > 0:
                doubtful[count], count, load = offer, count + 1, load + volume[item[offer]]
                high = max(high, min(gain[offer] / volume[item[offer]], ceiling))
        high = high if load > supplied(supply, shop, 0.0)[1] else 0.0
        for _ in range(BISECTIONS if high else 0):
            price, above, kept = (low + high) / 2, 0.0, 0
            for place in range(count):
                size = volume[item[doubtful[place]]]
                above += size if gain[doubtful[place]] > price * size else 0.0
            too_cheap = sure + above > supplied(supply, shop, price)[1]
            low, high, sure = (price, high, sure) if too_cheap else (low, price, sure + above)
            for place in range(count):
                offer = doubtful[place]
                if (gain[offer] > price * volume[item[offer]]) == too_cheap:
                    doubtful[kept], kept = offer, kept + 1
                elif too_cheap:
                    share[offer] = 0.0
            count = kept
        worth[shop], room, _slope = supplied(supply, shop, high)
        for place in range(count if high < ceiling else 0):
            size = volume[item[doubtful[place]]]
            share[doubtful[place]], sure = min(max((room - sure) / size, 0.0), 1.0), sure + size
        for offer in range(start[shop], start[shop + 1]):
            worth[shop] += max(gain[offer] - high * volume[item[offer]], 0.0)
    return worth, share


def worth_of(
    sites: Sites, is_open: Bools, reach: tuple[Floats, Bools], bonus: Floats, asked: Bools
) -> tuple[Floats, Offers, Floats]:
    """Per shop that is `asked` its worth; then the offers, and the share of each that its shop takes.

    It holds in every choice that has the shops of `is_open`, under which the items have this `reach`.
    """
    offers = _offers(sites, is_open, *reach, bonus, asked)
    worth, share = _fill(offers, sites.volume, sites.supply, sites.overload_price)
    return worth, offers, share
