"""Which of the user's rules cause an overload. A rule counts as a cause only once a plan without it is seen to fit."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import combinations
from math import ceil
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from catchment.model.arrays import NONE, TOLERANCE_M3, Ints
from catchment.model.region import Distances, Region
from catchment.planning.causes.fitting import LARGE_ITEMS, Fit, districts, fit_divided, fit_from, fit_with_ease
from catchment.planning.instance.arrays import Instance, prepare, within_reach
from catchment.planning.instance.islands import crossing, land_of
from catchment.planning.instance.rules import detour_factor, listed_pairs
from catchment.solver.clock import Clock
from catchment.solver.lp.pricing import nearest
from catchment.solver.problem import Problem

LIMITS = ("max_detour_m", "max_distance_m")
STEP_M = 10
FACTORS = (1.25, 1.5, 2, 3, 4, 6)
"""On the present limit: all that is tried in a large district."""
ADDED_SHOPS = 12
"""Without its list, a postcode may also use this many nearest shops."""
STAY_M = 20_000.0
"""A move penalty that keeps all but the postcodes that must move where they are."""


@dataclass(frozen=True, eq=False)
class Binding:
    """A rule in the way: a limit with the `value` that fits, or else the `items` that must go to these `retailers`."""

    rule: str
    items: Ints
    retailers: Ints
    value: float | None = None


def _with_more_distances(region: Region) -> Region:
    """At the region's usual detour over the straight line."""
    homes, shops, listed = region.postcodes, region.retailers, region.distances
    rows, is_open = np.unique(listed.postcode), np.flatnonzero(~shops.closed)
    ranks = np.arange(1, min(ADDED_SHOPS, len(is_open)) + 1)
    tree = KDTree(np.column_stack((shops.x, shops.y))[is_open])
    metres, near = tree.query(np.column_stack((homes.x, homes.y))[rows], ranks)
    added = np.repeat(rows, len(ranks)), is_open[near.ravel()], detour_factor(region) * metres.ravel()
    pairs = listed_pairs(region).joined(*added)
    return replace(region, distances=Distances(pairs.item, pairs.shop, pairs.value))


def _set(region: Region, values: dict[str, Any]) -> Region:
    return replace(region, settings=replace(region.settings, **values))


def _rules_of(region: Region) -> list[str]:
    used = {name: getattr(region.settings, name) is not None for name in LIMITS}
    used |= {
        "lock": bool(region.postcodes.locked.any()),
        "bar": bool(region.barred),
        "unlisted": len(region.distances) > 0,
    }
    used["island"] = region.settings.keep_islands and bool(land_of(region.postcodes.x, region.postcodes.y).any())
    return [rule for rule in used if used[rule]]


def _without(region: Region, rules: tuple[str, ...]) -> Region:
    if "lock" in rules:
        region = replace(region, postcodes=replace(region.postcodes, locked=np.zeros(len(region.postcodes), bool)))
    if "bar" in rules:
        region = replace(region, barred=())
    if "island" in rules:
        region = _set(region, {"keep_islands": False})
    if "unlisted" in rules:
        region = _with_more_distances(region)
    return _set(region, {name: None for name in LIMITS if name in rules})


