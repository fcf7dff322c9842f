"""The last check: loads, distances and the status are recomputed from the final plan, whoever made it."""

from dataclasses import replace
from datetime import UTC, datetime

import numpy as np

from catchment.model.arrays import NONE, TOLERANCE_M3, Floats, Ints
from catchment.model.report import Generation, Loads, Plan, Report, Search, Summary
from catchment.planning.instance.arrays import Instance, has_current_plan
from catchment.planning.instance.outside import concerned
from catchment.planning.report.causes import largest_stretch, overload_warnings
from catchment.planning.report.outside import filled_from_outside, with_outside_load
from catchment.planning.report.reasons import Circumstances, assignment_reasons, changes, transfers
from catchment.planning.report.risk import shop_risks, unplaced_parcels
from catchment.planning.report.warnings import plan_warnings
from catchment.solver.clock import Clock
from catchment.solver.lp.pricing import nearest
from catchment.solver.memetic import GenerationStats
from catchment.solver.problem import Pairs
from catchment.solver.proof.lower_bound import is_closed
from catchment.solver.solution import Solution


def _per_retailer(instance: Instance, retailer: Ints, amounts: Floats) -> Floats:
    given = retailer != NONE
    return np.bincount(retailer[given], amounts[given], len(instance.region.retailers)).astype(float)


def _metres(instance: Instance, retailer: Ints) -> Floats:
    metres = instance.everywhere.metres(np.arange(len(retailer)), np.maximum(retailer, 0))
    return np.where(retailer == NONE, np.nan, metres)


def average(parcels: Floats, metres: Floats) -> float:
    """Per parcel, over the rows that have a distance."""
    known = ~np.isnan(metres)
    total = parcels[known].sum()
    return float((parcels[known] * metres[known]).sum() / total) if total else 0.0


def _plan(instance: Instance, retailer: Ints, state: Circumstances) -> Plan:
    everywhere, closest = instance.everywhere, instance.nearest_rule
    if len(everywhere.barred.shop) or instance.region.retailers.closed.any():
        closest = nearest(everywhere._replace(barred=Pairs.empty(everywhere.items)))
    metres, nearest_m = _metres(instance, retailer), _metres(instance, closest)
    closest = np.where(metres == nearest_m, retailer, closest)
    return Plan(
        *(instance.postcode, instance.flow, instance.parcels, everywhere.volume, retailer, metres),
        *(closest, nearest_m, instance.nearest_rule, everywhere.current, _metres(instance, everywhere.current)),
        *assignment_reasons(instance, retailer, closest, state),
    )


def _loads(instance: Instance, plan: Plan, limit: Floats, price: Floats) -> Loads:
    usable, given = instance.everywhere.limit, plan.retailer != NONE
    load, by_rule, current = (
        _per_retailer(instance, retailer, plan.volume_m3)
        for retailer in (plan.retailer, plan.nearest_rule, plan.current)
    )
    parcels = _per_retailer(instance, plan.retailer, plan.parcels)
    travelled = _per_retailer(instance, plan.retailer, plan.parcels * plan.distance_m)
    again = np.zeros(len(plan), bool)
    again[1:] = (plan.postcode[1:] == plan.postcode[:-1]) & (plan.retailer[1:] == plan.retailer[:-1])
    postcodes = np.bincount(plan.retailer[given & ~again], minlength=len(usable))
    utilisation, trip = load / np.where(usable > 0, usable, np.nan), travelled / np.where(parcels > 0, parcels, np.nan)
    risk = shop_risks(instance, plan.retailer)
    loads = Loads(usable, limit, load, utilisation, by_rule, current, price, postcodes, parcels, trip, *risk)
    return with_outside_load(instance.region, plan.retailer, loads)


def gap_percent(objective: float, bound: float) -> float | None:
    return 100 * (objective - bound) / bound if bound > 0 else 0.0 if objective == 0 else None


