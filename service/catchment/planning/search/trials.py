"""Trying a piece of advice: the region is changed as its user would change it, and solved as a solve would."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from catchment.model.arrays import TOLERANCE_M3, Bools, Floats, Ints
from catchment.model.region import Distances, Region, Scenario, ShopChange
from catchment.planning.instance.arrays import Instance, prepare
from catchment.planning.instance.outside import concerned, outside_load
from catchment.planning.instance.scenarios import applied
from catchment.planning.report.risk import unplaced_parcels
from catchment.planning.search.auto import search
from catchment.solver.clock import Clock

WHOLE_POSTCODES = 30_000
DISTRICT_SHOPS = 40
"""In a region of more postcodes than that, only this many shops around a change are solved, with and without it."""


@dataclass(frozen=True, eq=False)
class Solved:
    instance: Instance
    plan: Ints

    @property
    def excess(self) -> Floats:
        """Per open shop, its load above the usable space."""
        region, retailer = self.instance.region, self.instance.retailer
        beyond = np.maximum(outside_load(region) - region.usable_m3, 0.0) * concerned(region, retailer[self.plan])
        excess = self.instance.problem.loads(self.plan) - self.instance.problem.limit + beyond[retailer]
        return np.where(excess > TOLERANCE_M3, excess, 0.0)

    @property
    def totals(self) -> Floats:
        """Parcel-metres, m³ of overload, and parcels without a place."""
        instance = self.instance
        metres = instance.parcels @ instance.problem.metres(np.arange(len(self.plan)), self.plan)
        return np.array([metres, self.excess.sum(), unplaced_parcels(instance, instance.retailer[self.plan])])


def solved(region: Region, clock: Clock) -> Solved | None:
    """None if the clock ended first: a plan that was cut short is not what the user would get."""
    if clock.ended():
        return None
    instance = prepare(region)
    plan = search(instance, clock).solution.plan
    return None if clock.ended() else Solved(instance, plan)


def changed(region: Region, *shops: ShopChange) -> Region:
    return applied(region, Scenario("", shops=shops))


def _only(region: Region, postcodes: Bools, retailers: Ints) -> Region:
    """With only these postcodes, and all other retailers closed."""
    rows, listed = np.flatnonzero(postcodes), region.distances
    columns: dict[str, Any] = {
        name: each[rows] for name, each in vars(region.postcodes).items() if isinstance(each, np.ndarray) and len(each)
    }
    codes, kept = tuple(region.postcodes.codes[row] for row in rows.tolist()), postcodes[listed.postcode]
    return replace(
        region,
        postcodes=replace(region.postcodes, **columns, codes=codes, extra={}),
        retailers=replace(region.retailers, closed=~np.isin(np.arange(len(region.retailers)), retailers)),
        distances=Distances(np.searchsorted(rows, listed.postcode[kept]), listed.retailer[kept], listed.metres[kept]),
    )


def _district(base: Solved, x: float, y: float, clock: Clock) -> Solved | None:
    instance, problem = base.instance, base.instance.problem
    if len(instance.region.postcodes) <= WHOLE_POSTCODES or problem.shops <= DISTRICT_SHOPS:
        return base
    shops = np.argsort(np.hypot(problem.shop_x - x, problem.shop_y - y), kind="stable")[:DISTRICT_SHOPS]
    inside = np.asarray(np.isin(base.plan, shops).reshape(-1, instance.flows).all(axis=1))
    return solved(_only(instance.region, inside, instance.retailer[shops]), clock) if inside.any() else None


def gains(base: Solved, before: Solved, after: Solved) -> dict[str, float]:
    """By the names that advice gives them. The saving is spread over all the parcels of `base`."""
    metres, overload, unplaced = (before.totals - after.totals).tolist()
    return {"saving_m": base.instance.per_parcel(metres), "overload_relief_m3": overload, "unplaced_relief": unplaced}


def trial(base: Solved, change: ShopChange, x: float, y: float, clock: Clock) -> tuple[Solved, dict[str, float]] | None:
    """The plan after a change at this place, and what it gains."""
    before = _district(base, x, y, clock)
    after = before and solved(changed(before.instance.region, change), clock)
    return (after, gains(base, before, after)) if before and after else None
