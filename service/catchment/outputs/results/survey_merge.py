"""A region with its surveys merged in, and the account of what was taken and what was set aside."""

from dataclasses import replace

from catchment.model.notice import Notice, notice, text
from catchment.model.region import Shelf
from catchment.model.rendered import Rendered
from catchment.model.schema import SHELVES
from catchment.model.survey import Merged, Verdict
from catchment.outputs.account import Account, notice_line
from catchment.outputs.columnar import by_column
from catchment.outputs.doubts import doubt_line
from catchment.outputs.formats.json_document import changed_region
from catchment.outputs.formats.original import written_back
from catchment.outputs.formats.workbooks import region_workbook
from catchment.outputs.original.input_cells import Written
from catchment.outputs.sheets import columns as kind
from catchment.outputs.sheets.cell_links import among_shelves, rewritten
from catchment.outputs.sheets.columns import Layout, as_result, result_block
from catchment.outputs.sheets.input_table import input_sheet, style_of
from catchment.outputs.sheets.plan import warnings_sheet
from catchment.outputs.sheets.region import region_sheets
from catchment.outputs.wording import counted
from catchment.outputs.xlsx import styles
from catchment.outputs.xlsx.sheet import Cell, Highlight, Sheet

_VERDICTS: Layout = {
    "shop.survey": (34, styles.WORDS),
    "source.survey": (26, styles.WORDS),
    "surveyed_on.survey": (13, style_of(SHELVES["surveyed_on"])),
    "volume_m3.survey": kind.HUNDREDTHS,
    "outcome.survey": (13, styles.WORDS),
    "message.survey": (80, styles.SENTENCE),
}
_TABLE_ROW = 5


def merge_headline(merged: Merged) -> str:
    taken = sum(verdict.outcome == "taken" for verdict in merged.verdicts)
    return text("merge.headline", shops=counted(taken, "shop"), conflicts=len(conflicts(merged)))


def conflicts(merged: Merged) -> list[Notice]:
    return [
        notice("survey_conflict", retailer_id=v.retailer_id, shop=v.shop, source=v.source, reason=v.message)
        for v in merged.verdicts
        if v.is_conflict
    ]


def account(merged: Merged) -> Account:
    return Account([merge_headline(merged), *map(notice_line, conflicts(merged))], asides=merged.warnings)


def as_workbook(merged: Merged) -> bytes:
    return region_workbook(merged.region, "start.merged", _front_sheets(merged))


def as_original(merged: Merged) -> Rendered:
    def sheets(written: Written) -> list[Sheet]:
        warnings = (*(found for found in merged.warnings if found.code != "ignored_table"), *written.notices)
        own = _own_sheets(replace(merged, warnings=warnings), text("merge.in_place"))
        listed = warnings_sheet(warnings, among_shelves(merged.region, written.shelves))
        return [*(as_result(sheet, empty=False) for sheet in own), *([listed] if warnings else [])]

    return written_back(
        merged.region, sheets, lambda notices: as_workbook(replace(merged, warnings=(*merged.warnings, *notices)))
    )


def as_json(merged: Merged) -> bytes:
    from_phones = {"phone_surveys": merged.phone_surveys} if merged.phone_surveys else {}
    return changed_region(
        merged.region, {"surveys": merged.verdicts, **from_phones}, [*conflicts(merged), *merged.warnings]
    )


def _own_sheets(merged: Merged, about: str) -> list[Sheet]:
    sheets = [_verdicts_sheet(merged, about)]
    if any(verdict.set_aside for verdict in merged.verdicts):
        sheets.append(_set_aside_sheet(merged))
    return sheets


def _front_sheets(merged: Merged) -> list[Sheet]:
    sheets = _own_sheets(merged, text("merge.copy"))
    if merged.warnings:
        sheets.append(warnings_sheet(merged.warnings, rewritten(merged.region, region_sheets(merged.region))))
    return sheets


def _verdicts_sheet(merged: Merged, about: str) -> Sheet:
    taken, known, conflict = (text(f"merge.{word}") for word in ("taken", "known", "conflict"))
    table = by_column(Verdict, merged.verdicts)
    table["outcome"] = [{"taken": taken, "known": known}.get(outcome, conflict) for outcome in table["outcome"]]
    block = result_block(_VERDICTS, table, _TABLE_ROW)
    at = kind.position(_VERDICTS, "outcome.survey")
    colours = tuple(
        Highlight(block.span(at, at), f'{block.letter(at)}{_TABLE_ROW + 1}="{word}"', *colour)
        for word, colour in ((taken, (styles.GREEN, styles.PALE_GREEN)), (conflict, (styles.AMBER, styles.PALE_AMBER)))
    )
    note = text("merge.warnings", warnings=counted(len(merged.warnings), "warning")) if merged.warnings else ""
    cells = (
        Cell(1, 1, text("merge.title"), styles.TITLE),
        *doubt_line(merged.warnings, 3),
        Cell(2, 1, merge_headline(merged), styles.HEADLINE),
        Cell(3, 1, about + note, styles.NOTE),
    )
    heights = {1: 32, 2: 24} | dict.fromkeys(range(_TABLE_ROW + 1, _TABLE_ROW + 1 + block.length), 32)
    return Sheet(text("sheet.merge"), (block,), cells, heights=heights, highlights=colours, tab=styles.GREEN)


def _set_aside_sheet(merged: Merged) -> Sheet:
    """In the columns of Shelves, so that rows can be pasted back."""
    shelves = [shelf for verdict in merged.verdicts for shelf in verdict.set_aside]
    sources = tuple(verdict.source for verdict in merged.verdicts for _ in verdict.set_aside)
    sheet = input_sheet(SHELVES, by_column(Shelf, shelves), own={text("merge.source"): sources})
    return replace(sheet, name=text("sheet.set_aside"), tab=styles.GREEN)
