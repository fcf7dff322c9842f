"""What an add-in asks before it writes an adopted plan into the open workbook."""

from typing import Any

from catchment.model.adoption import Adoption
from catchment.model.notice import text
from catchment.model.region import Region
from catchment.model.schema import REGION_TABLES
from catchment.outputs.wording import counted, moment


def closures_said(region: Region, key: str) -> list[str]:
    """A sentence about the shops that adopting a choice closes, if there are any."""
    rows = region.newly_closed
    return [text(key, count=len(rows), names=region.retailers.listed(rows))] if rows else []


def confirmation(adoption: Adoption) -> dict[str, Any]:
    review = adoption.review
    run = text("confirm.run", moment=moment(review.made_at)) if review.made_at else text("confirm.unknown_run")
    doubts = [review.overload.message] if review.overload else []
    if sheets := _changed_sheets(adoption):
        doubts.insert(0, text("confirm.input_changed", sheets=", ".join(sheets)))
    paragraphs = [
        f"{run} {text('confirm.edited')}" if review.edited else run,
        *doubts,
        text("confirm.effect", changed=adoption.changed, postcodes=counted(len(adoption.region.postcodes), "postcode")),
        *closures_said(adoption.region, "confirm.closes"),
        text("confirm.anyway" if doubts else "confirm.adopt"),
    ]
    return {"text": "\n\n".join(paragraphs), "doubtful": bool(doubts)}


def _changed_sheets(adoption: Adoption) -> list[str]:
    """As the user's workbook calls them."""
    origins, changed = adoption.region.origins, adoption.review.changed_tables
    return [origins[t.name].name if t.name in origins else t.sheet for t in REGION_TABLES if t.name in changed]
