"""The open workbook as a request body. The service decides what in it is input, exactly as for an upload."""

import hashlib
import json
from collections.abc import Collection
from dataclasses import dataclass

import xlwings as xw

from catchment_excel.excel import cells, formatting, result_sheets
from catchment_excel.excel.application import Excel

FORMAT_NAME = "catchment_format"


@dataclass(frozen=True)
class Sent:
    body: bytes
    digests: dict[str, str]


def read_input(excel: Excel, book: xw.Book, results_too: Collection[str] = ()) -> Sent:
    """Every sheet but the results. A user's own sheet with the English name of one of `results_too` stays behind too.

    One with its Dutch name goes along: Indeling may well be their list of postcodes.
    """
    runs = result_sheets.runs(book)
    plain = {name: result_sheets.plain_name(name) for name in runs}
    results = {name for name in runs if result_sheets.is_result_name(plain[name]) or result_sheets.is_copy_name(name)}
    wanted = {plain[name]: name for name in runs if plain[name].rstrip(" 0123456789") in results_too}
    behind = {*results, *wanted} - set(wanted.values())
    grids = {name: cells.read(excel, sheet) for sheet in book.sheets if (name := sheet.name) not in behind}
    body: dict[str, object] = {"sheets": grids}
    looks = {name: found for name, grid in grids.items() if (found := formatting.read(excel, book.sheets[name], grid))}
    if looks:
        body["formatting"] = looks
    if marked := {name: run for name, run in runs.items() if name in grids}:
        body["runs"] = marked
    if stamp := next((name for name in book.names if name.name == FORMAT_NAME), None):
        version = str(stamp.refers_to).lstrip("=")
        body["format"] = int(version) if version.isdecimal() else version
    return Sent(json.dumps(body, separators=(",", ":")).encode(), {n: _digest(g) for n, g in grids.items()})


def edited_since(excel: Excel, book: xw.Book, digests: dict[str, str], not_input: Collection[str] = ()) -> list[str]:
    """Those of the sheets with input that no longer hold what was sent."""
    digests = {name: sent for name, sent in digests.items() if name not in not_input}
    sheets = {sheet.name: sheet for sheet in book.sheets}
    return [n for n, sent in digests.items() if n not in sheets or _digest(cells.read(excel, sheets[n])) != sent]


def _digest(grid: cells.Grid) -> str:
    return hashlib.sha256(json.dumps(grid).encode()).hexdigest()
