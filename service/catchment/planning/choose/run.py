"""From a region with optional shops to the report of the best choice."""

from dataclasses import replace

import numpy as np

from catchment.model.choice import Choice, Step
from catchment.model.progress import OnProgress, ShouldStop
from catchment.model.region import Region
from catchment.model.report import Report
from catchment.planning.choose.candidates import Candidates, leaving_out
from catchment.planning.choose.contest import contest
from catchment.planning.choose.curve import trace
from catchment.planning.choose.proof import bound_and_proof, none_fewer_fits
from catchment.planning.choose.refusals import refuse_count, refuse_without_candidates
from catchment.planning.choose.trials import Trial, Trials
from catchment.planning.instance.closures import on_its_day
from catchment.planning.peak import peak_of
from catchment.planning.report.outside import for_the_area
from catchment.planning.search.clock import start_clock
from catchment.planning.search.usual_plan import usual_plan
from catchment.planning.search.warm_up import warm_up
from catchment.planning.solve import solve_by
from catchment.solver.clock import Clock
from catchment.solver.location.cover import smallest_cover
from catchment.solver.location.estimates import Estimates
from catchment.solver.location.method import ChoiceSearch

SOLVE_S_PER_ITEM, SOLVE_S_PER_SHOP = 2e-4, 1e-2
"""Generous guesses, for keeping time back from the search."""


def _solves_anew(region: Region) -> bool:
    return region.settings.effort == "thorough" or region.settings.method == "classic"


def _clocks(candidates: Candidates, clock: Clock) -> tuple[Clock, Clock]:
    """For the search, and for the trials after it. What is left is for the report, and for what else was asked."""
    problem, settings = candidates.instance.problem, candidates.region.settings
    more = _solves_anew(candidates.region) or settings.advice or settings.demand_change_percent > 0
    solving = clock.share(0.6 if more else 0.95)
    shops = np.count_nonzero(candidates.fixed) + (settings.open_count or 0)
    kept_back = (SOLVE_S_PER_ITEM * problem.items + SOLVE_S_PER_SHOP * shops) / max(solving.left_s, 1e-9)
    return solving.share(float(np.clip(1 - kept_back, 0.25, 0.85))), solving


def _report(region: Region, candidates: Candidates, trial: Trial, clock: Clock) -> Report:
    planned = candidates.under(trial.is_open)
    usual = usual_plan(planned, clock)
    report = solve_by(planned, clock, compare_scratch=True, known=None if _solves_anew(region) else trial.found)
    whole = leaving_out(on_its_day(region), planned.given_retailers[candidates.rows(~trial.is_open)])
    report = for_the_area(replace(report, plan=replace(report.plan, usual=usual)), whole)
    return replace(report, operation="choose", peak=peak_of(report, clock))


def _cost_m(report: Report) -> float:
    summary = report.summary
    overflow = report.region.settings.overflow_cost_m * (summary.unplaced_parcels or 0.0)
    return summary.objective_m + (overflow / summary.parcels if summary.parcels else 0.0)


def _rows(report: Report, candidates: Candidates, is_open: np.ndarray) -> tuple[int, ...]:
    """In the report's region, which for an area has fewer shops than the one that was planned."""
    given = candidates.region.given_retailers[candidates.rows(is_open)]
    return tuple(np.searchsorted(report.region.given_retailers, given).tolist())


def _steps(report: Report, trials: Trials, returned: Trial) -> tuple[Step, ...]:
    """That of the returned choice has the figures of the report."""
    per_parcel, summary, steps = trials.candidates.instance.per_parcel, report.summary, list[Step]()
    for trial in trials.best().values():
        rows = _rows(report, trials.candidates, trial.is_open)
        trip, cost, overload, unplaced = (
            (summary.average_distance_m, _cost_m(report), summary.overload_m3, summary.unplaced_parcels or 0.0)
            if trial is returned
            else (per_parcel(trial.metres), per_parcel(trial.cost), trial.overload, trial.unplaced)
        )
        gain = (steps[-1].cost_m - cost) / (len(rows) - steps[-1].open_count) if steps else None
        steps.append(Step(len(rows), rows, trip, cost, gain, overload, unplaced, not overload))
    return tuple(steps)


def choose(region: Region, *, progress: OnProgress | None = None, stop: ShouldStop | None = None) -> Report:
    """The best `open_count` of the optional shops with their plan or, without that number, the fewest that fit."""
    refuse_without_candidates(region)
    warm_up(progress, classic=region.settings.method == "classic", choosing=True)
    clock, asked = start_clock(region, progress, stop), region.settings.open_count
    candidates = Candidates.of(region, clock)
    cover, least = smallest_cover(candidates.instance.problem, candidates.fixed, clock.share(0.2))
    locked = int(candidates.locked.sum())
    refuse_count(candidates, locked + len(cover))

    clock.tell("weighing")
    sites = candidates.sites(len(cover) if asked is None else asked - locked)
    searching, solving = _clocks(candidates, clock)
    search, trials = ChoiceSearch(Estimates(sites, searching), cover, region.settings.seed), Trials(candidates, solving)
    if asked is None:
        count = trace(search, trials)
    else:
        count = asked - locked
        contest(trials, search.estimates, count, search.proposals(count))
    complete = not (trials.cut_short or search.cut_short)
    bound, proven, fewest_proven = None, False, False
    if trials.best()[count].fits:
        clock.tell("proving")
        bound, proven = bound_and_proof(trials, sites, count, solving)
        fewest_proven = asked is None and none_fewer_fits(trials, sites, count, least, solving)

    best = trials.best()[count]
    report = _report(region, candidates, best, clock)
    cost_m, fits = _cost_m(report), not report.summary.overloaded_retailers
    steps, per_parcel = _steps(report, trials, best) if asked is None else (), candidates.instance.per_parcel
    choice = Choice(
        candidates=_rows(report, candidates, candidates.optional),
        chosen=_rows(report, candidates, best.is_open),
        open_count=locked + count,
        asked=asked is not None,
        cost_m=cost_m,
        lower_bound_m=min(max(per_parcel(bound), 0.0), cost_m) if bound is not None and fits else None,
        proven=bool(proven and fits and cost_m <= per_parcel(best.cost) * (1 + 1e-9)),
        steps=steps,
        fewest_that_fit=next((step.open_count for step in steps if step.fits), None),
        fewest_proven=bool(fewest_proven and fits),
        complete=complete and (asked is not None or len(steps) == len(sites.free) - len(cover) + 1),
    )
    return replace(report, choice=choice)
