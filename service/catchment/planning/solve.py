"""Solve a region."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from catchment.model.arrays import NONE
from catchment.model.notice import notice
from catchment.model.progress import OnProgress, ShouldStop
from catchment.model.region import Region
from catchment.model.report import Report, Search
from catchment.planning.instance.arrays import Instance, prepare
from catchment.planning.instance.levels import finest_level
from catchment.planning.report.assembly import generations, make_report
from catchment.planning.search.advice import advice_for
from catchment.planning.search.clock import start_clock
from catchment.planning.search.tidying import as_they_are, tidy, touching_postcodes
from catchment.planning.search.warm_up import warm_up
from catchment.solver.auto.method import solve_auto
from catchment.solver.clock import Clock
from catchment.solver.postprocess.stability import undo_small_moves
from catchment.solver.solution import Solution


def search(instance: Instance, clock: Clock) -> Solution:
    """`method=auto`. A complete current plan joins the search, and stays wherever moving gains next to nothing."""
    problem, settings = instance.problem, instance.region.settings
    starts = (problem.current,) if (problem.current != NONE).all() else ()
    thorough = settings.effort == "thorough"
    solution = solve_auto(problem, instance.shelves, clock, seed=settings.seed, thorough=thorough, starts=starts)
    return replace(solution, plan=undo_small_moves(solution.limits.applied(problem), solution.plan))


def _solve_auto(instance: Instance, clock: Clock) -> Report:
    settings = instance.region.settings
    with ThreadPoolExecutor(1) as aside:  # The LP leaves a core free.
        map_work = aside.submit(touching_postcodes, instance, clock)
        solution = search(instance, clock.share(1 / (1 + settings.tidy_areas + settings.advice)))
    touching = map_work.result()
    level = finest_level(instance)
    history = Search("auto", level, instance.per_parcel(solution.lp_bound), generations(instance, solution.statistics))
    advice = advice_for(instance, solution, clock.share(1 / (1 + settings.tidy_areas))) if settings.advice else None
    areas = (
        tidy(instance, solution, touching, clock) if settings.tidy_areas else as_they_are(instance, solution, touching)
    )
    otherwise = "tidy" if settings.tidy_areas else "search"
    report = make_report(instance, areas.solution, clock, search=history, otherwise=otherwise)
    summary = replace(report.summary, cut_off_share=areas.cut_off_share, tidy_cost_m=areas.cost_m)
    cut_short = (notice("advice_cut_short"),) if advice and not advice.complete else ()
    return replace(report, summary=summary, advice=advice, warnings=(*report.warnings, *cut_short))


def solve_by(region: Region, clock: Clock) -> Report:
    if region.settings.method == "classic":
        from catchment.planning.search.classic import solve_classic  # Only this method needs scikit-learn.

        return solve_classic(prepare(region), clock)
    return _solve_auto(prepare(region), clock)


def solve(region: Region, *, progress: OnProgress | None = None, stop: ShouldStop | None = None) -> Report:
    """Give every postcode a retailer: as near as possible and, unless space is short, within every capacity."""
    warm_up(progress, classic=region.settings.method == "classic")
    return solve_by(region, start_clock(region, progress, stop))
