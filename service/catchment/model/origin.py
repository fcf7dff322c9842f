"""Where a table's values came from, so that any later stage can name the cell to fix."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from catchment.model.arrays import Ints

SHEET_ROWS = 1_048_576
"""A longer table goes on in a sheet with 2 after its name, and so on. Its row numbers in an Origin run on."""


def column_letters(number: int) -> str:
    """A spreadsheet's name for a column: 1 is A, 27 is AA."""
    return "" if number == 0 else column_letters((number - 1) // 26) + chr(ord("A") + (number - 1) % 26)


def quoted_sheet(sheet: str) -> str:
    """A sheet's name as it stands in a reference, quoted as Excel quotes it."""
    return sheet if re.fullmatch(r"[^\W\d]\w*", sheet) else "'" + sheet.replace("'", "''") + "'"


def cell_address(sheet: str, row: int, column: int) -> str:
    """Such as `Retailers!F7`. Rows and columns count from 1."""
    return f"{quoted_sheet(sheet)}!{column_letters(column)}{row}"


@dataclass(frozen=True, eq=False)
class Matrix:
    """For a table that was a matrix: the schema column that its headers stand for, and each row's position in it."""

    across: str
    columns: Ints


@dataclass(frozen=True, eq=False)
class Origin:
    """The sheet, file or JSON key of one table.

    `rows` has each row's sheet row or line (from 1), or its JSON index (from 0). `columns` has the position, from 1,
    of each schema column that was present, and `width` the position of the last column in use.
    """

    style: Literal["sheet", "csv", "json"]
    name: str
    header_row: int
    rows: Ints
    columns: Mapping[str, int]
    width: int = 0
    matrix: Matrix | None = None
    summed: Ints | None = None
    """Pairs of a row that was added to an earlier one, and that row, both numbered as in `rows`."""
    scales: Mapping[str, float] = field(default_factory=dict)
    """For a column in another unit than the schema's: what its cells were multiplied by."""

    def take(self, chosen: Ints) -> "Origin":
        matrix = self.matrix and replace(self.matrix, columns=self.matrix.columns[chosen])
        return replace(self, rows=self.rows[chosen], matrix=matrix)

    def every_row(self) -> tuple[Ints, Ints]:
        """The numbers of all rows that were read, from the top, and the row of the table that each went into."""
        if self.summed is None:
            return self.rows, np.arange(len(self.rows))
        summed = self.summed[np.isin(self.summed[:, 1], self.rows)]
        numbers, heads = np.append(self.rows, summed[:, 0]), np.append(self.rows, summed[:, 1])
        order = np.argsort(numbers)
        return numbers[order], np.searchsorted(self.rows, heads[order])

    def locate(self, row: int | None = None, column: str | None = None) -> str:
        """The place of a value. With no row it is the header; an absent column gives the row's first cell."""
        if self.style == "json":
            return self.name + ("" if row is None else f"[{self.rows[row]}]" + (f".{column}" if column else ""))
        number = self.header_row if row is None else int(self.rows[row])
        if self.style == "csv":
            return f"{self.name}:{number}"
        if self.matrix and row is not None and column in (self.matrix.across, "distance_m"):
            number = self.header_row if column == self.matrix.across else number
            return cell_address(self.name, number, int(self.matrix.columns[row]))
        full, index = divmod(number - 1, SHEET_ROWS)
        sheet = f"{self.name} {full + 1}" if full > 0 else self.name
        return cell_address(sheet, index + 1, self.columns.get(column or "", min(self.columns.values(), default=1)))
