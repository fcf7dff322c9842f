"""Going back to a plan. It is written as an adoption that also empties the sheets of the plan that it replaces."""

import json
from dataclasses import replace

from catchment.model.catalogue import counted, text
from catchment.model.difference import Restoration
from catchment.model.rendered import Rendered
from catchment.outputs.account import Account
from catchment.outputs.formats.grids import grids_of
from catchment.outputs.formats.json_document import changed_region, dumps
from catchment.outputs.formats.original import written_back
from catchment.outputs.formats.workbooks import empty_plan_sheets
from catchment.outputs.original.input_cells import Written
from catchment.outputs.results import adoption
from catchment.outputs.results.adoption import as_workbook as as_workbook
from catchment.outputs.sheets.plan import problems_sheet
from catchment.outputs.xlsx.sheet import Sheet


def _worded(key: str, back: Restoration) -> str:
    return text(key, name=back.name, changed=back.changed, postcodes=counted(len(back.region.postcodes), "postcode"))


def account(back: Restoration) -> Account:
    return Account([_worded("restore.headline", back)], asides=back.warnings)


def as_json(back: Restoration) -> bytes:
    summary = {"changed_postcodes": back.changed, "lines": [_worded("restore.headline", back)]}
    return changed_region(back.region, summary, back.warnings)


def as_original(back: Restoration) -> Rendered:
    def sheets(written: Written) -> list[Sheet]:
        warnings = (*back.warnings, *written.notices)
        return [problems_sheet((), warnings) if warnings else problems_sheet(), *empty_plan_sheets()]

    return written_back(
        back.region, sheets, lambda notices: as_workbook(replace(back, warnings=(*back.warnings, *notices)))
    )


def as_grids(back: Restoration) -> bytes:
    grids = json.loads(adoption.as_grids(back))
    grids["sheets"] += grids_of("", empty_plan_sheets())["sheets"]
    question = "\n\n".join([_worded("restore.confirm", back), *(found.message for found in back.warnings)])
    confirm = {"text": question, "doubtful": bool(back.warnings)}
    return dumps(grids | {"headline": _worded("restore.headline", back), "confirm": confirm})
