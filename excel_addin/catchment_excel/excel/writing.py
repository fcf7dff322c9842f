"""Puts the service's grids into the open workbook: all of them, or none.

Sheets are emptied and filled but never deleted, so formulas that point at them keep working.
"""

import base64
import logging
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import xlwings as xw

from catchment_excel.catalogue import AddinError
from catchment_excel.excel import cells, result_sheets
from catchment_excel.excel.application import Excel

Grid = Mapping[str, Any]
"""One sheet of the service's grids."""

_PICTURE_PREFIX = "catchment_"


def fill(excel: Excel, book: xw.Book, grids: Sequence[Grid], run: str = "") -> None:
    """Fill the result sheets and show the first, unless the user is in another workbook.

    An `empty` grid only clears a sheet that is already there.
    """
    marked = result_sheets.marked(book)
    grids = [{**g, "name": g["into"], "like": g["name"]} if "into" in g else g for g in grids if not g.get("skip")]
    existing = {grid["name"]: name for grid in grids if (name := _earlier(excel, book, grid, marked))}
    grids = [grid for grid in grids if grid["name"] in existing or not grid.get("empty")]
    _refuse_protected(excel, book, grids, existing)
    with excel.app.properties(screen_updating=False), excel.staying_put(book) as elsewhere:
        sheets = [
            book.sheets[existing[grid["name"]]] if grid["name"] in existing else _create(excel, book, grid, marked)
            for grid in grids
        ]
        with _restoring(excel, sheets, grids):
            for sheet, grid in zip(sheets, grids, strict=True):
                _replace(excel, sheet, grid["rows"], keep_filter=bool(grid.get("filter")))
        for sheet, grid in zip(sheets, grids, strict=True):
            result_sheets.set_run(sheet, "" if grid.get("empty") else run)
        for sheet, grid in zip(sheets, grids, strict=True):
            _finish(excel, sheet, grid)
    shown = [sheet for sheet, grid in zip(sheets, grids, strict=True) if not grid.get("empty")]
    if shown and not elsewhere:
        excel.show(shown[0])


def _earlier(excel: Excel, book: xw.Book, grid: Grid, marked: Mapping[str, str]) -> str | None:
    """The sheet that an earlier run filled with this, in whatever language."""
    names = grid.get("names", [grid["name"]])
    if grid.get("input"):
        return next((name for name in names if excel.has_sheet(book, name)), None)
    return next((marked[plain] for plain in map(result_sheets.plain_name, names) if plain in marked), None)


def _finish(excel: Excel, sheet: xw.Sheet, grid: Grid) -> None:
    _replace_pictures(sheet, grid.get("pictures", ()))
    if grid.get("filter"):
        excel.set_filter(sheet, grid["filter"])
    if drop_down := grid.get("drop_down"):
        excel.offer_choices(sheet, drop_down["cells"], drop_down["choices"])
    if not grid.get("empty") and not is_visible(sheet):
        sheet.visible = True


def overwrite(excel: Excel, book: xw.Book, blocks: Sequence[Mapping[str, Any]]) -> None:
    """Write blocks of input cells, as Adopt plan does. Nothing around them is touched."""
    names = {block["sheet"] for block in blocks}
    for name in names:
        if excel.is_protected(book, name):
            raise AddinError("excel.protected_sheet", sheet=name)
    with excel.app.properties(screen_updating=False):
        for name in names:
            excel.show_all_rows(book.sheets[name])
        for block in blocks:
            corner, rows = book.sheets[block["sheet"]].range(block["cell"]), block["rows"]
            if any(map(any, rows)):
                cells.write(corner, rows)
            else:  # In a cell formatted as text, Excel would keep a written blank as an empty text.
                corner.resize(len(rows), len(rows[0])).clear_contents()


def is_visible(sheet: xw.Sheet) -> bool:
    return sheet.visible in (True, -1)  # Windows gives Excel's own numbers, among which 2 is "very hidden".


