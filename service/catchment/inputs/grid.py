"""Raw cells, as every file format hands them over."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice, zip_longest
from typing import Any, Literal

import numpy as np

from catchment.inputs.formatting import Display, Formatting
from catchment.model.arrays import Ints
from catchment.model.catalogue import format_number

Cell = Any
"""Text, a number, a boolean, a date or time, or a Fault. An empty cell is the empty string."""

Style = Literal["sheet", "csv", "json"]
BATCH = 200
"""Rows handled at once: too few to set off the garbage collector, which would walk through every column."""
_REMEMBERED = 5000


@dataclass(frozen=True)
class Fault:
    """A cell that is not empty and yet holds no value. `key` names its message."""

    key: str
    text: str = ""

    def __str__(self) -> str:
        return self.text


UNCALCULATED = Fault("formula_without_value")


def error_cell(code: object) -> Fault:
    return Fault("error_cell", str(code))


class Percentage(float):
    """A number that its spreadsheet shows as a percentage: 0.2 for 20%."""


class Quantity(float):
    """A number whose format shows a unit. Unlike a Percentage, it passes for a bare number where that does not fit."""

    display: Display

    @classmethod
    def shown_as(cls, value: float, display: Display) -> "Quantity":
        quantity = cls(value)
        quantity.display = display
        return quantity


def displayed(cell: Cell) -> Cell:
    """With the unit or percent sign that the user sees."""
    if isinstance(cell, Quantity):
        return f"{format_number(cell * cell.display.scale, '.12g')} {cell.display.unit}".replace(" %", "%")
    return format_number(cell * 100, ".12g") + "%" if isinstance(cell, Percentage) else cell


@dataclass(frozen=True, eq=False)
class Grid:
    """One table's cells by column, all of one length. `lines` has each row's sheet row, line or JSON index.

    Without `headers`, the header is one of the first rows. `fields` has the number of fields on each line of a CSV.
    """

    style: Style
    name: str
    columns: list[list[Cell]]
    lines: Ints
    headers: Sequence[str] | None = None
    fields: Ints | None = None
    delimiter: str = ""
    formatting: Formatting = field(default_factory=Formatting)


@dataclass(frozen=True)
class Part:
    """A sheet, file or JSON key. Only `load` parses it, so parts that nobody asks for cost nothing."""

    name: str
    load: Callable[[], Grid]
    file_title: str = ""
    """The name of its file without folders and extensions, if it has that file to itself."""
    is_text: bool = False
    """Whether it is a text file that came by itself."""
    file: str = ""
    """The name of its file, if it came with others."""
    is_result: bool = False
    """Whether it is a sheet with the mark of Catchment's results, whatever it is called now."""
    workbook: bytes = field(default=b"", repr=False)
    """The xlsx or xlsm file that it is a sheet of."""
    is_sent: bool = False
    """Whether an add-in sent its cells, so that a look at them costs little."""
    run: str = ""
    """The mark of the run that filled it, as an add-in sent it."""


def transpose(rows: Iterable[Sequence[Cell]], *, share_text: bool = False) -> list[list[Cell]]:
    """Rows of any length as columns. With `share_text`, repeated text becomes one object, which saves memory."""
    columns: list[list[Cell]] = []
    seen: defaultdict[int, dict[Cell, Cell]] = defaultdict(dict)
    remaining, height = iter(rows), 0
    while batch := list(islice(remaining, BATCH)):
        pieces = list(zip_longest(*batch, fillvalue=""))
        columns += [[""] * height for _ in range(len(pieces) - len(columns))]
        pieces += [("",) * len(batch)] * (len(columns) - len(pieces))
        for position, piece in enumerate(pieces):
            if len(seen[position]) > _REMEMBERED:
                seen[position].clear()
            columns[position].extend(map(seen[position].setdefault, piece, piece) if share_text else piece)
        height += len(batch)
    return columns


def sheet_grid(
    name: str,
    columns: list[list[Cell]],
    marks: Mapping[tuple[int, int], Cell] | None = None,
    formatting: Formatting | None = None,
) -> Grid:
    """A sheet from A1 on. `marks` replace cells, by row and column from 0, and may lie outside the columns."""
    marks, formatting = marks or {}, formatting or Formatting()
    height = max(len(columns[0]) if columns else 0, max((row + 1 for row, _ in marks), default=0))
    columns += [[] for _ in range(len(columns), max((column + 1 for _, column in marks), default=0))]
    for cells in columns:
        cells += [""] * (height - len(cells))
    for (row, column), cell in marks.items():
        columns[column][row] = cell
    for row, column, display in formatting.displayed(height, len(columns)):
        if type(cell := columns[column][row]) in (int, float) and abs(cell) < 1e300:
            columns[column][row] = Quantity.shown_as(cell, display)
    return Grid("sheet", name, columns, np.arange(1, height + 1), formatting=formatting)
