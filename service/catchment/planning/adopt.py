"""A proposed plan becomes the current one, as far as it goes and as far as the locks allow."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from catchment.model.adoption import Adoption, Proposal, with_closed, with_plan_as_current
from catchment.model.arrays import NONE, Bools, Ints
from catchment.model.notice import Notice, notice
from catchment.model.region import Region
from catchment.model.report import Report

_NAMED = 5


def adopt(report: Report) -> Region:
    """The report's region, with its plan as the current one. The shops that a choice leaves out are closed."""
    return with_plan_as_current(report)


def adopt_proposal(region: Region, proposal: Proposal) -> Adoption:
    """A lock wins, since it may have been set after the plan was made. What the plan leaves out stays as it was."""
    homes, proposed = region.postcodes, proposal.retailer
    left_out = proposed == NONE
    held = homes.locked[:, None] & (homes.current != NONE)
    temporary = np.zeros_like(held) if proposal.says_usual else _temporary(region, proposed)
    current = np.where(left_out | held | temporary, homes.current, proposed)
    planned = np.isin(np.arange(len(homes)), region.area.postcodes) if region.area else True
    current[:, 1] = np.where(current[:, 1] == NONE, current[:, 0], current[:, 1])
    at_closed = (current != NONE) & region.retailers.closed[current]
    warnings = (
        *proposal.notices,
        *_about(region, "not_in_assignments", np.asarray(left_out.any(axis=1) & planned)),
        *_about(region, "lock_kept", (~left_out & ~temporary & (current != proposed)).any(axis=1)),
        *_about(region, "temporary_moves.inferred", temporary[:, 0] | temporary[:, 1]),
        *_about(region, "adopted_closed_retailer", at_closed.any(axis=1)),
    )
    changed = int((current != homes.current).any(axis=1).sum())
    adopted = with_closed(replace(region, postcodes=replace(homes, current=current)), proposal.left_out or ())
    return Adoption(adopted, changed, (*warnings, *_still_open(adopted, proposal)))


def _still_open(adopted: Region, proposal: Proposal) -> Iterator[Notice]:
    """The shops that the next solve would use, although this plan was, or may have been, made without them."""
    shops = adopted.retailers
    for row in (row for row in proposal.left_out or () if not shops.closed[row]):
        cell = adopted.locate("retailers", row, "closed")
        yield notice("left_out_in_use", location=cell, retailer_id=shops.ids[row], shop=shops.label(row))
    if proposal.left_out is None:
        idle = np.setdiff1d(np.flatnonzero(shops.optional & ~shops.closed), adopted.postcodes.current).tolist()
        if idle:
            cell = adopted.locate("retailers", idle[0], "closed")
            yield notice("optional_still_open", location=cell, count=len(idle), names=shops.listed(idle))


def _temporary(region: Region, proposed: Ints) -> Bools:
    """For a plan that does not say so: the moves away from a shop that is empty in it and will open again.

    With them go the moves that may have made room for those, which are all that leave a shop that took one in.
    """
    shops, current = region.retailers, region.postcodes.current
    moves = (current != NONE) & (proposed != NONE) & (current != proposed)
    sources = np.setdiff1d(np.flatnonzero(~np.isnat(shops.closed_until) & ~shops.closed), proposed)
    while True:
        found = moves & np.isin(current, sources) & ~shops.closed[current]
        if not len(np.setdiff1d(proposed[found], sources)):
            return found
        sources = np.union1d(sources, proposed[found])


def _about(region: Region, key: str, concerned: Bools) -> Iterator[Notice]:
    """One warning for all the postcodes concerned, at the first of them."""
    rows = np.flatnonzero(concerned).tolist()
    if rows:
        codes = [region.postcodes.codes[row] for row in rows[:_NAMED]]
        named = ", ".join([*codes, "..."] if len(rows) > _NAMED else codes)
        location = region.locate("postcodes", rows[0], "current_retailer_id")
        yield notice(key, location=location, postcode=codes[0], count=len(rows), postcodes=named)
