"""A bound above the LP's: let each shop pick whole items on its own, and pay or charge until the picks agree.

This is the Lagrangian relaxation of the rows that give each item one shop. In terms of reduced costs, shop i solves

    min Σ_j (reduced[j, i] − bonus[j]) × x[j]  +  price[i] × (limit[i] − load),   with load ≤ limit[i],

and the LP bound + Σ_j bonus[j] + Σ_i that minimum is a lower bound for any bonuses. Only pairs with a reduced cost
below some `reach` are listed. No bonus exceeds half of that, so a pick that strays from the lists costs at least half
of it extra, and capping each shop's extra there keeps the bound valid.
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


class Lists(NamedTuple):
    """The listed pairs by shop. `room` is what the items with a single listed pair leave of each limit."""

    start: Ints
    item: Ints
    reduced: Floats
    volume: Floats
    room: Floats
    price: Floats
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
    close their gap in time, are dropped. If too many remain, a lower bound comes back.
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
def _pick(lists: Lists, bonus: Floats, first: int, last: int, picked: Floats, extra: Floats) -> float:
    """Solve these shops' knapsacks: mark their pairs in `picked`, and return the sum of their minima.

    Each starts from the pairs that pay, and flips a few. `extra` remembers what that took, as a first guess at a cap.
    """
    total, space = 0.0, workspace()
    for shop in range(first, last):
        start, end, room = lists.start[shop], lists.start[shop + 1], lists.room[shop]
        cost, volume = np.empty(end - start), np.empty(end - start)
        for pair in range(start, end):
            worth, size = lists.reduced[pair] - bonus[lists.item[pair]], lists.volume[lists.item[pair]]
            picked[pair] = worth < 0
            cost[pair - start], volume[pair - start] = abs(worth), -size if worth < 0 else size
            if worth < 0:
                total, room = total + worth, room - size
        cap = min(1.3 * extra[shop] + lists.cap / 10_000, lists.cap)
        while True:
            open_ = np.flatnonzero(cost < cap)
            open_ = open_[np.argsort(cost[open_] / np.abs(volume[open_]))]
            extra[shop], flips = least_extra(cost[open_], volume[open_], room, lists.price[shop], cap, space)
            if extra[shop] < cap or cap >= lists.cap:
                break
            cap = min(2 * cap, lists.cap)
        for flip in flips:
            picked[start + open_[flip]] = 1 - picked[start + open_[flip]]
        total += extra[shop]
    return total


def _lists(problem: Problem, guide: Relaxation, gap: float, most: int) -> tuple[Lists, Floats]:
    """The lists, and bonuses halfway between each item's best two pairs."""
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
    lists = Lists(start, pairs.item[order], reduced[order], volume, room, guide.price, float(cap))
    return lists, np.minimum(others[pairs.least(others)] / 2, cap)


def knapsack_bound(problem: Problem, guide: Relaxation, cost: float, clock: Clock, rounds: int, most: int) -> float:
    """The best bound within `rounds` subgradient steps, on about `most` pairs. `cost` is that of a known plan."""
    lists, bonus = _lists(problem, guide, cost - guide.bound, most)
    if lists.cap <= 0:
        return guide.bound
    picked, extra, direction = np.zeros(len(lists.item)), np.zeros(problem.shops), np.zeros(len(bonus))
    base = guide.bound - TOLERANCE_M3 * guide.price.sum()
    best, pace, idle, patience = guide.bound, 0.5, 0, max(rounds // 40, 3)

    def pick(shops: tuple[int, int]) -> float:
        return _pick(lists, bonus, *shops, picked, extra)

    tasks = TASKS if len(picked) >= PAIRS_WORTH_THREADS else 1
    ranges = list(pairwise(problem.shops * task // tasks for task in range(tasks + 1)))
    for _ in range(rounds):
        if clock.ended():
            break
        bound = base + bonus.sum() + sum(in_threads(pick, ranges))
        best, idle = max(best, bound), 0 if bound > best else idle + 1
        if idle >= patience:
            pace, idle = pace * 0.7, 0
        missing = 1 - np.bincount(lists.item, picked, len(bonus))
        direction = MOMENTUM * direction + (1 - MOMENTUM) * missing
        if best >= cost or pace < 1e-4 or not (missing.any() and direction.any()):
            break
        bonus[:] = np.minimum(bonus + pace * (cost - bound) / (missing**2).sum() * direction, lists.cap)
    return float(min(best, cost))
