"""Sheets as JSON, for the add-in to write into the open workbook."""

import math
from base64 import b64encode
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from catchment.model.catalogue import format_date, translations
from catchment.model.notice import Notice, text
from catchment.model.origin import column_letters
from catchment.model.region import Region
from catchment.model.report import Report
from catchment.model.schema import OUTPUT_SHEETS, WHICH_COLUMN
from catchment.outputs.columnar import plain
from catchment.outputs.doubts import doubt_lines
from catchment.outputs.formats.json_document import dumps
from catchment.outputs.formats.workbooks import result_sheets
from catchment.outputs.sheets.plan import problems_sheet
from catchment.outputs.sheets.question import drop_down, question_sheet
from catchment.outputs.style_writes import style_writes
from catchment.outputs.wording import Result, counted, headline
from catchment.outputs.xlsx.cells import fitted
from catchment.outputs.xlsx.sheet import PLAIN, Link, Picture, Sheet, Style

_POINTS_PER_PIXEL = 0.75
_USUAL_WIDTH = 9
_PORTABLE = ("format", "bold", "size", "colour", "fill", "wrap")
"""The parts of a style that xlwings can set on every platform."""
_SCORE_SHEETS = {
    "sheet.summary": "sheet.score",
    "sheet.assignments": "sheet.score_assignments",
    "sheet.loads": "sheet.score_loads",
    "sheet.warnings": "sheet.score_warnings",
}


def as_grids(result: Result, **more: object) -> bytes:
    """An empty Problems sheet comes along, which clears what an earlier, failed run left there."""
    given = result.region.as_given
    possible = {"peak": "demand_change_percent" in given.setting_rows, "choice": given.retailers.optional.any()}
    sheets = result_sheets(result, clearing=[kind for kind in possible if possible[kind]])
    grids: dict[str, Any] = grids_of(headline(result), [*sheets, problems_sheet()]) | not_input(result.region) | more
    if isinstance(result, Report):
        grids["run"] = next(sheet.run for sheet in sheets if sheet.run)
        if found := result.unfinished:
            grids["unfinished"] = {"ended_by": found.ended_by, "next_time_limit_s": result.next_time_limit_s}
        if result.operation == "evaluate":
            grids["sheets"] = [*map(_beside_the_plan, grids["sheets"][:-1]), grids["sheets"][-1]]
    grids |= {"style": result.region.settings.style, "style_writes": list(style_writes(result.region))}
    return dumps(grids | {"doubts": doubts} if (doubts := doubt_lines(result.warnings)) else grids)


def not_input(region: Region) -> dict[str, Any]:
    original = region.as_given.original
    return {"not_input": original.not_input if original else ()}


def _beside_the_plan(grid: dict[str, Any]) -> dict[str, Any]:
    """Score's sheets go elsewhere, so that a new plan stays. What it has no sheet for belongs to that plan."""
    title, page = _title_and_page(grid["name"])
    key = next((own for usual, own in _SCORE_SHEETS.items() if title == text(usual)), None)
    if key is None:
        return grid | {"skip": True}
    return grid | {"into": text(key) + page, "names": [name + page for name in translations(key)]}


def _title_and_page(name: str) -> tuple[str, str]:
    title = name.rstrip(" 0123456789")
    return title, name.removeprefix(title)


def _every_name(name: str) -> list[str]:
    title, page = _title_and_page(name)
    known = (WHICH_COLUMN.titles, *(translations(f"sheet.{sheet}") for sheet in OUTPUT_SHEETS))
    return [each + page for each in next((titles for titles in known if title in titles), [title])]


def problems_grids(errors: Sequence[Notice], warnings: Sequence[Notice]) -> dict[str, Any]:
    key = "headline.errors" if errors else "headline.only_warnings" if warnings else "headline.no_problems"
    line = text(key, errors=counted(len(errors), "problem"), warnings=counted(len(warnings), "warning"))
    grids = grids_of(line, [problems_sheet(errors, warnings)])
    if question := next((e.question for e in errors if e.question and "lists" in e.question), None):
        sheet = question_sheet(question)
        grids["sheets"].insert(0, _grid(sheet) | {"drop_down": drop_down(sheet), "input": True})
        grids["question"] = text("question.headline", sheet=sheet.name, column=WHICH_COLUMN["means"].label)
    return grids


def grids_of(line: str, sheets: Iterable[Sheet]) -> dict[str, Any]:
    return {"headline": line, "sheets": [_grid(page) for sheet in sheets for page in sheet.paged()]}


def _grid(sheet: Sheet) -> dict[str, Any]:
    widths = sheet.column_widths()
    return {
        "name": sheet.name,
        "names": _every_name(sheet.name),
        "empty": sheet.empty,
        "filter": sheet.filter_range,
        "rows": _rows(sheet),
        "pictures": [_picture(picture) for picture in sheet.pictures],
        "widths": [widths.get(column, _USUAL_WIDTH) for column in range(1, max(widths, default=0) + 1)],
        "frozen_rows": sheet.frozen_rows,
        "styles": _styles(sheet),
    }


def _value(value: Any) -> Any:
    if isinstance(value, str):
        return fitted(value) or None
    if isinstance(value, date):
        return format_date(value)
    if isinstance(value, Link):
        return {"link": value.target}
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _rows(sheet: Sheet) -> list[list[Any]]:
    height, width = sheet.size
    columns: list[list[Any]] = [[None] * height for _ in range(width)]
    for row, column, field in sheet.placed_fields():
        columns[column - 1][row : row + len(field.values)] = map(_value, plain(field.values))
    for cell in sheet.single_cells():
        columns[cell.column - 1][cell.row - 1] = _value(cell.value)
    return list(map(list, zip(*columns, strict=True)))


def _picture(picture: Picture) -> dict[str, Any]:
    return {
        "name": picture.name,
        "png": b64encode(picture.png).decode(),
        "cell": f"{column_letters(picture.column)}{picture.row}",
        "width": picture.width * _POINTS_PER_PIXEL,
        "height": picture.height * _POINTS_PER_PIXEL,
    }


def _differences(style: Style, base: Style = PLAIN) -> dict[str, Any]:
    return {name: getattr(style, name) for name in _PORTABLE if getattr(style, name) != getattr(base, name)}


def _styles(sheet: Sheet) -> list[dict[str, Any]]:
    """Whole columns, then headers, then single cells: their number does not grow with the tables."""
    beneath = {column: field.style for _, column, field in sheet.placed_fields()}
    found = [(f"{column_letters(at)}:{column_letters(at)}", _differences(style)) for at, style in beneath.items()]
    for block in sheet.blocks:
        headers = f"{block.letter(0)}{block.row}:{block.letter(len(block.fields) - 1)}{block.row}"
        found.append((headers, _differences(block.fields[0].header_style)))
    for cell in sheet.cells:
        address = f"{column_letters(cell.column)}{cell.row}"
        found.append((address, _differences(cell.style, beneath.get(cell.column, PLAIN))))
    return [{"range": cells, **style} for cells, style in found if style]
