"""Each shop gets the buffer that is worth its metres.

The convex LP weighs trips against overflow. Its plan, rounded and improved, gives each crowded shop a limit below its
usable space, and under those limits the memetic search runs as always.
"""

from dataclasses import dataclass, replace

import numpy as np

from catchment.model.arrays import Floats, Ints
from catchment.solver.auto.method import solve_auto
from catchment.solver.auto.params import MANY_ITEMS, SearchParams
from catchment.solver.clock import Clock
from catchment.solver.feasibility.packing import pack, take_free_gains
from catchment.solver.feasibility.shortage import Limits, Shelves, make_room, stretch_until_packed
from catchment.solver.lp.pricing import nearest
from catchment.solver.lp.relaxation import Relaxation, at_prices, relax
from catchment.solver.overflow.convex_lp import relax_convex
from catchment.solver.overflow.curves import Curves, overflow_curves
from catchment.solver.overflow.risk import Day
from catchment.solver.practical.annealing import anneal
from catchment.solver.practical.guidance import auction_step, choices_around, scarcity_prices
from catchment.solver.practical.local_search import Landscape, descend, make_landscape, make_state, push_out
from catchment.solver.problem import Problem
from catchment.solver.solution import Solution

BRIEF = SearchParams(population=2, beam=64, start_sweeps=1, child_sweeps=1, patience=1, negligible=0.1)
"""A limit that is a buffer need not be filled to the last litre, so a short search does."""
ANNEALED_ITEMS = 300
STEPS_PER_ITEM, LEAST_STEPS, MOST_STEPS, MOST_ROUNDS = 1500, 400_000, 10_000_000, 16


@dataclass(frozen=True, eq=False)
class Weighing:
    """The `hard` limits that a plan must keep, what overflow costs below them, and the convex LP's prices."""

    hard: Limits
    curves: Curves
    price: Floats

    def cost(self, problem: Problem, plan: Ints) -> float:
        return problem.cost(plan) + self.curves.total(problem.loads(plan))

    def limits_around(self, problem: Problem, plan: Ints) -> Limits:
        """Each shop may take what it has in this plan, and more only while that brings no risk to speak of."""
        harmless = np.where(self.curves.cost[:, -1] > self.curves.cost[:, 0], self.curves.first, np.inf)
        return replace(self.hard, limit=np.minimum(self.hard.limit, np.maximum(problem.loads(plan), harmless)))


def _is_lumpy(problem: Problem) -> bool:
    return problem.coarse or problem.items <= ANNEALED_ITEMS


