"""Closing the gap between a plan and the LP bound from below."""

import numpy as np

from catchment.model.arrays import PROVEN_GAP, Ints
from catchment.solver.clock import Clock
from catchment.solver.exact import promising_pairs, solve_exactly
from catchment.solver.problem import Problem
from catchment.solver.relaxation import Relaxation

SMALL_ITEMS = 500
COARSE_ITEMS = 5000
COARSE_ITEMS_PER_SHOP = 15
EXACT_PAIRS = 10_000
QUICK_NODES = 50


def _wants_exact_finish(problem: Problem) -> bool:
    coarse = problem.items <= min(COARSE_ITEMS, COARSE_ITEMS_PER_SHOP * problem.shops)
    return coarse or problem.items <= SMALL_ITEMS


def prove(problem: Problem, guide: Relaxation, plan: Ints, clock: Clock, *, thorough: bool) -> tuple[Ints, float]:
    """The plan, or a better one found on the way, and a lower bound."""
    cost, bound = problem.cost(plan), guide.bound
    if cost <= bound * (1 + PROVEN_GAP) or clock.ended() or not guide.exact:
        return plan, bound
    clock.tell("proving", cost, bound)
    if _wants_exact_finish(problem):
        pairs, otherwise = promising_pairs(problem, guide, cost - bound, EXACT_PAIRS)
        everything = np.arange(problem.items)
        pairs = pairs.joined(everything, plan, problem.costs(everything, plan))
        finish = solve_exactly(problem, pairs, plan, clock, None if thorough else QUICK_NODES)
        if finish.plan is not None and problem.cost(finish.plan) < cost:
            plan = finish.plan
        bound = max(bound, min(finish.bound, otherwise))
    return plan, min(bound, problem.cost(plan))
