"""What a check of the input found, good or bad."""

from catchment.model.catalogue import text
from catchment.model.notice import InputError, Notice, notice_json
from catchment.model.validation import Validation
from catchment.outputs.account import Account, notice_line
from catchment.outputs.doubts import doubt_lines
from catchment.outputs.formats.json_document import dumps

Findings = Validation | InputError


def _errors_and_warnings(found: Findings) -> tuple[tuple[Notice, ...], tuple[Notice, ...]]:
    return (found.errors, ()) if isinstance(found, InputError) else ((), found.warnings)


def as_json(found: Findings) -> bytes:
    errors, warnings = (
        [notice_json(one, always=["location"]) for one in notices] for notices in _errors_and_warnings(found)
    )
    if isinstance(found, InputError):
        return dumps({"valid": False, "errors": errors})
    return dumps({"valid": True, "retailers": found.retailers, "postcodes": found.postcodes, "warnings": warnings})


def as_grids(found: Findings) -> bytes:
    from catchment.outputs.formats.grids import problems_grids

    return dumps(problems_grids(*_errors_and_warnings(found)))


def as_workbook(found: Findings) -> bytes:
    """The Problems sheet as a file of its own."""
    from catchment.outputs.sheets.cell_links import elsewhere
    from catchment.outputs.sheets.plan import problems_sheet
    from catchment.outputs.xlsx.writer import write_workbook

    return write_workbook([problems_sheet(*_errors_and_warnings(found), elsewhere)])


def account(checked: Validation) -> Account:
    verdict = text("cli.valid", retailers=checked.retailers, postcodes=checked.postcodes, count=len(checked.warnings))
    others = (notice_line(found) for found in checked.warnings if not found.doubt)
    return Account([*others, *doubt_lines(checked.warnings, None), verdict], saved=None)
