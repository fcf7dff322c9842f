"""`method=auto` with all that the settings ask for: buffers, whole areas, and no moves that gain next to nothing."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from catchment.model.arrays import NONE, Ints
from catchment.planning.instance.arrays import Instance
from catchment.planning.search.clock import Watch
from catchment.planning.search.tidying import area_map, untidiness
from catchment.solver.auto.method import solve_auto
from catchment.solver.clock import Clock
from catchment.solver.overflow.curves import Curves
from catchment.solver.postprocess.stability import NEGLIGIBLE, plainly_misplaced, undo_small_moves
from catchment.solver.practical.buffers import Weighing, bounded, solve_buffered
from catchment.solver.practical.pieces import AreaMap
from catchment.solver.practical.whole_areas import whole_areas
from catchment.solver.solution import Solution

AreaMapLater = Callable[[], AreaMap | None]
"""The map may be made while the search begins."""
SEARCH_SHARE = 0.6
"""Of the time, where tidying is still to come."""


@dataclass(frozen=True, eq=False)
class Found:
    """The `solution`, and the one before tidying. `tidy_cost_m` is None unless the areas were tidied."""

    solution: Solution
    untidied: Solution
    weighing: Weighing
    tidy_cost_m: float | None = None
    settled: bool = True
    """False if the run ended while the limits were being worked out."""
    tidied_in_time: bool = False


def _current_will_do(instance: Instance, weighing: Weighing, plan: Ints) -> bool:
    """Whether the current plan is complete, valid, and next to as good as this one."""
    problem = weighing.hard.applied(instance.problem)
    current = problem.current
    if (current == NONE).any() or not problem.fits(current) or not problem.allows(np.arange(len(plan)), current).all():
        return False
    return weighing.cost(problem, current) <= (1 + NEGLIGIBLE) * weighing.cost(problem, plan)


def _with_plan(instance: Instance, solution: Solution, weighing: Weighing, plan: Ints, clock: Clock) -> Solution:
    """Buffers follow the plan, and the bounds follow them."""
    changed = replace(solution, plan=plan)
    if not instance.region.settings.overflow_cost_m or (plan == solution.plan).all():
        return changed
    return bounded(instance.problem, changed, weighing.limits_around(instance.problem, plan), clock)


def _untidied(instance: Instance, clock: Clock) -> tuple[Solution, Weighing]:
    problem, settings = instance.problem, instance.region.settings
    seed, thorough, current = settings.seed, settings.effort == "thorough", problem.current
    if settings.overflow_cost_m:
        day, metres, proof = instance.day, settings.overflow_cost_m, not settings.tidy_areas
        solution, weighing = solve_buffered(
            problem, instance.shelves, day, metres, clock, seed=seed, thorough=thorough, proof=proof
        )
        if _current_will_do(instance, weighing, solution.plan):
            kept = _with_plan(instance, solution, weighing, current, clock)
            solution = solution if plainly_misplaced(kept.limits.applied(problem), current).any() else kept
    else:
        starts = (current,) if (current != NONE).all() else ()
        solution = solve_auto(problem, instance.shelves, clock, seed=seed, thorough=thorough, starts=starts)
        weighing = Weighing(solution.limits, Curves.flat(problem.shops), solution.price)
    return replace(solution, plan=undo_small_moves(solution.limits.applied(problem), solution.plan)), weighing


def _tidiest(instance: Instance, areas: AreaMap, weighing: Weighing, plan: Ints, clock: Clock) -> Ints:
    """Of equally tidy plans, the cheaper."""
    problem = weighing.hard.applied(instance.problem)
    whole = whole_areas(problem, weighing.curves, areas, plan, weighing.price, clock)
    best = min(plan, whole, key=lambda each: (untidiness(instance, areas, each), weighing.cost(problem, each)))
    if not _current_will_do(instance, weighing, best):
        return best
    limited, current = problem.with_limit(weighing.limits_around(problem, problem.current).limit), problem.current
    misplaced = plainly_misplaced(limited, current) & (best != current)
    as_tidy = untidiness(instance, areas, current) <= untidiness(instance, areas, best)
    return current if as_tidy and not misplaced.any() else best


def search(instance: Instance, clock: Clock, areas: AreaMapLater | None = None) -> Found:
    """The plan that a solve of this instance gives."""
    tidy = instance.region.settings.tidy_areas
    watch = Watch(clock.share(SEARCH_SHARE if tidy else 1.0))
    solution, weighing = _untidied(instance, watch.clock)
    touching = (areas() if areas else area_map(instance, clock)) if tidy and not clock.ended() else None
    if touching is None:
        return Found(solution, solution, weighing, settled=watch.settled)
    clock.tell("tidying")
    plan, everything = _tidiest(instance, touching, weighing, solution.plan, clock), np.arange(len(solution.plan))
    in_time = not clock.ended()
    longer = instance.problem.metres(everything, plan) - instance.problem.metres(everything, solution.plan)
    tidied = _with_plan(instance, solution, weighing, plan, clock)
    tidied = replace(tidied, stopped_by=clock.ended() or solution.stopped_by)
    tidy_cost_m = instance.per_parcel(float((instance.parcels * longer).sum()))
    return Found(tidied, solution, weighing, tidy_cost_m, watch.settled, in_time)
