"""A hand-over. The writers of files also take a plan."""

from catchment.model.catalogue import counted, text
from catchment.model.handover import Handover, handover_of
from catchment.model.notice import notice_json
from catchment.model.report import Report
from catchment.outputs.account import Account
from catchment.outputs.columnar import records
from catchment.outputs.formats.csv_table import table_csv
from catchment.outputs.formats.json_document import dumps
from catchment.outputs.handover.ranges import ranges_table
from catchment.outputs.handover.shop_pages import shops_told


def _lines(handover: Handover) -> list[str]:
    ranges, shops = len(ranges_table(handover)["from"]), counted(len(shops_told(handover)), "shop")
    return [text("handover.done", count=ranges, shops=shops, day=handover.day)]


def as_json(handover: Handover) -> bytes:
    summary = {"lines": _lines(handover), "plan_date": handover.day}
    warnings = [notice_json(found) for found in handover.warnings]
    return dumps({"summary": summary, "ranges": records(ranges_table(handover)), "warnings": warnings})


def as_ranges(result: Report | Handover) -> bytes:
    return table_csv(ranges_table(handover_of(result)))


def as_workbook(result: Report | Handover) -> bytes:
    """Warnings come first, since they must be read before anything is passed on."""
    from catchment.outputs.sheets.cell_links import elsewhere
    from catchment.outputs.sheets.handover import ranges_sheet, shop_pages_sheet
    from catchment.outputs.sheets.plan import warnings_sheet
    from catchment.outputs.xlsx.writer import write_workbook

    handover = handover_of(result)
    front = [warnings_sheet(handover.warnings, elsewhere)] if handover.warnings else []
    return write_workbook([*front, ranges_sheet(handover), shop_pages_sheet(handover)], handover.made_at)


def account(handover: Handover) -> Account:
    return Account(_lines(handover), handover.warnings)
