"""The assignments as CSV: for programs, or for a double click on a Dutch computer."""

import csv
import io
import re
from collections.abc import Callable

from catchment.model.report import Report
from catchment.outputs.columnar import Columns, plain
from catchment.outputs.tables import assignments

_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]")
_CONVERTED = re.compile(r"0\d+|\d{12,}|\d+[eE]\d+|\d+([-/:.,]\d+)+%?")
"""Codes that Excel would turn into another number, a date or a time: 007, 12E3, 3-4."""


def _guarded(value: str) -> str:
    """Text that a spreadsheet would run gets an apostrophe in front, which makes it plain text."""
    return "'" + value if _FORMULA.match(value) else value


def _kept_as_typed(value: str) -> str:
    return "'" + value if _CONVERTED.fullmatch(value) else _guarded(value)


def _with_comma(value: float) -> str:
    return repr(value).replace(".", ",")


def _write(table: Columns, delimiter: str, word: Callable[[str], str], number: Callable[[float], str]) -> str:
    columns = [
        [None if value is None else word(value) if isinstance(value, str) else number(value) for value in plain(values)]
        for values in table.values()
    ]
    file = io.StringIO()
    writer = csv.writer(file, delimiter=delimiter)
    writer.writerow(table)
    writer.writerows(zip(*columns, strict=True))
    return file.getvalue()


def table_csv(table: Columns) -> bytes:
    """Texts and numbers, with commas, decimal points and UTF-8."""
    return _write(table, ",", _guarded, repr).encode()


def as_csv(report: Report) -> bytes:
    return table_csv(assignments(report))


def as_dutch_csv(report: Report) -> bytes:
    """Semicolons, decimal commas and a byte-order mark. A `sep=` line would make Excel ignore that mark."""
    return _write(assignments(report), ";", _kept_as_typed, _with_comma).encode("utf-8-sig")
