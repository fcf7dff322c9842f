"""Hand over a plan that was made earlier, and perhaps edited by hand. Nothing is solved."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np

from catchment.model.adoption import Proposal
from catchment.model.arrays import NONE, Bools, Ints
from catchment.model.closures import closed_by_dates, day_planned
from catchment.model.handover import Handover
from catchment.model.notice import InputError, Notice, notice
from catchment.model.region import Region
from catchment.planning.difference import rows_of


def _warnings(region: Region, retailer: Ints, planned: Bools) -> Iterator[Notice]:
    shops, day = region.retailers, day_planned(region)
    wanted = np.isin(np.arange(len(planned)), region.area.postcodes) if region.area else True
    if len(rows := np.flatnonzero(wanted & (retailer == NONE).any(axis=1))):
        yield notice("handover_without_shop", postcode=region.postcodes.codes[rows[0]], count=len(rows))
    closed = np.flatnonzero(shops.closed | closed_by_dates(shops, day))
    for row in np.intersect1d(closed, retailer[planned]).tolist():
        yield notice("handover_to_closed", retailer_id=shops.ids[row], shop=shops.label(row), day=day)


def hand_over(region: Region, proposal: Proposal | None = None, afterwards: Proposal | None = None) -> Handover:
    """The proposed plan or, where that says nothing, the current one. Raises InputError if there is neither."""
    current = region.postcodes.current
    retailer, later = (
        np.where(each.retailer == NONE, current, each.retailer) if each else current
        for each in (proposal, afterwards or proposal)
    )
    planned = np.asarray((retailer != NONE).any(axis=1))
    if region.area:
        chosen = (proposal.retailer != NONE).any(axis=1) if proposal else False
        planned &= chosen | np.isin(np.arange(len(planned)), region.area.postcodes)
    if not planned.any():
        raise InputError([notice("nothing_to_hand_over")])
    warnings = (*(proposal.notices if proposal else ()), *_warnings(region, retailer, planned))
    return Handover(region, datetime.now(UTC).astimezone(), day_planned(region), planned, retailer, later, warnings)


def counted_from(handover: Handover, earlier: Region) -> Handover:
    """With gains and losses counted against the current plan of `earlier`. What that lacks had no shop."""
    region = handover.region
    at = rows_of(region.postcodes.codes, earlier.postcodes.codes)
    shops = np.append(rows_of(earlier.retailers.ids, region.retailers.ids), NONE)
    before = np.where((at != NONE)[:, None], shops[earlier.postcodes.current[at]], NONE)
    return replace(handover, region=replace(region, postcodes=replace(region.postcodes, current=before)))
