"""Closing the gap between a plan and the LP bound from below."""

from dataclasses import dataclass, replace

import numpy as np

from catchment.model.arrays import PROVEN_GAP, Ints
from catchment.solver.clock import Clock
from catchment.solver.lp.relaxation import Relaxation
from catchment.solver.problem import Problem
from catchment.solver.proof.highs_mip import promising_pairs, solve_exactly
from catchment.solver.proof.lagrangian import knapsack_bound

TINY_ITEMS, SMALL_ITEMS, COARSE_ITEMS = 100, 500, 5000
EASY_PRICED_SHOPS, EASY_ITEMS_PER_SHOP = 12, 5
EXACT_PAIRS = 10_000
MOST_KNAPSACK_PAIRS = 2_000_000


@dataclass(frozen=True)
class ProofParams:
    """How hard to try. Limits are counts and not seconds, so that a run can be repeated."""

    pairs_per_shop: int
    rounds: int
    coarse_rounds: int
    """With few items per shop, a round is cheap and gains much."""
    nodes: int | None

    def __post_init__(self) -> None:
        if min(self.pairs_per_shop, self.rounds, self.coarse_rounds) < 1 or (self.nodes is not None and self.nodes < 1):
            raise ValueError("Pairs, rounds and nodes must be positive.")


QUICK = ProofParams(pairs_per_shop=600, rounds=24, coarse_rounds=120, nodes=200)
MANY_SHOPS, BRIEF = 400, replace(QUICK, pairs_per_shop=300, rounds=9)
"""The ascent runs on one core, so a quick proof for more shops than this is kept brief."""
THOROUGH = ProofParams(pairs_per_shop=2500, rounds=1200, coarse_rounds=1000, nodes=None)


def is_closed(cost: float, bound: float) -> bool:
    return cost <= bound * (1 + PROVEN_GAP)


def _is_easy(problem: Problem, guide: Relaxation) -> bool:
    """Whether branching is likely to end within a second. Many full shops with many items each defeat it."""
    few = np.count_nonzero(guide.price) <= EASY_PRICED_SHOPS or problem.items <= EASY_ITEMS_PER_SHOP * problem.shops
    return problem.items <= (SMALL_ITEMS if few else TINY_ITEMS)


def _finish_exactly(
    problem: Problem, guide: Relaxation, plan: Ints, clock: Clock, nodes: int | None
) -> tuple[Ints, float]:
    pairs, otherwise = promising_pairs(problem, guide, problem.cost(plan) - guide.bound, EXACT_PAIRS)
    everything = np.arange(problem.items)
    pairs = pairs.joined(everything, plan, problem.costs(everything, plan))
    finish = solve_exactly(problem, pairs, plan, clock, nodes)
    return plan if finish.plan is None else min(plan, finish.plan, key=problem.cost), min(finish.bound, otherwise)


def prove(problem: Problem, guide: Relaxation, plan: Ints, clock: Clock, params: ProofParams) -> tuple[Ints, float]:
    """The plan, or a better one found on the way, and a lower bound."""
    cost, bound = problem.cost(plan), guide.bound
    if is_closed(cost, bound) or clock.ended() or not guide.exact:
        return plan, bound
    clock.tell("proving", cost, bound)
    params = BRIEF if params == QUICK and problem.shops > MANY_SHOPS else params
    exact = _is_easy(problem, guide) or (params.nodes is None and problem.coarse and problem.items <= COARSE_ITEMS)
    pairs = min(params.pairs_per_shop * problem.shops, MOST_KNAPSACK_PAIRS)
    rounds = params.coarse_rounds if problem.coarse else params.rounds
    bound = knapsack_bound(problem, guide, cost, clock.share(0.5 if exact else 1.0), rounds, pairs)
    if exact and not is_closed(cost, bound) and not clock.ended():
        plan, finished = _finish_exactly(problem, guide, plan, clock, params.nodes)
        bound = max(bound, finished)
    return plan, min(bound, problem.cost(plan))
