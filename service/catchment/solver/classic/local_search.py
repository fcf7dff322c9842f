"""The two local searches (5.4.7 and 5.4.8). Both move one item at a time, and change `plan` and `room` in place."""

import numpy as np
from numpy.random import Generator

from catchment.model.arrays import NONE, Floats, Ints
from catchment.solver.classic.distance_matrix import DistanceMatrix
from catchment.solver.jit.kernel import kernel
from catchment.solver.memetic import Individual

CHECKS_PER_SHOP = 10_000
"""The maximum that algorithm 5 leaves open, counted anew each time that a shop has its turn."""
LEAST_RELIEF_M3 = 1e-10


@kernel
def added_overload(room: float, volume: float) -> float:
    """How much of this volume does not fit."""
    return max(volume - max(room, 0.0), 0.0)


@kernel
def _nearest_untried(matrix: DistanceMatrix, items: Ints, tried: Ints) -> int:
    """The place in `items` of the one whose next shop is nearest, or NONE if each has tried all its shops.

    `tried` counts, per entry of `items`, the shops of its ranking that it has been offered to.
    """
    found, least = NONE, np.inf
    for place in range(len(items)):
        item = items[place]
        if tried[place] < matrix.options[item]:
            metres = matrix.metres[matrix.ranking[item, tried[place]], item]
            if metres < least:
                found, least = place, metres
    return found


@kernel
def reduce_overload(matrix: DistanceMatrix, plan: Ints, room: Floats, shops: Ints, most_checks: int) -> None:
    """Algorithm 5. Each overloaded shop, in the order of `shops`, offers its items to other shops, shortest trip first.

    A move is made if it lowers the total overload, and a shop that it overloads gets a turn too. A move refused once
    stays bad for the rest of the turn, since the giver's need and the taker's room only shrink, so none is retried.
    """
    waiting = [shop for shop in shops if room[shop] < 0]
    for here in waiting:
        items = np.nonzero(plan == here)[0]
        tried = np.zeros(len(items), np.int64)
        for _ in range(most_checks):
            place = _nearest_untried(matrix, items, tried) if room[here] < 0 else NONE
            if place == NONE:
                break
            item = items[place]
            there, volume = matrix.ranking[item, tried[place]], matrix.volume[item]
            tried[place] += 1
            if there != here and min(volume, -room[here]) - added_overload(room[there], volume) > LEAST_RELIEF_M3:
                plan[item], tried[place] = there, matrix.options[item]
                room[here] += volume
                room[there] -= volume
                if room[there] < 0:
                    waiting.append(there)


@kernel
def reduce_distance(matrix: DistanceMatrix, plan: Ints, room: Floats, items: Ints) -> None:
    """Algorithm 6, for every shop. Roomiest first, each takes the items that fit and are nearer to it, in this order.

    It ends when no single move to a nearer shop fits. The overload never rises.
    """
    trip = np.empty(len(plan))
    for item in items:
        trip[item] = matrix.metres[plan[item], item]
    moved = True
    while moved:
        moved, spare = False, room.copy()
        for _ in range(len(room)):
            shop = spare.argmax()
            spare[shop] = -np.inf
            metres = matrix.metres[shop]
            for item in items:
                if metres[item] < trip[item] and matrix.volume[item] <= max(room[shop], 0.0):
                    room[plan[item]] += matrix.volume[item]
                    room[shop] -= matrix.volume[item]
                    plan[item], trip[item], moved = shop, metres[item], True


def improved(matrix: DistanceMatrix, plan: Ints, rng: Generator) -> Individual:
    """A copy of the plan after both searches, each in a random order."""
    plan, room = plan.copy(), matrix.room(plan)
    reduce_overload(matrix, plan, room, rng.permutation(len(room)), CHECKS_PER_SHOP)
    reduce_distance(matrix, plan, room, rng.permutation(np.flatnonzero(plan != matrix.ranking[:, 0])))
    return matrix.rate(plan)
