"""Solve a region."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

import numpy as np

from catchment.model.arrays import NONE
from catchment.model.catalogue import active_language, switch_language
from catchment.model.notice import notice
from catchment.model.progress import OnProgress, ShouldStop
from catchment.model.region import Region
from catchment.model.report import Report, Search
from catchment.planning.instance.arrays import Instance, has_current_plan, prepare
from catchment.planning.instance.levels import finest_level
from catchment.planning.peak import PLAN_SHARE, peak_of
from catchment.planning.report.areas import broken_areas
from catchment.planning.report.assembly import average, generations, make_report
from catchment.planning.report.outside import for_the_area
from catchment.planning.report.risk import unplaced_parcels
from catchment.planning.report.unfinished import is_far, with_unfinished
from catchment.planning.search.advice import advice_for
from catchment.planning.search.auto import AreaMapLater, Found, search
from catchment.planning.search.clock import start_clock
from catchment.planning.search.scope import scoped
from catchment.planning.search.tidying import area_map, cut_off_share
from catchment.planning.search.usual_plan import usual_plan
from catchment.planning.search.warm_up import warm_up
from catchment.solver.auto.params import MANY_ITEMS
from catchment.solver.clock import Clock


def _from_scratch(instance: Instance, clock: Clock, areas: AreaMapLater) -> dict[str, Any]:
    """Summary's figures for the plan that is not reluctant to move, unless time runs out."""
    region = instance.region
    eager = prepare(replace(region, settings=replace(region.settings, move_penalty_m=0.0, effort="quick")))
    plan = search(eager, clock, areas).solution.plan
    retailer, current = instance.retailer[plan], instance.everywhere.current
    figures = {
        "scratch_distance_m": average(instance.parcels, instance.problem.metres(np.arange(len(plan)), plan)),
        "scratch_moved_postcodes": len(np.unique(instance.postcode[(current != NONE) & (current != retailer)])),
        "scratch_unplaced_parcels": unplaced_parcels(instance, retailer),
    }
    return {} if clock.ended() else figures


def _if_unfinished(report: Report, instance: Instance, found: Found, clock: Clock) -> Report:
    """Tidying is also left out when the time limit is merely near."""
    ended_by, before = found.solution.stopped_by, found.untidied
    if instance.region.settings.tidy_areas and found.tidy_cost_m is None and ended_by == "stalled":
        ended_by = clock.ended() or "time_limit"
    far = is_far(instance.problem.cost(before.plan), before.lower_bound) and before.stopped_by != "stalled"
    return with_unfinished(report, ended_by, settled=found.settled, far=far, tidied=found.tidied_in_time)


def _solve_auto(instance: Instance, clock: Clock, compare_scratch: bool, known: Found | None) -> Report:
    settings = instance.region.settings
    own = clock.share(1 / (1 + settings.advice))
    # The LP leaves a core free.
    with ThreadPoolExecutor(2, initializer=switch_language, initargs=(active_language(),)) as aside:
        areas = aside.submit(area_map, instance, clock).result
        reluctant = compare_scratch and settings.move_penalty_m and has_current_plan(instance.region)
        # Two searches of very many items at once would take too much memory.
        at_once = reluctant and instance.problem.items <= MANY_ITEMS
        scratch = aside.submit(_from_scratch, instance, own.silent(), areas) if at_once else None
        found = known or search(instance, own, areas)
    solution, level = found.solution, finest_level(instance)
    history = Search("auto", level, instance.per_parcel(solution.lp_bound), generations(instance, solution.statistics))
    advice = advice_for(instance, found, clock) if settings.advice else None
    if settings.tidy_areas:
        broken = broken_areas(instance, areas(), solution.plan, tidied=found.tidy_cost_m is not None)
        instance = replace(instance, notices=(*instance.notices, *broken))
    otherwise = "search" if found.tidy_cost_m is None else "tidy"
    report = make_report(instance, solution, clock, search=history, otherwise=otherwise, untidied=found.untidied.plan)
    summary = replace(
        report.summary,
        cut_off_share=cut_off_share(instance, areas(), solution.plan),
        tidy_cost_m=found.tidy_cost_m,
        **(scratch.result() if scratch else {}),
    )
    if reluctant and not at_once and not clock.ended():
        summary = replace(summary, **_from_scratch(instance, clock.silent(), areas), seconds=clock.seconds)
    cut_short = (notice("advice_cut_short"),) if advice and not advice.complete else ()
    report = replace(report, summary=summary, advice=advice, warnings=(*report.warnings, *cut_short))
    return _if_unfinished(report, instance, found, clock)


def solve_by(region: Region, clock: Clock, *, compare_scratch: bool = False, known: Found | None = None) -> Report:
    """`region` is the one that is planned: see `scoped`. `known` is what its search gave, if that was run before."""
    if region.settings.method == "classic":
        from catchment.planning.search.classic import solve_classic  # Only this method needs scikit-learn.

        return solve_classic(prepare(region), clock)
    return _solve_auto(prepare(region), clock, compare_scratch, known)


def solve(region: Region, *, progress: OnProgress | None = None, stop: ShouldStop | None = None) -> Report:
    """Give every postcode a retailer: as near as possible and, unless space is short, within every capacity."""
    warm_up(progress, classic=region.settings.method == "classic")
    return solve_within(region, start_clock(region, progress, stop))


def solve_within(region: Region, whole: Clock) -> Report:
    clock = whole.share(PLAN_SHARE) if region.settings.demand_change_percent > 0 else whole
    planned = scoped(region, clock)
    usual = usual_plan(planned, clock)
    report = solve_by(planned, clock, compare_scratch=True)
    report = for_the_area(replace(report, plan=replace(report.plan, usual=usual)), region)
    return replace(report, peak=peak_of(report, whole))
