"""Finding a grid's header, and which column is which."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from catchment.inputs.cells.parsed import trim
from catchment.inputs.files.budget import HEADER_ROWS
from catchment.inputs.grid import Cell, Fault, Grid
from catchment.inputs.names import Match, closest, hint, recognise, spellings
from catchment.inputs.problems import Problems, shown
from catchment.model.origin import cell_address
from catchment.model.schema import Column, Table


@dataclass(frozen=True)
class Header:
    """`body` is the grid's first row below the header. Columns are known by their position in the grid."""

    grid: Grid
    body: int
    titles: Sequence[Cell]
    matches: dict[int, Match]
    """The columns to read."""
    ignored: list[int]
    """The user's own columns. Calculated ones and empty ones without a title are in neither."""

    @property
    def line(self) -> int:
        return int(self.grid.lines[self.body - 1]) if self.body else 1

    def locate(self, position: int) -> str:
        if self.grid.style == "sheet":
            return cell_address(self.grid.name, self.line, position + 1)
        return f"{self.grid.name}:{self.line}" if self.grid.style == "csv" else self.grid.name

    def label(self, column: Column) -> str:
        return column.header if self.grid.style == "sheet" else column.name


def is_blank(cells: Sequence[Cell]) -> bool:
    return cells.count("") == len(cells) or all(trim(cell) == "" for cell in cells)


def find_header(grid: Grid, table: Table, problems: Problems) -> Header:
    """Titles may stand above the header: it is the first row with the most known names."""
    body = 0 if grid.headers is not None else _header_row(grid, table) + 1
    titles = grid.headers if grid.headers is not None else [trim(cells[body - 1]) for cells in grid.columns]
    header = Header(grid, body, titles, {}, [])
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


def _header_row(grid: Grid, table: Table) -> int:
    def known_names(row: int) -> int:
        matches = (recognise(cells[row], table.columns) for cells in grid.columns if cells[row] != "")
        return len({match.column.name for match in matches if match})

    filled = (row for row in range(len(grid.lines)) if any(cells[row] != "" for cells in grid.columns))
    return max(islice(filled, HEADER_ROWS), key=known_names, default=0)


def _choose(header: Header, candidates: list[tuple[int, Match]], problems: Problems) -> None:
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
    present = {
        m.column.name for at, m in header.matches.items() if not is_blank(header.grid.columns[at][header.body :])
    }
    absent = tuple(column for column in table.columns if column.name not in present and not column.computed)
    known = {name: match.column.name for name, match in spellings(table.columns).items() if match.column in absent}
    near = {position: closest(header.titles[position], known) for position in header.ignored[:HEADER_ROWS]}
    return {position: table[name] for position, name in near.items() if name}


def report_missing(header: Header, table: Table, problems: Problems) -> None:
    present = {match.column.name for match in header.matches.values()}
    for column in table.columns:
        if column.required and column.name not in present:
            near = [position for position, meant in suggestions(header, table).items() if meant == column]
            if near:
                title = shown(header.titles[near[0]])
                problems.error("missing_column.near", header.locate(near[0]), column=header.label(column), title=title)
            else:
                problems.error(
                    "missing_column", header.locate(min(header.matches, default=0)), column=header.label(column)
                )


def report_ignored(header: Header, table: Table, problems: Problems) -> None:
    meant = suggestions(header, table) if header.ignored else {}
    for position in header.ignored:
        title = header.titles[position]
        if title == "" or isinstance(title, Fault):
            problems.warn("ignored_column.untitled", header.locate(position), number=position + 1)
        else:
            suggestion = header.label(meant[position]) if position in meant else None
            problems.warn("ignored_column", header.locate(position), column=shown(title), hint=hint(suggestion))
