"""Which rows below a header are data: not the empty ones and not the totals."""

import math
import re
from collections.abc import Sequence
from itertools import islice

import numpy as np

from catchment.inputs.cells import NUMERIC, parse_column
from catchment.inputs.cells.numbers import spell_out
from catchment.inputs.cells.parsed import trim
from catchment.inputs.error_collector import ErrorCollector, shown
from catchment.inputs.grid import Cell
from catchment.inputs.tables.headers import Header
from catchment.inputs.tables.notes import dashed_rows, first_words, footnotes
from catchment.model.arrays import Ints
from catchment.model.origin import Origin, cell_address
from catchment.model.schema import LOCATION, Column

_TOTAL = r"(?:eind|sub|grand |sub-)?tota(?:al|len|ls?)|som|sum"
_TOTAL_LABEL = re.compile(rf"(?:{_TOTAL})\b.*|.*\s(?:{_TOTAL}):?", re.IGNORECASE)
_TOTAL_WORDS = ("tota", "som", "sum")
_FARTHEST = {"x": 310_000, "y": 640_000, "lat": 54, "lon": 8}
"""A coordinate above this is a sum, not a place."""
_SUM_COLUMN = Column("sum", "number", minimum=None, maximum=None)


def data_rows(header: Header, problems: ErrorCollector) -> Ints:
    """The grid's rows that hold data."""
    rows = _filled_rows(header)
    if header.grid.style == "json" or not header.matches:
        return rows
    rows = np.setdiff1d(rows, dashed) if (dashed := dashed_rows(header, rows)) else rows
    _check_field_counts(header, rows, problems)
    _check_rows_above(header, problems)
    totals = [row for row in _suspects(header, rows) if _is_labelled_total(header, row)]
    rows = np.setdiff1d(rows, totals, assume_unique=True) if totals else rows
    if notes := footnotes(header, rows):
        rows = rows[: -len(notes)]
        words = shown(first_words(header, notes[0])[0])
        problems.warn("footnote", _locate(header, notes[0]), words=words, count=len(notes))
    if len(rows) > 2 and _is_bare_total(header, rows):
        totals, rows = [*totals, rows[-1]], rows[:-1]
    for row in totals:
        problems.warn("totals_row", _locate(header, row))
    return rows


def _locate(header: Header, row: int) -> str:
    grid, line = header.grid, int(header.grid.lines[row])
    return f"{grid.name}:{line}" if grid.style == "csv" else cell_address(grid.name, line, min(header.matches) + 1)


def _filled_rows(header: Header) -> Ints:
    """Rows with something in a column that is read. An object in JSON is a row whatever it holds."""
    everything = np.arange(header.body, len(header.grid.lines))
    if header.grid.style == "json" or any(_all_words(header, position) for position in header.matches):
        return everything
    empty = everything.tolist()
    for position in header.matches:
        cells = header.grid.columns[position]
        empty = [row for row in empty if not cells[row] or (isinstance(cells[row], str) and not trim(cells[row]))]
        empty = [row for row in empty if isinstance(cells[row], str | bool)]  # 0 counts; an unticked box does not
    return np.setdiff1d(everything, empty, assume_unique=True) if empty else everything


def _all_words(header: Header, position: int) -> bool:
    """A quick proof that a column has no empty cell."""
    try:
        return all(map(str.isalnum, islice(header.grid.columns[position], header.body, None)))
    except TypeError:
        return False


def _check_field_counts(header: Header, rows: Ints, problems: ErrorCollector) -> None:
    """A line that is longer than the header has slipped, mostly through a decimal comma between commas."""
    grid = header.grid
    if grid.fields is None or not header.body:
        return
    width = int(grid.fields[header.row])
    counts = grid.fields[rows]
    slipped = counts > width
    for at in np.flatnonzero(slipped).tolist():
        slipped[at] = any(trim(cells[rows[at]]) for cells in grid.columns[width : counts[at]])
    lines = Origin("csv", grid.name, header.line, grid.lines[rows], {})
    problems.errors_at(lines, slipped, None, "too_many_fields", lambda at: {"count": counts[at], "expected": width})


