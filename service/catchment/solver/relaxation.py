"""The exact LP relaxation, in which an item may be divided over shops.

It is solved on a few pairs per item, chosen by priced cost, until no allowed pair is cheaper than those in use. Prices
from ever larger samples of the items give the start.
"""

from dataclasses import dataclass

import numpy as np

from catchment.model.arrays import NONE, TOLERANCE_M3, Bools, Floats, Ints
from catchment.solver.clock import Clock
from catchment.solver.pricing import cheapest, cheapest_pairs, price_bound
from catchment.solver.problem import Pairs, Problem
from catchment.solver.transport import CRUMB_M3, drain, make_network, top_up

PAIRS_PER_ITEM = 4
SAMPLE_STEP = 3
LEAST_ITEMS_PER_SHOP = 4
BUDGET = 200_000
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

    def rounded(self) -> Ints:
        """Each item at the shop with its largest share."""
        return self.shares.shop[self.shares.least(-self.shares.value)]


@dataclass(frozen=True, eq=False)
class Bottleneck:
    """The proof that nothing fits: these items can use only these shops, whose limits add up to less."""

    items: Bools
    shops: Bools


def _bottleneck(problem: Problem, shops: Bools, room: Floats) -> Bottleneck | None:
    trapped = cheapest(problem, np.zeros(problem.shops), 1, np.where(shops, -np.inf, room))[0][:, 0] == NONE
    short = problem.volume[trapped].sum() > (problem.limit[shops] + TOLERANCE_M3).sum()
    return Bottleneck(trapped, shops) if short else None


def _relist(problem: Problem, price: Floats, room: Floats, used: Pairs | None) -> tuple[Pairs, Floats, bool]:
    """The cheapest pairs with those in use, a flow on cheapest pairs only, and whether it is still the flow in use."""
    pairs = cheapest_pairs(problem, price, PAIRS_PER_ITEM, room)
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


def _price_scale(problem: Problem, pairs: Pairs) -> float:
    """A price that would push a typical item past all its listed shops."""
    return max(2 * np.maximum.reduceat(pairs.value, pairs.start[:-1]).sum() / problem.volume.sum(), 1.0)


def _transport(
    problem: Problem, price: Floats, room: Floats, used: Pairs | None, clock: Clock, exact: bool
) -> tuple[Pairs, bool] | Bottleneck:
    """The volumes per pair and whether they are optimal; `price` is changed in place.

    The listed pairs alone may have no solution, so each round puts a ceiling on prices, which rises while it binds.
    """
    pairs, flow, _ = _relist(problem, price, room, used)
    rise, limit = _price_scale(problem, pairs), problem.limit
    while True:
        network, paths = make_network(pairs, problem.volume, flow, problem.shops)
        ceiling, done = price + rise, False
        while not done and not clock.overdue():
            done = drain(network, paths, price, limit, ceiling, BUDGET) and top_up(network, paths, price, limit, BUDGET)
        used = pairs._replace(value=flow).where(flow > 0)
        if not done:
            return used, False
        overloaded = (network.load > limit + 10 * CRUMB_M3).any()
        if not overloaded and not exact:
            return used, False
        pairs, flow, unchanged = _relist(problem, price, room, used)
        if unchanged and not overloaded:
            return used, True
        if overloaded:
            dear = price > price.max() / 2
            if found := _bottleneck(problem, dear, room):
                return found
            if (network.load <= limit + TOLERANCE_M3).all():
                limit = np.maximum(limit, network.load)
            rise *= 4 if unchanged else 1.5


def _sampled_prices(problem: Problem, room: Floats, clock: Clock) -> Floats:
    """Prices that are near the optimal ones, from every so-manieth item."""
    if problem.items < SAMPLE_STEP * LEAST_ITEMS_PER_SHOP * problem.shops:
        return np.zeros(problem.shops)
    passed = np.cumsum(problem.volume[problem.order]) / (SAMPLE_STEP * problem.volume.mean())
    draws = np.diff(np.floor(passed), prepend=0.0)
    sample = problem.take(problem.order[draws > 0])
    scale = draws[draws > 0] * problem.volume.sum() / draws.sum() / sample.volume
    sample = sample._replace(volume=sample.volume * scale, parcels=sample.parcels * scale)
    price = _sampled_prices(sample, np.full(problem.shops, np.inf), clock)
    found = _transport(sample, price, np.full(problem.shops, np.inf), None, clock, exact=False)
    return np.zeros(problem.shops) if isinstance(found, Bottleneck) else price


def relax(
    problem: Problem, clock: Clock, room: Floats | None = None, start: Relaxation | None = None
) -> Relaxation | Bottleneck:
    """The LP optimum with its prices, or the proof that it has no solution.

    With `room`, an item may use only the shops whose room it fits whole. `start` is a similar problem's answer.
    """
    room = np.full(problem.shops, np.inf) if room is None else room
    for shops in (np.zeros(problem.shops, bool), np.ones(problem.shops, bool)):
        if found := _bottleneck(problem, shops, room):
            return found
    bulky = np.flatnonzero(problem.volume > 0)
    part = problem if len(bulky) == problem.items else problem.take(bulky)
    price = start.price.copy() if start else _sampled_prices(part, room, clock)
    used = _still_allowed(part, start.shares.take(bulky), room) if start else None
    answer = _transport(part, price, room, used, clock, exact=True) if len(bulky) else (Pairs.empty(0), True)
    if isinstance(answer, Bottleneck):
        return _bottleneck(problem, answer.shops, room) or answer
    used, exact = answer
    weightless = np.flatnonzero(problem.volume == 0)
    shares = Pairs.of(
        problem.items,
        np.concatenate((bulky[used.item], weightless)),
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


def at_no_price(problem: Problem) -> Relaxation:
    """What is known without any work: each item at its cheapest shop, as if space were free."""
    pairs = cheapest_pairs(problem, np.zeros(problem.shops), 1)
    shares = pairs._replace(value=np.ones(problem.items))
    return Relaxation(np.zeros(problem.shops), float(pairs.value.sum()), shares, exact=False)
