"""The trip from every postcode to every shop, and the points for which it is doubtful."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from catchment.model.arrays import NONE, Bools, Floats
from catchment.model.notice import InputError, Notice, notice
from catchment.model.region import Postcodes, Region, Retailers
from catchment.model.roads import Streets
from catchment.planning.instance.rules import barred_pairs
from catchment.planning.roads.routes import Doors, main_network, nearest_doors, trips

FAR_FROM_ROAD_M = 200.0
_MAP_FLAW_M = 100.0
"""A piece of road that lies this near the main network was cut off by the map, not by water."""
_POSTCODES_NAMED = 100
"""Per kind of doubt. One more notice counts the rest."""


@dataclass(frozen=True, eq=False)
class _Points:
    """`nearest` are the doors on the nearest street, and `main` those on the nearest street of the main network."""

    xy: Floats
    nearest: Doors
    main: Doors

    @classmethod
    def of(cls, table: Postcodes | Retailers, streets: Streets, main: Bools) -> "_Points":
        xy = np.column_stack([table.x, table.y])
        return cls(xy, nearest_doors(streets, streets.doorstep, xy), nearest_doors(streets, main, xy))

    @property
    def cut_off_m(self) -> Floats:
        """The gap to the main network, where the nearest street is no part of it; elsewhere zero."""
        return self.main.off_road_m * (self.main.off_road_m > self.nearest.off_road_m + 1e-6)

    @property
    def gap_m(self) -> Floats:
        """How much further the main network lies than the nearest street."""
        return self.main.off_road_m - self.nearest.off_road_m

    @property
    def far_m(self) -> Floats:
        """The gap to the nearest street, where it is wide; elsewhere zero."""
        return self.nearest.off_road_m * (self.nearest.off_road_m > FAR_FROM_ROAD_M)


def _doubts(code: str, region: Region, homes_m: Floats, shops_m: Floats) -> Iterator[Notice]:
    """A notice for each point whose gap is not zero: all shops, then the postcodes with the widest gaps."""
    for row in np.flatnonzero(shops_m).tolist():
        location, name = region.locate("retailers", row), region.retailers.label(row)
        yield notice(code, location=location, retailer_id=region.retailers.ids[row], name=name, metres=shops_m[row])
    rows = np.argsort(-homes_m, kind="stable")[: np.count_nonzero(homes_m)].tolist()
    for row in rows[:_POSTCODES_NAMED]:
        name = region.postcodes.codes[row]
        yield notice(code, location=region.locate("postcodes", row), postcode=name, name=name, metres=homes_m[row])
    if len(rows) > _POSTCODES_NAMED:
        yield notice(f"{code}.more", count=len(rows) - _POSTCODES_NAMED)


def _batches(streets: Streets, homes: _Points, shops: _Points) -> Iterator[tuple[slice, Floats, Bools]]:
    """The trips, and which have no route. Those start and end at the main network instead of the nearest street."""
    direct = trips(streets, homes.nearest, shops.nearest)
    by_main = trips(streets, homes.main, shops.main) if homes.cut_off_m.any() or shops.cut_off_m.any() else None
    for some, metres in direct:
        no_route = np.isinf(metres) & (np.maximum(homes.gap_m[:, None], shops.gap_m[some]) > _MAP_FLAW_M)
        if by_main:
            metres = np.where(np.isinf(metres), next(by_main)[1], metres)
        straight = cdist(homes.xy, shops.xy[some])
        nearer_than_road = straight <= homes.nearest.off_road_m[:, None] + shops.nearest.off_road_m[some]
        yield some, np.where(nearer_than_road, straight, np.maximum(metres, straight)), no_route & ~nearer_than_road


def _left_out(region: Region, no_route: Bools) -> Bools:
    """The pairs without a route, for postcodes that have one to a shop which they may use. A lock keeps its pair."""
    homes, barred = region.postcodes, barred_pairs(region)
    usable = ~no_route & ~region.retailers.closed
    usable[barred.item, barred.shop] = False
    left_out = no_route & usable.any(axis=1, keepdims=True)
    rows, flows = np.nonzero(homes.locked[:, None] & (homes.current != NONE))
    left_out[rows, homes.current[rows, flows]] = False
    return left_out


def measure(region: Region, streets: Streets, tick: Callable[[], None] = lambda: None) -> tuple[Floats, list[Notice]]:
    """Metres from each postcode (a row) to each retailer, and the warnings. `tick` is called as it goes.

    A pair that is left out for want of a route is infinite.
    """
    main = main_network(streets)
    if not main.any():
        raise InputError([notice("invalid_roads.empty", mode=streets.mode)])
    homes, shops = _Points.of(region.postcodes, streets, main), _Points.of(region.retailers, streets, main)
    typical = np.median(homes.nearest.off_road_m)
    if typical > 5 * FAR_FROM_ROAD_M:
        raise InputError([notice("roads_elsewhere", kilometres=typical / 1000)])
    metres = np.empty((len(homes.xy), len(shops.xy)))
    no_route = np.zeros(metres.shape, bool)
    for some, *batch in _batches(streets, homes, shops):
        metres[:, some], no_route[:, some] = batch
        tick()
    metres[_left_out(region, no_route)] = np.inf
    notices = list(streets.notices)
    notices += _doubts("far_from_road", region, homes.far_m, shops.far_m)
    notices += _doubts("cut_off_road", region, homes.cut_off_m, shops.cut_off_m)
    return metres, notices
