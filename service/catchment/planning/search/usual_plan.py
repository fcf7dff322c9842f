"""The plan for after a temporary closure, which is the one that adopting stores."""

from dataclasses import replace

from catchment.model.arrays import NONE, Ints
from catchment.model.closures import temporarily_closed
from catchment.model.contradictions import contradictions
from catchment.model.region import Region
from catchment.planning.instance.arrays import prepare
from catchment.planning.instance.closures import at_shops, reopened
from catchment.planning.search.auto import search
from catchment.solver.clock import Clock

USUAL_SHARE = 0.4
"""Of the time limit."""


def usual_plan(planned: Region, clock: Clock) -> Ints | None:
    """Retailer rows, if a shop is temporarily closed. It keeps all its postcodes, unless a rule forbids that."""
    away = temporarily_closed(planned)
    if not away.any():
        return None
    region = reopened(planned)
    region, homes = replace(region, settings=replace(region.settings, effort="quick")), region.postcodes
    back = at_shops(region, away) & (homes.current != NONE).all(axis=1)
    back &= ~at_shops(region, region.retailers.closed)
    held = replace(region, postcodes=replace(homes, locked=homes.locked | back))
    instance = prepare(region if contradictions(held) else held)
    return instance.retailer[search(instance, clock.silent().share(USUAL_SHARE)).solution.plan]
