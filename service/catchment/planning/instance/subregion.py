"""Some rows of a region, as a region of their own."""

from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from catchment.model.area import Outside
from catchment.model.arrays import NONE, Ints
from catchment.model.notice import Notice
from catchment.model.region import Bar, Distances, Postcodes, Region, Retailers

Table = TypeVar("Table", Retailers, Postcodes)


def numbering(rows: Ints, count: int) -> Ints:
    """For each of `count` old rows its place among `rows`, or NONE. NONE as an index gives NONE."""
    number = np.full(count + 1, NONE)
    number[rows] = np.arange(len(rows))
    return number


def _rows_of(table: Table, rows: Ints) -> Table:
    listed = rows.tolist()
    columns: dict[str, Any] = {
        name: each[rows] if isinstance(each, np.ndarray) else tuple(each[row] for row in listed)
        for name, each in vars(table).items()
        if isinstance(each, np.ndarray | tuple) and len(each)
    }
    return replace(table, **columns, extra={})


def _outside(region: Region, postcodes: Ints, retailers: Ints, neighbours: Ints) -> Outside:
    homes, before, left_out = region.postcodes, region.outside, np.ones(len(region.postcodes), bool)
    left_out[postcodes] = False
    current, parcels, volume = (
        np.vstack((getattr(homes, name).compress(left_out, axis=0), *([getattr(before, name)] if before else [])))
        for name in ("current", "parcels", "volume_m3")
    )
    current = numbering(retailers, len(region.retailers))[current]
    near = (current[:, 0] != NONE) | (current[:, 1] != NONE)
    return Outside(
        region.given_postcodes[postcodes],
        before.retailers[retailers] if before else retailers,
        np.flatnonzero(np.isin(retailers, neighbours)),
        np.vstack((current[near], [NONE, NONE])),
        *(np.vstack((amounts[near], ~near @ amounts)) for amounts in (parcels, volume)),
    )


def _notices(region: Region, part: Region) -> tuple[Notice, ...]:
    """Without those about a postcode or a shop that has no bearing on the part."""
    named, homes = {found.postcode for found in region.notices} - {None, *part.postcodes.codes}, region.postcodes
    rows = [row for row, code in enumerate(homes.codes) if code in named] if named else []
    shops = np.append(np.isin(region.retailers.ids, part.retailers.ids), False)
    elsewhere = {homes.codes[row] for row in rows if not shops[homes.current[row]].any()}
    other_shops = set(region.retailers.ids) - set(part.retailers.ids)
    return tuple(n for n in region.notices if n.postcode not in elsewhere and n.retailer_id not in other_shops)


def subregion(region: Region, postcodes: Ints, retailers: Ints, neighbours: Ints) -> Region:
    """All three are rising rows of the region. The postcodes that are left out go on loading their current shops."""
    home, shop = numbering(postcodes, len(region.postcodes)), numbering(retailers, len(region.retailers))
    listed, homes = region.distances, _rows_of(region.postcodes, postcodes)
    pairs = np.flatnonzero((home[listed.postcode] != NONE) & (shop[listed.retailer] != NONE))
    bars = np.flatnonzero([shop[bar.retailer] != NONE for bar in region.barred])
    taken = {"postcodes": postcodes, "retailers": retailers, "distances": pairs, "barred": bars}
    part = replace(
        region,
        retailers=_rows_of(region.retailers, retailers),
        postcodes=replace(homes, current=shop[homes.current]),
        distances=Distances(home[listed.postcode[pairs]], shop[listed.retailer[pairs]], listed.metres[pairs]),
        barred=tuple(Bar(region.barred[row].area, int(shop[region.barred[row].retailer])) for row in bars),
        origins={
            name: origin.take(taken[name][taken[name] < len(origin.rows)]) if name in taken else origin
            for name, origin in region.origins.items()
        },
        own={},
        said_no={},
        original=None,
        area=None,
        outside=_outside(region, postcodes, retailers, neighbours),
        given=region.as_given,
    )
    return replace(part, notices=_notices(region, part))
