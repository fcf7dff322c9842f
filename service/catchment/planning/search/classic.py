"""`method=classic`: pick the zoom level, run the thesis's method, and report as `auto` does."""

from dataclasses import fields, replace

import numpy as np

from catchment.model.notice import InputError, notice
from catchment.model.report import Advice, Report, Search
from catchment.model.settings import LEVELS, Settings
from catchment.planning.instance.arrays import Instance
from catchment.planning.instance.levels import areas_at, finest_level
from catchment.planning.report.assembly import generations, make_report
from catchment.planning.report.unfinished import with_unfinished
from catchment.planning.search.advice import advice_for
from catchment.planning.search.clock import Watch
from catchment.planning.search.tidying import area_map, cut_off_share
from catchment.solver.aggregation import Areas
from catchment.solver.classic.clusters import cluster_shops
from catchment.solver.classic.method import Run, search_level, solve_classically
from catchment.solver.classic.params import ClassicParams
from catchment.solver.classic.zoom import MOST_AREAS, MOST_CELLS, MOST_SHOPS, choose_zoom
from catchment.solver.clock import Clock
from catchment.solver.lp.relaxation import at_no_price
from catchment.solver.problem import make_problem


def classic_params(settings: Settings) -> ClassicParams:
    return ClassicParams(**{field.name: getattr(settings, field.name) for field in fields(ClassicParams)})


def _levels(instance: Instance) -> dict[str, Areas]:
    """The zoom level and the finer ones. Raises InputError for a region that is too large."""
    areas = {level: areas_at(instance, level) for level in LEVELS}
    counts = {level: found.count for level, found in areas.items()}
    problem, zoom = instance.problem, instance.region.settings.zoom
    if zoom == "auto":
        if (chosen := choose_zoom(problem.shops, counts)) is None:
            refusal = notice(
                "unmanageable_region", shops=problem.shops, areas=counts, most_shops=MOST_SHOPS, most_areas=MOST_AREAS
            )
            raise InputError([refusal])
        zoom = chosen
    elif counts[zoom] * len(np.unique(instance.flow)) * problem.shops > MOST_CELLS:
        refusal = notice("unmanageable_region.zoom", shops=problem.shops, areas=counts[zoom], level=zoom.upper())
        raise InputError([refusal])
    finest = finest_level(instance)
    return {level: areas[level] for level in LEVELS if min(zoom, finest) <= level <= finest}


def _history(instance: Instance, run: Run) -> Search:
    ids = instance.region.retailers.ids
    clusters = tuple(tuple(ids[row] for row in instance.retailer[shops]) for shops in run.clusters)
    level_lp = None if run.level_bound is None else instance.per_parcel(run.level_bound)
    return Search("classic", run.level, level_lp, generations(instance, run.statistics), clusters)


def solve_classic(instance: Instance, clock: Clock) -> Report:
    settings, levels = instance.region.settings, _levels(instance)
    params, zoom, watch = classic_params(settings), next(iter(levels)), Watch(clock.share(1 / (1 + settings.advice)))
    solution, run = solve_classically(instance.problem, instance.shelves, levels, params, settings.seed, watch.clock)
    advice = None
    if settings.advice:
        advice = Advice((), (), complete=False) if clock.ended() else advice_for(instance, None, clock)
    remarks = {
        "zoomed_in": run.level != zoom and bool(run.statistics),
        "classic_not_tidied": settings.tidy_areas,
        "classic_not_buffered": settings.overflow_cost_m > 0,
        "advice_cut_short": advice is not None and not advice.complete,
    }
    notices = (notice(key, zoom=zoom.upper(), level=run.level.upper()) for key, holds in remarks.items() if holds)
    instance = replace(instance, notices=(*instance.notices, *notices))
    cut_off = cut_off_share(instance, area_map(instance, clock), solution.plan)
    report = make_report(instance, solution, clock, search=_history(instance, run), otherwise="classic")
    plan = replace(report.plan, before_zoom=None if run.before_zoom is None else instance.retailer[run.before_zoom])
    report = replace(report, plan=plan, summary=replace(report.summary, cut_off_share=cut_off), advice=advice)
    return with_unfinished(report, solution.stopped_by, settled=watch.settled)


def warm_up_classic() -> None:
    """Compile or load this method's own kernels, and scikit-learn."""
    rng, spots = np.random.default_rng(0), np.arange(3.0)
    street = make_problem(spots, spots, 1 + spots, 1 + spots, spots, spots, 3 + spots)
    search_level(street, at_no_price(street), classic_params(Settings(population_size=4)), rng, Clock())
    cluster_shops(spots, spots, 2, rng, Clock())
