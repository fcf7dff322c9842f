"""`method=auto`: the exact LP, a memetic search on the items that it leaves in doubt, and a stronger bound."""

from dataclasses import replace

import numpy as np

from catchment.model.arrays import NONE, Floats, Ints
from catchment.solver.auto.coarse import solve_coarse, suits_dives
from catchment.solver.auto.params import MANY_ITEMS, SearchParams
from catchment.solver.auto.search import MemeticSearch, Setup, set_up
from catchment.solver.clock import Clock
from catchment.solver.feasibility.packing import take_free_gains
from catchment.solver.feasibility.shortage import Limits, Shelves, find_fit, make_room, stretch_until_packed
from catchment.solver.lp.pricing import cheapest
from catchment.solver.lp.relaxation import Relaxation, at_no_price, relax
from catchment.solver.problem import Problem
from catchment.solver.proof.lower_bound import QUICK, THOROUGH, is_closed, prove
from catchment.solver.solution import Solution

THOROUGH_SEARCH_SHARE = 0.65
WORTH_PROVING = 1.0005
"""Of the bound. With very many items a quick proof takes seconds, and closes next to nothing of a wider gap."""
ANY_FIT = SearchParams(population=1, beam=64, start_sweeps=0, patience=0)
FIRST_PLAN = SearchParams(population=2, beam=64, tree=12, patience=0)


def _first_fit(
    problem: Problem, shelves: Shelves, search: MemeticSearch, held: list[Ints], price: Floats | None
) -> tuple[Limits, Setup, Ints]:
    """Limits, and a searched plan that fits them."""
    clock, rng = search.clock, search.rng
    known = None if price is None else relax(problem, clock, start=Relaxation.guessed(problem, price))
    limits, plain = (
        (Limits(problem.limit), known) if isinstance(known, Relaxation) else make_room(problem, shelves, clock)
    )
    setup = set_up(limits.applied(problem), clock, plain)
    clock.tell("starting", None, setup.guide.bound)
    everything = np.arange(problem.items)
    held = [plan for plan in held if setup.problem.fits(plan) and setup.problem.allows(everything, plan).all()]
    plan = search.run(setup, held)
    if setup.problem.fits(plan):
        return limits, setup, plan
    plan, impossible = find_fit(setup.problem, plan, setup.guide.price, rng, clock)
    if not setup.problem.fits(plan):
        limits = replace(limits, proven=limits.proven or impossible or setup.impossible)
        limits, plan = stretch_until_packed(problem, shelves, limits, plan, setup.plain.price, rng, clock)
        setup = set_up(limits.applied(problem), clock)
    search.statistics.clear()
    return limits, setup, search.run(setup, [plan])


def _without_hosts(
    problem: Problem, limits: Limits, plain: Relaxation, bound: float, clock: Clock
) -> tuple[Relaxation, float]:
    """The LP and the bound when oversized items may go wherever they fit, which is what the prices must prove."""
    free = problem.with_limit(limits.limit)
    found = relax(free, clock, start=plain)
    plain = found if isinstance(found, Relaxation) else at_no_price(free)
    elsewhere = cheapest(problem.take(limits.oversized), plain.price, 2, limits.limit)[0][:, 1:] != NONE
    return plain, plain.bound if elsewhere.any() else bound


def solve_auto(
    problem: Problem,
    shelves: Shelves,
    clock: Clock,
    *,
    seed: int = 0,
    thorough: bool = False,
    starts: tuple[Ints, ...] = (),
    params: SearchParams | None = None,
    proof: bool = True,
    price: Floats | None = None,
) -> Solution:
    """The best plan found within the problem's limits, or within the least-stretched ones.

    `starts` join the search if they fit. Without `proof`, the lower bound is just the LP's. Where one of
    them is known to fit, `price` may give the LP a start.
    """
    clock.tell("relaxing")
    search = MemeticSearch(params, np.random.default_rng(seed), clock)
    diving = proof and params is None and suits_dives(problem)
    opening = replace(search, params=FIRST_PLAN) if diving else search
    limits, setup, plan = _first_fit(problem, shelves, opening, list(starts), price)
    plain, bound = setup.plain, setup.guide.bound
    if diving:
        plan, bound = solve_coarse(setup, plan, search)
    elif proof and (problem.items <= MANY_ITEMS or problem.cost(plan) <= WORTH_PROVING * bound):
        plan, bound = prove(setup.tight, setup.guide, plan, clock, QUICK)
    if thorough and not is_closed(problem.cost(plan), bound):
        plan = replace(search, clock=clock.share(THOROUGH_SEARCH_SHARE)).persist(setup, plan)
        plan, stronger = prove(setup.tight, setup.guide, plan, clock, THOROUGH)
        bound = max(bound, stronger)
        plan = plan if is_closed(problem.cost(plan), bound) else search.persist(setup, plan)
    plan, ended = take_free_gains(setup.problem, plan, clock), clock.ended() or "stalled"
    if len(limits.hosts):
        plain, bound = _without_hosts(problem, limits, plain, bound, clock)
    return Solution(plan, limits, plain.price, plain.bound, max(bound, plain.bound), ended, tuple(search.statistics))


def fitting_plan(problem: Problem, clock: Clock) -> Ints | None:
    """Any plan within the limits as they are, if one is found."""
    setup, rng = set_up(problem, clock), np.random.default_rng(0)
    if setup.impossible:
        return None
    plan = find_fit(problem, MemeticSearch(ANY_FIT, rng, clock).run(setup, []), setup.guide.price, rng, clock)[0]
    return plan if problem.fits(plan) else None
