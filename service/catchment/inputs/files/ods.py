"""OpenDocument spreadsheets.

They are read here because calamine takes their error cells for empty, and writes out every repeated cell of every
sheet before one can ask how many there are.
"""

import re
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import partial

from catchment.inputs.error_collector import refusal
from catchment.inputs.files.archives import Archive
from catchment.inputs.files.budget import MOST_COLUMNS, Budget, Extent
from catchment.inputs.files.markup import Attributes, walk
from catchment.inputs.files.ods_styles import Styles
from catchment.inputs.files.stamp import check_stamp
from catchment.inputs.formatting import Area, Formatting
from catchment.inputs.grid import UNCALCULATED, Cell, Fault, Grid, Part, Percentage, error_cell, sheet_grid, transpose
from catchment.model import limits
from catchment.model.workbook_format import WORKBOOK_FORMAT_NAME

_CELLS = ("table-cell", "covered-table-cell")
_NOT_CONTENT = ("annotation", "frame", "custom-shape", "shapes")
_SPACING = {"s": " ", "tab": "\t", "line-break": "\n"}
_DURATION = re.compile(r"-?PT([0-9]{1,6})H([0-9]{1,2})M([0-9]{1,2})[0-9.]*S")

Run = tuple[int, int, Cell]
"""A first column, a count and the cell that they all hold."""


@dataclass
class _Sheet:
    """Only the filled rows, each as its first row number, a count and its runs of cells."""

    name: str
    rows: list[tuple[int, int, list[Run]]] = field(default_factory=list)
    extent: Extent = field(default_factory=Extent)
    formatting: Formatting = field(default_factory=Formatting)
    column_styles: list[str] = field(default_factory=list)


def ods_parts(archive: Archive) -> list[Part]:
    if "META-INF/manifest.xml" in archive and b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise refusal("password_protected", archive.name)
    if "mimetype" in archive and b"spreadsheet" not in archive.read("mimetype"):
        raise refusal("not_a_workbook", archive.name)
    content = _Content(archive.name)
    if "styles.xml" in archive:
        styles = content.styles
        walk(archive.pieces("styles.xml"), archive.name, styles.start, styles.end, styles.characters)
    walk(archive.pieces("content.xml"), archive.name, content.start, content.end, content.characters)
    return [Part(sheet.name, partial(_grid, sheet, archive.budget)) for sheet in content.sheets]


def _grid(sheet: _Sheet, budget: Budget) -> Grid:
    budget.spend_sheet(sheet.name, sheet.extent)
    rows: list[list[Cell]] = []
    for first, repeats, runs in sheet.rows:
        row: list[Cell] = []
        for column, count, cell in runs:
            row += [""] * (column - len(row)) + [cell] * count
        rows += [[]] * (first - len(rows)) + [row] * repeats
    return sheet_grid(sheet.name, transpose(rows), formatting=sheet.formatting)


def _value(cell: Attributes, shown: str) -> Cell:
    kind, formula = cell.get("office:value-type"), "table:formula" in cell
    stated = cell.get("calcext:value-type")
    if "error" in (stated, kind) or (formula and not stated and shown.startswith(("#", "Err:"))):
        return error_cell(shown or "#")
    if kind in ("float", "currency", "percentage"):
        return (Percentage if kind == "percentage" else float)(cell["office:value"])
    if kind == "boolean":
        return cell["office:boolean-value"] == "true"
    if kind == "date":
        try:
            return datetime.fromisoformat(cell["office:date-value"])
        except ValueError:
            return Fault("bad_date", shown)
    if kind == "time" and (parts := _DURATION.fullmatch(cell["office:time-value"])):
        return timedelta(hours=int(parts[1]), minutes=int(parts[2]), seconds=int(parts[3]))
    return cell.get("office:string-value") or shown


def _repeats(attributes: Attributes, what: str) -> int:
    return max(int(attributes.get(f"table:number-{what}-repeated", 1)), 1)


