"""Finding a grid's header, and which column is which."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

from catchment.inputs.cells.parsed import trim
from catchment.inputs.error_collector import ErrorCollector, shown
from catchment.inputs.files.budget import HEADER_ROWS
from catchment.inputs.grid import Cell, Fault, Grid
from catchment.inputs.names import Match, closest, hint, recognise, spellings
from catchment.inputs.units import is_unit
from catchment.model.origin import cell_address
from catchment.model.schema import Column, Table

_WIDEST = 256
"""Columns that are searched for the header's row, and for near misses."""


@dataclass(frozen=True)
class Header:
    """`row` is the header's row in the grid and `body` the first after it. Columns go by their position."""

    grid: Grid
    row: int
    body: int
    titles: Sequence[Cell]
    matches: dict[int, Match]
    """The columns to read."""
    ignored: list[int]
    """The user's own columns. Calculated ones and empty ones without a title are in neither."""

    @property
    def line(self) -> int:
        return int(self.grid.lines[self.row]) if self.body else 1

    def locate(self, position: int) -> str:
        if self.grid.style == "sheet":
            return cell_address(self.grid.name, self.line, position + 1)
        return f"{self.grid.name}:{self.line}" if self.grid.style == "csv" else self.grid.name

    def label(self, column: Column) -> str:
        return column.header if self.grid.style == "sheet" else column.name


def is_blank(cells: Sequence[Cell]) -> bool:
    return cells.count("") == len(cells) or all(trim(cell) == "" for cell in cells)


def find_header(grid: Grid, table: Table, problems: ErrorCollector) -> Header:
    """Titles may stand above the header: it is the first row with the most known names."""
    row, body, titles = _titles(grid, table) if grid.headers is None else (0, 0, grid.headers)
    header = Header(grid, row, body, titles, {}, [])
    rivals: dict[str, list[tuple[int, Match]]] = {}
    for position, title in enumerate(titles):
        if match := recognise(title, table.columns):
            if not match.column.computed:
                rivals.setdefault(match.column.name, []).append((position, match))
        elif title != "" or not is_blank(grid.columns[position][body:]):
            header.ignored.append(position)
    for candidates in rivals.values():
        _choose(header, candidates, problems)
    header.ignored.sort()
    return header


def _titles(grid: Grid, table: Table) -> tuple[int, int, Sequence[Cell]]:
    """The header's row, the first row of the body, and the titles. A row of units below the header joins them."""
    row = _header_row(grid, table)
    titles = [trim(cells[row]) for cells in grid.columns]
    below = [str(trim(cells[row + 1])).strip("()[] ") for cells in grid.columns if row + 1 < len(cells)]
    matches = [recognise(title, table.columns) for title in titles]
    units = [(unit, match.column) for unit, match in zip(below, matches, strict=False) if match and unit]
    if not any(column.unit for _, column in units) or not all(unit == "-" or is_unit(unit) for unit, _ in units):
        return row, row + 1, titles
    named = [bool(match and match.column.unit) and is_unit(unit) for unit, match in zip(below, matches, strict=True)]
    return row, row + 2, [f"{t} ({unit})" if add else t for t, unit, add in zip(titles, below, named, strict=True)]


def _header_row(grid: Grid, table: Table) -> int:
    def known_names(row: int) -> int:
        matches = (recognise(cells[row], table.columns) for cells in grid.columns[:_WIDEST] if cells[row] != "")
        return len({match.column.name for match in matches if match})

    filled = (row for row in range(len(grid.lines)) if any(cells[row] != "" for cells in grid.columns))
    return max(islice(filled, HEADER_ROWS), key=known_names, default=0)


def _choose(header: Header, candidates: list[tuple[int, Match]], problems: ErrorCollector) -> None:
    """Of several headers for one column, a filled one goes before an empty one, and then the most telling."""
    cells = {position: header.grid.columns[position] for position, _ in candidates}
    if len(candidates) > 1:
        filled = [each for each in candidates if not is_blank(cells[each[0]][header.body :])]
        candidates = sorted(filled or candidates[:1], key=lambda each: each[1].rank)
    position, match = candidates[0]
    title = shown(header.titles[position])
    if match.scale is None:
        problems.error("unknown_unit", header.locate(position), column=title, unit=match.column.unit)
    header.matches[position] = match
    for other, rival in candidates[1:]:
        if rival.rank == match.rank and cells[other][header.body :] != cells[position][header.body :]:
            problems.error("duplicate_column", header.locate(other), column=shown(header.titles[other]), other=title)
        else:
            header.ignored.append(other)


def suggestions(header: Header, table: Table) -> dict[int, Column]:
    """For each ignored column that nearly has the name of a column that is absent or empty, that column."""
    if not header.ignored:
        return {}
    present = {
        m.column.name for at, m in header.matches.items() if not is_blank(header.grid.columns[at][header.body :])
    }
    absent = tuple(column for column in table.columns if column.name not in present and not column.computed)
    known = {name: match.column.name for name, match in spellings(table.columns).items() if match.column in absent}
    near = {position: closest(header.titles[position], known) for position in header.ignored[:_WIDEST]}
    return {position: table[name] for position, name in near.items() if name}


def report_ignored(header: Header, meant: Mapping[int, Column], problems: ErrorCollector) -> None:
    for position in header.ignored:
        title = header.titles[position]
        if title == "" or isinstance(title, Fault):
            problems.warn("ignored_column.untitled", header.locate(position), number=position + 1)
        else:
            suggestion = header.label(meant[position]) if position in meant else None
            problems.warn("ignored_column", header.locate(position), column=shown(title), hint=hint(suggestion))
