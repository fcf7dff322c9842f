"""Going back to a plan. It is written as an adoption that also empties the sheets of the plan that it replaces."""

from dataclasses import replace

from catchment.model.catalogue import counted, text
from catchment.model.difference import Restoration
from catchment.model.notice import Notice
from catchment.model.rendered import Rendered
from catchment.outputs.account import Account
from catchment.outputs.adopt_question import closures_said
from catchment.outputs.formats.grids import grids_of, not_input
from catchment.outputs.formats.json_document import changed_region, dumps
from catchment.outputs.formats.original import written_back
from catchment.outputs.formats.workbooks import empty_plan_sheets
from catchment.outputs.results.adoption import as_workbook as as_workbook
from catchment.outputs.results.adoption import plan_writes
from catchment.outputs.sheets.choice import choice_sheets
from catchment.outputs.sheets.plan import problems_sheet
from catchment.outputs.xlsx.sheet import Sheet


def _worded(key: str, back: Restoration) -> str:
    return text(key, name=back.name, changed=back.changed, postcodes=counted(len(back.region.postcodes), "postcode"))


def _headline(back: Restoration) -> str:
    return " ".join([_worded("restore.headline", back), *closures_said(back.region, "adopt.closed")])


def _sheets(back: Restoration, more: tuple[Notice, ...] = ()) -> list[Sheet]:
    warnings = (*back.warnings, *more)
    of_a_choice = choice_sheets(None) if back.region.retailers.optional.any() else []
    return [problems_sheet((), warnings) if warnings else problems_sheet(), *empty_plan_sheets(), *of_a_choice]


def account(back: Restoration) -> Account:
    return Account([_headline(back)], asides=back.warnings)


def as_json(back: Restoration) -> bytes:
    summary = {"changed_postcodes": back.changed, "lines": [_headline(back)]}
    return changed_region(back.region, summary, back.warnings)


def as_original(back: Restoration) -> Rendered:
    return written_back(
        back.region,
        lambda written: _sheets(back, written.notices),
        lambda notices: as_workbook(replace(back, warnings=(*back.warnings, *notices))),
    )


def as_grids(back: Restoration) -> bytes:
    grids = grids_of(_headline(back), _sheets(back)) | not_input(back.region)
    closes = closures_said(back.region, "confirm.closes")
    question = "\n\n".join([_worded("restore.confirm", back), *closes, *(found.message for found in back.warnings)])
    confirm = {"text": question, "doubtful": bool(back.warnings)}
    return dumps(grids | {"writes": list(plan_writes(back.region)), "confirm": confirm})
