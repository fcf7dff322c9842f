"""The least total overload for few, large items: simulated annealing, with one temperature for it and one for trips.

Two shops exchange up to three items each. The method is from Kirkpatrick, Gelatt and Vecchi (1983), "Optimization by
simulated annealing".
"""

import numpy as np
from numpy.random import Generator

from catchment.model.arrays import NONE, Floats, Ints
from catchment.solver.clock import Clock
from catchment.solver.feasibility.packing import MOST_PAIRS, overload, position_of, relink, room_left
from catchment.solver.jit.kernel import kernel
from catchment.solver.lp.pricing import cheapest_pairs
from catchment.solver.problem import Pairs, Problem

SAME_M3 = 1e-8
"""Overloads that differ by less are equal."""
MOVES_PER_STEP, STEPS_PER_CALL = 256, 2000
STEPS_PER_ITEM, MOST_STEPS = 40, 40_000
REPACK_STEPS, REPACK_SHOPS = 15_000, 30
AFRESH_ITEMS = 300
"""With more, trips are weighed throughout, since a plan that ignored them would take too long to mend."""
HEATS = (0.3, 0.002), (0.03, 0.001), (0.01, 0.0002)
"""Per round the first and last temperature of overload, in mean volumes."""


@kernel
def _anneal(
    pairs: Pairs, volume: Floats, room: Floats, genes: Ints, best: Ints, record: Floats, heat: Floats, seed: int
) -> None:
    """Try `MOVES_PER_STEP` moves at each row of `heat`, which has a temperature in m³ and one in parcel-metres.

    `genes` has each item's position in `pairs`, and `room` each shop's limit less its load. `best` has the genes with
    the least overload and then the least cost, and `record` those two figures. All four are changed in place.
    """
    start, shop_of, cost = pairs.start, pairs.shop, pairs.value
    items, shops, state = len(genes), len(room), np.uint64(2 * seed + 1)
    first, after, excess, total = np.full(shops, NONE), np.empty(items, np.int64), 0.0, 0.0
    for item in range(items):
        after[item], first[shop_of[genes[item]]] = first[shop_of[genes[item]]], item
        total += cost[genes[item]]
    for left in room:
        excess += max(-left, 0.0)
    moved, targets = np.empty(6, np.int64), np.empty(6, np.int64)
    for move in range(len(heat) * MOVES_PER_STEP):
        state = state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
        item = int(np.int64(((state >> np.uint64(40)) * np.uint64(items)) >> np.uint64(24)))
        pair = start[item] + ((np.int64(state >> np.uint64(24)) & 0xFFFF) * (start[item + 1] - start[item]) >> 16)
        here, there = shop_of[genes[item]], shop_of[pair]
        if here == there:
            continue
        state = state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
        bits, luck = np.int64(state >> np.uint64(16)), ((np.int64(state >> np.uint64(44)) & 0xFFFFF) + 0.5) / 0x100000
        moved[0], count, net = item, 1, volume[item]
        for source in (here, there):
            other, most = first[source], count + (2 if source == here else 3)
            while other != NONE and count < most:
                if other != item and bits & (3 if source == here else 1) == 0:
                    moved[count], count = other, count + 1
                    net += volume[other] if source == here else -volume[other]
                other, bits = after[other], bits >> 2 | (bits & 3) << 26
        more = max(-room[here] - net, 0.0) + max(net - room[there], 0.0)
        more -= max(-room[here], 0.0) + max(-room[there], 0.0)
        more, step = more if abs(more) > SAME_M3 / 100 else 0.0, move // MOVES_PER_STEP
        if more > 20 * heat[step, 0]:
            continue
        dearer = 0.0
        for place in range(count):
            other = moved[place]
            target = here + there - shop_of[genes[other]]
            complete = start[other + 1] - start[other] == shops
            targets[place] = start[other] + target if complete else position_of(start, shop_of, other, target)
            dearer += np.inf if targets[place] == NONE else cost[targets[place]] - cost[genes[other]]
        worse = more / heat[step, 0] + dearer / heat[step, 1]
        if worse > 14 or (worse > 0 and luck > np.exp(-worse)):
            continue
        for place in range(count):
            relink(first, after, moved[place], shop_of[genes[moved[place]]], shop_of[targets[place]])
            genes[moved[place]] = targets[place]
        room[here], room[there], excess, total = room[here] + net, room[there] - net, excess + more, total + dearer
        if excess < record[0] - SAME_M3 or (excess < record[0] + SAME_M3 and total < record[1] * (1 - 1e-12)):
            record[0], record[1] = excess, total
            for other in range(items):
                best[other] = genes[other]


def annealed(problem: Problem, plan: Ints, rng: Generator, clock: Clock) -> Ints:
    """The plan with the least total overload that is found from this one, and with that the shortest trips."""
    everything, few = np.arange(problem.items), problem.items <= AFRESH_ITEMS
    pairs = cheapest_pairs(problem, np.zeros(problem.shops), min(max(MOST_PAIRS // problem.items, 2), problem.shops))
    pairs = pairs.joined(everything, plan, problem.costs(everything, plan))
    best, record = pairs.find(everything, plan), np.array([overload(problem, plan), problem.cost(plan)])
    steps, volume = min(STEPS_PER_ITEM * problem.items, MOST_STEPS), problem.volume.mean()

    def cool(m3: tuple[float, float], trips: tuple[float, float]) -> None:
        genes, room, trip = best.copy(), room_left(problem, pairs.shop[best]), record[1] / problem.items + 1e-9
        heat = np.column_stack((volume * np.geomspace(*m3, steps), trip * np.geomspace(*trips, steps)))
        for part in np.array_split(heat, 1 + steps // STEPS_PER_CALL):
            if not clock.overdue():
                _anneal(pairs, problem.volume, room, genes, best, record, part, int(rng.integers(2**32)))

    for m3 in HEATS if few else HEATS[1:]:
        cool(m3, (1e3, 1e3) if few else (2.0, 2.0))
    for m3 in ((1e-9, 1e-9), (1e-3, 1e-9)):
        cool(m3, (1.0 if few else 0.3, 0.003))
    return pairs.shop[best]


def repacked(problem: Problem, plan: Ints, price: float, heat: float, rng: Generator, clock: Clock) -> Ints:
    """A plan that fits and costs no more than this one, by way of plans that pay `price` or more per m³ of overload.

    It suits limits so tight that few plans fit. `heat` is the first temperature, in parcel-metres.
    """
    everything = np.arange(problem.items)
    pairs = cheapest_pairs(problem, np.zeros(problem.shops), REPACK_SHOPS, problem.limit)
    pairs = pairs.joined(everything, plan, problem.costs(everything, plan))
    genes, room = pairs.find(everything, plan), room_left(problem, plan)
    best, record = genes.copy(), np.array([overload(problem, plan), problem.cost(plan)])
    steps = min(REPACK_STEPS, 10 * STEPS_PER_ITEM * problem.items)
    trips = heat * np.geomspace(1, 0.07, steps)
    schedule = np.column_stack((trips / price / np.geomspace(1, 4, steps), trips))
    for part in np.array_split(schedule, 1 + steps // STEPS_PER_CALL):
        if not clock.ended():
            _anneal(pairs, problem.volume, room, genes, best, record, part, int(rng.integers(2**32)))
    found = pairs.shop[best]
    return found if problem.fits(found) and problem.cost(found) < problem.cost(plan) else plan
