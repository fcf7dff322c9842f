"""What to ask someone whose lists could not be read: which column is which."""

from collections.abc import Mapping, Sequence
from itertools import islice
from typing import Any

from catchment.inputs.error_collector import ErrorCollector, shown
from catchment.inputs.grid import Cell, Grid, Part
from catchment.inputs.names import fold
from catchment.inputs.tables.answers import Told
from catchment.inputs.tables.by_headers import MOST_LISTS, loaded, main_table, top_of
from catchment.inputs.tables.detection import is_ours, named_table
from catchment.inputs.tables.headers import find_header, is_blank
from catchment.inputs.tables.titles import unknown_titles
from catchment.inputs.tables.trade_words import NEEDS
from catchment.model.catalogue import text
from catchment.model.origin import column_letters
from catchment.model.schema import POSTCODES, RETAILERS, Table

_MAIN = (RETAILERS, POSTCODES)
_VALUES = 3
_MOST_COLUMNS = 60


def question_about(parts: Sequence[Part], answers: Mapping[str, Told]) -> dict[str, Any]:
    """`missing` has the tables that no list can be. Otherwise `lists` has those that may be, with a first guess."""
    found = []
    for part in islice((part for part in parts if named_table(part, _MAIN) or not is_ours(part)), MOST_LISTS):
        if (grid := loaded(part)) and not all(map(is_blank, top_of(grid).columns)):
            told = answers.get(part.name, Told())
            table = next((t for t in _MAIN if t.name == told.table), None) or named_table(part, _MAIN)
            found.append((part.name, grid, told, table or main_table(grid)))
    absent = [table for table in _MAIN if table not in [each[3] for each in found]]
    if len(found) == 1:
        return {"missing": [table.name for table in absent]}
    longest = max((len(grid.lines) for _, grid, _, _ in found), default=0)
    lists = [
        _described(name, grid, told, [table] if table else absent[:: -1 if len(grid.lines) == longest else 1])
        for name, grid, told, table in found
        if table or absent
    ]
    return {"lists": lists, "choices": _choices()} if lists else {}


def _described(name: str, grid: Grid, told: Told, tables: Sequence[Table]) -> dict[str, Any]:
    """As the first of `tables` that most of its headers fit. The longest list is most likely that of the parcels."""
    headers = {table: find_header(top_of(grid), table, ErrorCollector(), told) for table in tables}
    likely, header = max(headers.items(), key=lambda each: len(each[1].matches))
    if header.matches:
        grid, titles, body = header.grid, header.titles, header.body
    else:
        found = unknown_titles(grid := top_of(grid))
        titles, body = found.titles, found.body
    meanings = {at: text("question.not_used") for at, match in told.by_position(titles).items() if match is None}
    for at, match in header.matches.items():
        if match.scale is not None:
            by_name = header.names_are_ids and match.column.kind == "id"
            meanings[at] = _means(likely, "name" if by_name else match.column.name)
    columns = [
        {"header": _header_or_letter(titles, at), "first_values": values, "means": meanings.get(at)}
        for at, cells in enumerate(grid.columns[:_MOST_COLUMNS])
        if (values := [shown(cell) for cell in cells[body:] if cell != ""][:_VALUES])
    ]
    return {"name": name, "columns": columns}


def _header_or_letter(titles: Sequence[Cell], at: int) -> str:
    title = titles[at]
    telling = isinstance(title, str) and shown(title) == title and fold(title) and titles.index(title) == at
    return str(title) if telling else column_letters(at + 1)


def _means(table: Table, column: str) -> str:
    return f"{table.sheet}: {table[column].header}"


def _choices() -> list[dict[str, str]]:
    """What a list cannot do without comes first."""
    choices = [{"group": "", "label": text("question.not_used"), "means": text("question.not_used")}]
    for table in _MAIN:
        first = ("name", *(name for group in NEEDS[table.name] for name in group))
        choices += [
            {"group": text(f"question.{table.name}"), "label": column.header, "means": _means(table, column.name)}
            for column in sorted(table.columns, key=lambda column: column.name not in first)
            if not column.computed
        ]
    return choices
