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
    """Every sheet but the results. A user's own sheet must not pass for one of `results_too`, so it stays behind."""
    results = {plain: name for plain, name in result_sheets.marked(book).items() if plain in result_sheets.NAMES}
    wanted = {results[plain]: plain for plain in results_too if plain in results}
    namesakes = {name for plain in wanted.values() for name in result_sheets.every_name(plain)}
    behind = {*results.values(), *namesakes} - wanted.keys()
    grids = {name: cells.read(excel, sheet) for sheet in book.sheets if (name := sheet.name) not in behind}
    body: dict[str, object] = {"sheets": grids}
    looks = {name: found for name, grid in grids.items() if (found := formatting.read(excel, book.sheets[name], grid))}
    if looks:
        body["formatting"] = looks
    if stamp := next((name for name in book.names if name.name == FORMAT_NAME), None):
        version = str(stamp.refers_to).lstrip("=")
        body["format"] = int(version) if version.isdecimal() else version
    return Sent(json.dumps(body, separators=(",", ":")).encode(), {n: _digest(g) for n, g in grids.items()})


def edited_since(excel: Excel, book: xw.Book, digests: dict[str, str]) -> list[str]:
    """Those of the sheets that no longer hold what was sent."""
    sheets = {sheet.name: sheet for sheet in book.sheets}
    return [n for n, sent in digests.items() if n not in sheets or _digest(cells.read(excel, sheets[n])) != sent]


def _digest(grid: cells.Grid) -> str:
    return hashlib.sha256(json.dumps(grid).encode()).hexdigest()
