"""Subgradient ascent on the Lagrangian relaxation of the rows that give each item one shop.

Each item offers a multiplier to any shop that takes it, and each shop picks the items that pay it most. For any
multipliers, their sum less what the shops earn is a lower bound. An item that no shop picks raises its offer, and one
that several pick lowers it.

The relaxation is that of Fisher, Jaikumar and Van Wassenhove (1986), "A multiplier adjustment method for the
generalized assignment problem". Averaging the picks into a divided plan is from Barahona and Anbil (2000), "The volume
algorithm: producing primal solutions with a subgradient method".
"""

from typing import NamedTuple

import numpy as np

from catchment.model.arrays import NONE, Floats, Ints
from catchment.solver.jit.kernel import kernel
from catchment.solver.proof.knapsack import Workspace, best_pick

MOMENTUM = 0.85
WORK_PER_CALL = 4_000_000
"""Between two looks at the clock."""


class Knapsacks(NamedTuple):
    """Pairs by shop, of items that have a volume, with the state of the ascent. Kernels change it in place."""

    start: Ints  # shop i has the pairs start[i]:start[i + 1]
    order: Ints  # the same pairs, those that paid most per m³ first
    item: Ints  # per pair
    cost: Floats  # per pair
    picked: Ints  # per pair, 1 or 0
    share: Floats  # per pair, the moving average of `picked`
    volume: Floats  # per item
    multiplier: Floats  # per item
    ceiling: Floats  # per item, of its multiplier
    stride: Floats  # per item, how far its multiplier moves in a step of 1
    wanted: Floats  # per item: 1, or 0 for a copy that is wanted only if a district picks its original
    opens: Ints  # per pair of a district, that copy, whose multiplier is the pair's cost. NONE for a shop's pair
    room: Floats  # per shop
    earned: Floats  # per shop, by its last pick


@kernel
def pick(sacks: Knapsacks, space: Workspace, weight: float, slack: float, loss: Floats, most: float) -> float:
    """Let each shop pick, to within `slack`, and return the bound. `weight` is that of this pick in the shares.

    If `most` is positive, `loss` gets per pair how much less its shop earns if it must decide otherwise, up to `most`.
    """
    start, order, item, cost, picked, share, volume, multiplier = sacks[:8]
    rate, size, taken, bound = space.rate, space.size, space.taken, 0.0
    opens, wanted = sacks.opens, sacks.wanted
    for row in range(len(multiplier)):
        bound += wanted[row] * multiplier[row]
    for shop in range(len(sacks.room)):
        first, last, room, count, known, load = start[shop], start[shop + 1], sacks.room[shop], 0, 0.0, 0.0
        for position in range(first, last):
            pair = order[position]
            if opens[pair] != NONE:
                cost[pair] = multiplier[opens[pair]]
            profit, own = multiplier[item[pair]] - cost[pair], volume[item[pair]]
            share[pair] *= 1 - weight
            if profit <= 0:
                picked[pair] = 0
                continue
            known, load = known + picked[pair] * profit, load + picked[pair] * own
            place, own_rate, order[position] = count, profit / own, order[first + count]
            while place and rate[place - 1] < own_rate:
                rate[place], size[place] = rate[place - 1], size[place - 1]
                order[first + place] = order[first + place - 1]
                place -= 1
            rate[place], size[place], order[first + place], count = own_rate, own, pair, count + 1
        earned, changed = 0.0, False
        if count:
            earned, changed = best_pick(space, count, max(room, 0.0), known if load <= room else -1.0, slack)
        for place in range(count):
            pair = order[first + place]
            picked[pair] = taken[place] if changed else picked[pair]
            share[pair] += weight * picked[pair]
        sacks.earned[shop], bound = earned, bound - earned
        space.work[0] += 8 + last - first + count
        for place in range(last - first if most > 0 else 0):
            pair = order[first + place]
            forced, own = 1 - picked[pair], volume[item[pair]]
            rest = earned - forced * (multiplier[item[pair]] - cost[pair])
            if place < count:
                size[place] = 0.0
            other = best_pick(space, count, room - forced * own, rest - most, slack)[0]
            loss[pair] = max(rest - other, 0.0)
            if place < count:
                size[place] = own
            space.work[0] += 8 + count
    return bound


@kernel
def ascend(
    sacks: Knapsacks, space: Workspace, steps: Floats, trail: Floats, done: int, slack: float, enough: float
) -> tuple[float, bool, int]:
    """Take the `steps` after those that are `done`, until the clock is due or the bound is `enough`.

    Returns the best bound seen, whether the picks agree, and the steps done. Picks that agree are a plan, and the best
    but for the `slack` per step. The last picks are at the mean of the last multipliers. `trail` keeps that mean and
    the direction between calls.
    """
    multiplier, items, due = sacks.multiplier, len(sacks.volume), space.work[0] + WORK_PER_CALL
    missing, direction, mean = np.empty(items), trail[0], trail[1]
    best, weight = -np.inf, min(4 / len(steps), 0.15)
    while done < len(steps) and space.work[0] < due:
        step, done = steps[done], done + 1
        best = max(best, pick(sacks, space, weight, slack * step, missing, 0.0))
        for item in range(items):
            missing[item] = sacks.wanted[item]
        for pair in range(len(sacks.item)):
            missing[sacks.item[pair]] -= sacks.picked[pair]
            if sacks.opens[pair] != NONE:
                missing[sacks.opens[pair]] += sacks.picked[pair]
        agreed = True
        for item in range(items):
            agreed &= missing[item] == 0
        if agreed or best >= enough or done == len(steps):
            return best, agreed, len(steps)
        for item in range(items):
            direction[item] += (1 - MOMENTUM) * (missing[item] - direction[item])
            moved = multiplier[item] + step * sacks.stride[item] * (direction[item] + 0.15 * missing[item])
            multiplier[item] = min(moved, sacks.ceiling[item])
            mean[item] += (2 * weight if done > 1 else 1.0) * (multiplier[item] - mean[item])
            if done == len(steps) - 1:
                multiplier[item] = min(mean[item], sacks.ceiling[item])
    return best, False, done
