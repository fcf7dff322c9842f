"""Any source to parsed tables: the generic layer under `read_region`."""

import re
from collections.abc import Container, Mapping, Sequence
from dataclasses import replace
from datetime import date, time, timedelta

from catchment.inputs.cells import NUMERIC, parse_column
from catchment.inputs.cells.numbers import proven_marks
from catchment.inputs.cells.parsed import Parsed
from catchment.inputs.cells.words import as_text
from catchment.inputs.cues.header_warnings import warn_of_remarks
from catchment.inputs.cues.marked_rows import warn_of_marked_rows
from catchment.inputs.cues.merged_cells import fill_merged
from catchment.inputs.error_collector import ErrorCollector, Located, refusal, shown
from catchment.inputs.files import Source, open_source
from catchment.inputs.grid import Cell, Fault, Grid, Part, displayed
from catchment.inputs.names import hint_among
from catchment.inputs.tables.answers import Told, read_answers, told_tables
from catchment.inputs.tables.data_rows import data_rows
from catchment.inputs.tables.detection import assign_parts, named_table, told_apart
from catchment.inputs.tables.headers import Header, find_header, is_blank, report_guesses, report_ignored, suggestions
from catchment.inputs.tables.matrix import Unpivoted, unpivot
from catchment.inputs.tables.notes import may_have_stars, without_dashes, without_stars
from catchment.inputs.tables.rows import Rows, Tables
from catchment.inputs.tables.scales import column_scales
from catchment.model import limits
from catchment.model.arrays import Ints
from catchment.model.catalogue import choice_text
from catchment.model.notice import InputError, TooLarge, text
from catchment.model.origin import Origin, column_letters
from catchment.model.region import Extra
from catchment.model.schema import RETAILERS, WHICH_COLUMN, Column, Table

_SAMPLE = 200


def read_tables(source: Source, tables: Sequence[Table], problems: ErrorCollector | None = None) -> Tables:
    """Parse these tables of a source, and no others.

    Raises InputError with every problem found. A caller that passes `problems` gets them there instead, to add its own;
    only a source that cannot be opened at all then raises.
    """
    found = problems or ErrorCollector()
    opened, answers = parts_and_answers(source, found)
    parts = assign_parts(opened, tables, found, told_tables(answers))
    rows = {table.name: Rows(table) for table in tables}
    for table in (table for table in tables if table.name in parts):
        try:
            grid, told = parts[table.name].load(), answers.get(parts[table.name].name, Told())
            told = replace(told, elsewhere=("capacity_m3",) if "shelves" in parts else ())
            matrix = unpivot(grid, rows["retailers"], found) if table.name == "distances" else None
            rows[table.name] = read_grid(matrix.grid if matrix else grid, table, found, told, matrix)
        except TooLarge:
            raise
        except InputError as error:
            found.include(error)
    if problems is None:
        found.raise_errors()
    unnamed = any(not named_table(part, tables) for part in parts.values())
    return Tables(rows, found.notices, unnamed or len({part.file for part in parts.values()}) > 1, tuple(opened))


def parts_and_answers(source: Source, problems: ErrorCollector) -> tuple[list[Part], Mapping[str, Told]]:
    """A source's parts, and what its table Which column says about them. Later answers replace earlier ones."""
    parts = told_apart(open_source(source))
    asked = [part for part in parts if named_table(part, [WHICH_COLUMN])]
    parts = [part for part in parts if part not in asked]
    answers: dict[str, Told] = {}
    for part in asked:
        answers |= read_answers(read_grid(part.load(), WHICH_COLUMN, problems), parts, problems)
    return parts, answers


