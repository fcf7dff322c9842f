"""The bounds of each postcode level, within one time limit."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import UTC, datetime

import numpy as np

from catchment.model.notice import Notice, notice
from catchment.model.settings import LEVELS
from catchment.model.studies import Bounds, IntegerBound, LevelBounds
from catchment.planning.bounds.notes import level_note
from catchment.planning.instance.arrays import Instance, prepare
from catchment.planning.instance.levels import areas_at
from catchment.solver.aggregation import Grouping, grouped
from catchment.solver.bounds.stages import BoundStages, confirmed, made_whole, relaxed
from catchment.solver.clock import Clock
from catchment.solver.lp.pricing import nearest
from catchment.solver.problem import Problem


@dataclass(eq=False)
class _Work:
    """One grouping's bounds so far. Levels that group the postcodes alike share one."""

    grouping: Grouping
    nearest: float
    stages: BoundStages
    seconds: float
    lp_seconds: float = 0.0

    def climb(self, rung: Callable[[BoundStages, Clock], BoundStages], clock: Clock) -> None:
        began = clock.seconds
        self.stages = rung(self.stages, clock)
        self.seconds += clock.seconds - began


def _unbound(instance: Instance) -> Problem:
    """Without locks and the limits on trips, which the nearest-retailer rule does not know."""
    region = instance.region
    if not region.postcodes.locked.any() and not np.isfinite(instance.problem.reach).any():
        return instance.problem
    postcodes = replace(region.postcodes, locked=np.zeros(len(region.postcodes), bool))
    return prepare(
        replace(region, postcodes=postcodes, settings=replace(region.settings, max_distance_m=None, max_detour_m=None))
    ).problem


def _begun(instance: Instance, clock: Clock) -> dict[str, _Work]:
    """The LP of each level that is asked for. The finest comes first, since it alone bounds the real plan."""
    unbound, by_count, works = _unbound(instance), {}, {}
    for level in (level for level in reversed(LEVELS) if level in instance.region.settings.levels):
        began, areas = clock.seconds, areas_at(instance, level)
        if areas.count not in by_count:
            grouping = grouped(instance.problem, areas)
            free = grouping.problem if unbound is instance.problem else grouped(unbound, grouping.areas).problem
            by_rule = free._replace(penalty=0.0).cost(nearest(free))
            by_count[areas.count] = _Work(grouping, by_rule, relaxed(grouping.problem, clock), clock.seconds - began)
        works[level] = by_count[areas.count]
    return works


def _figures(instance: Instance, level: str, work: _Work) -> LevelBounds:
    """Rounding must not turn the order of the figures round, so each is kept between its neighbours."""
    stages = work.stages
    best = None if stages.plan is None else stages.problem.cost(stages.plan)
    ceiling = np.inf if best is None else best

    def metres(total: float | None) -> float | None:
        if total is None or total == np.inf:
            return None
        return instance.per_parcel(float(min(max(total, work.nearest), ceiling)))

    solver = stages.solver if stages.bound < np.inf else ""
    return LevelBounds(
        level=level,
        elements=stages.problem.items,
        nearest_m=instance.per_parcel(min(work.nearest, ceiling)),
        lp_m=metres(stages.lp.bound if stages.lp else None),
        integer=IntegerBound(metres(stages.bound), metres(best), stages.proven, solver),
        lp_solver=stages.lp_solver,
        lp_seconds=work.lp_seconds,
        seconds=work.seconds,
        note=level_note(instance, level, work.grouping, stages),
    )


def _warnings(works: list[_Work], cut_short: str | None) -> list[Notice]:
    found = [notice("cbc_unavailable")] if any(work.stages.cbc_failed for work in works) else []
    return found + ([notice(f"bounds_cut_short.{cut_short}")] if cut_short else [])


def bound_levels(instance: Instance, clock: Clock) -> Bounds:
    """All LPs come first. The levels then share the time left, the finest twice, and pass on what they do not use."""
    region, settings, quiet = instance.region, instance.region.settings, clock.silent()
    clock.tell("relaxing")
    by_level = _begun(instance, quiet)
    works, thorough = list(dict.fromkeys(by_level.values())), settings.effort == "thorough"
    for work in works:
        work.climb(confirmed, quiet)
        work.lp_seconds = work.seconds

    def whole(stages: BoundStages, own: Clock) -> BoundStages:
        return made_whole(stages, instance.shelves, own, seed=settings.seed, thorough=thorough)

    for finer, work in reversed(list(enumerate(works))):
        clock.tell("proving", None, works[0].stages.lp.bound if works[0].stages.lp else None)
        work.climb(whole, quiet.share(1 / (2 + finer) if finer else 1.0))
    levels = tuple(_figures(instance, level, by_level[level]) for level in sorted(by_level))
    ended = clock.ended()
    warnings = _warnings(works, None if thorough and ended == "time_limit" else ended)
    now = datetime.now(UTC).astimezone()
    return Bounds(region, now, levels, (*warnings, *region.notices, *instance.notices), clock.seconds)
