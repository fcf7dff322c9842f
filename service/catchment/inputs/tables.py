"""Any source to parsed tables: the generic layer under `read_region`."""

from collections.abc import Sequence
from datetime import date, time, timedelta

import numpy as np

from catchment.inputs.cells import NUMERIC, parse_column
from catchment.inputs.cells.numbers import proven_marks
from catchment.inputs.cells.parsed import Parsed
from catchment.inputs.cells.words import as_text
from catchment.inputs.files import Source, open_source
from catchment.inputs.grid import Cell, Fault, Grid
from catchment.inputs.headers import Header, find_header, is_blank, report_ignored, report_missing
from catchment.inputs.layout import data_rows
from catchment.inputs.names import hint_among
from catchment.inputs.parts import assign_parts
from catchment.inputs.problems import Located, Problems, shown
from catchment.inputs.rows import Rows, Tables
from catchment.model.arrays import Ints
from catchment.model.notice import InputError, TooLarge, text
from catchment.model.origin import Origin, column_letters
from catchment.model.region import Extra
from catchment.model.schema import Column, Table

_SAMPLE = 200


def read_tables(source: Source, tables: Sequence[Table], problems: Problems | None = None) -> Tables:
    """Parse these tables of a source, and no others.

    Raises InputError with every problem found. A caller that passes `problems` gets them there instead, to add its own;
    only a source that cannot be opened at all then raises.
    """
    found = problems or Problems()
    parts = assign_parts(open_source(source), tables, found)
    rows = {table.name: Rows(table) for table in tables}
    for table in (table for table in tables if table.name in parts):
        try:
            rows[table.name] = read_grid(parts[table.name].load(), table, found)
        except TooLarge:
            raise
        except InputError as error:
            found.include(error)
    if problems is None:
        found.raise_errors()
    return Tables(rows, found.notices)


def read_grid(grid: Grid, table: Table, problems: Problems) -> Rows:
    """One table. The grid's cells are used up on the way, so that a large file is not held twice."""
    if not len(grid.lines) or (grid.style != "json" and all(map(is_blank, grid.columns))):
        if table.required:
            problems.error("empty_table", Origin(grid.style, grid.name, 1, grid.lines, {}).locate(), table=grid.name)
        return Rows(table)
    header = find_header(grid, table, problems)
    if not header.matches and grid.style != "json":
        expected = ", ".join(header.label(column) for column in table.columns if column.required)
        problems.error("missing_column.header", header.locate(0), columns=expected)
        return Rows(table)
    kept = data_rows(header, problems)
    positions = {match.column.name: position + 1 for position, match in header.matches.items()}
    origin = Origin(grid.style, grid.name, header.line, grid.lines[kept], positions, len(grid.columns))
    if len(kept) or table.required:
        report_missing(header, table, problems)
    if table.required and not len(kept):
        problems.error("empty_table", origin.locate(), table=grid.name)
    report_ignored(header, table, problems)
    parsed = _parse_columns(header, kept, origin, problems)
    values, filled = {n: each.values for n, each in parsed.items()}, {n: each.given for n, each in parsed.items()}
    return Rows(table, origin, values, filled, _extra(header, kept))


def _pick(cells: list[Cell], rows: Ints) -> list[Cell]:
    if len(rows) and rows[-1] - rows[0] + 1 == len(rows):
        return cells[rows[0] : rows[-1] + 1]
    return [cells[row] for row in rows.tolist()]


def _parse_columns(header: Header, kept: Ints, origin: Origin, problems: Problems) -> dict[str, Parsed]:
    mark, parsed = _file_mark(header), {}
    for position, match in sorted(header.matches.items()):
        cells, column = _pick(header.grid.columns[position], kept), match.column
        header.grid.columns[position] = []
        parsed[column.name] = result = parse_column(cells, column, match.scale or 1.0, mark)
        title = shown(header.titles[position])
        if header.grid.delimiter == "," and mark == ".":
            result.doubts.clear()  # commas between and points within: what every program writes
        report_cells(result, cells, column, title, origin, problems)
        if column.required:
            problems.errors_at(origin, ~result.given, column.name, "missing_value", lambda _: {"column": title})  # noqa: B023
    return parsed


def _file_mark(header: Header) -> str | None:
    """One program wrote all of a CSV file, so its columns share a decimal mark. Typed cells in a sheet need not."""
    if header.grid.style != "csv":
        return None
    numeric = [header.grid.columns[at] for at, match in header.matches.items() if match.column.kind in NUMERIC]
    marks = proven_marks(cell for cells in numeric for cell in cells[header.body : header.body + _SAMPLE])
    return marks.pop() if len(marks) == 1 else None


def report_cells(
    parsed: Parsed, cells: Sequence[Cell], column: Column, title: str, table: Located, problems: Problems
) -> None:
    """Word the faults and doubts of one column."""

    def values(row: int) -> dict[str, object]:
        digits = "".join(filter(str.isdigit, shown(cells[row])))[:4]
        return {
            "column": title,
            "value": shown(cells[row]),
            "read": shown(parsed.values[row]),
            "digits": digits,
            "least": shown(column.minimum),
            "most": shown(column.maximum),
            "choices": ", ".join(column.choices),
            "hint": hint_among(cells[row], column.choices),
        }

    for key, mask in parsed.faults.items():
        problems.errors_at(table, mask, column.name, key, values)
    for key, mask in parsed.doubts.items():
        problems.warnings_at(table, mask, column.name, key, values)


def _extra(header: Header, kept: Ints) -> Extra:
    extra: dict[str, tuple[str | float | bool | None, ...]] = {}
    for position in header.ignored:
        title = _own_value(header.titles[position])
        name = text("input.untitled", letters=column_letters(position + 1)) if title is None else str(as_text(title))
        while name in extra:
            name += f" ({column_letters(position + 1)})"
        cells = _pick(header.grid.columns[position], kept)
        extra[name] = tuple(map(_own_value, cells))
    return extra


def _own_value(cell: Cell) -> str | float | bool | None:
    """A cell of the user's own columns, in a form that every result format can hold."""
    if isinstance(cell, str):
        return (cell if cell.isascii() else cell.encode(errors="replace").decode()) or None
    if isinstance(cell, Fault | date | time | timedelta):
        return str(cell).removesuffix(" 00:00:00") or None
    return cell if abs(cell) < 2**53 and np.isfinite(cell) else str(cell)
