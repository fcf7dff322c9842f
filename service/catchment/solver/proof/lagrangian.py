"""The knapsack bound where a shop holds many items. Its multipliers stay near the LP's, so few pairs matter.

Only pairs with a reduced cost below 2 × `cap` are listed, and no multiplier is more than `cap` above the LP's. A pick
that strays from the lists therefore earns at least `cap` less than one of divided items at the LP's prices. Letting
each shop earn that much keeps the bound valid.
"""

from dataclasses import replace

import numpy as np

from catchment.model.arrays import TOLERANCE_M3, Floats
from catchment.solver.clock import Clock
from catchment.solver.lp.pricing import reduced_costs
from catchment.solver.lp.relaxation import Relaxation
from catchment.solver.problem import Problem
from catchment.solver.proof.highs_mip import promising_pairs
from catchment.solver.proof.knapsack import Workspace, workspace
from catchment.solver.proof.subproblem import Subproblem

FIRST_STEP, LAST_STEP, SLACK = 0.3, 0.01, 2.0
USUAL_ROUNDS = 24
"""With more, the last step is shorter and the picks are more exact."""


def _doubtful(problem: Problem, guide: Relaxation, gap: float, most: int) -> tuple[Subproblem, float]:
    """The items with several listed pairs, at multipliers halfway between their best two, and the cap."""
    pairs, beyond = promising_pairs(problem, guide, 2 * gap, most)
    cap, unit = min(beyond - guide.bound, 2 * gap) / 2, gap / max(int(np.count_nonzero(guide.price)), 1)
    items, sure = np.flatnonzero(pairs.sizes > 1), pairs.sizes == 1
    only = pairs.start[:-1][sure]
    room = problem.limit + TOLERANCE_M3 - np.bincount(pairs.shop[only], problem.volume[sure], problem.shops)
    settled, pairs, volume = float(pairs.value[only].sum()), pairs.take(items), problem.volume[items]
    reduced = reduced_costs(pairs, volume, guide.price)
    best = pairs.least(reduced)
    reduced[best] = np.inf
    priced, rise = pairs.value[best] + volume * guide.price[pairs.shop[best]], reduced[pairs.least(reduced)] / 2
    left = Subproblem.of(pairs, volume, room, priced + rise, priced + cap, priced, unit)
    left.sacks.stride[:] = unit
    return replace(left, settled=settled), cap


def _capped(left: Subproblem, price: Floats, cap: float, space: Workspace) -> float:
    bound, sacks = left.bound(space), left.sacks
    profit = sacks.multiplier[sacks.item] - sacks.cost - price[left.shop] * sacks.volume[sacks.item]
    divided = np.bincount(left.shop, np.maximum(profit, 0), len(price)) + price * sacks.room
    return bound - float(np.maximum(divided - cap - sacks.earned, 0).sum())


def knapsack_bound(problem: Problem, guide: Relaxation, cost: float, clock: Clock, rounds: int, most: int) -> float:
    """The bound after `rounds` subgradient steps, on about `most` pairs. `cost` is that of a known plan."""
    left, cap = _doubtful(problem, guide, cost - guide.bound, most)
    if cap <= 0 or clock.ended():
        return guide.bound
    space = workspace(len(left.items))
    first = _capped(left, guide.price, cap, space)
    finer = min(USUAL_ROUNDS / rounds, 1.0) ** 0.5
    replace(left, slack=SLACK * finer).ascend(space, rounds, FIRST_STEP, LAST_STEP * finer, clock.share(0.9))
    return min(max(guide.bound, first, guide.bound if clock.ended() else _capped(left, guide.price, cap, space)), cost)
