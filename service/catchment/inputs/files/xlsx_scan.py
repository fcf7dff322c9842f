"""Surveying the XML of one xlsx sheet for what calamine does not report."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from string import ascii_uppercase, digits

from catchment.inputs.files.budget import MEGABYTE, Budget, is_sparse
from catchment.inputs.files.calamine import SheetSurvey
from catchment.inputs.files.markup import Attributes, walk
from catchment.inputs.formatting import Area, CellStyle, Formatting, area_of, column_number
from catchment.inputs.grid import UNCALCULATED, Percentage, error_cell
from catchment.model import limits

_FILLED = re.compile(rb'<c r="(\w++)"[^<>/]*+>(?!</c>)')
_SHARED = re.compile(rb't="s"[^<>]{0,40}+><v>([0-9]{1,9})</v>')
_UNUSUAL = re.compile(rb'<(?:c(?! r="[A-Z]{1,3}[0-9]{1,7}"(?: [a-qs-z]++="\w*+")*+ ?/?>)[\s>/]|\w++:c[\s>/]|!)')
_NO_RESULT = re.compile(rb"(?:</f>|<f [^<>]*/>|<f/>)(?!<v>[^<0]|<v>0[^<])")
_STYLE = re.compile(rb'<c r="\w++"(?: t="n")? s="([0-9]+)"[^<>/]*+>')
_EMPTY_CELLS = re.compile(rb"(?:<c [^<>]*/>)++(</row>)|((?:<c [^<>]*/>)++)")
_REFERENCE = re.compile(r"\$?([A-Za-z]{1,3})\$?([0-9]{1,7})")
_STYLED = re.compile(rb'<c r="([A-Z]++)([0-9]++)"[^<>/]*? s="([0-9]+)"[^<>/]*+>')
_HIDDEN = re.compile(rb'<row r="([0-9]{1,7})"[^<>]*? hidden="(?:1|true)"')
_MERGED = re.compile(rb'<mergeCell ref="([A-Z0-9:]++)"')
_LETTERS, _DIGITS = ascii_uppercase.encode(), digits.encode()


@dataclass(frozen=True)
class Context:
    """What the workbook says about all its sheets.

    A `stale` one asks to be calculated when opened: if each formula then holds 0, those are placeholders.
    """

    string_sizes: list[int]
    percentage_styles: frozenset[str]
    stale: bool
    styles: Mapping[str, CellStyle]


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
    survey, plain = SheetSurvey(), True
    for piece in _whole_rows(pieces):  # to the end in any case, so that all of it counts towards the budget
        plain = plain and _is_plain(piece, context) and _add_text(piece, context.string_sizes, survey)
        plain = plain and _add_formatting(piece, context.styles, survey.formatting)
        if plain and (cells := _FILLED.findall(piece)):
            references = b" ".join(cells)
            rows, letters = (
                set(references.translate(None, _LETTERS).split()),
                set(references.translate(None, _DIGITS).split()),
            )
            survey.extent.add(
                max(map(int, rows)) - 1, max(column_number(each.decode()) for each in letters), len(cells)
            )
    return survey if plain and not is_sparse(survey.extent.spanned, survey.extent.filled) else None


def _is_plain(piece: bytes, context: Context) -> bool:
    """Whether every cell has its address, and none is an error, a percentage or a formula in doubt."""
    if b't="e"' in piece or _UNUSUAL.search(piece) or (b"<f" in piece and _NO_RESULT.search(piece)):
        return False
    styles = {style for style in context.percentage_styles if f' s="{style}"'.encode() in piece}
    return not styles or styles.isdisjoint(map(bytes.decode, _STYLE.findall(piece)))


def _add_text(piece: bytes, sizes: list[int], survey: SheetSurvey) -> bool:
    """Count the shared text that the cells use. False if that takes a closer look."""
    strings = list(map(int, _SHARED.findall(piece)))
    if len(strings) != piece.count(b't="s"') or max(strings, default=-1) >= len(sizes):
        return False
    survey.text_bytes += sum(map(sizes.__getitem__, strings))
    return True


def _add_formatting(piece: bytes, styles: Mapping[str, CellStyle], formatting: Formatting) -> bool:
    """False if that takes a closer look."""
    if any(f' s="{key}"'.encode() in piece for key in styles):
        for letters, number, key in _STYLED.findall(piece):
            if style := styles.get(key.decode()):
                row, column = max(int(number) - 1, 0), column_number(letters.decode())
                formatting.style(Area(row, column, row, column), style)
    if b"mergeCell " in piece:
        merged = _MERGED.findall(piece)
        formatting.merged += filter(None, (area_of(each.decode()) for each in merged))
        if len(merged) != piece.count(b"mergeCell "):
            return False
    if b"hidden=" in piece and (b' hidden="1"' in piece or b' hidden="true"' in piece):
        for number in _HIDDEN.findall(piece):
            formatting.hide(max(int(number) - 1, 0))
        return piece.count(b"<row ") == piece.count(b'<row r="')
    return True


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
            if attributes.get("hidden") in ("1", "true"):
                self.survey.formatting.hide(max(self.row, 0))
        elif tag == "mergeCell":
            self.survey.formatting.merged += filter(None, [area_of(attributes.get("ref", ""))])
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
            return int(reference[2]) - 1, column_number(reference[1])
        raise ValueError(self.cell["r"])

    def _note(self, row: int, column: int) -> None:
        if row < 0:
            raise ValueError(row)
        survey, kind = self.survey, self.cell.get("t", "n")
        survey.extent.add(row, column)
        if style := self.context.styles.get(self.cell.get("s", "")):
            survey.formatting.style(Area(row, column, row, column), style)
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
