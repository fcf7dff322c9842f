"""JSON bodies: tables as lists of objects, or the add-in's cell grids."""

import json
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date, datetime, time
from decimal import Decimal
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
import orjson

from catchment.inputs.error_collector import refusal, shown
from catchment.inputs.files.budget import Budget, Extent, check_rows, is_sparse
from catchment.inputs.files.stamp import check_stamp
from catchment.inputs.files.text import as_utf8
from catchment.inputs.formatting import Area, Formatting, area_of, display_of
from catchment.inputs.grid import Cell, Fault, Grid, Part, error_cell, sheet_grid, transpose
from catchment.inputs.names import fold
from catchment.model import limits
from catchment.model.notice import InputError
from catchment.model.origin import SHEET_ROWS
from catchment.model.schema import REGION_TABLES, SETTINGS
from catchment.model.settings import STYLED, Settings

_BESIDE_SHEETS = ("formatting", "runs")
_PLAIN = {str, int, float, bool}
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"'))
_SHORTEST_ROWS = {"{": (100_000, 16), "[": (SHEET_ROWS + 100_000, 8)}
"""Past this many objects or lists, real ones average this many bytes. Empty ones take 20 times their size to hold."""
_SURROGATE = re.compile(rb"\\ud[89a-f]", re.IGNORECASE)
_EXCEL_ERROR_NUMBERS = range(-2146826288, -2146826200)
"""How Windows hands over the error cells that xlwings has no name for, such as #SPILL!."""


def parse_json(content: bytes, name: str) -> object:
    """Size and depth are checked on the bytes, before any object is made."""
    try:
        content = as_utf8(content, name)
    except InputError:
        raise refusal("invalid_json.encoding", name) from None
    if content.count(b",") > limits.MAX_CELLS:
        raise refusal("too_many_cells", name, most=limits.MAX_CELLS)
    _check_structure(content, name)
    try:
        return orjson.loads(content)
    except orjson.JSONDecodeError as error:
        # Python and pandas write NaN and Infinity, and a place helps more than a column number does. The standard
        # parser takes those, but it would also let half a surrogate pair through.
        if not _SURROGATE.search(content):
            with suppress(ValueError):
                return json.loads(content.decode(), parse_constant=partial(Fault, "not_finite.json"))
        raise refusal("invalid_json", name, line=error.lineno, column=error.colno, reason=error.msg) from None


def _check_structure(content: bytes, name: str) -> None:
    unescaped = content.replace(b"\\\\", b"").replace(b'\\"', b"") if b"\\" in content else content
    marks = np.frombuffer(unescaped.translate(None, _NOT_STRUCTURE).replace(b'""', b""), np.uint8)
    quotes = marks == ord('"')
    brackets = marks[~(quotes | np.logical_xor.accumulate(quotes))]
    opens = (brackets == ord("[")) | (brackets == ord("{"))
    depths = np.cumsum(opens.view(np.int8) * 2 - 1, dtype=np.int8)  # it passes the limit long before it overflows
    if depths.max(initial=0) > limits.MAX_NESTING:
        raise refusal("too_deep", name, most=limits.MAX_NESTING)
    if np.count_nonzero(opens) > 2 * limits.MAX_ROWS:
        raise refusal("too_many_rows", name, most=limits.MAX_ROWS)
    for bracket, (many, least_bytes) in _SHORTEST_ROWS.items():
        rows = np.count_nonzero(brackets == ord(bracket))
        if rows > many and rows * least_bytes > len(content) - sum(map(content.count, b" \t\r\n")):
            raise refusal("too_many_rows.empty", name, count=int(rows))


def json_parts(body: object, budget: Budget) -> list[Part]:
    if not isinstance(body, Mapping):
        raise refusal("wrong_shape.body")
    check_stamp(body.get("format"))
    parts = [
        Part(shown(key), partial(_records, shown(key), value, budget))
        for key, value in body.items()
        if key not in ("format", "sheets") and value is not None and not (key in _BESIDE_SHEETS and "sheets" in body)
    ]
    sheets = body.get("sheets", {})
    if not isinstance(sheets, Mapping):
        raise refusal("wrong_shape.sheets", "sheets")
    looks = (body.get("formatting") if sheets else None) or {}
    if not isinstance(looks, Mapping):
        raise refusal("wrong_shape.formatting", "formatting")
    runs = (body.get("runs") if sheets else None) or {}
    if not isinstance(runs, Mapping) or not all(isinstance(run, str) for run in runs.values()):
        raise refusal("wrong_shape.runs", "runs")
    for key, rows in sheets.items():
        load = partial(_sheet, shown(key), rows, looks.get(key, {}), budget)
        is_result = key in runs and not _names_input(shown(key))
        parts.append(Part(shown(key), load, is_result=is_result, is_sent=True, run=runs.get(key, "")))
    return parts


