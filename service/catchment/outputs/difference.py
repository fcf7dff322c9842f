"""The difference between two plans, in sentences and tables."""

from typing import Any

import numpy as np

from catchment.model.arrays import NONE, Bools, Ints
from catchment.model.catalogue import counted, text
from catchment.model.difference import Difference, Side
from catchment.model.report import FLOWS
from catchment.outputs.areas import Mosaic
from catchment.outputs.columnar import Columns, pick

SIDES = ("before", "after")


def sides(found: Difference) -> dict[str, Side]:
    return dict(zip(SIDES, (found.before, found.after), strict=True))


def _only(side: Side, other: Side) -> Bools:
    return (side.retailer != NONE) & (other.retailer == NONE)


def _figures(found: Difference, side: Side) -> dict[str, Any]:
    return {
        "name": side.name,
        "postcodes": found.count(side.retailer != NONE),
        "parcels": float(side.parcels.sum()),
        "average_distance_m": side.average_distance_m,
        "retailers_in_use": len(np.setdiff1d(side.retailer, NONE)),
        "overloaded_retailers": side.overloaded_retailers,
    }


def summary(found: Difference) -> dict[str, Any]:
    return {
        "moved_postcodes": found.count(found.moved),
        "moved_parcels": float(found.parcels[found.moved].sum()),
        "only_before": found.count(_only(found.before, found.after)),
        "only_after": found.count(_only(found.after, found.before)),
        **{name: _figures(found, side) for name, side in sides(found).items()},
    }


def difference_lines(found: Difference) -> list[str]:
    """The headline first."""
    figures = summary(found)
    shared = counted(found.count((found.before.retailer != NONE) & (found.after.retailer != NONE)), "postcode")
    key = "difference.moved" if figures["moved_postcodes"] else "difference.same"
    lines = [text(key, count=figures["moved_postcodes"], postcodes=shared)]
    for name, side in sides(found).items():
        if count := figures[f"only_{name}"]:
            lines.append(text("difference.only_in", count=count, name=side.name))
    return lines + [note.message for note in found.warnings]


def changes(found: Difference) -> Columns:
    """By postcode. One that only one plan has lacks the other's shop."""
    rows = np.array(sorted(np.flatnonzero(found.differs), key=lambda row: found.codes[found.postcode[row]]), np.intp)
    before, after, shops = found.before.retailer[rows], found.after.retailer[rows], found.shops
    return {
        "postcode": pick(found.codes, found.postcode[rows]),
        "flow": pick(FLOWS, found.flow[rows]),
        "from_retailer_id": pick(shops.ids, before),
        "from_name": pick(shops.names, before),
        "to_retailer_id": pick(shops.ids, after),
        "to_name": pick(shops.names, after),
        "parcels": found.parcels[rows],
        "distance_change_m": (found.after.distance_m - found.before.distance_m)[rows],
    }


def retailers(found: Difference) -> Columns:
    table: dict[str, Any] = {"retailer_id": found.shops.ids, "name": found.shops.names}
    for figure, held in (("postcodes", "shop_postcodes"), ("parcels", "shop_parcels"), ("utilisation", "utilisation")):
        for name, side in sides(found).items():
            table[f"{figure}_{name}"] = np.where(side.listed, getattr(side, held).astype(object), np.array(None))
    return {name: [None if value != value else value for value in values] for name, values in table.items()}


def mosaic(found: Difference, grain_m: float = 0.5) -> Mosaic:
    return Mosaic(found.x, found.y, np.bincount(found.postcode, found.parcels).astype(float), grain_m)


def by_flow(found: Difference, side: Side) -> dict[str, Ints]:
    return {FLOWS[flow]: side.retailer[found.flow == flow] for flow in np.unique(found.flow)}
