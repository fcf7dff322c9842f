"""A calendar of closures: as JSON, as a sheet beside the input, and for the add-in."""

from catchment.model.calendar import Calendar
from catchment.model.notice import notice_json
from catchment.model.rendered import Rendered
from catchment.outputs.account import Account
from catchment.outputs.calendar_lines import calendar_headline, calendar_lines, collision_text, outcome_text
from catchment.outputs.formats.grids import grids_of, not_input
from catchment.outputs.formats.json_document import dumps
from catchment.outputs.formats.original import written_back
from catchment.outputs.formats.workbooks import region_workbook
from catchment.outputs.sheets.calendar import calendar_sheet
from catchment.outputs.sheets.plan import problems_sheet


def account(calendar: Calendar) -> Account:
    return Account(calendar_lines(calendar), asides=calendar.warnings)


def as_json(calendar: Calendar) -> bytes:
    return dumps(
        {
            "headline": calendar_headline(calendar),
            "day": calendar.day,
            "closures": calendar.closures,
            "collisions": [vars(each) | {"text": collision_text(calendar, each)} for each in calendar.collisions],
            "periods": [vars(each) | {"text": outcome_text(calendar, each)} for each in calendar.periods],
            "warnings": [notice_json(found) for found in calendar.warnings],
            "made_at": calendar.made_at,
        }
    )


def as_workbook(calendar: Calendar) -> bytes:
    return region_workbook(calendar.region, front=[calendar_sheet(calendar)])


def as_original(calendar: Calendar) -> Rendered:
    sheets = [calendar_sheet(calendar)]
    return written_back(calendar.region, lambda _: sheets, lambda _: as_workbook(calendar), changed=False)


def as_grids(calendar: Calendar) -> bytes:
    return dumps(
        grids_of(calendar_headline(calendar), [calendar_sheet(calendar), problems_sheet()]) | not_input(calendar.region)
    )
