"""A bound above the LP's: each shop solves a knapsack of whole items, and multipliers make their picks agree.

This is the Lagrangian relaxation of the rows that give each item one shop. In terms of reduced costs, shop i solves

    min Σ_j (reduced[j, i] − multiplier[j]) × x[j]  +  price[i] × (limit[i] − load),   with load ≤ limit[i],

and the LP bound + Σ_j multiplier[j] + Σ_i that minimum is a lower bound for any multipliers. Only pairs with a reduced
cost below 2 × `cap` are listed. No multiplier exceeds `cap`, so a pick that strays from the lists costs at least `cap`
extra, and capping each shop's extra there keeps the bound valid.

The relaxation is that of Fisher, Jaikumar and Van Wassenhove (1986), "A multiplier adjustment method for the
generalized assignment problem". The step length follows Held, Wolfe and Crowder (1974), "Validation of subgradient
optimization". Each knapsack flips items of a greedy pick by dynamic programming, as in Pisinger (1997), "A minimal
algorithm for the 0-1 knapsack problem".
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from catchment.model.arrays import TOLERANCE_M3, Floats, Ints
from catchment.solver.clock import Clock
from catchment.solver.jit.kernel import kernel
from catchment.solver.jit.threads import in_threads
from catchment.solver.lp.pricing import reduced_costs
from catchment.solver.lp.relaxation import Relaxation
from catchment.solver.problem import Problem
from catchment.solver.proof.highs_mip import promising_pairs

MOST_STATES = 4096
TASKS = 8
PAIRS_WORTH_THREADS = 8000
MOMENTUM = 0.7


class Knapsacks(NamedTuple):
    """The listed pairs by shop."""

    start: Ints  # shop i has the pairs start[i]:start[i + 1]
    item: Ints  # per pair
    reduced: Floats  # per pair, its reduced cost
    volume: Floats  # per item
    room: Floats  # per shop, what the items with a single listed pair leave of its limit
    price: Floats  # per shop
    cap: float


@kernel
def workspace() -> tuple[Floats, Floats, Ints]:
    """Two generations of states (load, paid, row), and rows (earlier row, flip) that trace them back."""
    return np.empty((2 * MOST_STATES, 3)), np.empty((2 * MOST_STATES, 3)), np.empty((8 * MOST_STATES, 2), np.int32)


@kernel
def least_extra(
    cost: Floats, volume: Floats, room: float, price: float, cap: float, space: tuple[Floats, Floats, Ints]
) -> tuple[float, Ints]:
    """min Σ cost + price × (room − Σ volume) over subsets that fit, at most `cap`, and the subset.

    Costs are not negative and rise per unit of volume, which has either sign. States that others beat, or that cannot
    close their gap in time, are dropped. If too many remain, a lower bound comes back. `cost` and `volume` are
    per item that could be flipped, and `space` is a `workspace`.
    """
    best, best_row = min(cap, price * room) if room >= 0 else cap, 0
    (old, new, trace), rows, size = space, 1, 1
    old[0, 0] = old[0, 1] = old[0, 2] = 0.0
    for flip in range(len(cost)):
        if cost[flip] >= best:
            continue
        if size > MOST_STATES or rows + size > len(trace):
            best = min(best, old[:size, 1].min())
            break
        rate, without, with_, count, record = cost[flip] / abs(volume[flip]), 0, 0, 0, np.inf
        while without < size or with_ < size:
            flipped = without == size or (with_ < size and old[with_, 0] + volume[flip] < old[without, 0])
            if flipped:
                load, paid, row = old[with_, 0] + volume[flip], old[with_, 1] + cost[flip], old[with_, 2]
                with_ += 1
            else:
                load, paid, row = old[without, 0], old[without, 1], old[without, 2]
                without += 1
            value = paid + price * (room - load)
            least = paid + (rate * (load - room) if load > room else min(rate, price) * (room - load))
            if value >= record or least >= best:
                continue
            if flipped:
                trace[rows, 0], trace[rows, 1] = int(row), flip
                row, rows = float(rows), rows + 1
            if load <= room and value < best:
                best, best_row = value, int(row)
            new[count, 0], new[count, 1], new[count, 2] = load, paid, row
            count, record = count + 1, value
        old, new, size = new, old, count
        if not size:
            break
    flips, count = np.empty(len(cost), np.int64), 0
    while best_row:
        flips[count], best_row, count = trace[best_row, 1], trace[best_row, 0], count + 1
    return best, flips[:count]


@kernel
def _solve_knapsacks(
    knapsacks: Knapsacks, multiplier: Floats, first: int, last: int, picked: Floats, extra: Floats
) -> float:
    """Solve these shops' knapsacks: mark their pairs in `picked`, and return the sum of their minima.

    Each starts from the pairs that pay, and flips a few. `extra` remembers what that took, as a first guess at a cap.
    `multiplier` is per item, `picked` per pair and `extra` per shop.
    """
    total, space = 0.0, workspace()
    for shop in range(first, last):
        start, end, room = knapsacks.start[shop], knapsacks.start[shop + 1], knapsacks.room[shop]
        cost, volume = np.empty(end - start), np.empty(end - start)
        for pair in range(start, end):
            worth, size = (
                knapsacks.reduced[pair] - multiplier[knapsacks.item[pair]],
                knapsacks.volume[knapsacks.item[pair]],
            )
            picked[pair] = worth < 0
            cost[pair - start], volume[pair - start] = abs(worth), -size if worth < 0 else size
            if worth < 0:
                total, room = total + worth, room - size
        cap = min(1.3 * extra[shop] + knapsacks.cap / 10_000, knapsacks.cap)
        while True:
            open_ = np.flatnonzero(cost < cap)
            open_ = open_[np.argsort(cost[open_] / np.abs(volume[open_]))]
            extra[shop], flips = least_extra(cost[open_], volume[open_], room, knapsacks.price[shop], cap, space)
            if extra[shop] < cap or cap >= knapsacks.cap:
                break
            cap = min(2 * cap, knapsacks.cap)
        for flip in flips:
            picked[start + open_[flip]] = 1 - picked[start + open_[flip]]
        total += extra[shop]
    return total


def _knapsacks(problem: Problem, guide: Relaxation, gap: float, most: int) -> tuple[Knapsacks, Floats]:
    """The knapsacks, and multipliers halfway between each item's best two pairs."""
    pairs, beyond = promising_pairs(problem, guide, 2 * gap, most)
    cap = min(beyond - guide.bound, 2 * gap) / 2
    doubtful = (pairs.sizes > 1) & (problem.volume > 0)
    home = pairs.shop[pairs.start[:-1]]
    room = problem.limit + TOLERANCE_M3 - np.bincount(home[~doubtful], problem.volume[~doubtful], problem.shops)
    pairs, volume = pairs.take(np.flatnonzero(doubtful)), problem.volume[doubtful]
    reduced = reduced_costs(pairs, volume, guide.price)
    others = reduced.copy()
    others[pairs.least(reduced)] = np.inf
    order = np.argsort(pairs.shop, kind="stable")
    start = np.searchsorted(pairs.shop[order], np.arange(problem.shops + 1))
    knapsacks = Knapsacks(start, pairs.item[order], reduced[order], volume, room, guide.price, float(cap))
    return knapsacks, np.minimum(others[pairs.least(others)] / 2, cap)


