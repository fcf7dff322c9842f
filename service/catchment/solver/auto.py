"""`method=auto`: the exact LP, a memetic search on the items that it leaves in doubt, and a stronger bound."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.random import Generator

from catchment.model.arrays import PROVEN_GAP, Ints
from catchment.solver.breeding import Breeder, Tuning
from catchment.solver.clock import Clock
from catchment.solver.core import make_core
from catchment.solver.memetic import Census, Individual, StoppingRule, evolve, reached, stalled
from catchment.solver.packing import take_free_gains
from catchment.solver.problem import Problem
from catchment.solver.proving import prove
from catchment.solver.relaxation import Bottleneck, Relaxation, at_no_price, relax
from catchment.solver.shortage import Limits, Shelves, find_fit, make_room, stretch_until_packed
from catchment.solver.solution import Solution
from catchment.solver.threads import in_threads
from catchment.solver.tightening import dive, tighten

STALL_GENERATIONS = 6
NEGLIGIBLE_SHARE_OF_GAP = 0.01
THOROUGH_SEARCH_SHARE = 0.7
ELITES = 8


@dataclass(frozen=True, eq=False)
class Setup:
    """A problem under its limits, with the LP that guides the search. `impossible` if no whole-item plan fits."""

    problem: Problem
    tight: Problem
    plain: Relaxation
    guide: Relaxation
    impossible: bool


def _set_up(problem: Problem, plain: Relaxation | None, clock: Clock) -> Setup:
    found = plain or relax(problem, clock)
    plain = found if isinstance(found, Relaxation) else at_no_price(problem)
    if clock.ended() or not plain.exact:
        return Setup(problem, problem, plain, plain, False)
    tight, guide = tighten(problem, plain, clock)
    if isinstance(guide, Bottleneck) or not guide.exact:
        return Setup(problem, problem, plain, plain, isinstance(guide, Bottleneck))
    return Setup(problem, tight, plain, guide, False)


@dataclass(frozen=True, eq=False)
class _Search:
    tuning: Tuning
    rng: Generator
    clock: Clock
    censuses: list[Census] = field(default_factory=list)

    def run(self, setup: Setup, held: list[Ints], *, fresh: int, vary: bool = False) -> Ints:
        """The best plan that evolves from the held ones and `fresh` new starts. It may not fit."""
        problem, clock = setup.problem, self.clock
        if clock.overdue() or (held and clock.ended()):
            return held[0] if held else setup.guide.rounded()
        pinned, guide = dive(setup.tight, setup.guide, clock, self.rng if vary else None)
        core = make_core(pinned.with_limit(problem.limit), guide.price, problem.limit, [guide.rounded(), *held])
        breeder = Breeder(core, self.tuning, clock)

        def start(task: tuple[Ints | None, Generator]) -> Individual:
            plan, rng = task
            return breeder.polished(breeder.rounded(guide, rng) if plan is None else core.genes(plan), rng)

        plans: list[Ints | None] = [*held, *[None] * fresh]
        starts = in_threads(start, zip(plans, self.rng.spawn(len(plans)), strict=True))
        evolution = evolve(starts, breeder, self._rules(starts, setup.guide.bound), self.rng, clock, setup.guide.bound)
        self.censuses.extend(evolution.censuses)
        return core.plan(evolution.best.genes)

    def _rules(self, starts: list[Individual], bound: float) -> list[StoppingRule]:
        gap = max(min(start.cost for start in starts) - bound, 0.0)

        def hopeless(history: object) -> bool:
            return all(start.overload for start in starts)

        return [reached(bound * (1 + PROVEN_GAP)), stalled(STALL_GENERATIONS, NEGLIGIBLE_SHARE_OF_GAP * gap), hopeless]

    def persist(self, setup: Setup, plan: Ints) -> Ints:
        """Until the clock ends: evolve a new population, then let its best breed with the best of earlier ones."""
        problem, elites = setup.problem, [plan]
        while not self.clock.ended() and problem.cost(plan) > setup.guide.bound * (1 + PROVEN_GAP):
            newcomer = self.run(setup, [], fresh=self.tuning.population, vary=True)
            elites += [newcomer] if problem.fits(newcomer) else []
            elites.sort(key=problem.cost)
            del elites[ELITES:]
            plan = elites[0] = min(elites[0], self.run(setup, elites, fresh=0), key=problem.cost)
        return plan


def _first_fit(problem: Problem, shelves: Shelves, search: _Search, held: list[Ints]) -> tuple[Limits, Setup, Ints]:
    """Limits, and a searched plan that fits them."""
    clock, rng, size = search.clock, search.rng, search.tuning.population
    limits, plain = make_room(problem, shelves, clock)
    setup = _set_up(limits.applied(problem), plain, clock)
    clock.tell("starting", None, setup.guide.bound)
    everything = np.arange(problem.items)
    held = [plan for plan in held if setup.problem.fits(plan) and setup.problem.allows(everything, plan).all()]
    plan = setup.guide.rounded() if setup.impossible else search.run(setup, held, fresh=size)
    if setup.problem.fits(plan):
        return limits, setup, plan
    plan, impossible = find_fit(setup.problem, plan, setup.guide.price, rng, clock)
    if not setup.problem.fits(plan):
        limits = replace(limits, proven=limits.proven or impossible or setup.impossible)
        limits, plan = stretch_until_packed(problem, shelves, limits, plan, setup.plain.price, rng, clock)
        setup = _set_up(limits.applied(problem), None, clock)
    search.censuses.clear()
    return limits, setup, search.run(setup, [plan] * (size - 1), fresh=1)


def solve_auto(
    problem: Problem,
    shelves: Shelves,
    clock: Clock,
    *,
    seed: int = 0,
    thorough: bool = False,
    starts: tuple[Ints, ...] = (),
    tuning: Tuning | None = None,
) -> Solution:
    """The best plan found within the problem's limits, or within the least-stretched ones. `starts` join the search."""
    clock.tell("relaxing")
    search = _Search(tuning or Tuning(), np.random.default_rng(seed), clock)
    limits, setup, plan = _first_fit(problem, shelves, search, list(starts))
    plan, bound = prove(setup.tight, setup.guide, plan, clock, thorough=False)
    if thorough and problem.cost(plan) > bound * (1 + PROVEN_GAP):
        plan = replace(search, clock=clock.share(THOROUGH_SEARCH_SHARE)).persist(setup, plan)
        plan, stronger = prove(setup.tight, setup.guide, plan, clock, thorough=True)
        bound = max(bound, stronger)
    plan = take_free_gains(setup.problem, plan)
    ended = clock.ended() or ("time_limit" if thorough else "stalled")
    plain = setup.plain
    if len(limits.oversized):  # Bounds must hold wherever those items fit, and not only at their hosts.
        free = problem.with_limit(limits.limit)
        found = relax(free, clock, start=plain)
        plain = found if isinstance(found, Relaxation) else at_no_price(free)
        only_host = np.count_nonzero(limits.limit >= problem.volume[limits.oversized].min()) <= 1
        bound = bound if only_host else plain.bound
    return Solution(plan, limits, plain.price, plain.bound, max(bound, plain.bound), ended, tuple(search.censuses))
