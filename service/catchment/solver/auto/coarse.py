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
from catchment.solver.feasibility.annealing import repacked
from catchment.solver.feasibility.packing import pack
from catchment.solver.jit.threads import in_threads
from catchment.solver.problem import Problem
from catchment.solver.proof.coarse_dual import Dual, branched, coarse_dual, district_bound
from catchment.solver.proof.lower_bound import is_closed

MOST_ITEMS = 8000
"""Beyond that the ascent, which runs on one core, takes too much of the time."""
ROUNDS, LARGE_ITEM_ROUNDS, DISTRICT_ROUNDS = 360, 720, 720
DIVES = DISTRICTS_AT_ONCE = 4
GOOD_ENOUGH, LARGE_ITEM_ENOUGH = 1.005, 1.015
"""Times the bound. Above this, slower steps follow, and a second attempt with `MORE_ROUNDS` times the rounds."""
MORE_ROUNDS = 3
TOWN_ITEMS = 2000
"""With more small items than this, a second attempt would take up the time limit."""
NEGLIGIBLE = 0.03
"""Of the gap. They also stop after a while with less gain than this."""
NARROW_GAP = 6
"""Branching may close a gap of what whole items cost this many full shops."""
WORK, FEW_ITEMS_WORK = 2e7, 1e8
REPACKINGS = (2.0, 16), (0.5, 4), (2.0, 4), (0.5, 16)
"""Per run of annealing: its heat in gaps per shop, and its price of overload in highest prices."""


def suits_dives(problem: Problem) -> bool:
    return problem.few_items or (problem.coarse and problem.items <= MOST_ITEMS)


def _repaired(setup: Setup, plan: Ints, found: Ints, search: MemeticSearch, rng: Generator) -> Ints:
    """A dive with a place for the items that it left out. The plan itself, if that fails."""
    problem, guide, start = setup.problem, setup.guide, np.where(found == NONE, plan, found)
    if search.clock.ended():
        return plan
    if not problem.large_items:
        core = make_core(setup.tight.with_limit(problem.limit), guide.price, problem.limit, [start, plan])
        operators = DistrictOperators(core, guide, search.params_of(setup), search.clock)
        start = core.plan(operators.repaired(core.genes(start), rng))
    start = pack(problem, start, guide.price, rng, search.clock.without_grace())
    return start if problem.fits(start) else merged(problem, plan, start)


def _bred(setup: Setup, plans: list[Ints], search: MemeticSearch) -> Ints:
    problem, plans = setup.problem, sorted(plans, key=setup.problem.cost)
    if problem.large_items or search.clock.ended():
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


def _dived(setup: Setup, dual: Dual, plan: Ints, search: MemeticSearch, rounds: int) -> tuple[Ints, float]:
    """The best that comes of a few dives, and the bound with districts, which is worked out meanwhile."""
    clock = search.clock

    def start(rng: Generator) -> Ints:
        return _repaired(setup, plan, dive(dual.near, rng, clock), search, rng)

    def stronger() -> float:
        if setup.problem.large_items:
            return dual.bound
        return district_bound(setup.tight, dual, setup.guide, plan, clock, rounds)

    tasks: list[Callable[[], Any]] = [stronger, *(partial(start, rng) for rng in search.rng.spawn(DIVES))]
    bound, *starts = in_threads(lambda task: task(), tasks)
    return _bred(setup, [plan, *starts], search), bound


def _repacked(setup: Setup, plan: Ints, search: MemeticSearch) -> Ints:
    """Dives fail where next to no room is left, and annealing does better."""
    problem = setup.problem
    unit = (problem.cost(plan) - setup.guide.bound) / problem.shops
    price = setup.guide.price.max() + unit / problem.volume.mean()

    def run(task: tuple[tuple[float, int], Generator]) -> Ints:
        (heat, times), rng = task
        return repacked(problem, plan, times * price, heat * unit, rng, search.clock)

    plans = in_threads(run, zip(REPACKINGS, search.rng.spawn(len(REPACKINGS)), strict=True))
    return reduce(partial(merged, problem), sorted(plans, key=problem.cost))


def _attempt(setup: Setup, plan: Ints, bound: float, search: MemeticSearch, effort: int) -> tuple[Ints, float]:
    """Ascent, dives and branching, as far as the gap calls for them."""
    problem, tight, guide, clock = setup.problem, setup.tight, setup.guide, search.clock

    def is_open() -> bool:
        return not is_closed(problem.cost(plan), bound) and not clock.ended()

    clock.tell("proving", problem.cost(plan), bound)
    rounds, few = effort * (LARGE_ITEM_ROUNDS if problem.large_items else ROUNDS), problem.few_items
    dual = coarse_dual(tight, guide, plan, clock.share(0.5), rounds)
    plan, bound = merged(problem, plan, dual.near.completed()), max(bound, dual.bound)
    if is_open():
        plan, stronger = _dived(setup, dual, plan, search, effort * DISTRICT_ROUNDS)
        bound = max(bound, stronger)
    if is_open() and not few:
        plan = _by_district(problem, dual, plan, bound, search)
    cost = problem.cost(plan)
    narrow = (cost - dual.bound) * np.count_nonzero(guide.price) <= NARROW_GAP * (cost - guide.bound)
    if is_open() and (few or narrow):
        clock.tell("proving", cost, bound)
        plan, stronger = branched(tight, dual, plan, clock, FEW_ITEMS_WORK if few and effort > 1 else WORK)
        bound = max(bound, stronger)
    return plan, bound


def solve_coarse(setup: Setup, plan: Ints, search: MemeticSearch) -> tuple[Ints, float]:
    """A plan that is no worse than this one, which fits, and a lower bound."""
    problem, bound = setup.problem, setup.guide.bound
    enough = LARGE_ITEM_ENOUGH if problem.large_items and not problem.few_items else GOOD_ENOUGH

    def is_above(times: float) -> bool:
        return problem.cost(plan) > times * bound and not search.clock.ended()

    if not setup.guide.exact:
        return plan, bound
    if is_above(1 + PROVEN_GAP):
        plan, bound = _attempt(setup, plan, bound, search, 1)
    if is_above(enough) and problem.few_items:
        plan = _repacked(setup, plan, search)
    if is_above(1 + PROVEN_GAP if problem.few_items else enough) and (
        problem.large_items or problem.items <= TOWN_ITEMS
    ):
        plan, bound = _attempt(setup, plan, bound, search, MORE_ROUNDS)
    if is_above(enough) and not problem.large_items:
        plan = search.run(setup, [plan], fresh=False)
    return plan, min(bound, problem.cost(plan))