def _names_input(name: str) -> bool:
    """Someone may make a result sheet into input, such as a part of Assignments into Barred."""
    return any(fold(name) == fold(title) for table in REGION_TABLES for title in (*table.titles, *table.aliases))


def as_cell(value: object) -> Cell:
    """A JSON or Python value as a cell."""
    if value is None:
        return ""
    if isinstance(value, np.generic):
        return as_cell(value.item())
    if isinstance(value, Decimal):
        return float(value)
    if isinstance(value, str | int | float | date | time | Fault):
        return value
    if isinstance(value, Mapping) and "error" in value:
        return error_cell(shown(value["error"]))
    if isinstance(value, Mapping) and isinstance(written := value.get("date"), str):
        with suppress(ValueError):
            return (time if re.match(r"\d\d:", written) else datetime).fromisoformat(written)
        return Fault("bad_date", shown(written))
    return Fault("wrong_shape.value")


def as_setting(name: str, value: object) -> Cell:
    """Like `as_cell`, but a list is its items with commas between, and null is no limit, as it is in a result."""
    if value is None and name in STYLED and getattr(Settings(), name) is None:
        return "none"
    if isinstance(value, list | tuple) and value and all(isinstance(item, str) for item in value):
        return ", ".join(value)
    return as_cell(value)


def _cells(values: list[Any]) -> list[Cell]:
    if set(map(type, values)) <= _PLAIN:
        return values
    return [value if type(value) in _PLAIN else as_cell(value) for value in values]


def _require_each(rows: object, kinds: tuple[type, ...], name: str, key: str) -> Sequence[Any]:
    if not isinstance(rows, list | tuple):
        raise refusal(key, name)
    check_rows(name, len(rows))
    if not all(issubclass(kind, kinds) for kind in set(map(type, rows))):
        raise refusal(key, f"{name}[{next(i for i, row in enumerate(rows) if not isinstance(row, kinds))}]")
    return rows


def _records(name: str, table: object, budget: Budget) -> Grid:
    if isinstance(table, Mapping) and fold(name) in map(fold, (*SETTINGS.titles, *SETTINGS.aliases)):
        pairs = [list(map(shown, table)), list(map(as_setting, table, table.values()))]
        return Grid("json", name, pairs, np.arange(len(table)), ("setting", "value"))
    rows = _require_each(table, (Mapping,), name, "wrong_shape.table")
    keys = list(dict.fromkeys(chain.from_iterable(rows)))
    if is_sparse(len(rows) * len(keys), sum(map(len, rows))):
        raise refusal("wrong_shape.keys", name)
    budget.spend_cells(name, len(rows), len(keys))
    columns = [_cells([row.get(key, "") for row in rows]) for key in keys]
    return Grid("json", name, columns, np.arange(len(rows)), list(map(shown, keys)))


def _sheet(name: str, grid: object, looks: object, budget: Budget) -> Grid:
    rows = _require_each(grid, (list, tuple), name, "wrong_shape.sheets")
    lengths = list(map(len, rows))
    width = max(lengths, default=0)
    if width:
        budget.spend_sheet(name, Extent(sum(lengths), (len(rows) - 1, 0), (lengths.index(width), width - 1)))
    return sheet_grid(
        name, [_named_errors(_cells(column)) for column in transpose(rows)], formatting=_formatting(looks)
    )


def _formatting(looks: object) -> Formatting:
    """From `{"merged": ["G2:G3"], "hidden": ["5:7"], "struck": ["A3:F3"], "number_formats": {"0%": ["B2"]}}`."""
    if not isinstance(looks, Mapping) or not isinstance(formats := looks.get("number_formats", {}), Mapping):
        raise refusal("wrong_shape.formatting", "formatting")
    displays = [(area, unit) for code in formats if (unit := display_of(str(code))) for area in _areas(formats[code])]
    merged, hidden, struck = (_areas(looks.get(key, [])) for key in ("merged", "hidden", "struck"))
    return Formatting(merged, hidden, struck, displays)


def _areas(references: object) -> list[Area]:
    areas = [area_of(str(each)) for each in references] if isinstance(references, list | tuple) else [None]
    if None in areas:
        raise refusal("wrong_shape.formatting", "formatting")
    return list(filter(None, areas))


def _named_errors(cells: list[Cell]) -> list[Cell]:
    found = set(cells).intersection(_EXCEL_ERROR_NUMBERS)
    return [error_cell("#") if cell in found else cell for cell in cells] if found else cells
