"""Compare two plans. Postcodes and shops are matched by their codes, so the plans may be of different workbooks."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from catchment.model.arrays import NONE, Floats, Ints
from catchment.model.difference import Difference, NamedPlan, Side
from catchment.model.notice import InputError, Notice, notice
from catchment.model.region import Region, Retailers

_SAME_DEMAND = 0.005


def rows_of(wanted: Iterable[str], present: Sequence[str]) -> Ints:
    """Each one's row among those present, or NONE."""
    rows = {code: row for row, code in enumerate(present)}
    return np.array([rows.get(code, NONE) for code in wanted], np.int64)


def difference(before: NamedPlan, after: NamedPlan) -> Difference:
    """Of two plans for an area, only those areas are compared. Places and names are those of the plan after."""
    plans = (after, before)
    homes = [plan.region.postcodes for plan in plans]
    planned = (np.array(plan.region.postcodes.codes, object)[plan.planned] for plan in plans)
    codes = tuple(dict.fromkeys(code for some in planned for code in some))
    at = rows_of(codes, homes[0].codes), rows_of(codes, homes[1].codes)
    if not ((at[0] != NONE) & (at[1] != NONE)).any():
        raise InputError([notice("nothing_to_compare", before=before.name, after=after.name)])
    x, y = (np.where(at[0] != NONE, getattr(homes[0], axis)[at[0]], getattr(homes[1], axis)[at[1]]) for axis in "xy")
    shops = _shops_of(plans, set(codes))
    split = any((plan.retailer[:, 0] != plan.retailer[:, 1]).any() for plan in plans)
    postcode = np.arange(len(codes)).repeat(1 + split)
    flow = np.tile([1, 2], len(codes)) if split else np.zeros(len(codes), np.int64)
    sides = _side(before, at[1], shops, split), _side(after, at[0], shops, split)
    return Difference(shops, codes, x, y, postcode, flow, *sides, tuple(_notes((before, after), sides)))


def _shops_of(plans: Iterable[NamedPlan], codes: set[str]) -> Retailers:
    """Of a plan for an area, those that stand in it or serve a postcode that is compared."""
    found: dict[str, tuple[str, float, float]] = {}
    for plan in plans:
        shops, area = plan.region.retailers, plan.region.area
        serving = plan.retailer[[code in codes for code in plan.region.postcodes.codes]]
        for row in np.union1d(area.retailers, serving[serving != NONE]) if area else range(len(shops)):
            found.setdefault(shops.ids[row], (shops.names[row], float(shops.x[row]), float(shops.y[row])))
    names, x, y = zip(*found.values(), strict=True)
    return Retailers(ids=tuple(found), names=names, x=np.array(x), y=np.array(y))


def _metres(region: Region, retailer: Ints) -> Floats:
    """For each postcode and flow: as listed, or else in a straight line."""
    homes, shops, listed = region.postcodes, region.retailers, region.distances
    metres = np.hypot(homes.x[:, None] - shops.x[retailer], homes.y[:, None] - shops.y[retailer])
    pairs, flows = np.nonzero(retailer[listed.postcode] == listed.retailer[:, None])
    metres[listed.postcode[pairs], flows] = listed.metres[pairs]
    return np.where(retailer == NONE, np.nan, metres)


def _side(plan: NamedPlan, at: Ints, shops: Retailers, split: bool) -> Side:
    """A shop's figures count all its postcodes, also those that are not compared."""
    region, homes, own = plan.region, plan.region.postcodes, rows_of(shops.ids, plan.region.retailers.ids)
    served, present = plan.retailer != NONE, (at != NONE)[:, None]

    def by_row(values: np.ndarray, absent: float) -> np.ndarray:
        return np.where(present, values[at], absent)[:, : 1 + split].ravel()

    def by_shop(amounts: np.ndarray) -> Floats:
        return np.append(np.bincount(plan.retailer[served], amounts[served], len(region.retailers)), 0.0)[own]

    counted = np.column_stack([served[:, 0], plan.retailer[:, 1] != plan.retailer[:, 0]])
    known = (np.array(region.capacity_sources) != "none") | region.retailers.closed
    return Side(
        name=plan.name,
        retailer=by_row(np.append(rows_of(region.retailers.ids, shops.ids), NONE)[plan.retailer], NONE),
        distance_m=by_row(_metres(region, plan.retailer), np.nan),
        parcels=by_row(homes.parcels if split else homes.parcels.sum(axis=1, keepdims=True), 0.0),
        listed=own != NONE,
        closed=np.append(region.retailers.closed, False)[own],
        usable_m3=np.append(np.where(known, region.usable_m3, np.nan), np.nan)[own],
        load_m3=by_shop(homes.volume_m3),
        shop_postcodes=by_shop(counted).astype(np.int64),
        shop_parcels=by_shop(homes.parcels),
    )


def _notes(plans: Iterable[NamedPlan], sides: tuple[Side, Side]) -> Iterator[Notice]:
    for plan in plans:
        if not plan.in_assignments:
            yield notice("compared_current", name=plan.name)
        if plan.temporary:
            yield notice("compared_usual", name=plan.name)
    before, after = (float(side.parcels.sum()) for side in sides)
    if abs(after - before) > _SAME_DEMAND * before and round(before) != round(after):
        yield notice("compared_demand", before=before, after=after)