def _annealed(problem: Problem, land: Landscape, plan: Ints, cost: float, seed: int) -> Ints:
    """The smaller the problem, the more rounds. Every other one starts hot enough to cross a wall of overflow."""
    steps, rng = min(STEPS_PER_ITEM * problem.items, MOST_STEPS), np.random.default_rng(seed)
    for done in range(max(min(LEAST_STEPS // steps, MOST_ROUNDS), 1)):
        heat = cost / problem.items * (30 if done % 2 else 1)
        plan = anneal(land, plan, problem.loads(plan), heat, steps, int(rng.integers(2**32)))
    return plan


def _improved(problem: Problem, weighing: Weighing, start: Ints, seed: int) -> Ints:
    """It may not fit, if `start` does not."""
    land = make_landscape(problem, choices_around(problem, weighing.price, start), weighing.curves)
    state, free = make_state(problem, start), np.zeros(problem.shops)
    push_out(land, state, scarcity_prices(problem, weighing.curves, weighing.price), auction_step(problem))
    if _is_lumpy(problem) and problem.fits(state.plan):
        state = make_state(problem, _annealed(problem, land, state.plan, weighing.cost(problem, state.plan), seed))
    descend(land, state, free)
    return state.plan


def _weigh(problem: Problem, limits: Limits, day: Day, metres: float, clock: Clock) -> tuple[Weighing, Ints]:
    """With the convex LP's plan, rounded. The curves end up with the mix of parcel sizes that it gives each shop."""
    hard, plan = limits.applied(problem), nearest(problem)
    guide = relax_convex(hard, overflow_curves(day, metres, plan, hard.limit), clock)
    price, plan = (guide.price, guide.rounded()) if guide else (np.zeros(problem.shops), plan)
    return Weighing(limits, overflow_curves(day, metres, plan, hard.limit), price), plan


def _weighed_plan(
    problem: Problem, shelves: Shelves, day: Day, metres: float, clock: Clock, seed: int
) -> tuple[Weighing, Ints]:
    """A plan within the hard limits. Where it is in doubt whether any fits, the shortest plan settles those limits."""
    if not _is_lumpy(problem):
        limits = make_room(problem, shelves, clock, lp=False)[0]
        weighing, rounded = _weigh(problem, limits, day, metres, clock)
        hard = limits.applied(problem)
        plan = rounded if clock.overdue() else _improved(hard, weighing, rounded, seed)
        rng = np.random.default_rng(seed)
        plan = pack(hard, plan, weighing.price, rng, clock)
        if not hard.fits(plan) and (limits.proven or clock.ended()):
            limits, plan = stretch_until_packed(problem, shelves, limits, plan, weighing.price, rng, clock)
        if limits.applied(problem).fits(plan):
            return replace(weighing, hard=limits), plan
    shortest = solve_auto(problem, shelves, clock.silent().share(0.6), seed=seed, proof=False)
    weighing, rounded = _weigh(problem, shortest.limits, day, metres, clock)
    hard = shortest.limits.applied(problem)
    plans = [_improved(hard, weighing, start, seed) for start in (shortest.plan, rounded) if not clock.overdue()]
    return weighing, min(filter(hard.fits, [shortest.plan, *plans]), key=lambda plan: weighing.cost(problem, plan))


def solve_buffered(
    problem: Problem,
    shelves: Shelves,
    day: Day,
    metres: float,
    clock: Clock,
    *,
    seed: int = 0,
    thorough: bool = False,
    proof: bool = True,
) -> tuple[Solution, Weighing]:
    """The plan with the least sum of trips and `metres` for each parcel that is expected to find no place.

    A plan without `proof` is only the start of a tidy one. With very many items it is not worth a search.
    """
    clock.tell("relaxing")
    weighing, plan = _weighed_plan(problem, shelves, day, metres, clock, seed)
    limits, params = weighing.limits_around(problem, plan), None if thorough or _is_lumpy(problem) else BRIEF
    buffered, fixed = problem.with_limit(limits.limit), Shelves(limits.limit, np.zeros(problem.shops))
    if not (proof or thorough) and problem.items > MANY_ITEMS and not _is_lumpy(problem):
        clock.tell("starting")
        plan, ended = take_free_gains(buffered, plan, clock), clock.ended() or "stalled"
        return bounded(problem, Solution(plan, limits, weighing.price, 0.0, 0.0, ended), limits, clock), weighing
    found = solve_auto(
        buffered,
        fixed,
        clock,
        seed=seed,
        thorough=thorough,
        starts=(plan,),
        params=params,
        proof=proof,
        price=weighing.price,
    )
    if buffered.fits(found.plan):
        return replace(found, limits=limits), weighing
    return bounded(problem, replace(found, plan=plan), limits, clock), weighing


def bounded(problem: Problem, solution: Solution, limits: Limits, clock: Clock) -> Solution:
    """The solution under other limits that its plan fits, with the prices and the bound that hold there."""
    limited = problem.with_limit(limits.limit)
    found = relax(limited, clock, start=Relaxation.guessed(limited, solution.price))
    lp = found if isinstance(found, Relaxation) else at_prices(limited, solution.price)
    return replace(solution, limits=limits, price=lp.price, lp_bound=lp.bound, lower_bound=lp.bound)
