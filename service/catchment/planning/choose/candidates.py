"""The region in which shops are chosen, and that region under one choice."""

from dataclasses import dataclass, replace

import numpy as np

from catchment.model.arrays import NONE, Bools, Ints
from catchment.model.contradictions import contradictions
from catchment.model.region import Region
from catchment.planning.instance.area import NEAREST_SHOPS, area_region
from catchment.planning.instance.arrays import Instance, prepare
from catchment.planning.instance.closures import on_its_day
from catchment.planning.instance.islands import land_of
from catchment.planning.instance.rules import refuse_contradictions
from catchment.planning.search.scope import WIDENING, scoped
from catchment.solver.clock import Clock
from catchment.solver.location.sites import Reach, Sites, make_sites
from catchment.solver.lp.pricing import nearest
from catchment.solver.overflow.curves import overflow_curves


def leaving_out(region: Region, rows: Ints) -> Region:
    """With these shops closed for good. What is handed back as input still has them open."""
    shops = region.retailers
    gone, never = np.isin(np.arange(len(shops)), rows), np.datetime64("NaT", "D")
    first, last = (np.where(gone, never, days) for days in (shops.closed_from, shops.closed_until))
    return replace(
        region,
        retailers=replace(shops, closed=shops.closed | gone, closed_from=first, closed_until=last),
        left_out=tuple(shops.ids[row] for row in rows.tolist()),
        given=region.as_given,
        original=None,
    )


def optional_rows(dated: Region) -> Ints:
    """The optional shops that are open on the day, and that stand in the area if there is one."""
    rows = np.flatnonzero(dated.retailers.optional & ~dated.retailers.closed)
    return np.intersect1d(rows, dated.area.retailers) if dated.area else rows


def _planned(dated: Region, rows: Ints, clock: Clock) -> Region:
    """An area is cut out as if these shops were all closed, so that each choice has the same postcodes and shops."""
    if dated.area is None:
        return dated
    shut = replace(dated.retailers, closed=dated.retailers.closed | np.isin(np.arange(len(dated.retailers)), rows))
    without = replace(dated, retailers=shut, given=dated.as_given)
    part = area_region(without, dated.area, WIDENING * NEAREST_SHOPS)
    if not contradictions(area_region(without, dated.area)):
        wide = scoped(without, clock)
        part = wide if len(wide.retailers) > len(part.retailers) else part
    own = part.given_retailers
    return replace(part, retailers=replace(part.retailers, closed=dated.retailers.closed[own]))


@dataclass(frozen=True, eq=False)
class Candidates:
    """`instance` has them all open, with only the rules that hold under any choice. A choice is a mask over its shops.

    Those that are `optional` and `locked` count as chosen, and are open in every choice.
    """

    region: Region
    instance: Instance
    optional: Bools
    locked: Bools

    @classmethod
    def of(cls, region: Region, clock: Clock) -> "Candidates":
        dated = on_its_day(region)
        rows = optional_rows(dated)
        planned = _planned(dated, rows, clock)
        refuse_contradictions(planned)
        anywhere = replace(planned.settings, max_distance_m=None, max_detour_m=None, keep_islands=False)
        instance = prepare(replace(planned, settings=anywhere))
        optional = np.isin(planned.given_retailers[instance.retailer], rows)
        held = instance.problem.current[instance.locked]
        return cls(planned, instance, optional, optional & np.isin(np.arange(len(optional)), held[held != NONE]))

    @property
    def fixed(self) -> Bools:
        return ~self.optional | self.locked

    def rows(self, is_open: Bools) -> Ints:
        """The region's rows of the optional shops among these."""
        return self.instance.retailer[is_open & self.optional]

    def under(self, is_open: Bools) -> Region:
        return leaving_out(self.region, self.rows(~is_open))

    def serves_all(self, is_open: Bools) -> bool:
        """Whether every postcode may use one of these shops."""
        listed, barred = self.instance.problem.listed, self.instance.problem.barred
        unbarred = np.count_nonzero(is_open) - barred.where(is_open[barred.shop]).sizes
        return bool(np.where(listed.sizes > 0, listed.where(is_open[listed.shop]).sizes, unbarred).all())

    def sites(self, fewest: int) -> Sites:
        """For choices of `fewest` shops or more, besides the fixed ones."""
        problem, settings = self.instance.problem, self.region.settings
        reach = Reach(
            float(settings.max_distance_m or np.inf),
            np.inf if settings.max_detour_m is None else float(settings.max_detour_m),
            land_of(problem.x, problem.y) * settings.keep_islands,
            land_of(problem.shop_x, problem.shop_y) * settings.keep_islands,
        )
        curves = overflow_curves(self.instance.day, settings.overflow_cost_m, nearest(problem), problem.limit)
        return make_sites(problem, self.fixed, reach, curves, fewest)