def _refuse_protected(excel: Excel, book: xw.Book, grids: Sequence[Grid], existing: Mapping[str, str]) -> None:
    fixed = excel.is_protected(book)
    for grid in grids:
        name = existing.get(grid["name"])
        if name and excel.is_protected(book, name):
            raise AddinError("excel.protected_sheet", sheet=name)
        if fixed and not grid.get("empty") and not (name and is_visible(book.sheets[name])):
            raise AddinError("excel.protected_workbook", sheet=grid["name"])


@contextmanager
def _restoring(excel: Excel, sheets: Sequence[xw.Sheet], grids: Sequence[Grid]) -> Iterator[None]:
    """Should Excel refuse a write halfway, the sheets get their old cells back: two runs are never mixed."""
    before = [cells.read(excel, sheet) for sheet in sheets]
    try:
        yield
    except Exception as error:
        logging.exception("Writing the results failed")
        for sheet, rows, grid in zip(sheets, before, grids, strict=True):
            if cells.read(excel, sheet) != rows:
                _replace(excel, sheet, rows, keep_filter=bool(rows and grid.get("filter")))
        raise AddinError("excel.write_failed") from error


def _replace(excel: Excel, sheet: xw.Sheet, rows: cells.Grid, *, keep_filter: bool) -> None:
    """Emptying the header row would turn the filter off, so with `keep_filter` that is only written over."""
    excel.show_all_rows(sheet)
    if keep_filter:
        corner, width = sheet.used_range.last_cell, max(map(len, rows))
        sheet.range((2, 1), (max(corner.row, 2), corner.column)).clear_contents()
        if corner.column > width:
            sheet.range((1, width + 1), (1, corner.column)).clear_contents()
    else:
        sheet.clear_contents()
    cells.write(sheet.range("A1"), rows)


def _replace_pictures(sheet: xw.Sheet, pictures: Sequence[Mapping[str, Any]]) -> None:
    for name in [picture.name for picture in sheet.pictures]:
        if name.startswith(_PICTURE_PREFIX):
            sheet.pictures[name].delete()
    for picture in pictures:
        with TemporaryDirectory() as folder:
            path = Path(folder, "picture.png")
            path.write_bytes(base64.b64decode(picture["png"]))
            size = {"width": picture["width"], "height": picture["height"]}
            sheet.pictures.add(path, name=picture["name"], anchor=sheet.range(picture["cell"]), **size)


def _create(excel: Excel, book: xw.Book, grid: Grid, marked: Mapping[str, str]) -> xw.Sheet:
    """Only a sheet that the workbook lacks is formatted here. The template's own keep their formats."""
    names = (result_sheets.alternative(grid["name"], number) if number else grid["name"] for number in count())
    name = next(name for name in names if not excel.has_sheet(book, name))
    like = marked.get(result_sheets.plain_name(grid.get("like", "")))
    if like and is_visible(book.sheets[like]) and not excel.is_protected(book, like):
        with suppress(Exception):  # A copy brings the colours that follow the figures, but a plain sheet will do.
            return result_sheets.copy(book.sheets[like], name)
    sheet = book.sheets.add(name, after=book.sheets[-1])
    if not grid.get("input"):
        result_sheets.mark(sheet)
    for column, width in enumerate(grid.get("widths", ()), start=1):
        sheet.range((1, column)).column_width = width
    for style in grid.get("styles", ()):
        _apply(excel, sheet.range(style["range"]), style)
    if grid.get("frozen_rows"):
        excel.freeze_rows(sheet, grid["frozen_rows"])
    return sheet


def _apply(excel: Excel, area: xw.Range, style: Mapping[str, Any]) -> None:
    if "format" in style:
        excel.set_number_format(area, style["format"])
    for key, target, attribute in (
        ("fill", area, "color"),
        ("wrap", area, "wrap_text"),
        ("bold", area.font, "bold"),
        ("size", area.font, "size"),
        ("colour", area.font, "color"),
    ):
        if key in style:
            setattr(target, attribute, style[key])
