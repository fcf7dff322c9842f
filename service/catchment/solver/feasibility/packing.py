"""The search for a plan that fits at all, for when the core holds none.

Raising the penalty of a violated constraint at each local optimum follows Morris (1993), "The breakout method for
escaping from local minima".
"""

import numpy as np
from numpy.random import Generator

from catchment.model.arrays import NONE, TOLERANCE_M3, Bools, Floats, Ints
from catchment.solver.clock import Clock
from catchment.solver.jit.kernel import kernel
from catchment.solver.lp.pricing import cheapest, cheapest_pairs
from catchment.solver.problem import Pairs, Problem

SPILL_BATCH = 10_000
MOST_PAIRS = 1_000_000
WORK_PER_CALL = 5_000_000
"""Moves weighed between two looks at the clock."""
PATIENCE = 6
"""Calls without less overload before the search gives up."""


def room_left(problem: Problem, plan: Ints) -> Floats:
    return problem.limit + 0.99 * TOLERANCE_M3 - problem.loads(plan)


def overload(problem: Problem, plan: Ints) -> float:
    return float(np.maximum(-room_left(problem, plan), 0).sum())


@kernel
def _first_fit(shops: Ints, volume: Floats, room: Floats) -> Ints:
    """Per item, the first shop in its row of `shops` that it fits, or NONE. What it takes is subtracted from `room`."""
    placed = np.full(len(volume), NONE)
    for item in range(len(volume)):
        for shop in shops[item]:
            if shop != NONE and volume[item] <= room[shop]:
                placed[item] = shop
                room[shop] -= volume[item]
                break
    return placed


