"""Where in the region each scan belongs."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from catchment.model.arrays import NONE, Bools, Ints
from catchment.model.history import CR, Scans
from catchment.model.notice import notice
from catchment.model.region import Postcodes, Region, Retailers
from catchment.model.settings import Settings

PC4, PC5 = 4, 5


@dataclass(frozen=True, eq=False)
class Places:
    """Per scan, NONE where it does not apply: its `postcode` row or, for CR, its `retailer` row.

    A scan whose postcode has no row may still lie in the region: a new street in a known PC5, or a bare PC4. Its
    `area` then indexes `areas`, which lists the postcode rows that share it.
    """

    postcode: Ints
    area: Ints
    retailer: Ints
    areas: tuple[Ints, ...]

    @property
    def inside(self) -> Bools:
        return (self.postcode != NONE) | (self.area != NONE) | (self.retailer != NONE)


def _per_scan(of_value: Sequence[int], value: Ints, applies: Bools) -> Ints:
    return np.where(applies, np.array([*of_value, NONE])[value], NONE)


def place(scans: Scans, region: Region) -> Places:
    rows = {code: row for row, code in enumerate(region.postcodes.codes)}
    own = [rows.get(code, rows.get(code[:PC5], rows.get(code[:PC4], NONE))) for code in scans.codes]
    within: dict[str, list[int]] = defaultdict(list)
    for code, row in rows.items():
        for prefix in {code[:PC4], code[:PC5]}:
            within[prefix].append(row)
    areas: dict[str, int] = {}
    shared = [
        areas.setdefault(code[:PC5], len(areas)) if row == NONE and code[:PC5] in within else NONE
        for code, row in zip(scans.codes, own, strict=True)
    ]
    shops = {retailer_id: row for row, retailer_id in enumerate(region.retailers.ids)}
    return Places(
        _per_scan(own, scans.postcode, scans.flow != CR),
        _per_scan(shared, scans.postcode, scans.flow != CR),
        _per_scan([shops.get(retailer_id, NONE) for retailer_id in scans.ids], scans.retailer, scans.flow == CR),
        tuple(np.array(within[prefix]) for prefix in areas),
    )


def groups(codes: Sequence[str], length: int) -> Ints:
    """A number for each postcode, equal where the first characters are."""
    return np.unique([code[:length] for code in codes], return_inverse=True)[1]


def region_of_scans(scans: Scans, listed: Iterable[str], settings: Settings) -> Region:
    """The shops and postcodes of the scans, and the `listed` postcodes of the same PC5s. No place or capacity."""
    seen = {scans.codes[number] for number in np.unique(scans.postcode[scans.flow != CR])}
    areas = {code[:PC5] for code in seen if len(code) > PC5}
    seen.update(code for code in listed if code[:PC5] in areas)
    refined = {code[:length] for code in seen for length in range(PC4, len(code))}
    codes, ids = tuple(sorted(seen - refined)), tuple(sorted(scans.ids))
    n = len(codes)
    postcodes = Postcodes(
        codes, np.full(n, np.nan), np.full(n, np.nan), np.zeros((n, 2)), np.zeros((n, 2)), True, np.full((n, 2), NONE)
    )
    return Region(Retailers(ids), postcodes, settings, notices=(notice("region_to_complete"),))
