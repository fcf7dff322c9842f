"""Plans from the knapsack bound: settle the items on which the shops' picks agree, let the rest adjust, and repeat.

This is diving, as in Sadykov, Vanderbeck, Pessoa, Tahiri and Uchoa (2019), "Primal heuristics for branch and price: the
assets of diving methods", with subgradient steps in place of an LP.
"""

import numpy as np
from numpy.random import Generator

from catchment.model.arrays import NONE, TOLERANCE_M3, Bools, Ints
from catchment.solver.clock import Clock
from catchment.solver.plan_difference import independent_moves
from catchment.solver.problem import Problem
from catchment.solver.proof.knapsack import workspace
from catchment.solver.proof.subproblem import Subproblem

SURE, DOUBTFUL = 0.98, 0.9
"""Shares of an item at its likeliest shop."""
SHARE_PER_LEVEL = 0.08
"""Of the doubtful items, that are settled at once."""
ROUNDS_PER_LEVEL = 25
STEP = 0.15


def _next_pairs(left: Subproblem, rng: Generator) -> Ints:
    """A few large, doubtful items at different shops, and the sure ones that are not needed to fill up around them."""
    sacks, top = left.sacks, left.likeliest()
    share, volume = sacks.share[top], sacks.volume[sacks.item[top]]
    doubtful, picked = np.flatnonzero(share < DOUBTFUL), sacks.picked[top] == 1
    if not len(doubtful):
        return top[picked] if picked.any() else top[:1]
    score = share[doubtful] * np.sqrt(volume[doubtful]) * rng.lognormal(0, 0.1, len(doubtful))
    chosen = doubtful[np.argsort(-score)[: 1 + int(SHARE_PER_LEVEL * len(doubtful))]]
    shops, first = np.unique(left.shop[top[chosen]], return_index=True)
    sure = (share >= SURE) & picked & (volume >= volume[chosen].min()) & ~np.isin(left.shop[top], shops)
    return np.concatenate((top[sure], top[chosen[first]]))


def dive(start: Subproblem, rng: Generator, clock: Clock) -> Ints:
    """A plan within the limits, with NONE for the few items for which no room was left."""
    left, step = start.where(np.ones(len(start.shop), bool)), STEP * rng.lognormal(0, 0.4)
    space = workspace(len(start.items))
    while len(left.shop) and not clock.ended() and not left.ascend(space, ROUNDS_PER_LEVEL, step, step / 3, clock)[1]:
        left = left.given(_next_pairs(left, rng))
    return left.completed()


def merged(problem: Problem, plan: Ints, other: Ints) -> Ints:
    """The plan, with each independent piece of the other that fits and is cheaper. The other may leave items out."""
    items = np.flatnonzero((other != plan) & (other != NONE))
    change = problem.costs(items, other[items]) - problem.costs(items, plan[items])
    room = problem.limit + 0.99 * TOLERANCE_M3 - problem.loads(plan)
    parts = independent_moves(plan[items], other[items], problem.volume[items], change, room)
    better = items[((parts.overload <= 0) & (parts.cost < 0))[parts.of_move]]
    plan = plan.copy()
    plan[better] = other[better]
    return plan


def _district(near: Subproblem, plan: Ints, root: int, size: int, rng: Generator) -> Bools:
    """Shops around the root, along the pairs that the bound would rather have than the plan's."""
    home, inside = plan[near.items][near.sacks.item], np.arange(len(near.sacks.room)) == root
    while (wanted := size - inside.sum()) > 0:
        border = np.flatnonzero(inside[home] != inside[near.shop])
        if not len(border):
            break
        outer = np.where(inside[home[border]], near.shop[border], home[border])
        pull = np.bincount(outer, near.sacks.share[border] + 0.01, len(inside))
        candidates = np.flatnonzero(pull)
        order = np.argsort(rng.exponential(size=len(candidates)) / pull[candidates] ** 2)
        inside[candidates[order[: min(wanted, 1 + inside.sum() // 3)]]] = True
    return inside


def redive(problem: Problem, near: Subproblem, plan: Ints, size: int, rng: Generator, clock: Clock) -> Ints:
    """Dive anew in a district of about this many shops, around one at which the plan is far from the bound.

    Items outside it get NONE.
    """
    sacks = near.sacks
    home = plan[near.items]
    profit = sacks.multiplier - problem.costs(near.items, home)
    behind = np.maximum(sacks.earned - np.bincount(home, profit, problem.shops), 0) + 1e-9 * near.unit
    inside = _district(
        near, plan, rng.choice(problem.shops, p=behind / behind.sum()), int(size * rng.uniform(0.5, 1.5)), rng
    )
    part = near.only(inside[home], plan)
    part.ascend(workspace(len(part.items)), 2 * ROUNDS_PER_LEVEL, 4 * STEP, STEP, clock)
    return np.where(part.plan == NONE, dive(part, rng, clock), NONE)
