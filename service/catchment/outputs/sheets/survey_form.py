"""The form that a surveyor takes to the shops: a page of instructions, and a few empty rows for each shop."""

from dataclasses import replace

from catchment.model.notice import text
from catchment.model.origin import column_letters, quoted_sheet
from catchment.model.schema import CAPACITY, POSTCODE, RETAILER_ID, SHELVES
from catchment.model.survey import FORM, SHELF_SPACE, SHOP_NAME, Form
from catchment.outputs.columnar import Columns
from catchment.outputs.sheets.input_table import input_sheet, style_of
from catchment.outputs.xlsx import styles
from catchment.outputs.xlsx.sheet import Block, Cell, Field, Formula, Highlight, Sheet
from catchment.outputs.xlsx.writer import write_workbook

ROWS_PER_SHOP = 5
_STEPS = ("measure", "rows", "date", "whole", "return")
_SHOPS_ROW = len(_STEPS) + 7
_LETTERS = {column.name: column_letters(number) for number, column in enumerate(FORM.columns, 1)}


def form_workbook(form: Form) -> bytes:
    return write_workbook([_instructions(form), _shelves(form)])


def _instructions(form: Form) -> Sheet:
    link = text("form.open")
    cells = [
        Cell(1, 1, text("form.title"), styles.TITLE),
        *(Cell(row, 1, text(f"form.{step}")) for row, step in enumerate(_STEPS, 3)),
        Cell(
            _SHOPS_ROW - 3,
            1,
            Formula(f'HYPERLINK("#{quoted_sheet(FORM.sheet)}!{_LETTERS["length_cm"]}2","{link}")', link),
            styles.LINK,
        ),
    ]
    columns = (
        (RETAILER_ID.header, RETAILER_ID, "retailer_id", 16),
        (SHOP_NAME.header, SHOP_NAME, "name", 36),
        (POSTCODE.header, POSTCODE, "postcode", 13),
        (text("form.capacity"), CAPACITY, "capacity_m3", 19),
        (text("form.last"), SHELVES["surveyed_on"], "surveyed_on", 19),
    )
    fields = []
    for header, column, name, width in columns:
        values, style = [getattr(visit, name) for visit in form.visits], style_of(column)
        fields.append(Field(header, values, width, style, styles.header_over(style, styles.UNREAD_HEADER)))
    heights = dict.fromkeys(range(3, _SHOPS_ROW - 2), 19) | {1: 36}
    return Sheet(text("sheet.start"), (Block(tuple(fields), _SHOPS_ROW),), tuple(cells), heights=heights)


def _space(row: int) -> Formula:
    length, depth, height, count = (
        f"{_LETTERS[name]}{row}" for name in ("length_cm", "depth_cm", "height_cm", "count")
    )
    product = f"{length}*{depth}*{height}*IF(ISNUMBER({count}),{count},1)/1000000"
    return Formula(f'IF(COUNT({length},{depth},{height})=3,{product},"")')


def _shelves(form: Form) -> Sheet:
    visits = [visit for visit in form.visits for _ in range(ROWS_PER_SHOP)]
    values: Columns = {
        SHOP_NAME.name: [visit.name for visit in visits],
        RETAILER_ID.name: [visit.retailer_id for visit in visits],
        SHELF_SPACE.name: [_space(row) for row in range(2, len(visits) + 2)],
    }
    shops = f"{quoted_sheet(text('sheet.start'))}!$A${_SHOPS_ROW + 1}:$A${_SHOPS_ROW + len(form.visits)}"
    sheet = input_sheet(FORM, values, retailer_list=shops, needed=("surveyed_on",))
    shop = _LETTERS[RETAILER_ID.name]
    first_rows = Highlight(
        sheet.blocks[0].span(0, len(FORM.columns) - 1),
        f'AND(${shop}2<>"",${shop}2<>${shop}1)',
        styles.INK,
        styles.PALE_BLUE,
    )
    return replace(sheet, highlights=(first_rows,), heights=dict.fromkeys(range(2, len(visits) + 2), 20))
