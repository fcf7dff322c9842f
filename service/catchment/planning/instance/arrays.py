"""A region as the solver's arrays, with what it takes to translate an answer back."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from catchment.model.arrays import NONE, TOLERANCE_M3, Bools, Floats, Ints
from catchment.model.notice import Notice, notice
from catchment.model.region import Region
from catchment.model.settings import Settings
from catchment.planning.instance.islands import with_crossings_barred
from catchment.planning.instance.outside import flows_of, items_of, outside_items, outside_load, splits_flows
from catchment.planning.instance.rules import barred_pairs, listed_pairs, permitted, refuse_contradictions
from catchment.solver.feasibility.shortage import Shelves
from catchment.solver.lp.pricing import nearest
from catchment.solver.overflow.risk import Day
from catchment.solver.problem import Problem, make_problem

LISTED_POSTCODES = 10
"""Postcodes named for one kind of warning; one more warning counts the rest."""


@dataclass(frozen=True, eq=False)
class Instance:
    """Items are the rows of a plan: `postcode`, `flow`, `parcels` and `nearest_rule` (a retailer row) describe them.

    The shops of `problem` and `shelves` are the open retailers, whose rows `retailer` gives; its limits are the usable
    space. `everywhere` has all retailers as shops, and all listed distances and bars, but no locks or distance limit.
    The load of postcodes outside an area counts as reserved, in both.
    """

    region: Region
    postcode: Ints
    flow: Ints
    parcels: Floats
    nearest_rule: Ints
    retailer: Ints
    problem: Problem
    shelves: Shelves
    everywhere: Problem
    notices: tuple[Notice, ...]

    @property
    def locked(self) -> Bools:
        return self.region.postcodes.locked[self.postcode]

    @property
    def flows(self) -> int:
        """Items per postcode."""
        return len(self.postcode) // len(self.region.postcodes)

    @property
    def day(self) -> Day:
        """What varies on the planned day, for the shops of `problem`."""
        return day_of(
            self.region, *flows_of(self.region.postcodes, self.flows > 1), self.retailer, self.shelves.reserved
        )

    def per_parcel(self, total: float) -> float:
        parcels = float(self.parcels.sum())
        return total / parcels if parcels else 0.0

    def code(self, item: int) -> str:
        return self.region.postcodes.codes[self.postcode[item]]


def day_of(region: Region, parcels: Floats, volume: Floats, retailers: Ints, reserved: Floats) -> Day:
    settings = region.settings
    doubts = settings.demand_uncertainty, settings.parcel_volume_spread, settings.peak_days
    return Day(parcels, volume, settings.alpha * region.capacity_m3[retailers], reserved, *doubts)


def worst_postcodes(region: Region, key: str, rows: Ints, metres: Floats, **values: Any) -> list[Notice]:
    """A warning for each of these postcode rows, longest trip first, up to a number that people will read."""
    order = np.argsort(-metres, kind="stable")
    firsts = order[np.sort(np.unique(rows[order], return_index=True)[1])]
    found = [
        notice(key, postcode=region.postcodes.codes[rows[place]], metres=metres[place], **values)
        for place in firsts[:LISTED_POSTCODES]
    ]
    if len(firsts) > LISTED_POSTCODES:
        found.append(notice(f"{key}.more", count=len(firsts) - LISTED_POSTCODES, **values))
    return found


def _input_warnings(region: Region, split: bool) -> list[Notice]:
    settings, retailers, current = region.settings, region.retailers, region.postcodes.current
    space = region.space_m3
    found = [
        notice(
            "reserved_exceeds_space",
            location=region.locate("retailers", row, "reserved_m3"),
            retailer_id=retailers.ids[row],
            retailer=retailers.label(row),
            reserved=retailers.reserved_m3[row],
            space=space[row],
        )
        for row in np.flatnonzero(~retailers.closed & (retailers.reserved_m3 > space + TOLERANCE_M3)).tolist()
    ]
    if settings.split_flows and not split:
        found.append(notice("split_without_flows"))
    if not split and (apart := np.count_nonzero(current[:, 0] != current[:, 1])):
        found.append(notice("asia_retailer_ignored", count=apart))
    if not region.postcodes.parcels.any():
        found.append(notice("no_parcels"))
    return found


def within_reach(problem: Problem, settings: Settings, nearest_m: Floats, locked: Bools) -> Problem:
    """The longest trip and the longest detour. Neither keeps anyone from the nearest shop, or from a lock."""
    detour = np.inf if settings.max_detour_m is None else settings.max_detour_m
    reach = np.maximum(np.minimum(settings.max_distance_m or np.inf, nearest_m + detour), nearest_m + 1e-6)
    reach[locked] = np.inf
    return problem._replace(
        reach=reach, listed=problem.listed.where(problem.listed.value <= reach[problem.listed.item])
    )


def prepare(region: Region) -> Instance:
    """Raises InputError where the region contradicts itself."""
    postcodes, retailers, settings = region.postcodes, region.retailers, region.settings
    split, outside = splits_flows(region), outside_load(region)
    listed, barred = listed_pairs(region), barred_pairs(region)
    refuse_contradictions(region)
    barred = with_crossings_barred(region, listed, barred)

    row = np.repeat(np.arange(len(postcodes)), 1 + split)
    flow = np.tile([1, 2] if split else [0], len(postcodes))
    current, parcels, volume = items_of(postcodes, split)
    room, in_use = np.maximum(region.usable_m3 - outside, 0.0), np.append(current, outside_items(region)[0])
    everywhere = make_problem(
        *(postcodes.x[row], postcodes.y[row], parcels, volume, retailers.x, retailers.y, room),
        current=current,
        penalty=settings.move_penalty_m,
        newcomer=~np.isin(np.arange(len(retailers)), in_use) & (settings.style == "practical"),
        listed=listed.take(row),
        barred=barred.take(row),
    )
    retailer = np.flatnonzero(~retailers.closed)
    problem = everywhere._replace(listed=listed.where(permitted(region, listed, barred)).take(row)).among(retailer)
    closest, locked = nearest(problem), postcodes.locked[row]
    notices = _input_warnings(region, split)
    pins = problem.pinned(np.flatnonzero(locked), problem.current[locked]) if locked.any() else problem
    nearest_m = problem.metres(np.arange(len(row)), closest)
    if settings.max_distance_m or settings.max_detour_m is not None:
        pins = within_reach(pins, settings, nearest_m, locked)
    if longest := settings.max_distance_m:
        far = (nearest_m > longest) & ~locked
        notices += worst_postcodes(region, "out_of_reach", row[far], nearest_m[far], longest=longest)
    space = region.space_m3
    space[space < TOLERANCE_M3] = 0.0  # No finite factor stretches next to nothing.
    shelves = Shelves(space, retailers.reserved_m3 + outside).take(retailer)
    return Instance(region, row, flow, parcels, retailer[closest], retailer, pins, shelves, everywhere, tuple(notices))


def has_current_plan(region: Region) -> bool:
    return bool((region.postcodes.current != NONE).any())
