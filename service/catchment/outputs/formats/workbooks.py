"""Which sheets each workbook has. All carry every result sheet, so the add-in finds its formats in place."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import replace

from catchment.model.catalogue import text
from catchment.model.region import Region
from catchment.model.report import Report
from catchment.model.studies import Bounds, Comparison
from catchment.outputs.sheets import plan, studies
from catchment.outputs.sheets.cell_links import Locate, in_place, rewritten
from catchment.outputs.sheets.choice import choice_sheets
from catchment.outputs.sheets.columns import top_printed
from catchment.outputs.sheets.region import region_sheets
from catchment.outputs.sheets.start import start_sheet
from catchment.outputs.sheets.summary import summary_sheet
from catchment.outputs.wording import Result
from catchment.outputs.xlsx.sheet import Sheet
from catchment.outputs.xlsx.writer import write_workbook

_SHOWN_WHEN_EMPTY = ("sheet.summary", "sheet.assignments", "sheet.loads", "sheet.warnings")


def _plan_sheets(report: Report | None, locate: Locate) -> list[Sheet]:
    return [
        summary_sheet(report),
        top_printed(plan.assignments_sheet(report)),
        plan.loads_sheet(report),
        plan.warnings_sheet(report.warnings if report else None, locate),
        top_printed(plan.changes_sheet(report)),
        studies.advice_sheet(report),
        studies.search_sheet(report),
    ]


def empty_plan_sheets() -> list[Sheet]:
    return _plan_sheets(None, in_place)


def result_sheets(result: Result, locate: Locate = in_place, *, clearing: Container[str] = ()) -> list[Sheet]:
    """The sheets that this kind of result speaks for, also those that it leaves empty.

    Only a plan for more demand has a sheet about that, and only a choice has those of a choice. The kinds of sheet in
    `clearing` come with other plans too, empty, to clear earlier ones.
    """
    if isinstance(result, Bounds):
        return [studies.bounds_sheet(result)]
    if isinstance(result, Comparison):
        return [studies.comparison_sheet(result)]
    summary, *rest = _plan_sheets(result, locate)
    chosen = choice_sheets(result) if result.choice or "choice" in clearing else []
    return [summary, *chosen, *rest, *([studies.peak_sheet(result)] if result.peak or "peak" in clearing else [])]


def _empty_results(besides: Sequence[Sheet], shown: Sequence[str] = ()) -> list[Sheet]:
    taken = {sheet.name for sheet in besides}
    sheets = [
        *_plan_sheets(None, in_place),
        studies.comparison_sheet(None),
        studies.bounds_sheet(None),
        plan.problems_sheet(),
    ]
    visible = {text(key) for key in shown}
    return [replace(sheet, hidden=sheet.name not in visible) for sheet in sheets if sheet.name not in taken]


def _template(inputs: Mapping[str, Sheet], note: str | None, front: Sequence[Sheet] = ()) -> bytes:
    return write_workbook([*front, start_sheet(note), *inputs.values(), *_empty_results(front, _SHOWN_WHEN_EMPTY)])


def region_workbook(region: Region | None, note: str | None = None, front: Sequence[Sheet] = ()) -> bytes:
    """The template, blank or filled. `note` goes to the Start sheet; sheets in `front` come before that one."""
    return _template(region_sheets(region), note, front)


def area_workbook(codes: Sequence[str]) -> bytes:
    """The blank template with these postcodes listed."""
    return _template(region_sheets(None, listed={"postcode": codes}), "start.area")


def as_workbook(result: Result | Region) -> bytes:
    """A result, followed by the input that it was made from."""
    if isinstance(result, Region):
        return region_workbook(result)
    inputs = region_sheets(result.region.as_given)
    sheets = result_sheets(result, rewritten(result.region.as_given, inputs))
    results = [replace(sheet, hidden=sheet.empty) for sheet in sheets]
    return write_workbook([*results, *inputs.values(), *_empty_results(results)], result.made_at)
