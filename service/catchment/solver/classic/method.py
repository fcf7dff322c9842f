"""The whole method (section 6): search at a coarse level, refine in clusters, and stretch the shelves if it must."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from catchment.model.arrays import NONE, Ints
from catchment.solver.aggregation import Areas, grouped
from catchment.solver.auto.method import fitting_plan
from catchment.solver.classic.clusters import cluster_shops, refined
from catchment.solver.classic.construction import starting_plans
from catchment.solver.classic.distance_matrix import make_matrix
from catchment.solver.classic.local_search import improved
from catchment.solver.classic.operators import ThesisOperators
from catchment.solver.classic.params import ClassicParams
from catchment.solver.classic.zoom import MOST_AREAS, MOST_CELLS
from catchment.solver.clock import Clock
from catchment.solver.feasibility.shortage import Limits, Shelves, find_fit, make_room, stretch_until_packed
from catchment.solver.lp.relaxation import Relaxation, at_no_price, relax
from catchment.solver.memetic import Evolution, GenerationStats, evolve, stalled
from catchment.solver.problem import Problem
from catchment.solver.solution import Solution

STALL_GENERATIONS = 4


@dataclass(frozen=True, eq=False)
class Run:
    """One pass through the method. `plan` is by item, and may not fit; `level_bound` is the LP bound at `level`."""

    plan: Ints
    level: str
    level_bound: float | None = None
    statistics: tuple[GenerationStats, ...] = ()
    clusters: Sequence[Ints] = ()
    before_zoom: Ints | None = None
    """With clusters: the plan that the search at `level` gave, by item."""


def search_level(
    problem: Problem,
    relaxation: Relaxation,
    params: ClassicParams,
    rng: Generator,
    clock: Clock,
    held: Ints | None = None,
) -> Evolution:
    """Algorithm 1: the starting plans, with `held` as the last of them, and the generations that follow."""
    matrix = make_matrix(problem)
    starts = starting_plans(matrix, relaxation.shares, params.population_size - (held is not None), rng, clock)
    starts += [] if held is None else [improved(matrix, held, rng)]
    rule = stalled(STALL_GENERATIONS if params.memetic else 0)
    return evolve(starts, ThesisOperators(matrix, params), [rule], rng, clock, relaxation.bound)


def _only_shop(problem: Problem) -> Ints:
    """Per item, the one shop that is listed for it, as by a lock, or NONE."""
    listed, only = problem.listed, np.full(problem.items, NONE)
    only[listed.sizes == 1] = listed.shop[listed.start[:-1][listed.sizes == 1]]
    return only


@dataclass(frozen=True, eq=False)
class _Method:
    """`levels` runs from the zoom level to the finest, at which each postcode is its own area."""

    levels: Mapping[str, Areas]
    params: ClassicParams
    clock: Clock

    def run(self, problem: Problem, fallback: Ints, rng: Generator) -> Run:
        """From the first level that gives a plan. If `fallback` fits, it joins the starts at the finest level.

        The thesis stretches the shelves as soon as its zoom level fails. Whole areas may fail where postcodes fit.
        """
        finest = max(self.levels)
        found = Run(fallback, finest)
        for level in self.levels:
            if self.clock.overdue():
                break
            held = fallback if level == finest and problem.fits(fallback) else None
            found = self._at(level, problem, held, rng) or found
            if problem.fits(found.plan) and found.statistics:
                return found
        return replace(found, plan=fallback) if problem.fits(fallback) else found

    def _params_at(self, level: str) -> ClassicParams:
        """A finer level than was chosen gets only the starts if the zoom rule finds it too large."""
        manageable = level == min(self.levels) or self.levels[level].count <= MOST_AREAS[level]
        return self.params if manageable else replace(self.params, memetic=False)

    def _at(self, level: str, problem: Problem, held: Ints | None, rng: Generator) -> Run | None:
        """None where there is nothing to start from. A locked item does not tie down the rest of its area.

        The search has its own random numbers, so that a seed gives the same clusters however long the search is.
        """
        grouping = grouped(problem, self.levels[level].cut_by(_only_shop(problem)))
        coarse, clock = grouping.problem, self.clock
        relaxation = relax(coarse, clock) if coarse.items * coarse.shops <= MOST_CELLS else None
        if not isinstance(relaxation, Relaxation) or clock.overdue():
            return None
        clock.tell("starting", None, relaxation.bound)
        evolution = search_level(coarse, relaxation, self._params_at(level), rng.spawn(1)[0], clock, held)
        bound = relaxation.bound if relaxation.exact else None
        run = Run(evolution.best.genes[grouping.group], level, bound, evolution.statistics)
        if coarse.items == problem.items or not problem.fits(run.plan):
            return run
        clock.tell("clustering", problem.cost(run.plan))
        most = min(self.params.max_cluster_size, MOST_CELLS // problem.items)
        clusters = cluster_shops(problem.shop_x, problem.shop_y, most, rng, clock)
        return replace(
            run, plan=refined(problem, run.plan, clusters, rng, clock), clusters=clusters, before_zoom=run.plan
        )

    def first_fit(
        self, problem: Problem, shelves: Shelves, limits: Limits, guide: Relaxation, rng: Generator
    ) -> tuple[Limits, Run]:
        """The feasibility loop. Raising alpha or beta is one factor on all shelves: the least one is sought.

        That the thesis's heuristics found no plan is not yet a shortage, so stronger searches for any plan come first.
        """
        limited = limits.applied(problem)
        run = self.run(limited, guide.rounded(), rng)
        if limited.fits(run.plan):
            return limits, run
        plan, impossible = find_fit(limited, run.plan, guide.price, rng, self.clock)
        if not limited.fits(plan) and not impossible and not self.clock.ended():
            packed = fitting_plan(limited, self.clock.silent())
            plan = plan if packed is None else packed
        if not limited.fits(plan):
            limits = replace(limits, proven=limits.proven or impossible)
            limits, plan = stretch_until_packed(problem, shelves, limits, plan, guide.price, rng, self.clock)
        return limits, self.run(limits.applied(problem), plan, rng)


def _relaxed(problem: Problem, clock: Clock, start: Relaxation | None = None) -> Relaxation:
    found = relax(problem, clock, start=start)
    return found if isinstance(found, Relaxation) else at_no_price(problem)


def solve_classically(
    problem: Problem, shelves: Shelves, levels: Mapping[str, Areas], params: ClassicParams, seed: int, clock: Clock
) -> tuple[Solution, Run]:
    """The best of the restarts (9.3). Prices and bounds are those of the items, whatever level was searched."""
    clock.tell("relaxing")
    method, seeds = _Method(levels, params, clock), np.random.default_rng(seed).spawn(params.restarts)
    limits, known = make_room(problem, shelves, clock)
    guide = known or _relaxed(limits.applied(problem), clock)
    rounded = guide.rounded()
    stretched, best = method.first_fit(problem, shelves, limits, guide, seeds[0])
    if len(limits.hosts) or not np.array_equal(stretched.limit, limits.limit):
        guide = _relaxed(problem.with_limit(stretched.limit), clock, guide)
    limited = stretched.applied(problem)
    for rng in seeds[1:]:
        if clock.ended():
            break
        again = method.run(limited, rounded, rng)
        best = again if limited.fits(again.plan) and problem.cost(again.plan) < problem.cost(best.plan) else best
    ended = clock.ended() or "stalled"
    return Solution(best.plan, stretched, guide.price, guide.bound, guide.bound, ended, best.statistics), best
