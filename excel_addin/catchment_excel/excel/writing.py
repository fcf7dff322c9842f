"""Puts the service's grids into the open workbook: all of them, or none.

Sheets are emptied and filled but never deleted, so formulas that point at them keep working.
"""

import base64
import logging
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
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


def fill(excel: Excel, book: xw.Book, grids: Sequence[Grid]) -> None:
    """Fill the result sheets and show the first. An `empty` grid only clears a sheet that is already there."""
    marked = result_sheets.marked(book)
    existing = {grid["name"]: name for grid in grids if (name := marked.get(result_sheets.plain_name(grid["name"])))}
    grids = [grid for grid in grids if grid["name"] in existing or not grid.get("empty")]
    _refuse_protected(excel, book, grids, existing)
    with excel.app.properties(screen_updating=False):
        sheets = [
            book.sheets[existing[grid["name"]]] if grid["name"] in existing else _create(excel, book, grid)
            for grid in grids
        ]
        with _restoring(excel, sheets):
            for sheet, grid in zip(sheets, grids, strict=True):
                _replace(excel, sheet, grid["rows"])
        for sheet, grid in zip(sheets, grids, strict=True):
            _replace_pictures(sheet, grid.get("pictures", ()))
            if drop_down := grid.get("drop_down"):
                excel.offer_choices(sheet, drop_down["cells"], drop_down["choices"])
        shown = [sheet for sheet, grid in zip(sheets, grids, strict=True) if not grid.get("empty")]
        for sheet in shown:
            if not _is_visible(sheet):
                sheet.visible = True
    if shown:
        excel.show(shown[0])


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


def _is_visible(sheet: xw.Sheet) -> bool:
    return sheet.visible in (True, -1)  # Windows gives Excel's own numbers, among which 2 is "very hidden".


def _refuse_protected(excel: Excel, book: xw.Book, grids: Sequence[Grid], existing: Mapping[str, str]) -> None:
    fixed = excel.is_protected(book)
    for grid in grids:
        name = existing.get(grid["name"])
        if name and excel.is_protected(book, name):
            raise AddinError("excel.protected_sheet", sheet=name)
        if fixed and not grid.get("empty") and not (name and _is_visible(book.sheets[name])):
            raise AddinError("excel.protected_workbook", sheet=grid["name"])


@contextmanager
def _restoring(excel: Excel, sheets: Sequence[xw.Sheet]) -> Iterator[None]:
    """Should Excel refuse a write halfway, the sheets get their old cells back: two runs are never mixed."""
    before = [cells.read(excel, sheet) for sheet in sheets]
    try:
        yield
    except Exception as error:
        logging.exception("Writing the results failed")
        for sheet, rows in zip(sheets, before, strict=True):
            if cells.read(excel, sheet) != rows:
                _replace(excel, sheet, rows)
        raise AddinError("excel.write_failed") from error


def _replace(excel: Excel, sheet: xw.Sheet, rows: cells.Grid) -> None:
    excel.show_all_rows(sheet)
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


def _create(excel: Excel, book: xw.Book, grid: Grid) -> xw.Sheet:
    """Only a sheet that the workbook lacks is formatted here. The template's own keep their formats."""
    names = (result_sheets.alternative(grid["name"], number) if number else grid["name"] for number in count())
    sheet = book.sheets.add(next(name for name in names if not excel.has_sheet(book, name)), after=book.sheets[-1])
    result_sheets.mark(sheet)
    for column, width in enumerate(grid.get("widths", ()), start=1):
        sheet.range((1, column)).column_width = width
    for style in grid.get("styles", ()):
        _apply(sheet.range(style["range"]), style)
    if grid.get("frozen_rows"):
        excel.freeze_rows(sheet, grid["frozen_rows"])
    return sheet


def _apply(area: xw.Range, style: Mapping[str, Any]) -> None:
    for key, target, attribute in (
        ("format", area, "number_format"),
        ("fill", area, "color"),
        ("wrap", area, "wrap_text"),
        ("bold", area.font, "bold"),
        ("size", area.font, "size"),
        ("colour", area.font, "color"),
    ):
        if key in style:
            setattr(target, attribute, style[key])
