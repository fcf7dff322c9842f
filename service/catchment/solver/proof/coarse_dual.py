"""The knapsack bound where a shop holds few items. Its multipliers end far from the LP's, and guide the search.

Only a pair that costs less than its item's multiplier can be picked, so each item lists its nearest shops, and its
multiplier stays below the cost of the last. The ascent works on the few pairs of least regret, chosen anew each phase.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from catchment.model.arrays import NONE, TOLERANCE_M3, Floats, Ints
from catchment.solver.clock import Clock
from catchment.solver.lp.pricing import cheapest_pairs
from catchment.solver.lp.relaxation import Relaxation
from catchment.solver.problem import Pairs, Problem
from catchment.solver.proof.branching import branch_and_bound
from catchment.solver.proof.districts import costly_districts, with_districts
from catchment.solver.proof.knapsack import Workspace, workspace
from catchment.solver.proof.lower_bound import is_closed
from catchment.solver.proof.subproblem import Subproblem

MOST_PAIRS, FIRST_COUNT = 1_500_000, 16
ROOM_TO_RISE = 1.5
"""Lists reach at most this many times as far as the multipliers need, and are made anew once one has caught up."""
ROUNDS_PER_PHASE = 45
FIRST_STEP, LAST_STEP = 2.0, 0.01
NEAR = 3.0
"""In units: the regret up to which a pair may take part in a phase."""
PAIRS_PER_ITEM, PAIRS_PER_LARGE_ITEM = 6, 16


@dataclass(frozen=True, eq=False)
class Dual:
    """`bound` holds for the whole problem. `wide` has all listed pairs and `near` the likely ones."""

    bound: float
    wide: Subproblem
    near: Subproblem


def _listed(problem: Problem, plan: Ints, multiplier: Floats, dearest: Floats, unit: float) -> Subproblem:
    """With the plan's pairs and all that cost up to their item's `dearest`, unless those are too many."""
    short, count, ceiling = np.arange(problem.items), FIRST_COUNT, np.empty(problem.items)
    pairs = Pairs(np.arange(problem.items + 1), plan, problem.costs(short, plan))
    while len(short) and (count == FIRST_COUNT or len(short) * count <= MOST_PAIRS):
        count = min(count, problem.shops)
        more = cheapest_pairs(problem.take(short), np.zeros(problem.shops), count, problem.limit)
        complete = (more.sizes < count) | (count == problem.shops)
        ceiling[short] = np.where(complete, np.inf, np.maximum.reduceat(more.value, more.start[:-1]))
        if count <= FIRST_COUNT:
            scale = np.maximum(multiplier, np.add.reduceat(more.value, more.start[:-1]) / more.sizes)
        pairs = pairs.joined(short[more.item], more.shop, more.value)
        short, count = np.flatnonzero(ceiling < dearest), 3 * count
    return Subproblem.of(pairs, problem.volume, problem.limit + TOLERANCE_M3, multiplier, ceiling, scale, unit)


def _per_item(wide: Subproblem, values: Floats) -> Floats:
    spread = np.zeros(len(wide.plan))
    spread[wide.items] = values
    return spread


def _margin(wide: Subproblem) -> Floats:
    return NEAR * np.maximum(wide.sacks.stride, wide.unit)


def _near(problem: Problem, wide: Subproblem, plan: Ints, space: Workspace) -> Subproblem:
    """The pairs of least regret, with those of the plan and those that are picked."""
    sacks, held = wide.sacks, wide.holds(plan) | (wide.sacks.opens != NONE)
    paying = (sacks.cost <= (sacks.multiplier + _margin(wide))[sacks.item]) | held
    part, reach = wide.where(paying), NEAR * wide.unit
    regret = part.regrets(space, reach, 0.03)[1] if problem.large_items else part.reduced_costs(space)
    ranks = part.ranks(regret + 1e-6 * part.sacks.cost)
    count = PAIRS_PER_LARGE_ITEM if problem.large_items else PAIRS_PER_ITEM
    return part.where(
        (ranks < 2) | ((ranks < count) & (regret < 0.99 * reach)) | held[paying] | (part.sacks.picked == 1)
    )


def _phases(rounds: int) -> Iterator[tuple[float, float]]:
    return pairwise(np.geomspace(FIRST_STEP, LAST_STEP, 1 + max(rounds // ROUNDS_PER_PHASE, 1)).tolist())


def coarse_dual(problem: Problem, guide: Relaxation, plan: Ints, clock: Clock, rounds: int) -> Dual:
    """After about this many rounds. `plan` must fit, and cost more than the LP."""
    cost, space = problem.cost(plan), workspace(problem.items)
    unit = (cost - guide.bound) / max(int(np.count_nonzero(guide.price)), 1)
    priced = cheapest_pairs(problem, guide.price, 1, problem.limit)
    multiplier = priced.value + problem.volume * guide.price[priced.shop]
    multiplier += np.minimum(unit, multiplier) / 10
    near = wide = _listed(
        problem, plan, multiplier, np.minimum(multiplier + 2 * NEAR * unit, ROOM_TO_RISE * multiplier), unit
    )
    for step, last_step in _phases(rounds):
        if clock.ended():
            break
        near = _near(problem, wide, plan, space)
        bound, agreed = near.ascend(space, ROUNDS_PER_PHASE, step, last_step, clock, cost)
        wide.sacks.multiplier[:] = multiplier = near.sacks.multiplier
        if (agreed or bound >= cost) and is_closed(min(bound, cost), wide.bound(space)):
            break
        if (multiplier >= wide.sacks.ceiling).any() and not clock.ended():
            dearest = np.minimum(multiplier + 2 * _margin(wide), ROOM_TO_RISE * multiplier)
            wide = _listed(problem, plan, _per_item(wide, multiplier), _per_item(wide, dearest), unit)
    return Dual(max(wide.bound(space), guide.bound), wide, near)


def district_bound(problem: Problem, dual: Dual, guide: Relaxation, plan: Ints, clock: Clock, rounds: int) -> float:
    """The bound once the districts in which whole items cost much have knapsacks too."""
    space = workspace(problem.items)
    districts = [] if clock.ended() else costly_districts(dual.near, guide.price, space)
    if not districts:
        return dual.bound
    wide = with_districts(dual.wide, districts)
    for step, last_step in _phases(rounds):
        if clock.ended():
            return dual.bound
        near = _near(problem, wide, plan, space)
        near.ascend(space, ROUNDS_PER_PHASE, step, last_step, clock)
        wide.sacks.multiplier[:] = near.sacks.multiplier
    return max(dual.bound, wide.bound(space))


def branched(problem: Problem, dual: Dual, plan: Ints, clock: Clock, work: float) -> tuple[Ints, float]:
    """The plan and the bound after branch and bound on the pairs that could still help."""
    gap, space = problem.cost(plan) - dual.bound, workspace(problem.items)
    multiplier = _per_item(dual.wide, dual.wide.sacks.multiplier)
    root = _listed(problem, plan, multiplier, multiplier + gap, dual.wide.unit)
    sacks = root.sacks
    unlisted = root.bound(space) + (sacks.ceiling - sacks.multiplier).min(initial=np.inf)
    plan, bound = branch_and_bound(problem, root, plan, space, work, clock)
    return plan, max(min(bound, unlisted), dual.bound)
