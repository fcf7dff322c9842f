"""The exact LP relaxation, in which an item may be divided over shops.

It is solved by column generation: on a few pairs per item, chosen by priced cost, until no allowed pair is cheaper
than those in use. Prices from ever larger samples of the items give the start.
"""

from dataclasses import dataclass

import numpy as np

from catchment.model.arrays import TOLERANCE_M3, Floats, Ints
from catchment.solver.clock import Clock
from catchment.solver.lp.infeasibility import Bottleneck, bottleneck_at, obvious_bottleneck, saturated_shops
from catchment.solver.lp.pricing import cheapest, cheapest_pairs, price_bound
from catchment.solver.lp.shortest_paths import ROUNDING_M3, clear_excess, fill_deficits, make_network
from catchment.solver.problem import Pairs, Problem

PAIRS_PER_ITEM = 6
MOST_PAIRS = 6_000_000
SAMPLE_STEP = 3
LEAST_ITEMS_PER_SHOP = 4
SETTLED_PER_CALL = 200_000
"""Shops that a kernel settles between two looks at the clock."""


@dataclass(frozen=True, eq=False)
class Relaxation:
    """`price` proves `bound`. `shares` has each item's shops, with the fraction of the item that each takes.

    Where the clock ended the work first, it is not `exact`: the bound still holds, but the shares may not fit.
    """

    price: Floats
    bound: float
    shares: Pairs
    exact: bool

    @classmethod
    def guessed(cls, problem: Problem, price: Floats) -> "Relaxation":
        """Prices alone, as a start for `relax`."""
        return cls(price, -np.inf, Pairs.empty(problem.items), exact=False)

    def rounded(self) -> Ints:
        """Each item at the shop with its largest share."""
        return self.shares.shop[self.shares.least(-self.shares.value)]


def _relist(
    problem: Problem, price: Floats, room: Floats, used: Pairs | None, count: int
) -> tuple[Pairs, Floats, bool]:
    """The cheapest pairs with those in use, a flow on cheapest pairs only, and whether it is still the flow in use."""
    pairs = cheapest_pairs(problem, price, count, room)
    used = used or Pairs.empty(problem.items)
    item = used.item
    pairs = pairs.joined(item, used.shop, problem.costs(item, used.shop))
    priced = pairs.value + np.repeat(problem.volume, pairs.sizes) * price[pairs.shop]
    best, position = pairs.least(priced), pairs.find(item, used.shop)
    rounding = 1e-11 * (priced[position] + problem.volume[item] * price.max())
    stays = priced[position] <= priced[best[item]] + rounding
    flow = np.bincount(np.where(stays, position, best[item]), used.value, len(priced)).astype(float)
    flow[best[used.sizes == 0]] = problem.volume[used.sizes == 0]
    return pairs, flow, bool(stays.all() and used.sizes.all())


