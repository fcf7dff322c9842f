"""The exact LP relaxation, in which an item may be divided over shops.

It is solved by column generation: on a few pairs per item, chosen by priced cost, until no allowed pair is cheaper
than those in use. Prices from ever larger samples of the items give the start.
"""

from dataclasses import dataclass, replace

import numpy as np

from catchment.model.arrays import Floats, Ints
from catchment.solver.clock import Clock
from catchment.solver.lp.infeasibility import Bottleneck, bottleneck_at, obvious_bottleneck, saturated_shops
from catchment.solver.lp.network_simplex import ROUNDING, Basis, optimise
from catchment.solver.lp.pricing import cheapest, cheapest_pairs
from catchment.solver.problem import Pairs, Problem

PAIRS_PER_ITEM, MOST_PAIRS_PER_ITEM = 6, 20
PAIRS_NEAR_OPTIMUM = 3
"""Per item, when the start is the optimum of a problem that differs in a few items or limits."""
MOST_PAIRS = 6_000_000
SAMPLE_STEP = 3
LEAST_ITEMS_PER_SHOP = 4
BLOCKS_PER_CALL = 100_000
"""Between two looks at the clock."""
SETTLED, NEAR_ENOUGH = 0.05, 0.002
"""Shares of items with a cheaper pair. Below the first, lists are only added to; below the second, a sample ends."""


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


def _per_m3(problem: Problem, price: Floats, count: int, room: Floats) -> tuple[Pairs, Ints]:
    """The cheapest pairs with their costs per m³, and the position of each item's very cheapest."""
    pairs = cheapest_pairs(problem, price, count, room)
    pairs = pairs._replace(value=pairs.value / np.repeat(problem.volume, pairs.sizes))
    return pairs, pairs.least(pairs.value + price[pairs.shop])


