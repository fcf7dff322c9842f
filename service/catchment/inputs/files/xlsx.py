"""xlsx and xlsm workbooks."""

import re
from collections.abc import Iterator
from functools import cached_property, partial
from itertools import count, pairwise

from catchment.inputs.error_collector import refusal
from catchment.inputs.files.archives import Archive
from catchment.inputs.files.calamine import Values, sheet_members
from catchment.inputs.files.markup import elements
from catchment.inputs.files.stamp import check_stamp
from catchment.inputs.files.xlsx_scan import Context, glance, inspect
from catchment.inputs.formatting import BUILT_IN_FORMATS, CellStyle, display_of, shows_percentage
from catchment.inputs.grid import Grid, Part
from catchment.model import limits
from catchment.model.workbook_format import RESULT_MARK, WORKBOOK_FORMAT_NAME

WORKBOOK = "xl/workbook.xml"
_STRINGS, _STYLES = "xl/sharedStrings.xml", "xl/styles.xml"
_STRING_END = re.compile(rb"</(?:\w+:)?si>|<(?:\w+:)?si ?/>")
_DECLARED_COUNT = re.compile(rb"""uniqueCount\s*=\s*["']\+?([0-9]+)""")


def xlsx_parts(archive: Archive) -> list[Part]:
    return list(_Workbook(archive).parts())


class _Workbook:
    def __init__(self, archive: Archive) -> None:
        self.archive, self.values = archive, Values(archive)
        self.outline = elements(archive.pieces(WORKBOOK), archive.name, "sheet", "definedName", "calcPr")

    def parts(self) -> Iterator[Part]:
        members = sheet_members(self.archive, "workbook.xml")
        marked = {found.get("localSheetId") for _, found in self.outline if found.get("name") == RESULT_MARK}
        places = map(str, count())
        for tag, found in self.outline:
            if tag == "definedName" and found.get("name") == WORKBOOK_FORMAT_NAME:
                check_stamp(found.get(""))
            elif tag == "sheet":
                name = found.get("name", "")
                load = partial(self._load, name, members.get(found.get("id", ""), ""))
                yield Part(name, load, is_result=next(places) in marked, workbook=self.archive.content)

    def _load(self, name: str, member: str) -> Grid:
        survey = glance(self.archive.pieces(member), self._context)
        if survey is None:
            survey = inspect(self.archive.pieces(member, again=True), self.archive.name, self._context)
        return self.values.grid(name, survey)

    @cached_property
    def _context(self) -> Context:
        stale = any(found.get("fullCalcOnLoad") in ("1", "true") for _, found in self.outline)
        # A workbook that we changed asks to be calculated too, and yet its stored values are true ones.
        stale &= not any(found.get("name") == WORKBOOK_FORMAT_NAME for _, found in self.outline)
        styles = self._styles()
        percentages = frozenset(key for key, (code, _) in styles.items() if shows_percentage(code))
        telling = {
            key: CellStyle(None if key in percentages else display_of(code), struck)
            for key, (code, struck) in styles.items()
        }
        return Context(self._string_sizes(), percentages, stale, {key: each for key, each in telling.items() if each})

    def _string_sizes(self) -> list[int]:
        if _STRINGS not in self.archive:
            return []
        strings = self.archive.read(_STRINGS)
        if b"<!DOCTYPE" in strings:
            raise refusal("damaged_file.entities", self.archive.name)
        declared = max(map(float, _DECLARED_COUNT.findall(strings)), default=0)
        if declared > max(len(strings) / 5, 1e6):  # calamine reserves room for that many
            raise refusal("damaged_file", self.archive.name)
        if strings.count(b"si>") > limits.MAX_CELLS // 2:
            raise refusal("too_many_cells", self.archive.name, most=limits.MAX_CELLS)
        ends = [0, *(found.end() for found in _STRING_END.finditer(strings))]
        return [end - start for start, end in pairwise(ends)]

    def _styles(self) -> dict[str, tuple[str, bool]]:
        """For each style of a cell: its number format, and whether it strikes through."""
        if _STYLES not in self.archive:
            return {}
        tags = ("numFmt", "font", "strike", "cellXfs", "xf", "dxfs")
        formats = {str(number): code for number, code in BUILT_IN_FORMATS.items()}
        fonts, struck, styles, of_cells = 0, set(), [], False
        for tag, each in elements(self.archive.pieces(_STYLES), self.archive.name, *tags):
            if tag == "dxfs" and of_cells:  # conditional formats have fonts and number formats of their own
                break
            if tag == "numFmt":
                formats[each.get("numFmtId", "")] = each.get("formatCode", "")
            elif tag == "strike" and each.get("val", "1") in ("1", "true"):
                struck.add(str(fonts - 1))
            elif tag == "xf" and of_cells:
                styles.append((formats.get(each.get("numFmtId", ""), ""), each.get("fontId") in struck))
            fonts, of_cells = fonts + (tag == "font"), of_cells or tag == "cellXfs"
        return {str(number): style for number, style in enumerate(styles)}