def _summary(instance: Instance, solution: Solution, plan: Plan, loads: Loads, clock: Clock) -> Summary:
    problem, settings, factor = instance.problem, instance.region.settings, solution.limits.factor
    left = (problem.current != NONE) & (plan.retailer != plan.current) & ~instance.everywhere.newcomer[plan.retailer]
    trip = average(plan.parcels, plan.distance_m)
    objective = trip + instance.per_parcel(problem.penalty * float(plan.parcels[left].sum()))
    # Postcodes without parcels have a tiny weight in the solver. It must not count towards a bound.
    weightless = problem.costs(np.arange(problem.items), solution.plan)[plan.parcels == 0].sum()
    reached = problem.cost(solution.plan)
    lp_bound, bound = (
        max(instance.per_parcel(float(min(total, reached) - weightless)), 0.0)
        for total in (solution.lp_bound, solution.lower_bound)
    )
    bound = min(bound, objective) if abs(bound - objective) <= 1e-9 * objective else bound
    excess, split = loads.load_m3 - loads.usable_m3, plan.flow[0] != 0
    rule_m, stretch = _metres(instance, plan.nearest_rule), largest_stretch(instance, solution)
    return Summary(
        average_distance_m=trip,
        nearest_distance_m=average(plan.parcels, rule_m),
        objective_m=objective,
        lp_bound_m=min(lp_bound, bound),
        lower_bound_m=bound,
        gap_percent=gap_percent(objective, bound),
        capacity_factor=factor,
        shortage_proven=solution.limits.proven,
        seconds=clock.seconds,
        stopped_by="optimal" if is_closed(reached, solution.lower_bound) else solution.stopped_by,
        longest_distance_m=float(np.nan_to_num(plan.distance_m[plan.parcels > 0]).max(initial=0.0)),
        parcels=float(plan.parcels.sum()),
        volume_m3=float(plan.volume_m3.sum()),
        usable_m3=float(instance.everywhere.limit[concerned(instance.region, plan.retailer)].sum()),
        overloaded_retailers=int(np.count_nonzero(excess > TOLERANCE_M3)),
        overload_m3=float(excess[excess > TOLERANCE_M3].sum()),
        beta_needed=settings.beta * stretch if factor > 1 and np.isfinite(stretch) else None,
        split_share=float(np.mean(plan.retailer[::2] != plan.retailer[1::2])) if split else None,
        unassigned_postcodes=len(np.unique(plan.postcode[plan.retailer == NONE])),
        unplaced_parcels=float(loads.unplaced_parcels.sum()),
        longest_detour_m=float(np.nan_to_num(plan.distance_m - rule_m)[plan.parcels > 0].max(initial=0.0)),
    )


def status_of(summary: Summary) -> str:
    if summary.unassigned_postcodes:
        return "incomplete"
    if summary.overloaded_retailers:
        return "over_capacity"
    return "optimal" if is_closed(summary.objective_m, summary.lower_bound_m) else "feasible"


def generations(instance: Instance, statistics: tuple[GenerationStats, ...]) -> tuple[Generation, ...]:
    def figures(costs: tuple[float, ...]) -> list[float | None]:
        return [instance.per_parcel(float(pick(costs))) if costs else None for pick in (np.min, np.mean, np.max)]

    return tuple(Generation(n, c.seconds, len(c.costs), *figures(c.costs)) for n, c in enumerate(statistics))


def make_report(
    instance: Instance,
    solution: Solution,
    clock: Clock,
    *,
    search: Search | None = None,
    otherwise: str = "search",
    scored: Ints | None = None,
    untidied: Ints | None = None,
) -> Report:
    """The report of a solution or, with `scored` (retailer rows or NONE), of that plan against the solution's bounds.

    `otherwise` is the reason to give where a nearer retailer has room: `search`, `classic`, `tidy` or `current`.
    `untidied` is the solution's plan before its areas were tidied.
    """
    region, retailer = instance.region, instance.retailer[solution.plan] if scored is None else scored
    limit, price = np.zeros((2, len(region.retailers)))
    limit[instance.retailer], price[instance.retailer] = solution.limits.limit, solution.price * instance.parcels.any()
    load, before = _per_retailer(instance, retailer, instance.problem.volume), None
    if untidied is not None:
        before = instance.retailer[untidied]
    state = Circumstances(limit - load, np.maximum(limit, instance.everywhere.limit) - load, otherwise, before)
    plan = _plan(instance, retailer, state)
    loads = _loads(instance, plan, limit, price)
    summary = _summary(instance, solution, plan, loads, clock)
    overloads = [*filled_from_outside(region, loads), *overload_warnings(instance, solution, loads, clock)]
    summary = replace(summary, seconds=clock.seconds)
    warnings = tuple(plan_warnings(instance, overloads, plan, loads, summary.average_distance_m))
    operation, now = "solve" if scored is None else "evaluate", datetime.now(UTC).astimezone()
    report = Report(operation, region, now, status_of(summary), summary, plan, loads, warnings, search=search)
    return _with_changes(instance, report, state) if scored is None and has_current_plan(region) else report


def _with_changes(instance: Instance, report: Report, state: Circumstances) -> Report:
    plan, loads = report.plan, report.loads
    was_over = (loads.current_load_m3 > loads.usable_m3 + TOLERANCE_M3) & ~instance.region.retailers.closed
    lacked_room = _per_retailer(instance, plan.current, plan.volume_m3) > instance.everywhere.limit + TOLERANCE_M3
    moved = changes(instance, plan, lacked_room, state)
    rows = [change.row for change in moved]
    summary = replace(
        report.summary,
        current_distance_m=average(plan.parcels, plan.current_m),
        current_overloaded_retailers=int(was_over.sum()),
        current_unplaced_parcels=unplaced_parcels(instance, plan.current),
        moved_postcodes=len(np.unique(plan.postcode[rows])),
        moved_parcels=float(plan.parcels[rows].sum()),
    )
    return replace(report, summary=summary, changes=moved, transfers=transfers(plan, moved))
