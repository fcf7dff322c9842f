"""Which plan a run starts from, where a workbook has one under Current retailer and another on Assignments."""

from dataclasses import replace

import numpy as np

from catchment.inputs import Source
from catchment.inputs.region.earlier_plan import EarlierPlan, earlier_plan
from catchment.model.arrays import NONE, Bools
from catchment.model.closures import closed_by_dates, day_planned
from catchment.model.notice import InputError, Notice, notice
from catchment.model.region import Region
from catchment.planning.adopt import adopt_proposal

_QUESTION = {"baseline": ("result", "current")}
_WORTH_REPEATING = ("lock_kept", "assignment_name_differs", "assignment_of_unknown_postcode", "left_out_in_use")


def with_baseline(source: Source, region: Region, choice: str, *, choosing: bool = False) -> Region:
    """`choice` is one of the parameter `baseline`. Raises InputError, with a question where an answer would help.

    A run that is `choosing` shops again has the same ones to choose from as the run before it.
    """
    try:
        earlier = earlier_plan(source, region)
    except InputError as error:
        if choice == "current":
            return region
        asked = [] if choice == "result" else [notice("unclear_baseline.faulty", question=_QUESTION)]
        raise InputError([*asked, *error.errors]) from None
    if earlier is None:
        return region
    adoption = adopt_proposal(region, replace(earlier.proposal, left_out=()) if choosing else earlier.proposal)
    closing = adoption.region.newly_closed
    differs = adoption.region.postcodes.current != region.postcodes.current
    if not differs.any() and not closing:
        return region
    edited, lost = _count(earlier.edited & differs), _at_stake(region, earlier, differs, closing)
    if choice == "ask" and lost:
        raise InputError([notice(f"unclear_baseline.{lost}", count=edited, question=_QUESTION)])
    if choice in ("current", "ask"):
        return _noted(region, notice(f"result_not_used.{lost}", count=edited)) if lost else region
    if choice == "auto" and (unclear := differs & ~earlier.accounted).any():
        row = int(unclear.any(axis=1).argmax())
        cell, code = region.locate("postcodes", row, "current_retailer_id"), region.postcodes.codes[row]
        raise InputError(
            [notice("unclear_baseline", location=cell, postcode=code, count=_count(differs), question=_QUESTION)]
        )
    said = notice("result_is_baseline.edited", count=edited) if edited else notice("result_is_baseline")
    repeated = (found for found in adoption.warnings if found.code in _WORTH_REPEATING)
    closed = [notice("left_out_closed", count=len(closing), names=region.retailers.listed(closing))] if closing else []
    return _noted(adoption.region, said, *closed, *repeated)


def _count(marked: Bools) -> int:
    return int(marked.any(axis=1).sum())


def _noted(region: Region, *notices: Notice) -> Region:
    return replace(region, notices=(*notices, *region.notices))


def _at_stake(region: Region, earlier: EarlierPlan, differs: Bools, closing: tuple[int, ...]) -> str | None:
    """Signs that someone goes on from the result, and is not just trying the same input again."""
    shops, listed = region.retailers, earlier.proposal.listed
    closed = shops.closed | closed_by_dates(shops, day_planned(region))
    signs = {"chosen": bool(closing), "edited": earlier.edited & differs, "closed": closed[listed[listed != NONE]]}
    return next((name for name in signs if np.any(signs[name])), None)
