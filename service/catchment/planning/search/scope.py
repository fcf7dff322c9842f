"""From a region as it was given to the region that is planned: on its day, and only its area."""

import numpy as np
from scipy.spatial import KDTree

from catchment.model.region import Region
from catchment.planning.instance.area import NEAREST_SHOPS, area_region, has_room, spots
from catchment.planning.instance.arrays import prepare
from catchment.planning.instance.closures import on_its_day
from catchment.solver.clock import Clock
from catchment.solver.lp.pricing import cheapest
from catchment.solver.lp.relaxation import Relaxation, relax

WIDENING = 4
CHECKING_SHARE = 0.25
"""Of the time that is left."""


def _lacks_shops(region: Region, part: Region, clock: Clock) -> bool:
    """Whether a shop that was left out could help: at the LP's prices, some postcode would rather go there."""
    others = has_room(region, part.given_postcodes)
    others[part.given_retailers] = False
    if not others.any() or clock.ended():
        return False
    problem = prepare(part).problem
    metres = KDTree(spots(region.retailers)[others]).query(np.column_stack((problem.x, problem.y)))[0]
    could_go = (problem.listed.sizes == 0) & (metres <= problem.reach)
    if not could_go.any():
        return False
    found = relax(problem, clock)
    if not isinstance(found, Relaxation):
        return bool((could_go & found.items).any())
    shops, costs = cheapest(problem, found.price, 1)
    paid = costs[:, 0] + problem.volume * found.price[shops[:, 0]]
    penalty = 0.0 if part.settings.style == "practical" else problem.penalty * (problem.current >= 0)
    elsewhere = problem.parcels * (metres + penalty)
    return bool((could_go & (elsewhere < paid - 1e-6)).any())


def scoped(region: Region, clock: Clock | None = None) -> Region:
    """With a clock, an area gets more of the shops around it for as long as that could give a better plan."""
    region, count = on_its_day(region), NEAREST_SHOPS
    if (area := region.area) is None:
        return region
    part, own = area_region(region, area, count), clock and clock.silent().share(CHECKING_SHARE)
    while own and _lacks_shops(region, part, own):
        count *= WIDENING
        part = area_region(region, area, count)
    return part