def _positions(header: Header, *kinds: str) -> list[int]:
    return [position for position, match in header.matches.items() if match.column.kind in kinds]


def _number(cell: Cell) -> float | None:
    """The largest that the cell can mean."""
    if isinstance(cell, str):
        return max(typed.readings.values()) if (typed := spell_out(cell)) and len(typed.unit) < 3 else None
    return cell if isinstance(cell, int | float) and abs(cell) < 1e300 else None


def _check_rows_above(header: Header, problems: ErrorCollector) -> None:
    """Sorting a sheet together with its header leaves data above it, which must not pass for titles."""
    columns, keys, numeric = header.grid.columns, _positions(header, "id", "postcode"), _positions(header, *NUMERIC)
    for row in range(header.row) if keys else ():
        named = any(trim(columns[position][row]) != "" for position in keys)
        numbers = sum(_number(columns[position][row]) is not None for position in numeric)
        if named and numbers >= 2 and not _is_labelled_total(header, row):
            problems.error("row_above_header", _locate(header, row), line=header.line)


def _suspects(header: Header, rows: Ints) -> list[int]:
    """Rows that have a word like "total" in a column that names things, or in the first of the user's own."""
    found: set[int] = set()
    for position in _label_positions(header):
        cells = header.grid.columns[position]
        words = [cell for cell in set(cells) if isinstance(cell, str)]
        joined = "\n".join(words).lower()
        if any(word in joined for word in _TOTAL_WORDS):
            labels = set(filter(_is_total_label, words))
            found.update(row for row in rows.tolist() if cells[row] in labels)
    return sorted(found)


def _label_positions(header: Header) -> list[int]:
    if not _positions(header, *NUMERIC) or "scenario" in {match.column.name for match in header.matches.values()}:
        return []
    return [*_positions(header, "id", "postcode", "text", "choice", "date"), *header.ignored[:1]]


def _is_total_label(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 100 and bool(_TOTAL_LABEL.fullmatch(trim(cell)))


def _is_labelled_total(header: Header, row: int) -> bool:
    """Total is also a chain of petrol stations, so a row that makes sense as data is data, unless it adds up."""
    cells = [trim(column[row]) for column in header.grid.columns]
    keys = [cells[position] for position in _positions(header, "id", "postcode")]
    if not any(map(_is_total_label, cells)) or not all(key == "" or _is_total_label(key) for key in keys):
        return False
    if any(cells[position] != "" for position in _positions(header, "postcode")) or not _could_be_data(header, cells):
        return True
    return row == len(header.grid.lines) - 1 > header.body + 1 and _adds_up(header, range(header.body, row), row)


def _could_be_data(header: Header, cells: list[Cell]) -> bool:
    """Whether a row has a real place or, in a table without places, all that it needs."""
    columns = {position: match.column for position, match in header.matches.items()}
    if place := [(c.name, _number(cells[at]) or 0) for at, c in columns.items() if c in LOCATION]:
        return any(value for _, value in place) and all(value <= _FARTHEST[name] for name, value in place)
    needed = [at for at, column in columns.items() if column.required or column.unit == "cm"]
    return len(needed) > 1 and all(cells[position] != "" for position in needed)


def _is_bare_total(header: Header, rows: Ints) -> bool:
    """A last row with no name at all, whose numbers are the sums of those above."""
    names = _positions(header, "id", "postcode", "text")
    if not names or any(trim(header.grid.columns[position][rows[-1]]) != "" for position in names):
        return False
    return _adds_up(header, rows[:-1].tolist(), int(rows[-1]))


def _adds_up(header: Header, above: Sequence[int], row: int) -> bool:
    agree = []
    for position in _positions(header, *NUMERIC):
        cells = header.grid.columns[position]
        if trim(cells[row]) != "" and header.matches[position].column not in LOCATION:
            values = parse_column([cells[each] for each in (*above, row)], _SUM_COLUMN).values
            agree.append(math.isclose(sum(values[:-1][~np.isnan(values[:-1])].tolist()), values[-1], rel_tol=0.005))
    return bool(agree) and all(agree)
