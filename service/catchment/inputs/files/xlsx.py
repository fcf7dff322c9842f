"""xlsx and xlsm workbooks."""

import re
from collections.abc import Iterator
from functools import cached_property, partial
from itertools import dropwhile, pairwise

from catchment.inputs.error_collector import refusal
from catchment.inputs.files.archives import Archive
from catchment.inputs.files.calamine import Values, sheet_members
from catchment.inputs.files.markup import elements
from catchment.inputs.files.stamp import check_stamp
from catchment.inputs.files.xlsx_scan import Context, glance, inspect
from catchment.inputs.grid import Grid, Part, shows_percentage
from catchment.model import limits
from catchment.model.workbook_format import WORKBOOK_FORMAT_NAME

WORKBOOK = "xl/workbook.xml"
_STRINGS, _STYLES = "xl/sharedStrings.xml", "xl/styles.xml"
_STRING_END = re.compile(rb"</(?:\w+:)?si>|<(?:\w+:)?si ?/>")
_DECLARED_COUNT = re.compile(rb"""uniqueCount\s*=\s*["']\+?([0-9]+)""")
_BUILT_IN_PERCENTAGES = {"9", "10"}


def xlsx_parts(archive: Archive) -> list[Part]:
    return list(_Workbook(archive).parts())


class _Workbook:
    def __init__(self, archive: Archive) -> None:
        self.archive, self.values = archive, Values(archive)
        self.outline = elements(archive.pieces(WORKBOOK), archive.name, "sheet", "definedName", "calcPr")

    def parts(self) -> Iterator[Part]:
        members = sheet_members(self.archive, "workbook.xml")
        for tag, found in self.outline:
            if tag == "definedName" and found.get("name") == WORKBOOK_FORMAT_NAME:
                check_stamp(found.get(""))
            elif tag == "sheet":
                name = found.get("name", "")
                yield Part(name, partial(self._load, name, members.get(found.get("id", ""), "")))

    def _load(self, name: str, member: str) -> Grid:
        survey = glance(self.archive.pieces(member), self._context)
        if survey is None:
            survey = inspect(self.archive.pieces(member, again=True), self.archive.name, self._context)
        return self.values.grid(name, survey)

    @cached_property
    def _context(self) -> Context:
        stale = any(found.get("fullCalcOnLoad") in ("1", "true") for _, found in self.outline)
        return Context(self._string_sizes(), self._percentage_styles(), stale)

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

    def _percentage_styles(self) -> frozenset[str]:
        if _STYLES not in self.archive:
            return frozenset()
        found = elements(self.archive.pieces(_STYLES), self.archive.name, "numFmt", "cellXfs", "xf")
        formats = _BUILT_IN_PERCENTAGES | {
            each.get("numFmtId", "") for _, each in found if shows_percentage(each.get("formatCode", ""))
        }
        of_cells = [each for tag, each in dropwhile(lambda item: item[0] != "cellXfs", found) if tag == "xf"]
        return frozenset(str(style) for style, each in enumerate(of_cells) if each.get("numFmtId") in formats)
