"""Parsed tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from catchment.inputs.cells import parse_column
from catchment.inputs.error_collector import ErrorCollector
from catchment.inputs.grid import Cell, Part
from catchment.model.arrays import Bools, Ints
from catchment.model.notice import Notice
from catchment.model.origin import Origin
from catchment.model.region import Extra
from catchment.model.schema import Table

if TYPE_CHECKING:
    from catchment.inputs.tables.headers import Header


@dataclass(frozen=True, eq=False)
class Rows:
    """One table by column. Without an `origin` it was absent or unreadable, and has no rows.

    A cell that is empty or faulty holds NaN, NaT, "" or, for yes and no, NONE. `filled` tells those two apart.
    """

    table: Table
    origin: Origin | None = None
    values: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    filled: Mapping[str, Bools] = field(default_factory=dict)
    extra: Extra = field(default_factory=dict)
    near_misses: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    """For a column that is absent or empty: the title and the place of an ignored one with nearly its name."""
    header: "Header | None" = None
    """With the grid's formatting, and the cells of the columns that were not parsed."""

    def __len__(self) -> int:
        return len(self.origin.rows) if self.origin else 0

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name in self.values:
            return self.values[name]
        return parse_column([""], self.table[name]).values.repeat(len(self))

    def given(self, name: str) -> Bools:
        return self.filled[name] if name in self.filled else np.zeros(len(self), bool)

    def has(self, name: str) -> bool:
        return bool(self.given(name).any())

    def locate(self, row: int | None = None, column: str | None = None) -> str | None:
        return self.origin.locate(row, column) if self.origin else None

    @property
    def grid_rows(self) -> Ints:
        if self.header is None or self.origin is None:
            return np.empty(0, np.int64)
        return np.searchsorted(self.header.grid.lines, self.origin.rows)

    def raw(self, position: int) -> list[Cell]:
        """A column that was not parsed, by its position in the header."""
        cells = self.header.grid.columns[position] if self.header else []
        return [cells[row] for row in self.grid_rows.tolist()]

    def locate_raw(self, row: int, position: int) -> str | None:
        title = str(self.header.titles[position]) if self.header else ""
        return replace(self.origin, columns={title: position + 1}).locate(row, title) if self.origin else None

    def label(self, name: str) -> str:
        """A column's name as this kind of source would write it."""
        return self.table[name].header if self.origin and self.origin.style == "sheet" else name

    def report_absent(
        self, names: Sequence[str], problems: ErrorCollector, key: str = "missing_column", **more: object
    ) -> None:
        """An error for lacking a column, where any of `names` would do. A near miss is the likelier cause."""
        if meant := next((name for name in names if name in self.near_misses), None):
            title, place = self.near_misses[meant]
            problems.error("missing_column.near", place, column=self.label(meant), title=title)
        else:
            present = next((name for name in names if name in self.values), None)
            problems.error(key, self.locate(None, present), column=self.label(names[0]), **more)

    def take(self, rows: Bools | Ints) -> "Rows":
        """These rows only, each still knowing where it came from."""
        if self.origin is None:
            return self
        chosen = np.arange(len(self))[rows]
        return Rows(
            self.table,
            self.origin.take(chosen),
            {name: values[chosen] for name, values in self.values.items()},
            {name: filled[chosen] for name, filled in self.filled.items()},
            {header: tuple(cells[row] for row in chosen.tolist()) for header, cells in self.extra.items()},
            self.near_misses,
            header=self.header,
        )


@dataclass(frozen=True)
class Tables:
    """Every table that was asked for, by name, and the warnings that reading them gave."""

    rows: Mapping[str, Rows]
    notices: tuple[Notice, ...]
    plain_lists: bool = False
    """Whether they came in several files or were known by their headers, and so were not made for Catchment."""
    parts: tuple[Part, ...] = ()
    """All that the source holds, read or not."""

    def __getitem__(self, name: str) -> Rows:
        return self.rows[name]

    @property
    def origins(self) -> dict[str, Origin]:
        return {name: rows.origin for name, rows in self.rows.items() if rows.origin}
