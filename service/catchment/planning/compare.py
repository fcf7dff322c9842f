"""Solve a region and its scenarios side by side."""

from dataclasses import replace
from datetime import UTC, datetime

import numpy as np

from catchment.model.adoption import with_plan
from catchment.model.catalogue import languages, use_language
from catchment.model.notice import InputError, Notice, notice, text
from catchment.model.progress import OnProgress, ShouldStop
from catchment.model.region import Region, Scenario
from catchment.model.report import Report
from catchment.model.studies import Comparison, Outcome
from catchment.planning.instance.arrays import prepare
from catchment.planning.instance.scenarios import applied, describe, usual_scenarios
from catchment.planning.search.clock import start_clock
from catchment.planning.search.scope import scoped
from catchment.planning.search.warm_up import warm_up
from catchment.planning.solve import solve_by, solve_within
from catchment.planning.validate import check
from catchment.solver.clock import Clock
from catchment.solver.postprocess.max_growth import growth_of, largest_growth

SOLVE_SHARE = 0.6
"""Of a scenario's time. The rest is for finding how far demand can grow."""


def _headroom(report: Report, clock: Clock) -> tuple[float | None, str | None, float | None]:
    """Percent growth until this plan overflows, where it does so first, and until no plan fits."""
    instance = prepare(report.region)
    problem, plan = instance.problem, np.searchsorted(instance.retailer, report.plan.retailer)
    if not problem.volume.any():
        return None, None, None
    factor, shop = growth_of(problem, plan)
    largest = largest_growth(problem, plan, clock)
    first = report.region.retailers.ids[instance.retailer[shop]]
    return 100 * (factor - 1), first, None if clock.ended() else 100 * (largest - 1)


def _as_current(report: Report) -> Region:
    return with_plan(report.region, report.plan.retailer)


def _outcome(scenario: Scenario, base: Report, report: Report, clock: Clock) -> Outcome:
    summary = report.summary
    moved = _as_current(report).postcodes.current != _as_current(base).postcodes.current
    until_overflow, first, until_no_plan = _headroom(report, clock)
    return Outcome(
        scenario=scenario.name,
        description=describe(base.region.as_given, scenario),
        status=report.status,
        average_distance_m=summary.average_distance_m,
        distance_change_m=summary.average_distance_m - base.summary.average_distance_m,
        lower_bound_m=summary.lower_bound_m,
        moved_postcodes=int(moved.any(axis=1).sum()),
        moved_parcels=report.region.settings.demand_factor
        * float(report.region.as_given.postcodes.parcels[moved].sum()),
        overloaded_retailers=summary.overloaded_retailers,
        overload_m3=summary.overload_m3,
        capacity_factor=summary.capacity_factor,
        split_share=summary.split_share,
        growth_until_overflow_percent=until_overflow,
        first_to_overflow=first,
        growth_until_no_plan_percent=until_no_plan,
        stopped_by=summary.stopped_by,
        unplaced_parcels=summary.unplaced_parcels,
    )


def _remarks(scenario: Scenario, region: Region, changed: Region) -> list[Notice]:
    released = int((region.postcodes.locked & ~changed.postcodes.locked).sum())
    remarks = {
        "scenario_releases_locks": released,
        "scenario_estimates_distances": len(changed.distances) > len(region.distances),
        "scenario_without_flows": scenario.split_flows and not region.postcodes.has_flows,
    }
    return [notice(key, scenario=scenario.name, count=released) for key, applies in remarks.items() if applies]


def compare(region: Region, *, progress: OnProgress | None = None, stop: ShouldStop | None = None) -> Comparison:
    """The region as it is, then each scenario as a rerun of that plan. They share the time limit."""
    warnings, scenarios = list(check(region)), region.scenarios or usual_scenarios(region)
    warm_up(progress, classic=region.settings.method == "classic")
    clock, plain = start_clock(region, progress, stop), replace(region, settings=replace(region.settings, advice=False))
    clock.tell("comparing")
    own = clock.silent().share(1 / (len(scenarios) + 1))
    base = solve_by(scoped(plain, own), own.share(SOLVE_SHARE))
    outcomes, adopted = [_outcome(Scenario(text("scenario.base")), base, base, own)], _as_current(base)
    for done, scenario in enumerate(scenarios):
        if clock.ended():
            warnings.append(notice("scenario_skipped", scenario=scenario.name))
            continue
        clock.tell("comparing", generation=done + 1)
        own, changed = clock.silent().share(1 / (len(scenarios) - done)), applied(adopted, scenario)
        try:
            outcomes.append(_outcome(scenario, base, solve_by(scoped(changed, own), own.share(SOLVE_SHARE)), own))
            warnings += _remarks(scenario, region, changed)
        except InputError as error:
            warnings.append(notice("scenario_impossible", scenario=scenario.name, reason=error.errors[0].message))
    return Comparison(region, datetime.now(UTC).astimezone(), tuple(outcomes), tuple(warnings), clock.seconds)


def _scenario_named(region: Region, name: str | None) -> Scenario:
    """The names that Catchment gives are known in every language. Raises InputError."""

    def compared() -> tuple[Scenario, ...]:
        return (*(region.scenarios or usual_scenarios(region)), Scenario(text("scenario.base")))

    scenarios = compared()
    spellings: list[tuple[int, str]] = []
    for language in languages():
        with use_language(language):
            spellings += enumerate(each.name for each in compared())
    exact = (at for at, spelling in spellings if name in (None, spelling))
    near = (at for at, spelling in spellings if spelling.casefold() == (name or "").strip().casefold())
    if (found := next(exact, next(near, None))) is None:
        choices = ", ".join(each.name for each in scenarios)
        raise InputError([notice("unknown_scenario", location="scenario", name=name, choices=choices)])
    return scenarios[found]


def solve_scenario(
    region: Region, name: str | None, *, progress: OnProgress | None = None, stop: ShouldStop | None = None
) -> Report:
    """One line of the comparison as a plan. Its region has the scenario in it, and so is no longer the user's file."""
    scenario = _scenario_named(region, name)
    warm_up(progress, classic=region.settings.method == "classic")
    clock, plain = start_clock(region, progress, stop), replace(region, settings=replace(region.settings, advice=False))
    own = clock.silent().share(0.4)
    changed = applied(_as_current(solve_by(scoped(plain, own), own)), scenario)
    said = notice("scenario_as_plan", scenario=scenario.name, description=describe(region, scenario))
    copy = replace(
        changed,
        settings=replace(changed.settings, advice=region.settings.advice),
        notices=(said, *changed.notices, *_remarks(scenario, region, changed)),
        original=None,
    )
    return solve_within(copy, clock)
