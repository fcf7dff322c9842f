"""Surveys from phones, as the service hands them over, read as returned forms."""

import re
from datetime import date
from pathlib import Path

from catchment.inputs.files import Source, Upload
from catchment.inputs.tables.references import match_ids
from catchment.model.arrays import NONE
from catchment.model.notice import notice, text
from catchment.model.region import Region, Retailers
from catchment.model.survey import Returned

_OPENING = re.compile(rb'\s*\{\s*"phone_surveys"')
_OPENING_BYTES = 100


def phone_content(source: Source) -> bytes | None:
    """The bytes of a file, if it holds surveys from phones."""
    if isinstance(source, Path) and source.is_file():
        with source.open("rb") as file:
            return source.read_bytes() if _OPENING.match(file.read(_OPENING_BYTES)) else None
    return source.content if isinstance(source, Upload) and _OPENING.match(source.content) else None


def read_phone_surveys(content: bytes, region: Region) -> list[Returned]:
    """One service holds the surveys of many workbooks, whose ids may coincide. Those of other shops are passed over.

    So is one that was merged before, unless the region has nothing as new: then that merge's workbook was lost.
    """
    from catchment.model.phone_survey import PhoneSurveys, parsed

    surveys, shops, forms = parsed(PhoneSurveys, content).phone_surveys, region.retailers, []
    rows = match_ids([survey.shop.retailer_id for survey in surveys], shops.ids).tolist()
    latest = dict(sorted((shelf.retailer_id, shelf.surveyed_on) for shelf in region.shelves if shelf.surveyed_on))
    for survey, row in zip(surveys, rows, strict=True):
        if row == NONE:
            continue
        moment = survey.received_at.astimezone()
        own, name = shops.ids[row], text("survey.phone", day=moment.date(), moment=moment)
        is_lacking = survey.shelves and latest.get(own, date.min) < survey.surveyed_on
        if not _is_same_shop(survey.shop.name, survey.shop.postcode, shops, row):
            other = f"{survey.shop.name} {survey.shop.postcode}".strip()
            left = notice("survey_of_other_shop", retailer_id=own, shop=shops.label(row), other=other)
            forms += [] if survey.merged_at else [Returned(name, (), (left,))]
        elif is_lacking or not survey.merged_at:
            remarks = (notice("survey_remark", retailer_id=own, remark=survey.remark),) if survey.remark else ()
            forms.append(Returned(name, survey.as_shelves(own), remarks, survey.id))
    return forms


def _is_same_shop(name: str, postcode: str, shops: Retailers, row: int) -> bool:
    """A shop may get a new name. Shops of one chain have the same."""
    if postcode and shops.postcodes[row]:
        return postcode == shops.postcodes[row]
    return name == shops.names[row]
