"""What someone should know before adopting: which run the plan is from, what has changed since, and whether it fits."""

from dataclasses import replace

import numpy as np

from catchment.model.adoption import Adoption, Proposal, Review
from catchment.model.arrays import NONE, TOLERANCE_M3
from catchment.model.fingerprint import plan_fingerprint, table_fingerprints
from catchment.model.notice import Notice, notice
from catchment.model.region import Region
from catchment.model.run_mark import RunMark
from catchment.model.space_words import counting_parcels


def reviewed(adoption: Adoption, proposal: Proposal, region: Region) -> Adoption:
    """`region` is the input before adopting, as a solve would read it."""
    run = RunMark.parse(proposal.run)
    review = _since(run, region, proposal, adoption) if run else Review()
    overload = _overload(region, proposal, adoption)
    warnings = (*adoption.warnings, *([overload] if overload else []))
    return replace(adoption, warnings=warnings, review=replace(review, overload=overload))


def _since(run: RunMark, region: Region, proposal: Proposal, adoption: Adoption) -> Review:
    """A current plan that differs is no news where adopting leaves it as it is: that is this plan, adopted before."""
    then = run.fingerprints
    changed = [table for table, now in table_fingerprints(region).items() if then.get(table, now) != now]
    same_postcodes = "postcodes" not in changed
    edited = same_postcodes and then.get("plan") != plan_fingerprint(region, proposal.retailer)
    if (
        same_postcodes
        and adoption.changed
        and then.get("current") != plan_fingerprint(region, region.postcodes.current)
    ):
        changed.append("postcodes")
    return Review(run.made_at, tuple(changed), edited)


def _overload(region: Region, proposal: Proposal, adoption: Adoption) -> Notice | None:
    """Among the open shops that the plan uses and whose capacity is known. Closed ones have a warning of their own."""
    shops, current = region.retailers, adoption.region.postcodes.current
    placed = current != NONE
    excess = np.bincount(current[placed], region.postcodes.volume_m3[placed], len(shops)) - region.usable_m3
    judged = np.isin(np.arange(len(shops)), proposal.retailer) & ~shops.closed
    over = np.flatnonzero(judged & (np.array(region.capacity_sources) != "none") & (excess > TOLERANCE_M3))
    if not len(over):
        return None
    worst = int(over[excess[over].argmax()])
    place = region.locate("retailers", worst, "capacity_parcels" if region.counts_parcels else "capacity_m3")
    with counting_parcels(region.counts_parcels):
        return notice(
            "adopted_over_capacity",
            location=place,
            count=len(over),
            shop=shops.label(worst),
            excess=float(excess[worst]),
        )