def knapsack_bound(problem: Problem, guide: Relaxation, cost: float, clock: Clock, rounds: int, most: int) -> float:
    """The best bound within `rounds` subgradient steps, on about `most` pairs. `cost` is that of a known plan."""
    knapsacks, multiplier = _knapsacks(problem, guide, cost - guide.bound, most)
    if knapsacks.cap <= 0:
        return guide.bound
    picked, extra, direction = np.zeros(len(knapsacks.item)), np.zeros(problem.shops), np.zeros(len(multiplier))
    base = guide.bound - TOLERANCE_M3 * guide.price.sum()
    best, step, idle, patience = guide.bound, 0.5, 0, max(rounds // 40, 3)

    def pick(shops: tuple[int, int]) -> float:
        return _solve_knapsacks(knapsacks, multiplier, *shops, picked, extra)

    tasks = TASKS if len(picked) >= PAIRS_WORTH_THREADS else 1
    ranges = list(pairwise(problem.shops * task // tasks for task in range(tasks + 1)))
    for _ in range(rounds):
        if clock.ended():
            break
        bound = base + multiplier.sum() + sum(in_threads(pick, ranges))
        best, idle = max(best, bound), 0 if bound > best else idle + 1
        if idle >= patience:
            step, idle = step * 0.7, 0
        subgradient = 1 - np.bincount(knapsacks.item, picked, len(multiplier))
        direction = MOMENTUM * direction + (1 - MOMENTUM) * subgradient
        if best >= cost or step < 1e-4 or not (subgradient.any() and direction.any()):
            break
        length = step * (cost - bound) / (subgradient**2).sum()
        multiplier[:] = np.minimum(multiplier + length * direction, knapsacks.cap)
    return float(min(best, cost))
