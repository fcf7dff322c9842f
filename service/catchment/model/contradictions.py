"""Rules of a region that cannot all hold: locks that are impossible, and postcodes that may go nowhere."""

import numpy as np

from catchment.model.arrays import NONE, Bools, Ints
from catchment.model.limits import MAX_ERRORS
from catchment.model.notice import Notice, notice
from catchment.model.postcode_ranges import AreaIndex
from catchment.model.region import Region


def barred_rows(region: Region) -> tuple[Ints, Ints]:
    """Each postcode and shop that a bar keeps apart. It covers the postcodes in its area, and one that contains it."""
    index = AreaIndex(region.postcodes.codes if region.barred else ())
    postcodes: list[int] = []
    retailers: list[int] = []
    for bar in (bar for bar in region.barred if bar.area and bar.retailer != NONE):
        touched = index.touched_by(bar.area)
        postcodes += touched
        retailers += [bar.retailer] * len(touched)
    return np.array(postcodes, np.int64), np.array(retailers, np.int64)


def contradictions(region: Region) -> list[Notice]:
    """Also for a region that was read with errors, whose references may lead nowhere."""
    is_open, count, shops = ~region.retailers.closed, len(region.postcodes), len(region.retailers)
    if not is_open.any():
        return [notice("all_closed", location=region.locate("retailers", 0, "closed"))]
    postcode, shop = barred_rows(region)
    barred = np.unique(postcode * shops + shop)
    known = (region.distances.postcode != NONE) & (region.distances.retailer != NONE)
    postcode, shop = region.distances.postcode[known].astype(np.int64), region.distances.retailer[known]
    listed, has_list = postcode * shops + shop, np.bincount(postcode, minlength=count) > 0
    options = np.where(
        has_list,
        np.bincount(postcode, is_open[shop] & ~np.isin(listed, barred), count),
        is_open.sum() - np.bincount(barred // shops, is_open[barred % shops], count),
    )
    errors = _lock_errors(region, listed, has_list, barred) + [
        notice(
            "no_retailer_allowed.listed" if has_list[row] else "no_retailer_allowed",
            location=region.locate("postcodes", row, "postcode"),
            postcode=region.postcodes.codes[row],
        )
        for row in np.flatnonzero(options == 0)[: MAX_ERRORS + 1].tolist()
    ]
    if len(errors) > MAX_ERRORS:
        errors[MAX_ERRORS - 1 :] = [notice("more_contradictions")]
    return errors


def _lock_errors(region: Region, listed: Ints, has_list: Bools, barred: Ints) -> list[Notice]:
    """A pair of a postcode and a shop is one number."""
    rows = np.flatnonzero(region.postcodes.locked)
    flows = 1 + (region.settings.split_flows and region.postcodes.has_flows) if len(rows) else 0
    errors: dict[int, Notice] = {}
    for flow, column in enumerate(("current_retailer_id", "current_retailer_id_asia")[:flows]):
        shop: Ints = region.postcodes.current[rows, flow]
        known = np.maximum(shop, 0)
        pairs = rows * len(region.retailers) + known
        faults = {
            "lock_without_retailer": shop == NONE,
            "lock_on_closed": region.retailers.closed[known],
            "lock_on_barred": np.isin(pairs, barred),
            "lock_without_distance": has_list[rows] & ~np.isin(pairs, listed),
        }
        for code, faulty in faults.items():
            for place in np.flatnonzero(faulty)[: MAX_ERRORS + 1]:
                row = int(rows[place])
                cell = region.locate("postcodes", row, "locked" if shop[place] == NONE else column)
                name, postcode = region.retailers.label(int(known[place])), region.postcodes.codes[row]
                errors.setdefault(row, notice(code, location=cell, postcode=postcode, retailer=name))
    return [errors[row] for row in sorted(errors)]
