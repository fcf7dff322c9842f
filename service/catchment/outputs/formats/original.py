"""The format `original`: the user's own workbook, with only the changes made in it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from catchment.model.adoption import with_plan_as_current
from catchment.model.notice import Notice, notice
from catchment.model.region import Original, Region
from catchment.model.rendered import XLSM, XLSX, Rendered
from catchment.model.report import Report
from catchment.model.schema import WHICH_COLUMN
from catchment.model.table_edit import TableEdit
from catchment.outputs.formats.workbooks import as_workbook, region_workbook, result_sheets
from catchment.outputs.original.changes import capacity_edit, closed_edit, plan_edit, shelves_edit
from catchment.outputs.original.input_cells import InputCells, Written
from catchment.outputs.original.result_tabs import put_results
from catchment.outputs.sheets.input_table import input_sheet
from catchment.outputs.sheets.plan import problems_sheet, warnings_sheet
from catchment.outputs.wording import Result
from catchment.outputs.xlsx.patch.book import Book
from catchment.outputs.xlsx.patch.markup import Unpatchable
from catchment.outputs.xlsx.patch.sheets import put_sheets
from catchment.outputs.xlsx.sheet import Sheet

Sheets = Callable[[Written], Sequence[Sheet]]
NewCopy = Callable[[tuple[Notice, ...]], bytes]
_ODDLY_BUILT = (Unpatchable, ValueError, IndexError)
"""The last two come from a part that the reader had no need of, and that breaks the format's rules."""


def as_original(result: Result) -> Rendered:
    """Their input is left as it is, also where a run has changed its region, as a scenario or a setting may.

    Only a baseline that came from Assignments is written, since that sheet is replaced.
    """
    return _with_results(result, result.region.as_given, changed=False)


def as_adopted_original(report: Report) -> Rendered:
    """The next run's workbook: with the plan's sheets, and that plan as its current one."""
    return _with_results(report, with_plan_as_current(report), changed=True)


def _with_results(result: Result, region: Region, *, changed: bool) -> Rendered:
    def noted(notices: tuple[Notice, ...]) -> Result:
        return replace(result, warnings=(*result.warnings, *notices))

    def new_copy(notices: tuple[Notice, ...]) -> bytes:
        return _region_copy(region, notices) if changed else as_workbook(noted(notices))

    return written_back(
        region,
        lambda written: [*result_sheets(noted(written.notices), clearing=("peak", "choice")), problems_sheet()],
        new_copy,
        changed=changed or region.has_new_baseline,
    )


def region_as_original(region: Region) -> Rendered:
    def sheets(written: Written) -> list[Sheet]:
        return [problems_sheet((), written.notices)] if written.notices else []

    return written_back(region, sheets, lambda notices: _region_copy(region, notices))


def _region_copy(region: Region, notices: tuple[Notice, ...]) -> bytes:
    return region_workbook(region, front=[warnings_sheet(notices)] if notices else [])


def written_back(region: Region, sheets: Sheets, new_copy: NewCopy, *, changed: bool = True) -> Rendered:
    """Their workbook with `sheets` and, if `changed`, with the region's current plan, closures, capacities and shelves.

    Where there is no workbook to change, it is `new_copy`, with notices that say what that leaves out.
    """
    original, oddly_built = region.original, False
    if original and original.content:
        try:
            book = _opened(original)
            written = _write_input(book, region, original) if changed else Written(None, ())
            put_results(book, sheets(written))
            return _rendered(book, written.notices)
        except _ODDLY_BUILT:
            oddly_built = True
    notices = _left_out(region, oddly_built=oddly_built)
    return Rendered(new_copy(notices), XLSX, "xlsx", notices)


def _opened(original: Original) -> Book:
    """With the answers that it takes to read the workbook again."""
    book = Book(original.content)
    if original.answers:
        sheet = input_sheet(
            WHICH_COLUMN, dict(zip(("list", "header", "means"), zip(*original.answers, strict=True), strict=True))
        )
        names = {title.casefold() for title in WHICH_COLUMN.titles}
        put_sheets(book, [(sheet, next((tab for tab in book.tabs if tab.name.casefold() in names), None))])
    return book


def _rendered(book: Book, notices: tuple[Notice, ...]) -> Rendered:
    return Rendered(book.save(), XLSM if book.extension == "xlsm" else XLSX, book.extension, notices)


def _write_input(book: Book, region: Region, original: Original) -> Written:
    origins = {**region.origins, "shelves": original.shelves_origin}
    cells = InputCells(book, region, {name: origin for name, origin in origins.items() if origin})
    shelves, places = shelves_edit(region, original)
    cells.apply([plan_edit(region, original), capacity_edit(region, original), closed_edit(region), shelves])
    if region.shelves != original.shelves:
        cells.refresh_space()
    elif region.newly_closed:
        cells.refresh_space(only=region.newly_closed)
    origin = cells.origins.get("shelves")
    return Written(origin and replace(origin, rows=origin.rows[places]), cells.notices)


def _left_out(region: Region, *, oddly_built: bool) -> tuple[Notice, ...]:
    """Text files and JSON hold nothing but their tables."""
    unread = region.original.unread if region.original else ()
    said = any(found.code == "scenario_as_plan" for found in region.notices)
    if said or all(origin.style != "sheet" for origin in region.origins.values()):
        return ()
    copied = notice("new_copy.oddly_built" if oddly_built else "new_copy")
    return (copied, notice("sheets_left_out", names=", ".join(unread))) if unread else (copied,)


def with_edits(region: Region, edits: Iterable[TableEdit]) -> Rendered | None:
    """The workbook that the region was read from, with these cells set and rows added. None if there is no such."""
    if not region.original or not region.original.content:
        return None
    try:
        book = _opened(region.original)
        cells = InputCells(book, region, region.origins)
        cells.apply(edits)
        return _rendered(book, cells.notices)
    except _ODDLY_BUILT:
        return None


def with_space_refreshed(region: Region) -> Region:
    """For a region that was read after edits: its workbook's own figures for each shop's space follow them."""
    if not region.original:
        return region
    try:
        book = Book(region.original.content)
        InputCells(book, region, region.origins).refresh_space()
        return replace(region, original=replace(region.original, content=book.save()))
    except _ODDLY_BUILT:
        return region  # The figures are formulas, which Excel works out again.


def with_ending(workbook: Rendered, extension: str) -> Rendered:
    """The workbook as Excel wants it under a name that ends in xlsx or xlsm. The first can hold no macros."""
    if extension == workbook.extension or extension not in ("xlsx", "xlsm"):
        return workbook
    book = Book(workbook.content)
    lost = (notice("macros_left_out"),) if extension == "xlsx" and book.has_macros else ()
    book.convert(extension)
    return _rendered(book, (*workbook.notices, *lost))