def read_grid(
    grid: Grid, table: Table, problems: ErrorCollector, told: Told | None = None, matrix: Unpivoted | None = None
) -> Rows:
    """One table. The grid's cells are used up on the way, so that a large file is not held twice."""
    if not len(grid.lines) or (grid.style != "json" and all(map(is_blank, grid.columns))):
        if table.required:
            problems.error("empty_table", Origin(grid.style, grid.name, 1, grid.lines, {}).locate(), table=table.sheet)
        return Rows(table)
    header = find_header(grid, table, problems, told)
    if not header.matches and grid.style != "json":
        expected = ", ".join(header.label(column) for column in table.columns if column.required)
        problems.error("missing_column.header", header.locate(0), columns=expected)
        return Rows(table)
    kept = data_rows(header, problems)
    if len(kept) > limits.MAX_ROWS:
        raise refusal("too_many_rows", grid.name, most=limits.MAX_ROWS)
    fill_merged(header, kept, table, problems)
    positions = {match.column.name: position + 1 for position, match in header.matches.items()}
    positions |= {"name": positions["retailer_id"]} if header.names_are_ids else {}
    origin = Origin(grid.style, grid.name, header.line, grid.lines[kept], positions, len(grid.columns))
    origin = matrix.origin.take(kept) if matrix else origin
    origin = replace(origin, scales=column_scales(header, kept))
    meant = suggestions(header, table)
    near_misses = {column.name: (shown(header.titles[at]), header.locate(at)) for at, column in meant.items()}
    rows = Rows(table, origin, extra=_extra(header, kept), near_misses=near_misses, header=header)
    _report_gaps(rows, positions, problems)
    report_ignored(header, meant, problems)
    report_guesses(header, problems)
    parsed = _parse_columns(header, kept, origin, problems)
    values = {name: column.values for name, column in parsed.items()}
    rows = replace(rows, values=values, filled={name: column.given for name, column in parsed.items()})
    warn_of_remarks(rows, problems)
    if table.name != RETAILERS.name:  # those wait until it is known which shops are closed
        warn_of_marked_rows(rows, problems)
    return rows


def _report_gaps(rows: Rows, present: Container[str], problems: ErrorCollector) -> None:
    """An optional table without rows needs no columns either."""
    for column in rows.table.columns:
        if column.required and column.name not in present and (len(rows) or rows.table.required):
            rows.report_absent([column.name], problems)
    if rows.table.required and not len(rows):
        problems.error("empty_table", rows.locate(), table=rows.table.sheet)


def _pick(cells: list[Cell], rows: Ints) -> list[Cell]:
    if len(rows) and rows[-1] - rows[0] + 1 == len(rows):
        return cells[rows[0] : rows[-1] + 1]
    return [cells[row] for row in rows.tolist()]


def _parse_columns(header: Header, kept: Ints, origin: Origin, problems: ErrorCollector) -> dict[str, Parsed]:
    proven, commas, parsed = _file_marks(header), header.grid.delimiter == ",", {}
    marks = proven or ({"."} if commas else set())  # no program puts commas both between and within numbers
    mark = next(iter(marks)) if len(marks) == 1 else None
    for position, match in sorted(header.matches.items()):
        column = match.column
        cells = _pick(header.grid.columns[position], kept)
        header.grid.columns[position] = []
        if not may_have_stars(column):  # among figures and postcodes a dash is a fault, and is only sought after one
            cells = without_dashes(cells, column)
        result = parse_column(cells, column, match.scale or 1.0, mark)
        if result.faults and may_have_stars(column):
            cells = without_dashes(cells, column)
            result = parse_column(without_stars(cells), column, match.scale or 1.0, mark)
        parsed[column.name] = result
        title = shown(header.titles[position])
        if commas and proven == {"."}:
            result.doubts.clear()
        report_cells(result, cells, column, title, origin, problems)
        if column.required:
            problems.errors_at(origin, ~result.given, column.name, "missing_value", {"column": title})
    return parsed


def _file_marks(header: Header) -> set[str]:
    """One program wrote all of a CSV file, so its columns share a decimal mark. Typed cells in a sheet need not."""
    if header.grid.style != "csv":
        return set()
    numeric = [header.grid.columns[at] for at, match in header.matches.items() if match.column.kind in NUMERIC]
    return proven_marks(cell for cells in numeric for cell in cells[header.body : header.body + _SAMPLE])


def report_cells(
    parsed: Parsed, cells: Sequence[Cell], column: Column, title: str, table: Located, problems: ErrorCollector
) -> None:
    """Word the faults and doubts of one column."""

    def values(row: int) -> dict[str, object]:
        number = re.match(r"[-+\d.,]*", shown(cells[row]).strip())
        typed = number[0] if number else ""
        return {
            "column": title,
            "value": shown(cells[row]),
            "displayed": shown(displayed(cells[row])),
            "unit": column.unit,
            "amount": f"{shown(parsed.values[row])} {column.unit}".strip(),
            "read": shown(parsed.values[row]),
            "as_whole": re.sub(r"[.,]", "", typed),
            "as_decimal": f"{typed}0",
            "least": shown(column.minimum),
            "most": shown(column.maximum),
            "choices": ", ".join(map(choice_text, column.choices)),
            "hint": hint_among(cells[row], map(choice_text, column.choices)),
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
    if not abs(cell) < 2**53:
        return str(cell)
    return float(cell) if isinstance(cell, float) else cell
