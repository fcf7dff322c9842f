"""The four starting heuristics (5.3). None is sure to fit: what fits nowhere goes to its nearest shop."""

from functools import partial

import numpy as np
from numpy.random import Generator

from catchment.model.arrays import NONE, Floats, Ints
from catchment.solver.classic.distance_matrix import DistanceMatrix
from catchment.solver.classic.local_search import added_overload, improved
from catchment.solver.clock import Clock
from catchment.solver.jit.kernel import kernel
from catchment.solver.jit.threads import in_threads
from catchment.solver.memetic import Individual
from catchment.solver.problem import Pairs

EXCHANGES = 100
"""Algorithm 4 gives up after ejecting this many items."""
EVEN_SPLIT = 1e-9


@kernel
def _first_fit(matrix: DistanceMatrix, items: Ints, shops: Ints) -> Ints:
    """The plan from matching items[k] with shops[k] in turn, where the item has no shop yet and fits."""
    plan, room = np.full(len(matrix.volume), NONE), matrix.limit.copy()
    for pair in range(len(items)):
        item, shop = items[pair], shops[pair]
        if plan[item] == NONE and matrix.volume[item] <= room[shop]:
            plan[item] = shop
            room[shop] -= matrix.volume[item]
    return plan


def _completed(matrix: DistanceMatrix, plan: Ints) -> Ints:
    return np.where(plan == NONE, matrix.ranking[:, 0], plan)


def largest_volume_first(matrix: DistanceMatrix) -> Ints:
    """Rule 1: the largest item picks first, and takes the nearest shop that it fits."""
    order = np.argsort(-matrix.volume, kind="stable")
    ranking = matrix.ranking[order]
    return _completed(matrix, _first_fit(matrix, np.repeat(order, matrix.options[order]), ranking[ranking != NONE]))


def shortest_distance_first(matrix: DistanceMatrix) -> Ints:
    """Rule 2: all pairs from near to far."""
    shops, items = np.nonzero(np.isfinite(matrix.metres))
    order = np.argsort(matrix.metres[shops, items], kind="stable")
    return _completed(matrix, _first_fit(matrix, items[order], shops[order]))


def whole_part(shares: Pairs) -> Ints:
    """The LP's plan, with the items that it divides at NONE."""
    return np.where(shares.sizes == 1, shares.shop[shares.start[:-1]], NONE)


def rounded_lp(matrix: DistanceMatrix, shares: Pairs) -> Ints:
    """Rule 3: each item where its share is largest. An even split goes by added overload, and then by distance."""
    largest = shares.value[shares.least(-shares.value)]
    leading = shares.where(shares.value >= largest[shares.item] - EVEN_SPLIT)
    plan = whole_part(leading)
    room = matrix.room(plan)
    for item in np.flatnonzero(plan == NONE):
        volume, tied = matrix.volume[item], leading.shop[leading.start[item] : leading.start[item + 1]]
        plan[item] = min((added_overload(room[shop], volume), matrix.metres[shop, item], shop) for shop in tied)[-1]
        room[plan[item]] -= volume
    return plan


@kernel
def _home(matrix: DistanceMatrix, room: Floats, item: int) -> int:
    """The nearest allowed shop that the item fits, or else the roomiest."""
    roomiest = matrix.ranking[item, 0]
    for shop in matrix.ranking[item, : matrix.options[item]]:
        if matrix.volume[item] <= room[shop]:
            return shop
        if room[shop] > room[roomiest]:
            roomiest = shop
    return roomiest


@kernel
def _to_eject(matrix: DistanceMatrix, plan: Ints, shop: int, lacking: float, newcomer: float) -> int:
    """The shop's smallest item that frees what is lacking, is not the newcomer's size and may go elsewhere, or NONE."""
    found, least = NONE, np.inf
    for item in range(len(plan)):
        volume = matrix.volume[item]
        if plan[item] == shop and lacking <= volume < least and volume != newcomer and matrix.options[item] > 1:
            found, least = item, volume
    return found


@kernel
def _insert(matrix: DistanceMatrix, plan: Ints, room: Floats, unmatched: Ints, draws: Floats, exchanges: int) -> None:
    """Place the unmatched items; each draw in [0, 1) picks the next. One that none can make way for stays at NONE.

    The exchange step of algorithm 4. `plan`, `room` and the list `unmatched` are changed in place.
    """
    left = len(unmatched)
    for draw in draws:
        if not left:
            return
        place = int(draw * left)
        item, ejected = unmatched[place], NONE
        shop, volume = _home(matrix, room, item), matrix.volume[item]
        if volume > room[shop] and exchanges:
            ejected = _to_eject(matrix, plan, shop, volume - room[shop], volume)
        if ejected != NONE:
            plan[ejected], unmatched[place], exchanges = NONE, ejected, exchanges - 1
            room[shop] += matrix.volume[ejected]
        else:
            left -= 1
            unmatched[place] = unmatched[left]
        if ejected != NONE or volume <= room[shop]:
            plan[item] = shop
            room[shop] -= volume


def fitted_in(matrix: DistanceMatrix, shares: Pairs, rng: Generator) -> Ints:
    """What the LP leaves whole stays, and the items that it divides are fitted in, in a random order."""
    plan = whole_part(shares)
    unmatched = np.flatnonzero(plan == NONE)
    _insert(matrix, plan, matrix.room(plan), unmatched, rng.random(len(unmatched) + EXCHANGES), EXCHANGES)
    return _completed(matrix, plan)


def lp_heuristic(matrix: DistanceMatrix, shares: Pairs, rng: Generator, *held: Ints) -> Individual:
    """Rule 4, algorithm 4: the best, after local search, of any held plan, the LP fitted in and the LP rounded."""
    candidates = (*held, fitted_in(matrix, shares, rng), rounded_lp(matrix, shares))
    return min((improved(matrix, plan, rng) for plan in candidates), key=lambda plan: plan.rank)


def starting_plans(matrix: DistanceMatrix, shares: Pairs, size: int, rng: Generator, clock: Clock) -> list[Individual]:
    """The three fixed rules after local search, and the LP-heuristic for the rest. One plan, if there is no time."""
    fixed = (partial(rounded_lp, shares=shares), largest_volume_first, shortest_distance_first)

    def start(task: tuple[int, Generator]) -> Individual | None:
        rule, own = task
        if rule and clock.ended():
            return None
        return improved(matrix, fixed[rule](matrix), own) if rule < len(fixed) else lp_heuristic(matrix, shares, own)

    return [plan for plan in in_threads(start, enumerate(rng.spawn(size))) if plan]
