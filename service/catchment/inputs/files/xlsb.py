"""Binary workbooks. Their records ([MS-XLSB] 2.1.4) are walked to survey a sheet; calamine reads the values."""

import struct
from collections.abc import Iterator
from functools import cached_property, partial

from catchment.inputs.error_collector import refusal
from catchment.inputs.files.archives import Archive
from catchment.inputs.files.calamine import SheetSurvey, Values, sheet_members
from catchment.inputs.files.stamp import check_stamp
from catchment.inputs.formatting import BUILT_IN_FORMATS, Area, CellStyle, display_of
from catchment.inputs.grid import Grid, Part, error_cell
from catchment.model.origin import SHEET_ROWS
from catchment.model.workbook_format import WORKBOOK_FORMAT_NAME

_ROW, _SHARED_STRING_CELL, _STRING_ITEM, _NAME, _SHEET = 0, 7, 19, 39, 156
_FONT, _FORMAT, _STYLE, _MERGED, _CELL_STYLES = 43, 44, 47, 176, 617
_STRUCK, _HIDDEN = 0x08, 0x10
_VALUE_CELLS, _ERROR_CELLS = range(2, 12), (3, 11)
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_INTEGER_TOKEN = 0x1E
_STRINGS, _STYLES = "xl/sharedStrings.bin", "xl/styles.bin"


def xlsb_parts(archive: Archive) -> list[Part]:
    workbook = _Workbook(archive)
    try:
        return list(workbook.parts())
    except (IndexError, struct.error):
        raise refusal("damaged_file", archive.name) from None


def _records(content: bytes) -> Iterator[tuple[int, bytes]]:
    """Each record's type and data. Type and size come first, in seven bits to a byte."""
    at = 0

    def number(most_bytes: int) -> int:
        nonlocal at
        value = 0
        for shift in range(0, 7 * most_bytes, 7):
            value |= (content[at] & 0x7F) << shift
            at += 1
            if content[at - 1] < 0x80:
                break
        return value

    while at < len(content):
        kind, size = number(2), number(4)
        if at + size > len(content):
            raise IndexError(at)
        yield kind, content[at : at + size]
        at += size


def _integer(data: bytes, at: int) -> int:
    return struct.unpack_from("<I", data, at)[0]


def _string(data: bytes, at: int) -> tuple[str, int]:
    """The text at this place, and the place after it."""
    length = _integer(data, at)
    end = at + 4 + (0 if length == 0xFFFFFFFF else 2 * length)
    return data[at + 4 : end].decode("utf-16-le", "replace"), end


class _Workbook:
    def __init__(self, archive: Archive) -> None:
        self.archive, self.values = archive, Values(archive)

    def parts(self) -> Iterator[Part]:
        members = sheet_members(self.archive, "workbook.bin")
        for kind, data in _records(self.archive.read("xl/workbook.bin")):
            if kind == _SHEET:
                link, after = _string(data, 8)
                name = _string(data, after)[0]
                yield Part(name, partial(self._load, name, members.get(link, "")))
            elif kind == _NAME:
                name, after = _string(data, 9)
                if name == WORKBOOK_FORMAT_NAME and data[after + 4] == _INTEGER_TOKEN:
                    check_stamp(struct.unpack_from("<H", data, after + 5)[0])

    @cached_property
    def _string_sizes(self) -> list[int]:
        return [len(data) for kind, data in self._records_of(_STRINGS) if kind == _STRING_ITEM]

    def _records_of(self, member: str) -> Iterator[tuple[int, bytes]]:
        return _records(self.archive.read(member) if member in self.archive else b"")

    @cached_property
    def _styles(self) -> dict[int, CellStyle]:
        """The styles of cells that say something, by number."""
        formats, struck, styles, of_cells = dict(BUILT_IN_FORMATS), list[bool](), [], False
        for kind, data in self._records_of(_STYLES):
            if kind == _FORMAT:
                formats[struct.unpack_from("<H", data)[0]] = _string(data, 2)[0]
            elif kind == _FONT:
                struck.append(bool(data[2] & _STRUCK))
            elif kind == _STYLE and of_cells:
                number, font = struct.unpack_from("<HH", data, 2)
                styles.append(CellStyle(display_of(formats.get(number, "")), font < len(struck) and struck[font]))
            of_cells = of_cells or kind == _CELL_STYLES
        return {number: style for number, style in enumerate(styles) if style}

    def _load(self, name: str, member: str) -> Grid:
        try:
            survey = self._survey(self.archive.read(member), self._string_sizes, self._styles)
        except (IndexError, struct.error):
            raise refusal("damaged_file", self.archive.name) from None
        return self.values.grid(name, survey)

    @staticmethod
    def _survey(sheet: bytes, string_sizes: list[int], styles: dict[int, CellStyle]) -> SheetSurvey:
        """The format stores a result with every formula, so none can be missing."""
        survey, row = SheetSurvey(), 0
        for kind, data in _records(sheet):
            if kind == _ROW:
                previous, row = row, _integer(data, 0)
                if not previous <= row < SHEET_ROWS:
                    raise IndexError(row)
                if data[11] & _HIDDEN:
                    survey.formatting.hide(row)
            elif kind == _MERGED:
                top, bottom, left, right = struct.unpack_from("<4I", data)
                survey.formatting.merged.append(Area(top, left, bottom, right))
            elif kind in _VALUE_CELLS:
                column = _integer(data, 0)
                survey.extent.add(row, column)
                if styles and (style := styles.get(_integer(data, 4) & 0xFFFFFF)):
                    survey.formatting.style(Area(row, column, row, column), style)
                if kind in _ERROR_CELLS:
                    survey.marks[row, column] = error_cell(_ERRORS.get(data[8], "#"))
                elif kind == _SHARED_STRING_CELL:
                    survey.text_bytes += string_sizes[_integer(data, 8)]
        return survey