class _Content:
    """Collects the filled cells of content.xml."""

    def __init__(self, name: str) -> None:
        self.name, self.stored = name, 0
        self.sheets: list[_Sheet] = []
        self.row = self.row_repeats = self.column = self.hidden = 0
        self.runs: list[Run] = []
        self.cell: Attributes = {}
        self.paragraphs: list[list[str]] = []
        self.in_paragraph = False
        self.styles, self.row_style = Styles(), ""

    def start(self, tag: str, attributes: Attributes) -> None:
        if not self.sheets:
            self.styles.start(tag, attributes)
        if self.hidden or tag in _NOT_CONTENT:
            self.hidden += 1
        elif tag in _CELLS:
            self.cell, self.paragraphs = attributes, []
        elif tag == "p":
            self.paragraphs.append([])
            self.in_paragraph = True
        elif tag in _SPACING:
            self.characters(_SPACING[tag] * min(int(attributes.get("text:c", 1)), 10))
        elif tag == "table-row":
            self.row_repeats, self.column, self.runs = _repeats(attributes, "rows"), 0, []
            self.row_style = attributes.get("table:default-cell-style-name", "")
            if attributes.get("table:visibility", "visible") != "visible":
                self.sheets[-1].formatting.hide(self.row, self.row_repeats)
        elif tag == "table-column":
            styles = self.sheets[-1].column_styles
            count = min(_repeats(attributes, "columns"), MOST_COLUMNS - len(styles))
            styles += [attributes.get("table:default-cell-style-name", "")] * count
        elif tag == "table":
            self.sheets.append(_Sheet(attributes.get("table:name", "")))
            self.row = 0
        elif tag == "named-expression" and attributes.get("table:name") == WORKBOOK_FORMAT_NAME:
            check_stamp(attributes.get("table:expression"))

    def characters(self, data: str) -> None:
        if not self.sheets:
            self.styles.characters(data)
        elif self.in_paragraph and self.paragraphs and not self.hidden:
            self.paragraphs[-1].append(data)

    def end(self, tag: str) -> None:
        if not self.sheets:
            self.styles.end(tag)
        if self.hidden:
            self.hidden -= 1
        elif tag == "p":
            self.in_paragraph = False
        elif tag in _CELLS:
            self._end_cell()
        elif tag == "table-row":
            if self.runs:
                self.sheets[-1].rows.append((self.row, self.row_repeats, self.runs))
            self.row += self.row_repeats

    def _end_cell(self) -> None:
        count = _repeats(self.cell, "columns")
        uncalculated = "table:formula" in self.cell and "office:value-type" not in self.cell and not self.paragraphs
        value = UNCALCULATED if uncalculated else _value(self.cell, "\n".join(map("".join, self.paragraphs)))
        if value != "":
            self.runs.append((self.column, count, value))
            self.sheets[-1].extent.add(
                self.row + self.row_repeats - 1, self.column + count - 1, count * self.row_repeats
            )
            self._note_formatting(count)
            self.stored += 1
            if self.stored > limits.MAX_CELLS:
                raise refusal("too_many_cells", self.name, most=limits.MAX_CELLS)
        self.column += count

    def _note_formatting(self, count: int) -> None:
        """A cell without a style of its own has that of its row, or else of its column."""
        sheet, top, left = self.sheets[-1], self.row, self.column
        down, across = (int(self.cell.get(f"table:number-{what}-spanned", 1)) for what in ("rows", "columns"))
        if down > 1 or across > 1:
            sheet.formatting.merged.append(Area(top, left, top + down - 1, left + across - 1))
        own = self.cell.get("table:style-name") or self.row_style
        for column, inherited in enumerate(sheet.column_styles[left : left + count] or [""], left):
            if style := self.styles[own or inherited]:
                sheet.formatting.style(Area(top, column, top + self.row_repeats - 1, column), style)
                self.stored += 1
