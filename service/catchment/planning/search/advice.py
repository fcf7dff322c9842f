"""Where more shelf space, or a new retailer, helps most.

Prices hold only at the margin, so they just pick the candidates. Each figure that is reported comes from a solve.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TypeVar

import numpy as np

from catchment.model.arrays import TOLERANCE_M3, Floats
from catchment.model.region import Region, ShopChange
from catchment.model.report import Advice, Cure, Enlargement, Site
from catchment.planning.instance.arrays import Instance
from catchment.planning.instance.capacity import capacity_for, rounded_up
from catchment.planning.instance.outside import concerned, outside_load
from catchment.planning.search.auto import Found, search
from catchment.planning.search.sites import promising_spots
from catchment.planning.search.trials import Solved, changed, gains, solved, trial
from catchment.solver.clock import Clock

ENLARGEMENTS, TRIED_ENLARGEMENTS, SITES = 5, 10, 3
STEP_SHARE = 0.25
"""A realistic enlargement, as a share of the median capacity."""
CURE_ROUNDS, CURE_MARGIN = 5, 1.02
OVERLOAD_M = 20_000.0
"""When spots are screened, a parcel at an overloaded shop counts like a trip this long."""

Entry = TypeVar("Entry", Enlargement, Site)


def _enlarged(region: Region, row: int, extra: float) -> ShopChange:
    return ShopChange(region.retailers.ids[row], capacity_m3=float(region.capacity_m3[row]) + extra)


def _lacking(instance: Instance, load: Floats) -> Floats:
    """Per open shop, the capacity that it lacks for this load."""
    region = instance.region
    loads = outside_load(region) * concerned(region, instance.retailer[load > 0])
    loads[instance.retailer] += load
    lacking = capacity_for(region, loads) - region.capacity_m3
    return np.where(loads > region.usable_m3 + TOLERANCE_M3, lacking, 0.0)[instance.retailer]


def _first_guess(base: Solved) -> Floats:
    """Each overloaded shop gets what it lacks. If they are many, it goes to those whose neighbourhoods need it most."""
    instance, problem = base.instance, base.instance.problem
    lacking = _lacking(instance, problem.loads(base.plan))
    if np.count_nonzero(lacking) <= ENLARGEMENTS:
        return lacking
    by_rule = problem.loads(np.searchsorted(instance.retailer, instance.nearest_rule))
    wanted = _lacking(instance, by_rule) * (lacking > 0)
    order, total = np.argsort(-wanted, kind="stable"), CURE_MARGIN * lacking.sum()
    count = max(int(np.searchsorted(np.cumsum(wanted[order]), total)) + 1, ENLARGEMENTS)
    wanted[order[count:]] = 0.0
    return wanted * total / wanted.sum() if wanted.any() else lacking


def _cure(base: Solved, step: float, clock: Clock) -> tuple[dict[int, float], Cure | None]:
    """Extra capacity per open shop with which a solve leaves no overload. What a round leaves over is added."""
    instance, region, extra = base.instance, base.instance.region, _first_guess(base)
    for _ in range(CURE_ROUNDS if extra.any() else 0):
        sizes = {
            shop: max(rounded_up(region, CURE_MARGIN * extra[shop]), step) for shop in np.flatnonzero(extra).tolist()
        }
        more = [_enlarged(region, instance.retailer[shop], size) for shop, size in sizes.items()]
        if (after := solved(changed(region, *more), clock)) is None:
            break
        if not after.excess.any():
            ids = tuple(change.retailer_id for change in more)
            return sizes, Cure(ids, tuple(sizes.values()), **gains(base, base, after))
        extra[list(sizes)] = list(sizes.values())
        extra += _lacking(after.instance, after.instance.problem.loads(after.plan))
    return {}, None


def _typical(instance: Instance) -> float:
    capacities = instance.region.capacity_m3[instance.retailer]
    return float(np.median(capacities[capacities > 0])) if capacities.any() else 1.0


def _step(instance: Instance) -> float:
    return rounded_up(instance.region, float(f"{STEP_SHARE * _typical(instance):.2g}"))


def cure_for(base: Solved, clock: Clock) -> Cure | None:
    """The cure alone, without the trials of single shops and new ones."""
    return _cure(base, _step(base.instance), clock)[1]


def _enlargements(
    base: Solved, price: Floats, cure: dict[int, float], step: float, clock: Clock
) -> Iterator[Enlargement]:
    """The shops of the cure, then those with the highest price."""
    instance, problem, region = base.instance, base.instance.problem, base.instance.region
    sizes = np.array([cure.get(shop, step) for shop in range(problem.shops)])
    space = instance.shelves.space + region.settings.alpha * region.settings.beta * sizes
    gained = replace(instance.shelves, space=space).at(1.0) - problem.limit
    estimate, relief = price * gained, np.minimum(base.excess, gained)
    ranking = np.lexsort((-estimate, -relief))
    others = [shop for shop in ranking[(estimate + relief)[ranking] > 0].tolist() if shop not in cure]
    for shop in [*cure, *(others[: TRIED_ENLARGEMENTS - len(cure)] if len(cure) < ENLARGEMENTS else ())]:
        change = _enlarged(region, instance.retailer[shop], float(sizes[shop]))
        if tried := trial(base, change, problem.shop_x[shop], problem.shop_y[shop], clock):
            expected = instance.per_parcel(float(estimate[shop]))
            yield Enlargement(change.retailer_id, float(sizes[shop]), expected, **tried[1])


def _sites(base: Solved, price: Floats, capacity: float, clock: Clock) -> Iterator[Site]:
    """A new shop stands at a postcode, and has nothing reserved."""
    instance, problem, settings = base.instance, base.instance.problem, base.instance.region.settings
    dear = OVERLOAD_M * problem.parcels.sum() / max(problem.volume.sum(), TOLERANCE_M3)
    price, name = price + dear * (base.excess > 0), max(instance.region.retailers.ids, key=len) + "+"
    for spot in promising_spots(instance, base.plan, price, settings.alpha * settings.beta * capacity):
        x, y = float(problem.x[spot]), float(problem.y[spot])
        if tried := trial(base, ShopChange(name, capacity_m3=capacity, x=x, y=y), x, y, clock):
            after = tried[0].instance
            items = np.flatnonzero(tried[0].plan == after.problem.shops - 1)
            drawn = {"parcels": float(after.parcels[items].sum()), "load_m3": float(after.problem.volume[items].sum())}
            catchment = tuple(dict.fromkeys(map(after.code, items.tolist())))
            if catchment:
                yield Site(instance.code(spot), x, y, capacity, catchment=catchment, **drawn, **tried[1])


def _ranked(instance: Instance, entries: Iterable[Entry], needed: tuple[str, ...], count: int) -> tuple[Entry, ...]:
    """Most overload removed, to a litre, then most metres saved, counting parcels without a place at their cost."""

    def helps(entry: Entry) -> tuple[float, float]:
        spared = instance.per_parcel(instance.region.settings.overflow_cost_m * (entry.unplaced_relief or 0.0))
        return round(entry.overload_relief_m3, 3), entry.saving_m + spared

    def is_needed(entry: Entry) -> bool:
        return isinstance(entry, Enlargement) and entry.retailer_id in needed

    useful = [entry for entry in entries if is_needed(entry) or helps(entry) > (0.0, 1e-6)]
    useful.sort(key=lambda entry: (is_needed(entry), helps(entry)), reverse=True)
    return tuple(sorted(useful[: max(count, len(needed))], key=helps, reverse=True))


def _single_cure(base: Solved, best: tuple[Enlargement, ...]) -> Cure | None:
    """The best enlargement, if it is enough by itself."""
    if not (best and base.excess.any() and best[0].overload_relief_m3 >= base.excess.sum() - TOLERANCE_M3):
        return None
    more = best[0]
    gained = more.saving_m, more.overload_relief_m3, more.unplaced_relief or 0.0
    return Cure((more.retailer_id,), (more.extra_capacity_m3,), *gained)


def advice_for(instance: Instance, found: Found | None, clock: Clock) -> Advice:
    """`found` is what the search gave. Trials are quick, so any other effort or method needs a baseline of its own."""
    clock.tell("advising")
    clock, region, settings = clock.silent(), instance.region, instance.region.settings
    if found is None or settings.effort != "quick":
        if settings.method == "classic":
            settings = replace(settings, tidy_areas=False, overflow_cost_m=0.0)
        instance = replace(instance, region=replace(region, settings=replace(settings, effort="quick")))
        found = search(instance, clock.share(0.3))
    base, price = Solved(instance, found.solution.plan), found.weighing.price
    capacities, typical = region.capacity_m3[instance.retailer], _typical(instance)
    step, capacity = _step(instance), rounded_up(region, float(f"{typical:.2g}"))
    if base.excess.any():  # A new shop is as large as the shortage, within reason.
        wanted = CURE_MARGIN * base.excess.sum() / (settings.alpha * settings.beta)
        capacity = max(capacity, rounded_up(region, min(wanted, 3 * max(capacities.max(), typical))))
    first = clock.share(0.65)
    sizes, cure = _cure(base, step, first)
    tried = list(_enlargements(base, price, sizes, step, first))
    cure = _single_cure(base, _ranked(instance, tried, (), 1)) or cure
    enlargements = _ranked(instance, tried, cure.retailer_ids if cure else (), ENLARGEMENTS)
    in_time = not first.ended()
    sites = () if clock.ended() else _ranked(instance, _sites(base, price, capacity, clock), (), SITES)
    return Advice(enlargements, sites, in_time and not clock.ended(), cure)
