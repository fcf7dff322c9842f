"""Surveying the XML of one xlsx sheet for what calamine does not report."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from catchment.inputs.files.budget import MEGABYTE, Budget, Extent, is_sparse
from catchment.inputs.files.calamine import SheetSurvey
from catchment.inputs.files.markup import Attributes, walk
from catchment.inputs.grid import UNCALCULATED, Percentage, error_cell
from catchment.model import limits

_FILLED = re.compile(rb'<c r="([A-Z]{1,3})([0-9]{1,7})"[^<>/]*+>(?!</c>)')
_UNUSUAL = re.compile(rb'<(?:c(?! r="[A-Z]{1,3}[0-9]{1,7}"(?: [a-qs-z]++="\w*+")*+ ?/?>)[\s>/]|\w++:c[\s>/]|!)')
_NO_RESULT = re.compile(rb"(?:</f>|<f [^<>]*/>|<f/>)(?!<v>[^<0]|<v>0[^<])")
_STYLE = re.compile(rb'<c r="\w++"(?: t="n")? s="([0-9]+)"[^<>/]*+>')
_EMPTY_CELLS = re.compile(rb"(?:<c [^<>]*/>)++(</row>)|((?:<c [^<>]*/>)++)")
_REFERENCE = re.compile(r"\$?([A-Za-z]{1,3})\$?([0-9]{1,7})")
_LITTLE_TEXT = 256 * MEGABYTE


@dataclass(frozen=True)
class Context:
    """What the workbook says about all its sheets.

    A `stale` one asks to be calculated when opened: if each formula then holds 0, those are placeholders.
    """

    string_sizes: list[int]
    percentage_styles: frozenset[str]
    stale: bool


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    """A is 0."""
    return (_column(letters[:-1]) + 1) * 26 + ord(letters[-1].upper()) - ord("A") if letters else -1


def _whole_rows(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """The same bytes, cut only before a row."""
    rest = b""
    for piece in pieces:
        joined = rest + piece
        cut = joined.rfind(b"<row") if len(joined) < 8 * MEGABYTE else len(joined)
        yield joined[: max(cut, 0)]
        rest = joined[max(cut, 0) :]
    yield rest


def glance(pieces: Iterable[bytes], context: Context) -> SheetSurvey | None:
    """The survey of a compact sheet of plain values, written the usual way; None if it needs inspecting."""
    extent = Extent()
    percentages = {style.encode() for style in context.percentage_styles}
    plain = True
    for piece in _whole_rows(pieces):
        plain = plain and not (_UNUSUAL.search(piece) or b't="e"' in piece)
        plain = plain and not (b"<f" in piece and _NO_RESULT.search(piece))
        plain = plain and not (percentages and percentages.intersection(_STYLE.findall(piece)))
        if plain and (cells := _FILLED.findall(piece)):
            letters, rows = zip(*cells, strict=True)
            extent.add(max(map(int, set(rows))) - 1, max(_column(each.decode()) for each in set(letters)), len(cells))
    most_text = extent.filled * max(context.string_sizes, default=0)
    if not plain or is_sparse(extent.spanned, extent.filled) or most_text > _LITTLE_TEXT:
        return None
    return SheetSurvey(extent)


def inspect(pieces: Iterable[bytes], name: str, context: Context) -> SheetSurvey:
    """The survey of any sheet, cell by cell."""
    inspector = _Inspector(name, context)
    without_trailing_empties = (_EMPTY_CELLS.sub(rb"\1\2", piece) for piece in _whole_rows(pieces))
    walk(without_trailing_empties, name, inspector.start, inspector.end, inspector.characters)
    if context.stale and not inspector.has_results:
        inspector.survey.marks |= dict.fromkeys(inspector.zeros, UNCALCULATED)
    return inspector.survey


class _Inspector:
    def __init__(self, name: str, context: Context) -> None:
        self.name, self.context, self.survey = name, context, SheetSurvey()
        self.row = self.column = -1
        self.cell: Attributes = {}
        self.children: set[str] = set()
        self.value, self.in_value = "", False
        self.zeros: list[tuple[int, int]] = []
        self.has_results = False

    def start(self, tag: str, attributes: Attributes) -> None:
        self.in_value = tag == "v"
        if tag == "c":
            self.cell, self.children, self.value = attributes, set(), ""
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
        else:
            self.children.add(tag)

    def characters(self, data: str) -> None:
        if self.in_value:
            self.value = (self.value + data)[:100]

    def end(self, tag: str) -> None:
        self.in_value = False
        if tag == "c":
            row, self.column = self._place()
            if self.children:
                self._note(row, self.column)

    def _place(self) -> tuple[int, int]:
        """A cell that does not say where it is follows the one before."""
        if "r" not in self.cell:
            return self.row, self.column + 1
        if reference := _REFERENCE.fullmatch(self.cell["r"]):
            return int(reference[2]) - 1, _column(reference[1])
        raise ValueError(self.cell["r"])

    def _note(self, row: int, column: int) -> None:
        if row < 0:
            raise ValueError(row)
        survey, kind = self.survey, self.cell.get("t", "n")
        survey.extent.add(row, column)
        if "f" in self.children and self.value == "0" and kind == "n":
            self.zeros.append((row, column))
        elif "f" in self.children and self.value:
            self.has_results = True
        if kind == "e":
            survey.marks[row, column] = error_cell(self.value or "#")
        elif "f" in self.children and self._lacks_result(kind):
            survey.marks[row, column] = UNCALCULATED
        elif kind == "s" and self.value:
            survey.text_bytes += self.context.string_sizes[int(self.value)]
        elif kind == "n" and self.value and self.cell.get("s") in self.context.percentage_styles:
            survey.marks[row, column] = Percentage(self.value)
        if survey.extent.filled > limits.MAX_CELLS:
            Budget().spend_sheet(self.name, survey.extent)

    def _lacks_result(self, kind: str) -> bool:
        """Empty text is a result; an empty number is not."""
        if kind in ("str", "inlineStr"):
            return not self.children & {"v", "is"}
        return not self.value
