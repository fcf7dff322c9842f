"""Where more shelf space, or a new retailer, saves most.

Prices hold only at the margin, so they just pick the candidates. Each figure that is reported comes from a solve.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from catchment.model.arrays import TOLERANCE_M3, Floats, Ints
from catchment.model.report import Advice, Enlargement, Site
from catchment.planning.instance.arrays import Instance
from catchment.planning.instance.rules import detour_factor
from catchment.solver.auto.method import solve_auto
from catchment.solver.auto.params import SearchParams
from catchment.solver.clock import Clock
from catchment.solver.feasibility.shortage import Shelves
from catchment.solver.problem import Problem
from catchment.solver.solution import Solution

ENLARGEMENTS, TRIED_ENLARGEMENTS = 5, 10
SITES, TRIED_SITES = 3, 6
SCREENED_SPOTS = 400
STEP_SHARE = 0.25
"""A realistic enlargement, as a share of the median capacity."""
DISTRICT_SHOPS = 100
"""In a larger region only this many shops around a change are solved again, so savings err on the low side."""
TRIAL = SearchParams(population=2, beam=128, patience=2)


@dataclass(frozen=True, eq=False)
class _District:
    """The shops around a spot with the items that they serve, and the plan there as it is."""

    items: Ints
    shops: Ints
    problem: Problem
    shelves: Shelves
    plan: Ints


def _district(instance: Instance, plan: Ints, x: float, y: float) -> _District:
    problem = instance.problem
    shops = np.sort(np.argsort(np.hypot(problem.shop_x - x, problem.shop_y - y), kind="stable")[:DISTRICT_SHOPS])
    items = np.flatnonzero(np.isin(plan, shops))
    part = problem.take(items).among(shops)
    return _District(items, shops, part, instance.shelves.take(shops), np.searchsorted(shops, plan[items]))


def _overload(problem: Problem, plan: Ints) -> float:
    excess = problem.loads(plan) - problem.limit
    return float(excess[excess > TOLERANCE_M3].sum())


def _try(
    instance: Instance, district: _District, problem: Problem, shelves: Shelves, clock: Clock
) -> tuple[Ints, float, float]:
    """The plan for a changed district, the metres per parcel that it saves, and the overload that it removes."""
    seed, everything = instance.region.settings.seed, np.arange(problem.items)
    plan = solve_auto(problem, shelves, clock, seed=seed, starts=(district.plan,), params=TRIAL, proof=False).plan
    shorter = district.problem.metres(everything, district.plan) - problem.metres(everything, plan)
    saving = instance.per_parcel(float((instance.parcels[district.items] * shorter).sum()))
    return plan, saving, _overload(district.problem, district.plan) - _overload(problem, plan)


def _enlargements(instance: Instance, solution: Solution, step: float, clock: Clock) -> Iterator[Enlargement]:
    problem, settings = instance.problem, instance.region.settings
    space = settings.alpha * settings.beta * step
    gained = replace(instance.shelves, space=instance.shelves.space + space).at(1.0) - problem.limit
    estimate = solution.price * gained
    relief = np.clip(problem.loads(solution.plan) - problem.limit - TOLERANCE_M3, 0, gained)
    relief *= solution.limits.factor == 1  # In a region that is short as a whole, space helps equally everywhere.
    ranking = np.lexsort((-estimate, -relief))
    for shop in ranking[(estimate + relief)[ranking] > 0][:TRIED_ENLARGEMENTS]:
        if clock.ended():
            return
        district = _district(instance, solution.plan, problem.shop_x[shop], problem.shop_y[shop])
        shelves = replace(district.shelves, space=district.shelves.space + space * (district.shops == shop))
        if len(district.items):
            _, saving, relieved = _try(instance, district, district.problem.with_limit(shelves.at(1)), shelves, clock)
            retailer_id = instance.region.retailers.ids[instance.retailer[shop]]
            yield Enlargement(retailer_id, step, instance.per_parcel(float(estimate[shop])), saving, relieved)


def _promising_spots(problem: Problem, solution: Solution, usable: float, detour: float) -> list[int]:
    """Items at whose place a new shop would take over most priced cost, each serving other postcodes than the last."""
    everything, points = np.arange(problem.items), np.column_stack((problem.x, problem.y))
    paid = problem.costs(everything, solution.plan) + problem.volume * solution.price[solution.plan]
    paid[problem.listed.sizes == 1] = 0.0
    passed = np.cumsum(paid[problem.order])
    draws = max(SCREENED_SPOTS, 2 * problem.shops)
    spots = np.unique(problem.order[np.searchsorted(passed, (np.arange(draws) + 0.5) / draws * passed[-1])])
    ranks = np.arange(1, min(problem.items, max(6 * problem.items // problem.shops, 50), 3000) + 1)
    tree, scored = KDTree(points), []
    for spot in spots.tolist():
        metres, near = tree.query(points[spot], ranks)
        gain: Floats = paid[near] - problem.parcels[near] * (detour * metres + problem.penalty)
        best = np.argsort(-gain / np.maximum(problem.volume[near], 1e-12))[: np.count_nonzero(gain > 0)]
        best = best[np.cumsum(problem.volume[near[best]]) <= usable]
        scored.append((float(gain[best].sum()), spot, near[best]))
    chosen: list[int] = []
    served = np.zeros(problem.items, bool)
    for _, spot, catchment in sorted(scored, key=lambda entry: -entry[0]):
        if len(catchment) and served[catchment].mean() < 0.25 and len(chosen) < TRIED_SITES:
            chosen.append(spot)
            served[catchment] = True
    return chosen


def _sites(instance: Instance, solution: Solution, capacity: float, clock: Clock) -> Iterator[Site]:
    """A new shop has the median capacity, and the usual share of that reserved."""
    problem, settings, detour = instance.problem, instance.region.settings, detour_factor(instance.region)
    space, others = settings.alpha * settings.beta * capacity, instance.shelves.space.sum()
    usable = space * (problem.limit.sum() / others if problem.limit.any() else 1.0)
    for spot in _promising_spots(problem, solution, usable, detour):
        if clock.ended():
            return
        x, y = float(problem.x[spot]), float(problem.y[spot])
        district = _district(instance, solution.plan, x, y)
        shelves = Shelves(
            np.append(district.shelves.space, space), np.append(district.shelves.reserved, space - usable)
        )
        plan, saving, relieved = _try(
            instance, district, district.problem.with_shop(x, y, usable, detour), shelves, clock
        )
        items = district.items[plan == len(district.shops)]
        catchment = tuple(dict.fromkeys(map(instance.code, items)))
        parcels, load = float(instance.parcels[items].sum()), float(problem.volume[items].sum())
        yield Site(instance.code(spot), x, y, capacity, saving, relieved, parcels, load, catchment)


def advice_for(instance: Instance, solution: Solution, clock: Clock) -> Advice:
    """Best first: most overload removed, to a hundredth of a m³, then most metres saved."""

    def helps(entry: Enlargement | Site) -> tuple[float, float]:
        return round(entry.overload_relief_m3 * (solution.limits.factor == 1), 2), entry.saving_m

    def best(entries: Iterator, count: int) -> tuple:
        useful = (entry for entry in entries if entry.saving_m > 0 or entry.overload_relief_m3 > TOLERANCE_M3)
        return tuple(sorted(useful, key=helps, reverse=True)[:count])

    clock.tell("advising")
    capacities = instance.region.capacity_m3[instance.retailer]
    typical = float(np.median(capacities[capacities > 0])) if capacities.any() else 1.0
    step, capacity = (float(f"{size:.2g}") for size in (STEP_SHARE * typical, typical))
    first = clock.silent().share(0.6)
    enlargements, in_time = best(_enlargements(instance, solution, step, first), ENLARGEMENTS), not first.ended()
    sites = () if clock.ended() else best(_sites(instance, solution, capacity, clock.silent()), SITES)
    return Advice(enlargements, sites, complete=in_time and not clock.ended())