def _most_per_item(problem: Problem) -> int:
    return min(max(MOST_PAIRS // problem.items, PAIRS_PER_ITEM), MOST_PAIRS_PER_ITEM)


def _pairs_per_item(problem: Problem, price: Floats) -> int:
    """Where prices outweigh the distance between shops, an item is nearly indifferent between many of them."""
    spacing = max(np.ptp(problem.shop_x), np.ptp(problem.shop_y), 1.0) / np.sqrt(problem.shops)
    shops_passed = price.mean() * problem.volume.sum() / problem.parcels.sum() / spacing
    return int(min(PAIRS_PER_ITEM + shops_passed, _most_per_item(problem)))


def _price_scale(problem: Problem, pairs: Pairs) -> float:
    """A price that would push a typical item past all its listed shops. `pairs` has costs per m³."""
    return max(2 * float(np.average(np.maximum.reduceat(pairs.value, pairs.start[:-1]), weights=problem.volume)), 1.0)


def _box_step(basis: Basis, pairs: Pairs, price: Floats, width: float, clock: Clock) -> bool:
    """Solve on these pairs with prices within `width` of these. Whether that box binds."""
    floor, ceiling = np.maximum(price - width, 0.0), price + width
    while not (clock.overdue() or optimise(basis, pairs, floor, ceiling, BLOCKS_PER_CALL)):
        pass
    spare = basis.spare()
    return bool((spare < 0).any() or spare[floor > 0].any())


def _transport(
    problem: Problem, price: Floats, room: Floats, clock: Clock, *, exact: bool, near: bool = False
) -> Relaxation | Bottleneck:
    """The optimum from these prices or, unless `exact`, something near it. Volumes are positive.

    The listed pairs alone may have no solution, so each round keeps prices in a box, which grows while it binds.
    """
    count = PAIRS_NEAR_OPTIMUM if near and not problem.coarse else _pairs_per_item(problem, price)
    pairs, best = _per_m3(problem, price, count, room)
    basis, limit = Basis.of(problem.volume, problem.limit, pairs.shop[best], pairs.value[best]), problem.limit
    width = scale = _price_scale(problem, pairs)
    while True:
        binds = _box_step(basis, pairs, price, width, clock)
        price, spare = basis.price(), basis.spare()
        shops, costs = cheapest(problem, price, 1, room)
        shops, costs = shops[:, 0], costs[:, 0]
        least = costs / problem.volume + price[shops]
        dearer = np.flatnonzero(basis.priced_costs() * (1 - 4 * ROUNDING) - least > 4 * basis.tolerance)
        settled, late = len(dearer) <= SETTLED * problem.items, clock.overdue()
        if late or not (binds or len(dearer) > (0 if exact else NEAR_ENOUGH * problem.items)):
            bound = (least * problem.volume).sum() - (price * problem.limit).sum()
            return Relaxation(price, float(bound), basis.shares(), exact=not (late or len(dearer)))
        if spare.min() < 0 and (stuck := saturated_shops(problem, basis.shares(), spare, price, room)) is not None:
            if not exact:  # Chance can overfill a district in a sample. Its prices are still a good start.
                return Relaxation.guessed(problem, price)
            if found := bottleneck_at(problem, stuck, room):
                return found
            limit = limit - np.minimum(spare, 0.0)  # What is over is within the tolerance.
            basis = Basis.of(problem.volume, limit, shops, costs / problem.volume)
        if binds and (not len(dearer) or width < 64 * scale):
            width *= 4 if not len(dearer) else 2 if settled else 1.2
        if not settled:
            count = min(count + 1 + count // 4, _most_per_item(problem))
            pairs = _per_m3(problem, price, count, room)[0]
        elif len(dearer):
            more = _per_m3(problem.take(dearer), price, count, room)[0]
            pairs = pairs.joined(dearer[more.item], more.shop, more.value)


def sampled(problem: Problem, step: int) -> Problem:
    """About one in `step` items, drawn evenly by volume. Together they have the volume of all, which is positive."""
    passed = np.cumsum(problem.volume[problem.order]) / (step * problem.volume.mean())
    draws = np.diff(np.floor(passed), prepend=0.0)
    sample = problem.take(problem.order[draws > 0])
    scale = draws[draws > 0] * problem.volume.sum() / draws.sum() / sample.volume
    return sample._replace(volume=sample.volume * scale, parcels=sample.parcels * scale)


def _sampled_prices(problem: Problem, clock: Clock) -> Floats:
    """Prices that are near the optimal ones, from a sample by volume."""
    if problem.items < SAMPLE_STEP * LEAST_ITEMS_PER_SHOP * problem.shops:
        return np.zeros(problem.shops)
    sample = sampled(problem, SAMPLE_STEP)
    price = _sampled_prices(sample, clock)
    if clock.overdue():
        return price
    found = _transport(sample, price, np.full(problem.shops, np.inf), clock, exact=False)
    return price if clock.overdue() or isinstance(found, Bottleneck) else found.price


def relax(
    problem: Problem, clock: Clock, room: Floats | None = None, start: Relaxation | None = None
) -> Relaxation | Bottleneck:
    """The LP optimum with its prices, or the proof that it has no solution.

    With `room`, an item may use only the shops whose room it fits whole. `start` is a similar problem's answer.
    """
    room = np.full(problem.shops, np.inf) if room is None else room
    if obvious := obvious_bottleneck(problem, room):
        return obvious
    with_volume = np.flatnonzero(problem.volume > 0)
    part = problem if len(with_volume) == problem.items else problem.take(with_volume)
    price = start.price if start else _sampled_prices(part, clock)
    if clock.overdue():
        return at_prices(problem, price, room)
    if not part.items:
        return replace(at_no_price(problem), exact=True)
    found = _transport(part, price, room, clock, exact=True, near=bool(start and start.exact))
    if isinstance(found, Bottleneck):
        return bottleneck_at(problem, found.shops, room) or found
    if part is problem:
        return found
    weightless, shares = np.flatnonzero(problem.volume == 0), found.shares
    shops, costs = cheapest(problem.take(weightless), found.price, 1)
    item, shop = np.append(with_volume[shares.item], weightless), np.append(shares.shop, shops[:, 0])
    shares = Pairs.of(problem.items, item, shop, np.append(shares.value, np.ones(len(shops))))
    return replace(found, bound=found.bound + float(costs.sum()), shares=shares)


def at_prices(problem: Problem, price: Floats, room: Floats | None = None) -> Relaxation:
    """What these prices give without further work: a bound, and each item at its cheapest shop, fit or not."""
    pairs = cheapest_pairs(problem, price, 1, room)
    bound = (pairs.value + problem.volume * price[pairs.shop]).sum() - (price * problem.limit).sum()
    return Relaxation(price, float(bound), pairs._replace(value=np.ones(problem.items)), exact=False)


def at_no_price(problem: Problem) -> Relaxation:
    return at_prices(problem, np.zeros(problem.shops))
