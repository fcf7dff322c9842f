"""Score the current plan without changing it."""

from dataclasses import replace

import numpy as np

from catchment.model.arrays import NONE, Ints
from catchment.model.notice import InputError, Notice, notice
from catchment.model.progress import OnProgress, ShouldStop
from catchment.model.region import Region
from catchment.model.report import Report
from catchment.planning.instance.arrays import LISTED_POSTCODES, Instance, has_current_plan, prepare
from catchment.planning.instance.islands import crossing
from catchment.planning.report.assembly import average, make_report
from catchment.planning.report.outside import for_the_area
from catchment.planning.report.risk import unplaced_parcels
from catchment.planning.report.shops import about
from catchment.planning.search.auto import search
from catchment.planning.search.clock import start_clock
from catchment.planning.search.scope import scoped
from catchment.planning.search.warm_up import warm_up
from catchment.solver.practical.buffers import bounded


def _about_items(instance: Instance, key: str, items: Ints) -> list[Notice]:
    region, items = instance.region, items[np.unique(instance.postcode[items], return_index=True)[1]]
    found = [
        notice(
            key,
            location=region.locate("postcodes", instance.postcode[item], "current_retailer_id"),
            postcode=instance.code(item),
            retailer=region.retailers.label(instance.everywhere.current[item]),
        )
        for item in items[:LISTED_POSTCODES]
    ]
    return found + [notice(f"{key}.more", count=len(items) - len(found))] * (len(items) > len(found))


def _broken_rules(instance: Instance) -> list[Notice]:
    """Where the current plan does what a solve may not."""
    items = np.flatnonzero(instance.problem.current != NONE)
    retailer = instance.everywhere.current[items]
    barred = instance.everywhere.barred.find(items, retailer) != NONE
    unlisted = ~barred & ~instance.everywhere.allows(items, retailer)
    far = ~barred & ~unlisted & ~instance.problem.allows(items, instance.problem.current[items])
    long = instance.everywhere.metres(items, retailer) > (instance.region.settings.max_distance_m or np.inf)
    overseas = crossing(instance.region, instance.postcode[items], retailer) & instance.region.settings.keep_islands
    kinds = {
        "current_barred": barred & ~overseas,
        "current_overseas": barred & overseas,
        "current_unlisted": unlisted,
        "current_too_far": far & long,
        "current_too_far.detour": far & ~long,
    }
    return [found for key, broken in kinds.items() for found in _about_items(instance, key, items[broken])]


def _gaps(instance: Instance) -> list[Notice]:
    current = instance.everywhere.current
    stranded = (current != NONE) & (instance.problem.current == NONE)
    closed = [
        about(instance.region, "current_closed", row, "closed", count=len(set(instance.postcode[current == row])))
        for row in np.unique(current[stranded]).tolist()
    ]
    return closed + _about_items(instance, "unassigned", np.flatnonzero(current == NONE))


def evaluate(region: Region, *, progress: OnProgress | None = None, stop: ShouldStop | None = None) -> Report:
    """The current plan's figures and warnings, beside the bounds and the best plan that a solve finds.

    A postcode whose current retailer is closed counts as having none.
    """
    if not has_current_plan(region):
        raise InputError([notice("no_current_plan", location=region.locate("postcodes", None, "current_retailer_id"))])
    warm_up(progress)
    clock = start_clock(region, progress, stop)
    instance = prepare(scoped(region, clock))
    found, problem = search(instance, clock), instance.problem
    solution = found.solution
    if region.settings.overflow_cost_m:  # The current plan owes nothing to the buffers of another.
        solution = bounded(problem, solution, found.weighing.hard, clock)
    current = np.where(problem.current == NONE, NONE, instance.everywhere.current)
    report = make_report(instance, solution, clock, otherwise="current", scored=current)
    broken = _broken_rules(instance)
    summary = replace(
        report.summary,
        best_found_m=average(instance.parcels, problem.metres(np.arange(problem.items), solution.plan)),
        best_found_unplaced_parcels=unplaced_parcels(instance, instance.retailer[solution.plan]),
        gap_percent=None if report.status == "incomplete" else report.summary.gap_percent,
    )
    status = "feasible" if broken and report.status == "optimal" else report.status
    warnings = (*_gaps(instance), *broken, *report.warnings)
    return for_the_area(replace(report, status=status, summary=summary, warnings=warnings), region)
