"""How full each shop really got in each past week, beside what the forecast's method expects of that week."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.spatial import KDTree

from catchment.model.arrays import NONE, Floats, Ints
from catchment.model.history import CR, SCAN_FLOWS
from catchment.model.region import Region
from catchment.planning.forecast.evidence import Evidence
from catchment.planning.forecast.hours import DAY, LONGEST_STAY, SECONDS, WEEK, seconds_of
from catchment.planning.forecast.places import PC4, PC5, groups
from catchment.planning.forecast.shares import late_opening
from catchment.planning.forecast.shelves import LAGS, Past, through_the_week

FEWEST_WEEKS = 3
_SEEN_UNTIL = 4 * DAY
"""A last week counts if the scans reach its Friday."""


@dataclass(frozen=True, eq=False)
class PastPeaks:
    """`real` and `expected` hold m³ per shop and week, and `shares` each shop's part of each flow.

    `lump` is a shop's variance by chance alone, per m³ of load: the size of the parcel that a typical litre is in.
    """

    real: Floats
    expected: Floats
    shares: Floats
    lump: Floats


def _nearest_shops(region: Region) -> Ints:
    """Per postcode. Where places are not known yet, each PC4 stands in for a shop."""
    homes, shops = region.postcodes, region.retailers
    shop = len(shops) + groups(homes.codes, PC4)
    placed, usable = np.isfinite(homes.x), np.flatnonzero(np.isfinite(shops.x) & ~shops.closed)
    if len(usable):
        tree = KDTree(np.column_stack([shops.x, shops.y])[usable])
        shop[placed] = usable[tree.query(np.column_stack([homes.x, homes.y])[placed])[1]]
    return shop


def _shops(evidence: Evidence, region: Region) -> Ints:
    """Per scan. A postcode counts at one shop throughout, so that a change of plan is not taken for one of demand.

    That is the shop which most scans of its PC5 name, or else its current one, or else the nearest.
    """
    scans, places, count = evidence.history.scans, evidence.places, len(region.retailers)
    rows = {retailer_id: row for row, retailer_id in enumerate(region.retailers.ids)}
    named = np.array([*(rows.get(retailer_id, NONE) for retailer_id in scans.ids), NONE])[scans.retailer]
    first_of_area = np.array([*(members[0] for members in places.areas), NONE])
    home = np.where(places.postcode != NONE, places.postcode, first_of_area[places.area])
    current, pc5 = region.postcodes.current[:, 0], groups(region.postcodes.codes, PC5)
    known = (home != NONE) & (named != NONE)
    votes = coo_array((np.ones(known.sum()), (pc5[home[known]], named[known])), (pc5.max() + 1, count + 1)).tocsr()
    fallback = np.where(current != NONE, current, _nearest_shops(region))
    shop = np.where(votes.sum(axis=1)[pc5] > 0, np.ravel(votes.argmax(axis=1))[pc5], fallback)
    return np.where(scans.flow == CR, places.retailer, shop[home])


def _whole_weeks(past: Past) -> Ints:
    """Those that start with the parcels of the week before on the shelves, if there are enough of them."""
    weeks = past.weeks[past.weeks * WEEK + _SEEN_UNTIL <= past.last_hour]
    following = weeks[np.isin(weeks - 1, past.weeks)]
    return following if len(following) >= FEWEST_WEEKS else weeks


def _real_peaks(evidence: Evidence, shop: Ints, rows: Ints, weeks: Ints) -> Floats:
    """The most that lay at each shop at any one moment of each week. `shop` has an entry for each of `rows`."""
    scans, shops = evidence.history.scans, shop.max() + 1
    arrival, waiting, volume = seconds_of(scans.arrival[rows]), evidence.stays.waiting[rows], scans.volume_m3[rows]
    stay = seconds_of(np.where(waiting, scans.arrival[rows], scans.departure[rows])) - arrival
    stay = np.where(waiting, LONGEST_STAY * SECONDS, np.clip(stay, 1, LONGEST_STAY * SECONDS))
    mondays = np.tile(weeks * WEEK * SECONDS, shops)
    moment = np.concatenate([arrival + stay, arrival, mondays])
    where = np.concatenate([shop, shop, np.repeat(np.arange(shops), len(weeks))])
    order = np.lexsort((moment, where))
    load = np.concatenate([-volume, volume, np.zeros(len(mondays))])[order].cumsum()
    week = moment[order] // (WEEK * SECONDS)
    counts = np.isin(week, weeks) & (order >= len(rows))
    peaks = np.zeros((shops, len(weeks)))
    np.maximum.at(peaks, (where[order][counts], np.searchsorted(weeks, week[counts])), load[counts])
    return peaks


def _expected_peaks(evidence: Evidence, weeks: Ints) -> Floats:
    """Per flow and week, the region's volume in its fullest hour. Like the real peaks, it leaves out unused weeks."""
    past, peaks = evidence.period.past, []
    for week in weeks:
        national = ((week - np.arange(LAGS))[:, None] == past.weeks) @ past.national
        volume = through_the_week(evidence.volume_footprints, national)[:, : past.last_hour + 1 - week * WEEK]
        peaks.append(volume[:, volume.sum(axis=0).argmax()])
    return np.array(peaks).T


def past_peaks(evidence: Evidence, region: Region) -> PastPeaks | None:
    """None if the history has too few weeks. The CR parcels of a shop that opened during it are left out."""
    scans, past, chosen = evidence.history.scans, evidence.period.past, evidence.flows[CR]
    weeks, shop = _whole_weeks(past), _shops(evidence, region)
    if len(weeks) < FEWEST_WEEKS:
        return None
    used = evidence.space > 0
    used[chosen] = (
        late_opening(shop[chosen], evidence.stays.week[chosen], past, CR, len(region.retailers))[shop[chosen]] == 1
    )
    rows, flows = np.flatnonzero(used), len(SCAN_FLOWS)
    shop, space = np.unique(shop[rows], return_inverse=True)[1], evidence.space[rows]
    by_flow = np.bincount(shop * flows + scans.flow[rows], space, (shop.max() + 1) * flows).reshape(-1, flows)
    totals = np.bincount(scans.flow, evidence.space, flows)
    shares = by_flow / np.where(totals > 0, totals, 1)
    lump = np.bincount(shop, space * scans.volume_m3[rows]) / by_flow.sum(axis=1)
    return PastPeaks(_real_peaks(evidence, shop, rows, weeks), shares @ _expected_peaks(evidence, weeks), shares, lump)
