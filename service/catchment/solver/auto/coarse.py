"""`auto` where a shop holds few items. The LP says little there, so the knapsack bound guides the search."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial, reduce
from typing import Any

import numpy as np
from numpy.random import Generator

from catchment.model.arrays import NONE, PROVEN_GAP, Ints
from catchment.solver.auto.core import make_core
from catchment.solver.auto.diving import dive, merged, redive
from catchment.solver.auto.operators import DistrictOperators
from catchment.solver.auto.search import MemeticSearch, Setup
from catchment.solver.feasibility.packing import pack
from catchment.solver.jit.threads import in_threads
from catchment.solver.problem import Problem
from catchment.solver.proof.coarse_dual import Dual, branched, coarse_dual, district_bound
from catchment.solver.proof.lower_bound import is_closed

MOST_ITEMS = 8000
"""Beyond that the ascent, which runs on one core, takes too much of the time."""
ROUNDS, LARGE_ITEM_ROUNDS, DISTRICT_ROUNDS = 360, 720, 720
DIVES = DISTRICTS_AT_ONCE = 4
GOOD_ENOUGH = 1.005
"""Times the bound. Where items are small, dives in districts are slow and go on only above this."""
NEGLIGIBLE = 0.03
"""Of the gap. They also stop after a while with less gain than this."""
NARROW_GAP = 6
"""Branching may close a gap of what whole items cost this many full shops."""
WORK, FEW_ITEMS_WORK = 2e7, 2e8


def suits_dives(problem: Problem) -> bool:
    return problem.few_items or (problem.coarse and problem.items <= MOST_ITEMS)


def _repaired(setup: Setup, plan: Ints, found: Ints, search: MemeticSearch, rng: Generator) -> Ints:
    """A dive with a place for the items that it left out. The plan itself, if that fails."""
    problem, guide, start = setup.problem, setup.guide, np.where(found == NONE, plan, found)
    if not problem.large_items:
        core = make_core(setup.tight.with_limit(problem.limit), guide.price, problem.limit, [start, plan])
        operators = DistrictOperators(core, guide, search.params_of(setup), search.clock)
        start = core.plan(operators.repaired(core.genes(start), rng))
    start = pack(problem, start, guide.price, rng, search.clock)
    return start if problem.fits(start) else merged(problem, plan, start)


def _bred(setup: Setup, plans: list[Ints], search: MemeticSearch) -> Ints:
    problem, plans = setup.problem, sorted(plans, key=setup.problem.cost)
    if problem.large_items:
        return reduce(partial(merged, problem), plans)
    params = replace(search.params_of(setup), population=len(plans), patience=5, negligible=0.01)
    return replace(search, params=params).run(setup, plans)


def _by_district(problem: Problem, dual: Dual, plan: Ints, bound: float, search: MemeticSearch) -> Ints:
    """Dive anew in one district after another, and keep what is better."""
    clock, costs, large = search.clock, [problem.cost(plan)], problem.large_items
    shops, enough = (60, 1 + PROVEN_GAP) if large else (15, GOOD_ENOUGH)
    patience = 2 + problem.shops // (shops if large else 4 * shops)
    while costs[-1] > enough * bound and not clock.ended():
        anew = partial(redive, problem, dual.near, plan, shops, clock=clock)
        plan = reduce(partial(merged, problem), in_threads(anew, search.rng.spawn(DISTRICTS_AT_ONCE)), plan)
        costs.append(problem.cost(plan))
        clock.tell("searching", costs[-1], bound)
        if len(costs) > patience and costs[-1 - patience] - costs[-1] <= NEGLIGIBLE * (costs[-1] - bound):
            break
    return plan


def _dived(setup: Setup, dual: Dual, plan: Ints, search: MemeticSearch) -> tuple[Ints, float]:
    """The best that comes of a few dives, and the bound with districts, which is worked out meanwhile."""
    clock = search.clock

    def start(rng: Generator) -> Ints:
        return _repaired(setup, plan, dive(dual.near, rng, clock), search, rng)

    def stronger() -> float:
        if setup.problem.large_items:
            return dual.bound
        return district_bound(setup.tight, dual, setup.guide, plan, clock, DISTRICT_ROUNDS)

    tasks: list[Callable[[], Any]] = [stronger, *(partial(start, rng) for rng in search.rng.spawn(DIVES))]
    bound, *starts = in_threads(lambda task: task(), tasks)
    return _bred(setup, [plan, *starts], search), bound


def solve_coarse(setup: Setup, plan: Ints, search: MemeticSearch) -> tuple[Ints, float]:
    """A plan that is no worse than this one, which fits, and a lower bound."""
    problem, tight, guide, clock = setup.problem, setup.tight, setup.guide, search.clock

    def is_open(bound: float) -> bool:
        return not is_closed(problem.cost(plan), bound) and not clock.ended()

    if not is_open(guide.bound) or not guide.exact:
        return plan, guide.bound
    clock.tell("proving", problem.cost(plan), guide.bound)
    dual = coarse_dual(tight, guide, plan, clock.share(0.5), LARGE_ITEM_ROUNDS if problem.large_items else ROUNDS)
    plan, bound, few = merged(problem, plan, dual.near.completed()), dual.bound, problem.few_items
    if is_open(bound):
        plan, bound = _dived(setup, dual, plan, search)
    if is_open(bound) and not few:
        plan = _by_district(problem, dual, plan, bound, search)
    cost = problem.cost(plan)
    narrow = (cost - dual.bound) * np.count_nonzero(guide.price) <= NARROW_GAP * (cost - guide.bound)
    if is_open(bound) and (few or narrow):
        clock.tell("proving", cost, bound)
        plan, stronger = branched(tight, dual, plan, clock, FEW_ITEMS_WORK if few else WORK)
        bound = max(bound, stronger)
    return plan, min(bound, problem.cost(plan))
