"""Excel 97-2003 workbooks, through xlrd, which reports error cells and loads only the sheets that are asked for."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import olefile
import xlrd

from catchment.inputs.error_collector import refusal, shown
from catchment.inputs.files.budget import Budget, Extent
from catchment.inputs.files.stamp import check_stamp
from catchment.inputs.formatting import Area, CellStyle, Formatting, display_of, shows_percentage
from catchment.inputs.grid import Cell, Grid, Part, Percentage, error_cell, sheet_grid, transpose
from catchment.model.notice import InputError
from catchment.model.workbook_format import WORKBOOK_FORMAT_NAME

_FIRST_RECORD = b"\x09"
_INTEGER_TOKEN = b"\x1e"


@contextmanager
def _guarded(name: str) -> Iterator[None]:
    """On a damaged file, xlrd raises whatever its parsing runs into."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise refusal("password_protected" if "encrypted" in str(error) else "damaged_file", name) from None


def _workbook_stream(content: bytes, name: str) -> bytes:
    """Taken out with olefile, which unlike xlrd ends on a container whose sectors form a loop."""
    with olefile.OleFileIO(io.BytesIO(content)) as container:
        if container.exists("EncryptedPackage"):
            raise refusal("password_protected", name)
        stream = next(filter(container.exists, ("Workbook", "Book")), None)
        if stream is None:
            raise refusal("not_a_workbook", name)
        if max(container.get_size(stream), container.root.size) > len(content):
            raise refusal("damaged_file", name)
        records = container.openstream(stream).read()
    if not records.startswith(_FIRST_RECORD):
        raise refusal("damaged_file", name)
    return records


def xls_parts(content: bytes, name: str, budget: Budget) -> list[Part]:
    with _guarded(name):
        book = xlrd.open_workbook(
            file_contents=_workbook_stream(content, name),
            logfile=io.StringIO(),
            on_demand=True,
            ragged_rows=True,
            formatting_info=True,
        )
    for stamp in book.name_map.get(WORKBOOK_FORMAT_NAME, ()):
        if stamp.raw_formula.startswith(_INTEGER_TOKEN):
            check_stamp(int.from_bytes(stamp.raw_formula[1:3], "little"))
    return [Part(shown(sheet), partial(_load, book, sheet, name, budget)) for sheet in book.sheet_names()]


def _load(book: xlrd.Book, sheet_name: str, name: str, budget: Budget) -> Grid:
    with _guarded(name):
        sheet = book.sheet_by_name(sheet_name)
        formats = [getattr(book.format_map.get(style.format_key), "format_str", None) or "" for style in book.xf_list]
        percentages = {index for index, code in enumerate(formats) if shows_percentage(code)}
        formatting = _formatting(book, sheet, formats)
        rows, extent = [], Extent()
        for number in range(sheet.nrows):
            row = [_cell(cell, book.datemode, percentages) for cell in sheet.row(number)]
            while row and row[-1] == "":
                row.pop()
            if row:
                extent.add(number, len(row) - 1, len(row) - row.count(""))
            rows.append(row)
    budget.spend_sheet(shown(sheet_name), extent)
    return sheet_grid(shown(sheet_name), transpose(rows[: extent.lowest[0] + 1]), formatting=formatting)


def _formatting(book: xlrd.Book, sheet: xlrd.sheet.Sheet, formats: list[str]) -> Formatting:
    found = Formatting([Area(top, left, below - 1, after - 1) for top, below, left, after in sheet.merged_cells])
    for number, row in sheet.rowinfo_map.items():
        if row.hidden:
            found.hide(number)
    struck = {index for index, font in enumerate(book.font_list) if font.struck_out}
    styles = [
        CellStyle(display_of(code), xf.font_index in struck) for code, xf in zip(formats, book.xf_list, strict=True)
    ]
    for number in range(sheet.nrows) if any(styles) else ():
        for column, cell in enumerate(sheet.row(number)):
            if cell.value != "" and cell.xf_index < len(styles):
                found.style(Area(number, column, number, column), styles[cell.xf_index])
    return found


def _cell(cell: xlrd.sheet.Cell, date_mode: int, percentages: set[int]) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_cell(xlrd.error_text_from_code.get(cell.value, "#"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 1e6:
        moment = xlrd.xldate_as_datetime(cell.value, date_mode)
        return moment.time() if cell.value < 1 else moment
    if cell.ctype == xlrd.XL_CELL_NUMBER and cell.xf_index in percentages:
        return Percentage(cell.value)
    return cell.value
