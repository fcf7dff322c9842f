"""The least total overload that any plan has: a plan that comes near it, and bounds that show how near."""

import numpy as np

from catchment.model.arrays import NONE, TOLERANCE_M3, Ints
from catchment.solver.clock import Clock
from catchment.solver.feasibility.annealing import AFRESH_ITEMS, annealed
from catchment.solver.feasibility.packing import overload
from catchment.solver.lp.pricing import cheapest, cheapest_pairs, nearest
from catchment.solver.problem import Problem
from catchment.solver.proof.highs_mip import solve_overload

CLOSE_M3 = 1e-4
"""An overload this near its bound counts as the least."""
EXACT_PAIRS, EXACT_NODES = 15_000, 100


def _by_size(problem: Problem) -> float:
    """The k largest items use at most k shops, which hold no more than the k largest do."""
    beyond = np.cumsum(np.sort(problem.volume)[::-1])
    room = np.cumsum(np.sort(problem.limit)[::-1] + TOLERANCE_M3)
    return float((beyond - room[np.minimum(np.arange(problem.items), problem.shops - 1)]).max(initial=0.0))


def _by_rules(problem: Problem, plan: Ints) -> float:
    """The overloaded shops must take the items that may go nowhere else."""
    over = problem.loads(plan) > problem.limit + TOLERANCE_M3
    inside = problem.take(np.flatnonzero(over[plan]))
    stuck = cheapest(inside, np.zeros(problem.shops), 1, np.where(over, -1.0, np.inf))[0][:, 0] == NONE
    return float(inside.volume[stuck].sum() - (problem.limit[over] + TOLERANCE_M3).sum())


def is_least(problem: Problem, plan: Ints, known: float = 0.0) -> bool:
    """Whether it is proven that no plan has less total overload. `known` is a bound on that."""
    enough = overload(problem, plan) - CLOSE_M3
    return max(known, _by_size(problem)) >= enough or (problem.restricted and _by_rules(problem, plan) >= enough)


def least_overloaded(problem: Problem, plan: Ints, clock: Clock) -> tuple[Ints, float]:
    """A plan with no more total overload than this one, and a bound on that of any plan.

    A small problem starts afresh, so that every method and seed ends up with the same plan.
    """
    if clock.ended():
        return plan, 0.0
    rng, clock = np.random.default_rng(0), clock.without_grace()
    found = annealed(problem, nearest(problem) if problem.items <= AFRESH_ITEMS else plan, rng, clock)
    if overload(problem, found) > overload(problem, plan) + TOLERANCE_M3:
        found = plan if clock.ended() else annealed(problem, plan, rng, clock)
    bound, excess = _by_size(problem), overload(problem, found)
    if bound >= excess - CLOSE_M3 / 100 or problem.items * problem.shops > EXACT_PAIRS or clock.ended():
        return found, bound
    pairs = cheapest_pairs(problem, np.zeros(problem.shops), problem.shops, problem.limit + excess + CLOSE_M3)
    finish = solve_overload(problem, pairs, found, clock, EXACT_NODES)
    if finish.plan is not None and overload(problem, finish.plan) < excess - TOLERANCE_M3:
        found = annealed(problem, finish.plan, rng, clock)
    return found, max(bound, finish.bound)
