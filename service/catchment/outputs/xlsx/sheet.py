"""A sheet as plain data. The workbook and the add-in's grids are both written from it, so they cannot differ."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from catchment.model.origin import SHEET_ROWS, column_letters
from catchment.outputs.columnar import Values

LONGEST_TEXT = 32_767
_USUAL_ROW_PIXELS = 20


@dataclass(frozen=True)
class Style:
    """Colours are `#RRGGBB`. `format` is a number format as the file format spells it, which Excel then localises."""

    format: str = "General"
    bold: bool = False
    underline: bool = False
    size: int = 11
    colour: str | None = None
    fill: str | None = None
    wrap: bool = False
    align: str | None = None
    indent: int = 0
    top: bool = False


PLAIN = Style()


@dataclass(frozen=True)
class Formula:
    """Without its `=`. `value` is stored beside it for programs that do not calculate."""

    text: str
    value: float | str = ""


@dataclass(frozen=True)
class Link:
    """A jump to a cell of the same workbook, such as `Retailers!F7`."""

    target: str


@dataclass(frozen=True)
class Cell:
    """Rows and columns count from 1. A value is None, a number, text, a boolean, a date, a Formula or a Link."""

    row: int
    column: int
    value: Any
    style: Style = PLAIN


@dataclass(frozen=True)
class Rule:
    """What may be typed in a cell. `kind`, `operator` and `severity` are those of Excel's data validation."""

    kind: str
    first: str
    second: str | None = None
    operator: str | None = None
    message: str = ""
    severity: str | None = "stop"
    """None offers the choices of a list but takes anything."""


@dataclass(frozen=True, eq=False)
class Field:
    """A column of a table. Its style and rule reach the last row of the sheet, so they cover what is added later."""

    header: str
    values: Values = ()
    width: float = 12
    style: Style = PLAIN
    header_style: Style = PLAIN
    help: str = ""
    rule: Rule | None = None


@dataclass(frozen=True)
class Block:
    """A table whose first header stands at `row` and `column`."""

    fields: tuple[Field, ...]
    row: int = 1
    column: int = 1

    @property
    def length(self) -> int:
        return max(len(field.values) for field in self.fields)

    def letter(self, position: int) -> str:
        return column_letters(self.column + position)

    def span(self, first: int, last: int) -> str:
        """The range of all possible rows under the fields at these positions, from 0."""
        return f"{self.letter(first)}{self.row + 1}:{self.letter(last)}{SHEET_ROWS}"


@dataclass(frozen=True)
class Highlight:
    """A conditional colour. `formula` is written for the first cell of `cells`; the first that holds wins."""

    cells: str
    formula: str
    colour: str
    fill: str | None = None


@dataclass(frozen=True)
class Picture:
    """`width` and `height` are the size on the sheet, in pixels. `description` is read out by screen readers."""

    name: str
    png: bytes
    width: int
    height: int
    description: str
    row: int = 1
    column: int = 1


@dataclass(frozen=True, eq=False)
class Sheet:
    """Tables and loose cells; a loose cell wins where both have a value."""

    name: str
    blocks: tuple[Block, ...] = ()
    cells: tuple[Cell, ...] = ()
    widths: Mapping[int, float] = field(default_factory=dict)
    """For columns that no table has."""
    heights: Mapping[int, float] = field(default_factory=dict)
    rules: Mapping[str, Rule] = field(default_factory=dict)
    """For single cells or ranges."""
    highlights: tuple[Highlight, ...] = ()
    pictures: tuple[Picture, ...] = ()
    names: Mapping[str, str] = field(default_factory=dict)
    """Defined names that this sheet offers the whole workbook."""
    folded_rows: range = range(0)
    filtered: bool = False
    """Whether the first table's headers have filter buttons."""
    tab: str | None = None
    result: bool = False
    """Catchment fills this sheet, and may overwrite it."""
    empty: bool = False
    """A result sheet with nothing to say."""
    hidden: bool = False
    run: str = ""
    """The mark of the run that it is from."""
    printed_rows: int | None = None
    """The print area ends after so many rows, and `footer` says so."""
    footer: str = ""
    page_ends: tuple[int, ...] = ()
    """The last row of each upright page."""

    def placed_fields(self) -> Iterator[tuple[int, int, Field]]:
        """Each field with the row of its header and its column."""
        for block in self.blocks:
            for column, found in enumerate(block.fields, block.column):
                yield block.row, column, found

    def single_cells(self) -> list[Cell]:
        """The headers, then the loose cells."""
        headers = [Cell(row, column, found.header, found.header_style) for row, column, found in self.placed_fields()]
        return [*headers, *self.cells]

    def column_widths(self) -> dict[int, float]:
        return {**self.widths, **{column: found.width for _, column, found in self.placed_fields()}}

    @property
    def frozen_rows(self) -> int:
        """A header in the first row stays in view."""
        return int(any(block.row == 1 for block in self.blocks))

    @property
    def filter_range(self) -> str | None:
        if not self.filtered:
            return None
        block = self.blocks[0]
        return f"{block.letter(0)}{block.row}:{block.letter(len(block.fields) - 1)}{block.row + max(block.length, 1)}"

    @property
    def size(self) -> tuple[int, int]:
        """The last row and the last column in use."""
        cells = self.single_cells()
        rows = [*(cell.row for cell in cells), *(block.row + block.length for block in self.blocks)]
        return max(rows, default=1), max((cell.column for cell in cells), default=1)

    def paged(self, last_row: int = SHEET_ROWS) -> list["Sheet"]:
        """This sheet and, for rows that Excel has no room for, `Name 2`, `Name 3` and so on with the same headers."""
        if self.size[0] <= last_row:
            return [self]
        step = last_row - max(block.row for block in self.blocks)
        first, *others = (
            tuple(
                replace(block, fields=tuple(replace(f, values=f.values[start : start + step]) for f in block.fields))
                for block in self.blocks
            )
            for start in range(0, max(block.length for block in self.blocks), step)
        )
        bare = replace(self, cells=(), pictures=(), names={})
        later = [replace(bare, name=f"{self.name} {page}", blocks=blocks) for page, blocks in enumerate(others, 2)]
        return [replace(self, blocks=first), *later]


def stacked(pictures: Iterable[Picture], row: int, column: int) -> tuple[Picture, ...]:
    """Each under the one before, also on a sheet that the add-in has to create, whose rows have the usual height."""
    placed = []
    for picture in pictures:
        placed.append(replace(picture, row=row, column=column))
        row += -(-picture.height // _USUAL_ROW_PIXELS)
    return tuple(placed)
