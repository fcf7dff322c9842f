"""How a flow's load divides over postcodes or shops. A parcel weighs as much as the time that it lies on the shelf."""

import numpy as np

from catchment.model.arrays import NONE, Bools, Floats, Ints
from catchment.planning.forecast.places import Places
from catchment.planning.forecast.shelves import Past
from catchment.planning.forecast.shrinkage import shrunk_counts, shrunk_means

_MISSED_SCANS = 10
"""A shop was not open yet if, at its later pace, it would have had this many scans before its first."""


def postcode_shares(burden: Floats, rows: Bools, places: Places, pc5: Ints) -> Floats:
    """Each postcode's part of the `burden` of the scans in `rows`: its expected parcels times their mean burden."""
    weights = np.zeros(len(pc5))
    own = rows & (places.postcode != NONE)
    if burden[own].any():
        member = places.postcode[own]
        counts = shrunk_counts(np.bincount(member, minlength=len(pc5)).astype(float), pc5)
        weights = counts * shrunk_means(burden[own], member, pc5)
        weights *= burden[own].sum() / weights.sum()
    shared = rows & (places.area != NONE)
    extra = np.zeros(len(pc5))
    for members, amount in zip(places.areas, np.bincount(places.area[shared], burden[shared]), strict=False):
        total = weights[members].sum()
        extra[members] += amount * (weights[members] / total if total else 1 / len(members))
    return (weights + extra) / (burden[rows].sum() or 1.0)


def late_opening(retailer: Ints, week: Ints, past: Past, flow: int, retailers: int) -> Floats:
    """Per shop, what scales its scans to the whole history: 1, unless it clearly opened during it."""
    first = np.full(retailers, len(past.weeks) - 1)
    np.minimum.at(first, retailer, np.searchsorted(past.weeks, week))
    from_week = past.national[::-1, flow].cumsum()[::-1]
    scale = np.divide(from_week[0], from_week[first], out=np.ones(retailers), where=from_week[first] > 0)
    opened_late = np.bincount(retailer, minlength=retailers) * (scale - 1) >= _MISSED_SCANS
    return np.where(opened_late, scale, 1.0)


def retailer_shares(burden: Floats, retailer: Ints, week: Ints, past: Past, flow: int, retailers: int) -> Floats:
    """Each shop's part of the burden. A shop that opened during the history is scaled up, at no cost to others."""
    return np.bincount(retailer, burden, retailers) * late_opening(retailer, week, past, flow, retailers) / burden.sum()