def spill(problem: Problem, plan: Ints, price: Floats) -> Ints:
    """Move items out of overloaded shops to the cheapest with room, most volume per parcel first. Quick, and crude."""
    plan, room = plan.copy(), room_left(problem, plan)
    items = np.flatnonzero((room[plan] < 0) & (problem.listed.sizes != 1) & (problem.volume > 0))
    items = items[np.lexsort((problem.parcels[items] / problem.volume[items], plan[items]))]
    before = np.cumsum(problem.volume[items]) - problem.volume[items]
    before -= before[np.searchsorted(plan[items], plan[items])]
    items = items[before < -room[plan[items]]]
    items = items[np.argsort(-problem.volume[items], kind="stable")]
    for batch in np.array_split(items, 1 + len(items) // SPILL_BATCH):
        part, waiting = problem.take(batch), np.arange(len(batch))
        while len(waiting):
            shops = cheapest(part.take(waiting), price, 8, room - TOLERANCE_M3)[0]
            placed = _first_fit(shops, part.volume[waiting], room)
            plan[batch[waiting[placed != NONE]]] = placed[placed != NONE]
            waiting = waiting[(placed == NONE) & (shops[:, 0] != NONE) & (placed != NONE).any()]
    return plan


def take_free_gains(problem: Problem, plan: Ints, clock: Clock | None = None, movable: Bools | None = None) -> Ints:
    """Move items to cheaper shops that have room, until there is none. After this, "that shop is full" is true."""
    if clock and clock.overdue():
        return plan
    plan, free = plan.copy(), np.zeros(problem.shops)
    items = np.flatnonzero(plan != cheapest(problem, free, 1)[0][:, 0])
    items = items if movable is None else items[movable[items]]
    part = problem.take(items)
    part = part._replace(reach=np.minimum(part.reach, problem.metres(items, plan[items]) + problem.penalty))
    while not (clock and clock.overdue()):
        room = room_left(problem, plan)
        shops, costs = cheapest(part, free, 1, room - TOLERANCE_M3)
        gain = problem.costs(items, plan[items]) * (1 - 1e-12) - costs[:, 0]
        best = np.flatnonzero(gain > 0)[np.argsort(-gain[gain > 0], kind="stable")]
        placed = _first_fit(shops[best], part.volume[best], room)
        if (placed == NONE).all():
            break
        plan[items[best[placed != NONE]]] = placed[placed != NONE]
    return plan


@kernel
def _relief(room: float, gained: float) -> float:
    """How much less overloaded a shop is once it has gained this much room."""
    return max(-room, 0.0) - max(-room - gained, 0.0)


@kernel
def position_of(start: Ints, shops: Ints, item: int, shop: int) -> int:
    """The position of a pair in the `Pairs` with this `start` and these `shops`, by binary search, or NONE."""
    low, high = start[item], start[item + 1]
    while low < high:
        middle = (low + high) // 2
        if shops[middle] < shop:
            low = middle + 1
        else:
            high = middle
    return low if low < start[item + 1] and shops[low] == shop else NONE


@kernel
def relink(first: Ints, after: Ints, item: int, source: int, target: int) -> None:
    """Move an item between two shops' linked lists: `first` has each shop's first item, `after` each item's next."""
    if first[source] == item:
        first[source] = after[item]
    else:
        before = first[source]
        while after[before] != item:
            before = after[before]
        after[before] = after[item]
    after[item], first[target] = first[target], item


@kernel
def _breakout_search(
    pairs: Pairs, volume: Floats, genes: Ints, room: Floats, penalty: Floats, best: Ints, seed: int
) -> None:
    """Shifts and swaps out of overloaded shops. Where none pays, the shop's penalty rises, so the overload moves on.

    `genes` has each item's position in `pairs`, and `penalty` each shop's cost per m³ of overload. They and `room` are
    changed in place. `best` receives the genes with the least overload seen.
    """
    np.random.seed(seed)
    start, shop_of, cost = pairs.start, pairs.shop, pairs.value
    first, after = np.full(len(room), NONE), np.empty(len(genes), np.int64)
    for item in range(len(genes)):
        after[item], first[shop_of[genes[item]]] = first[shop_of[genes[item]]], item
    least, work = np.inf, 0
    while work < WORK_PER_CALL:
        total, here, seen = 0.0, NONE, 0
        for shop in range(len(room)):
            if room[shop] < 0:
                total, seen = total - room[shop], seen + 1
                here = shop if np.random.random() * seen < 1 else here
        if total < least:
            least = total
            for item in range(len(genes)):
                best[item] = genes[item]
        if here == NONE:
            return
        gain, move, item = 0.0, (NONE, NONE, NONE, NONE), first[here]
        work += 50 + len(room) // 8
        while item != NONE:
            for pair in range(start[item], start[item + 1]):
                there, other = shop_of[pair], first[shop_of[pair]]
                if there == here:
                    continue
                while True:
                    work += 1
                    net = volume[item] - (volume[other] if other != NONE else 0.0)
                    worth = penalty[here] * _relief(room[here], net) + penalty[there] * _relief(room[there], -net)
                    worth += cost[genes[item]] - cost[pair] + (cost[genes[other]] if other != NONE else 0.0)
                    if worth > gain and net > 0:
                        back = position_of(start, shop_of, other, here) if other != NONE else NONE
                        worth -= cost[back] if back != NONE else 0.0
                        if worth > gain and (other == NONE or back != NONE):
                            gain, move = worth, (item, pair, other, back)
                    if other == NONE:
                        break
                    other = after[other]
            item = after[item]
        if move[0] == NONE:
            penalty[here] *= 1.1 + 0.3 * np.random.random()
            if penalty[here] > 1e100:
                for shop in range(len(penalty)):
                    penalty[shop] = max(penalty[shop] * 1e-50, 1e30)
        for item, pair in ((move[0], move[1]), (move[2], move[3])):
            if item != NONE:
                relink(first, after, item, shop_of[genes[item]], shop_of[pair])
                room[shop_of[genes[item]]] += volume[item]
                room[shop_of[pair]] -= volume[item]
                genes[item] = pair


def pack(problem: Problem, plan: Ints, price: Floats, rng: Generator, clock: Clock) -> Ints:
    """The plan with the least overload that is found from this one."""
    if not clock.overdue() and not problem.fits(plan):
        plan = _search(problem, plan, price, rng, clock)
    return plan if problem.fits(plan) else min(plan, spill(problem, plan, price), key=lambda p: overload(problem, p))


def _search(problem: Problem, plan: Ints, price: Floats, rng: Generator, clock: Clock) -> Ints:
    everything = np.arange(problem.items)
    count = min(max(MOST_PAIRS // problem.items, 4), 200)
    pairs = cheapest_pairs(problem, price, count, problem.limit)
    if count < problem.shops:
        roomy = cheapest_pairs(problem, price, count // 2, room_left(problem, plan))
        pairs = pairs.joined(roomy.item, roomy.shop, roomy.value)
    pairs = pairs.joined(everything, plan, problem.costs(everything, plan))
    genes, least, patience = pairs.find(everything, plan), overload(problem, plan), PATIENCE
    penalty = price + max(pairs.value[genes].sum() / problem.volume.sum(), 1.0)
    while least > 0 and patience and not clock.overdue():
        best, room = genes.copy(), room_left(problem, pairs.shop[genes])
        _breakout_search(pairs, problem.volume, genes, room, penalty, best, int(rng.integers(2**32)))
        found = overload(problem, pairs.shop[best])
        patience = PATIENCE if found < 0.98 * least else patience - 1
        if found < least:
            plan, least = pairs.shop[best], found
        if len(pairs.shop) < 200:  # So few plans that one call has seen enough of them.
            break
    return plan
