"""Where areas are not in one piece around their shop, though that was asked for."""

import numpy as np

from catchment.model.arrays import Ints
from catchment.model.notice import Notice, notice
from catchment.planning.instance.arrays import Instance
from catchment.planning.instance.outside import outside_load
from catchment.planning.report.shops import NAMED
from catchment.solver.practical.pieces import AreaMap


def _loose_pieces(instance: Instance, areas: AreaMap, plan: Ints) -> list[Notice]:
    """One warning for each shop, at its loose postcode with the most parcels."""
    region, weight, found = instance.region, instance.problem.parcels, []
    loose = np.flatnonzero(~areas.in_largest_piece(plan, weight))
    loose = loose[outside_load(region)[instance.retailer[plan[loose]]] == 0]  # Its pieces may meet beyond the area.
    parcels = np.bincount(plan[loose], weight[loose])
    shops = np.flatnonzero(parcels)[np.argsort(-parcels[parcels > 0], kind="stable")]
    for shop in shops[:NAMED]:
        items, row = loose[plan[loose] == shop], int(instance.retailer[shop])
        first, locked = items[weight[items].argmax()], instance.locked[items].all()
        found.append(
            notice(
                "area_not_whole.locked" if locked else "area_not_whole",
                location=region.locate("postcodes", instance.postcode[first], "locked" if locked else "postcode"),
                retailer_id=region.retailers.ids[row],
                postcode=instance.code(first),
                shop=region.retailers.label(row),
                count=len(np.unique(instance.postcode[items])),
            )
        )
    return found + [notice("area_not_whole.more", count=len(shops) - len(found))] * (len(shops) > len(found))


def _shops_outside(instance: Instance, areas: AreaMap, plan: Ints) -> list[Notice]:
    region, home, shops = instance.region, areas.home_items()[:, 0], np.flatnonzero(areas.outside(plan))
    if region.outside:
        shops = shops[~np.isin(instance.retailer[shops], region.outside.neighbours)]
    found = [
        notice(
            "shop_outside_area",
            location=region.locate("retailers", row, "retailer_id"),
            retailer_id=region.retailers.ids[row],
            postcode=instance.code(home[shop]),
            shop=region.retailers.label(row),
            other=region.retailers.label(instance.retailer[plan[home[shop]]]),
        )
        for shop, row in zip(shops[:NAMED], instance.retailer[shops].tolist(), strict=False)
    ]
    return found + [notice("shop_outside_area.more", count=len(shops) - len(found))] * (len(shops) > len(found))


def broken_areas(instance: Instance, areas: AreaMap | None, plan: Ints, *, tidied: bool) -> list[Notice]:
    if areas is None or not tidied:
        return [notice("not_tidied")]
    return _loose_pieces(instance, areas, plan) + _shops_outside(instance, areas, plan)
