"""Everything of a workbook but its cells: styles, column widths, validation, colours, names and pictures."""

from collections.abc import Sequence
from datetime import datetime
from io import BytesIO
from zipfile import ZipFile

from openpyxl import Workbook
from openpyxl.cell import Cell as StyledCell
from openpyxl.drawing.fill import Blip
from openpyxl.drawing.geometry import PresetGeometry2D
from openpyxl.drawing.image import Image
from openpyxl.drawing.picture import PictureFrame
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, OneCellAnchor
from openpyxl.drawing.xdr import XDRPositiveSize2D
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.styles.styleable import StyleableObject
from openpyxl.utils.units import pixels_to_EMU
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter

from catchment.model.origin import SHEET_ROWS, column_letters
from catchment.model.workbook_format import RESULT_MARK, RUN_MARK, WORKBOOK_FORMAT, WORKBOOK_FORMAT_NAME
from catchment.outputs.xlsx.sheet import Picture, Rule, Sheet, Style

_LONGEST_PROMPT, _LONGEST_ERROR = 255, 225
_WIDEST_FROZEN = 20
_UNDATED = datetime(2000, 1, 1)


class Skeleton:
    """An openpyxl workbook with empty sheets. Ask for every style's number before saving it."""

    def __init__(self, sheets: Sequence[Sheet], made_at: datetime | None) -> None:
        self._book = book = Workbook()
        self._numbers: dict[Style, int] = {}
        book.remove(book.worksheets[0])
        book.properties.creator = "Catchment"
        book.properties.created = book.properties.modified = made_at or _UNDATED
        book.defined_names.add(DefinedName(WORKBOOK_FORMAT_NAME, attr_text=str(WORKBOOK_FORMAT)))
        book.views[0].tabRatio = 850
        for sheet in sheets:
            self._add(sheet)
        book.worksheets[0].sheet_view.tabSelected = True

    def style_number(self, style: Style) -> int:
        if style not in self._numbers:
            probe = StyledCell(self._book.worksheets[0])
            _dress(probe, style)
            self._numbers[style] = probe.style_id
        return self._numbers[style]

    def parts(self) -> dict[str, bytes]:
        """The files of the package, by name. Sheet n is `xl/worksheets/sheet<n>.xml`."""
        file = BytesIO()
        ExcelWriter(self._book, ZipFile(file, "w")).save()
        with ZipFile(file) as package:
            return {name: package.read(name) for name in package.namelist()}

    def _add(self, sheet: Sheet) -> None:
        page = self._book.create_sheet(sheet.name)
        for name, formula in sheet.names.items():
            self._book.defined_names.add(DefinedName(name, attr_text=formula))
        if sheet.result:
            page.defined_names.add(DefinedName(RESULT_MARK, attr_text="1"))
        if sheet.run:
            page.defined_names.add(DefinedName(RUN_MARK, attr_text=f'"{sheet.run}"'))
        for column, width in sheet.column_widths().items():
            page.column_dimensions[column_letters(column)].width = width
        for _, column, field in sheet.placed_fields():
            _dress(page.column_dimensions[column_letters(column)], field.style)
        for style in {cell.style: None for cell in sheet.single_cells()}:
            self.style_number(style)
        for _, _, field in sheet.placed_fields():
            self.style_number(field.style)
        _set_view(page, sheet)
        _set_print(page, sheet)
        _add_validation(page, sheet)
        _add_highlights(page, sheet)
        for number, picture in enumerate(sheet.pictures, 1):
            page.add_image(_image(picture, number))


def _argb(colour: str | None) -> str | None:
    return colour and "FF" + colour[1:]


def _dress(target: StyleableObject, style: Style) -> None:
    target.number_format = style.format
    target.font = Font(
        "Calibri",
        style.size,
        b=style.bold,
        u="single" if style.underline else None,
        color=_argb(style.colour),
        family=2,
    )
    target.alignment = Alignment(
        style.align, "top" if style.top else "center", wrap_text=style.wrap or None, indent=style.indent
    )
    if style.fill:
        target.fill = PatternFill("solid", _argb(style.fill))


def _set_view(page: Worksheet, sheet: Sheet) -> None:
    page.sheet_state = "hidden" if sheet.hidden else "visible"
    page.sheet_properties.tabColor = _argb(sheet.tab)
    page.sheet_view.showGridLines = bool(sheet.frozen_rows)
    if sheet.frozen_rows:
        page.freeze_panes = "B2" if sheet.column_widths().get(1, 0) <= _WIDEST_FROZEN else "A2"
        page.print_title_rows = "1:1"
    if sheet.filtered:
        page.auto_filter.ref = sheet.filter_range
    if sheet.folded_rows:
        page.sheet_properties.outlinePr.summaryBelow = False
        page.sheet_format.outlineLevelRow = 1


def _set_print(page: Worksheet, sheet: Sheet) -> None:
    page.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    page.page_setup.orientation = "portrait" if sheet.page_ends else "landscape"
    page.page_setup.paperSize = page.PAPERSIZE_A4
    page.page_setup.fitToHeight = 0 if sheet.blocks or sheet.page_ends else 1
    for row in sheet.page_ends[:-1]:
        page.row_breaks.append(Break(id=row))
    if sheet.printed_rows:
        page.print_area = f"A1:{column_letters(sheet.size[1])}{sheet.printed_rows}"
    if sheet.footer:
        page.oddFooter.center.text = sheet.footer.replace("&", "&&")


def _validation(cells: str, rule: Rule) -> DataValidation:
    return DataValidation(
        sqref=cells,
        type=rule.kind,
        operator=rule.operator,
        formula1=rule.first,
        formula2=rule.second,
        allow_blank=True,
        showErrorMessage=rule.severity is not None,
        errorStyle=rule.severity,
        error=rule.message[:_LONGEST_ERROR] or None,
    )


def _add_validation(page: Worksheet, sheet: Sheet) -> None:
    """Help appears when a header is selected; on every cell, it would cover what is being typed."""
    for row, column, field in sheet.placed_fields():
        letter = column_letters(column)
        if field.help:
            prompt = field.help[:_LONGEST_PROMPT]
            page.add_data_validation(DataValidation(sqref=f"{letter}{row}", showInputMessage=True, prompt=prompt))
        if field.rule:
            page.add_data_validation(_validation(f"{letter}{row + 1}:{letter}{SHEET_ROWS}", field.rule))
    for cells, rule in sheet.rules.items():
        page.add_data_validation(_validation(cells, rule))


def _add_highlights(page: Worksheet, sheet: Sheet) -> None:
    for found in sheet.highlights:
        fill = PatternFill("solid", _argb(found.fill), _argb(found.fill)) if found.fill else None
        rule = FormulaRule([found.formula], stopIfTrue=True, font=Font(color=_argb(found.colour)), fill=fill)
        page.conditional_formatting.add(found.cells, rule)


def _image(picture: Picture, number: int) -> Image:
    """The frame is built here to give the picture its name, by which the add-in replaces it."""
    frame = PictureFrame()
    label = frame.nvPicPr.cNvPr
    label.id, label.name, label.descr = number, picture.name, picture.description
    frame.blipFill.blip = Blip()
    frame.spPr.prstGeom = PresetGeometry2D(prst="rect")
    frame.spPr.ln = None
    image = Image(BytesIO(picture.png))
    image.anchor = OneCellAnchor(
        _from=AnchorMarker(col=picture.column - 1, row=picture.row - 1),
        ext=XDRPositiveSize2D(pixels_to_EMU(picture.width), pixels_to_EMU(picture.height)),
        pic=frame,
    )
    return image
