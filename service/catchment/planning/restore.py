"""Go back to an earlier plan: it becomes the current plan of the region as that is now."""

from dataclasses import replace

import numpy as np

from catchment.model.adoption import Proposal
from catchment.model.arrays import NONE
from catchment.model.difference import NamedPlan, Restoration
from catchment.model.notice import InputError, notice
from catchment.model.region import Region
from catchment.planning.adopt import adopt_proposal
from catchment.planning.difference import rows_of

_NAMED = 5


def restore(plan: NamedPlan, region: Region) -> Restoration:
    """Postcodes outside the plan's area stay as they are, and so do those whose shop is no longer listed.

    The optional shops that the plan did without are closed.
    """
    at, shops = rows_of(region.postcodes.codes, plan.region.postcodes.codes), plan.region.retailers
    covered = (at != NONE) & plan.planned[at]
    then = np.where(covered[:, None], plan.retailer[at], NONE)
    now = np.append(rows_of(shops.ids, region.retailers.ids), NONE)[then]
    if (now == NONE).all():
        raise InputError([notice("nothing_to_restore", name=plan.name)])
    gone = (then != NONE) & (now == NONE)
    outside = ~covered & (plan.region.area is not None)
    proposed = np.where(gone | outside[:, None], region.postcodes.current, now)
    notices = []
    if gone.any():
        labels = [shops.label(row) for row in np.unique(then[gone])]
        named = ", ".join([*labels[:_NAMED], "..."] if labels[_NAMED:] else labels)
        notices.append(notice("restored_shop_gone", shops=named, count=int(gone.any(axis=1).sum())))
    if plan.temporary:
        notices.append(notice("compared_usual", name=plan.name))
    proposal = Proposal(proposed, tuple(notices), plan.says_usual, proposed, np.full(proposed.shape, np.nan))
    left_out = rows_of(shops.ids, region.retailers.ids)[shops.optional & shops.closed]
    adoption = adopt_proposal(region, replace(proposal, left_out=tuple(left_out[left_out != NONE].tolist())))
    return Restoration(adoption.region, adoption.changed, adoption.warnings, name=plan.name)