def _pairs_per_item(problem: Problem, price: Floats) -> int:
    """Where prices outweigh the distance between shops, an item is nearly indifferent between many of them."""
    spacing = max(np.ptp(problem.shop_x), np.ptp(problem.shop_y), 1.0) / np.sqrt(problem.shops)
    shops_passed = price.mean() * problem.volume.sum() / problem.parcels.sum() / spacing
    most = max(MOST_PAIRS // problem.items, PAIRS_PER_ITEM)
    return int(min(PAIRS_PER_ITEM + shops_passed, 8 * PAIRS_PER_ITEM, most))


def _price_scale(problem: Problem, pairs: Pairs) -> float:
    """A price that would push a typical item past all its listed shops."""
    return max(2 * np.maximum.reduceat(pairs.value, pairs.start[:-1]).sum() / problem.volume.sum(), 1.0)


def _transport(
    problem: Problem, price: Floats, room: Floats, used: Pairs | None, clock: Clock, exact: bool
) -> tuple[Pairs, bool] | Bottleneck:
    """The volumes per pair and whether they are optimal; `price` is changed in place.

    The listed pairs alone may have no solution, so each round puts a ceiling on prices, which rises while it binds.
    The lists grow with every round that they fall short.
    """
    count = _pairs_per_item(problem, price)
    pairs, flow, _ = _relist(problem, price, room, used, count)
    scale = _price_scale(problem, pairs)
    rise, limit = scale / (8 if price.any() else 1), problem.limit
    while True:
        network, paths = make_network(pairs, problem.volume, flow, problem.shops)
        ceiling, done = price + rise, False
        while not done and not clock.overdue():
            done = clear_excess(network, paths, price, limit, ceiling, SETTLED_PER_CALL)
            done = done and fill_deficits(network, paths, price, limit, SETTLED_PER_CALL)
        used = pairs._replace(value=flow).where(flow > 0)
        overloaded = (network.load > limit + ROUNDING_M3).any()
        if clock.overdue() or not (overloaded or exact):
            return used, False
        count = min(count + 1 + count // 4, max(MOST_PAIRS // problem.items, PAIRS_PER_ITEM))
        pairs, flow, unchanged = _relist(problem, price, room, used, count)
        if unchanged and not overloaded:
            return used, True
        if overloaded and (stuck := saturated_shops(problem, used, limit - network.load, price, room)) is not None:
            if found := bottleneck_at(problem, stuck, room):
                return found
            limit = np.maximum(limit, network.load)  # What is over is within the tolerance.
        if overloaded and (unchanged or rise < 64 * scale):
            rise *= 4 if unchanged else 2


def _sampled_prices(problem: Problem, clock: Clock) -> Floats:
    """Prices that are near the optimal ones, from a sample by volume. One that does not fit still gives some."""
    if problem.items < SAMPLE_STEP * LEAST_ITEMS_PER_SHOP * problem.shops:
        return np.zeros(problem.shops)
    passed = np.cumsum(problem.volume[problem.order]) / (SAMPLE_STEP * problem.volume.mean())
    draws = np.diff(np.floor(passed), prepend=0.0)
    sample = problem.take(problem.order[draws > 0])
    scale = draws[draws > 0] * problem.volume.sum() / draws.sum() / sample.volume
    sample = sample._replace(volume=sample.volume * scale, parcels=sample.parcels * scale)
    price = _sampled_prices(sample, clock)
    if clock.overdue():
        return price
    better = price.copy()
    _transport(sample, better, np.full(problem.shops, np.inf), None, clock, exact=False)
    return price if clock.overdue() else better


def relax(
    problem: Problem, clock: Clock, room: Floats | None = None, start: Relaxation | None = None
) -> Relaxation | Bottleneck:
    """The LP optimum with its prices, or the proof that it has no solution.

    With `room`, an item may use only the shops whose room it fits whole. `start` is a similar problem's answer.
    """
    room = np.full(problem.shops, np.inf) if room is None else room
    if found := obvious_bottleneck(problem, room):
        return found
    with_volume = np.flatnonzero(problem.volume > 0)
    part = problem if len(with_volume) == problem.items else problem.take(with_volume)
    price = start.price.copy() if start else _sampled_prices(part, clock)
    if clock.overdue():
        return at_prices(problem, price, room)
    used = _still_allowed(part, start.shares.take(with_volume), room) if start else None
    answer = _transport(part, price, room, used, clock, exact=True) if len(with_volume) else (Pairs.empty(0), True)
    if isinstance(answer, Bottleneck):
        return bottleneck_at(problem, answer.shops, room) or answer
    used, exact = answer
    weightless = np.flatnonzero(problem.volume == 0)
    shares = Pairs.of(
        problem.items,
        np.concatenate((with_volume[used.item], weightless)),
        np.concatenate((used.shop, cheapest(problem.take(weightless), price, 1)[0][:, 0])),
        np.concatenate((used.value / part.volume[used.item], np.ones(len(weightless)))),
    )
    return Relaxation(price, price_bound(problem, price, room), shares, exact)


def _still_allowed(problem: Problem, shares: Pairs, room: Floats) -> Pairs:
    """The volumes per pair, for the items whose shares all lie on pairs that this problem allows."""
    item = shares.item
    allowed = problem.allows(item, shares.shop) & (problem.volume[item] <= room[shares.shop] + TOLERANCE_M3)
    whole = np.bincount(item, ~allowed, problem.items) == 0
    return shares._replace(value=shares.value * problem.volume[item]).where(whole[item])


def at_prices(problem: Problem, price: Floats, room: Floats | None = None) -> Relaxation:
    """What these prices give without further work: a bound, and each item at its cheapest shop, fit or not."""
    pairs = cheapest_pairs(problem, price, 1, room)
    bound = (pairs.value + problem.volume * price[pairs.shop]).sum() - (price * problem.limit).sum()
    return Relaxation(price, float(bound), pairs._replace(value=np.ones(problem.items)), exact=False)


def at_no_price(problem: Problem) -> Relaxation:
    return at_prices(problem, np.zeros(problem.shops))