def _least(fits: Callable[[int], bool], low: int, high: int) -> int:
    """The least number above `low` that fits. `high` does. The answer is usually near `low`, so steps start small."""
    step = max(low // 8, 1)
    while high - low > 1:
        trial = min(low + step, (low + high) // 2)
        low, high, step = (low, trial, step) if fits(trial) else (trial, high, 2 * step)
    return high


def _least_limit(region: Region, name: str, part: Problem, items: Ints, plan: Ints, fit: Fit, clock: Clock) -> float:
    """`part` has no such limit, and `plan` fits it. `items` are its postcode rows."""
    everything, locked = np.arange(part.items), region.postcodes.locked[items]
    nearest_m, trips = part.metres(everything, nearest(part)), part.metres(everything, plan)
    needed = trips - nearest_m if name == "max_detour_m" else np.where(trips > nearest_m, trips, 0.0)

    def fits(how: Fit, steps: int) -> bool:
        limited = within_reach(part, _set(region, {name: float(STEP_M * steps)}).settings, nearest_m, locked)
        return not clock.ended() and how(limited, clock) is not None

    low = int(getattr(region.settings, name) // STEP_M)
    high = max(ceil(needed[~locked].max(initial=0.0) / STEP_M), low + 1)
    if part.items > LARGE_ITEMS:
        wider = (ceil(factor * max(low, 100)) for factor in FACTORS)
        return STEP_M * next((steps for steps in wider if steps < high and fits(fit_with_ease, steps)), high)
    least = _least(lambda steps: fits(fit_divided, steps), low, high)
    return STEP_M * (least if fits(fit, least) else _least(lambda steps: fits(fit, steps), least, high))


def _bindings(
    instance: Instance, plan: Ints, over: Ints, rules: tuple[str, ...], fit: Fit, clock: Clock
) -> list[Binding]:
    """Empty unless a plan fits without these rules."""
    lifted = prepare(_without(instance.region, rules))
    region, problem = lifted.region, lifted.problem
    if not set(rules) <= set(LIMITS):
        problem = problem._replace(current=plan, penalty=STAY_M, newcomer=np.zeros(problem.shops, bool))
    else:
        problem = problem._replace(penalty=0.0)
    for items, shops in districts(problem, plan, over):
        part = problem.take(items).among(shops)
        start = np.searchsorted(shops, plan[items])
        if not clock.ended() and (witness := fit_from(part, start, fit, clock)) is not None:
            break
    else:
        return []
    found = []
    for name in (name for name in LIMITS if name in rules):
        value = _least_limit(
            _set(region, {name: getattr(instance.region.settings, name)}),
            *(name, part, instance.postcode[items], witness, fit, clock),
        )
        region = _set(region, {name: value})
        nearest_m = part.metres(np.arange(part.items), nearest(part))
        part = within_reach(part, region.settings, nearest_m, lifted.locked[items])
        if len(rules) > 1 and (witness := fit_from(part, witness, fit, clock)) is None:
            return []
        found.append(Binding(name, items[:0], items[:0], value))
    retailer, everywhere = instance.retailer[shops[witness]], instance.everywhere
    barred = everywhere.barred.find(items, retailer) != NONE
    overseas = crossing(region, instance.postcode[items], retailer) & ("island" in rules)
    broken = {
        "lock": instance.locked[items] & (retailer != everywhere.current[items]),
        "bar": barred & ~overseas,
        "island": barred & overseas,
        "unlisted": (everywhere.listed.sizes[items] > 0) & (everywhere.listed.find(items, retailer) == NONE),
    }
    return found + [Binding(rule, items[rows], retailer[rows]) for rule, rows in broken.items() if rows.any()]


def binding_rules(instance: Instance, plan: Ints, fit: Fit, clock: Clock) -> list[list[Binding]]:
    """Each inner list is one cure: every single rule that is enough or, failing that, the fewest that are together."""
    problem, rules = instance.problem, _rules_of(instance.region)
    over = np.flatnonzero(problem.loads(plan) > problem.limit + TOLERANCE_M3)
    if problem.short or not len(over) or not rules or clock.ended():
        return []
    singles = [cure for rule in rules if (cure := _bindings(instance, plan, over, (rule,), fit, clock))]
    if singles or len(rules) == 1 or not (everything := _bindings(instance, plan, over, tuple(rules), fit, clock)):
        return singles
    fewer = (chosen for count in range(2, len(rules)) for chosen in combinations(rules, count))
    return [next(filter(None, (_bindings(instance, plan, over, chosen, fit, clock) for chosen in fewer)), everything)]
