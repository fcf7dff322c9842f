"""What to ask someone whose lists could not be read: which column is which."""

from collections.abc import Mapping, Sequence
from itertools import islice
from typing import Any

from catchment.inputs.error_collector import ErrorCollector, shown
from catchment.inputs.grid import Grid, Part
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
    lists = []
    for part in islice((part for part in parts if named_table(part, _MAIN) or not is_ours(part)), MOST_LISTS):
        if (grid := loaded(part)) and not all(map(is_blank, top_of(grid).columns)):
            told = answers.get(part.name, Told())
            table = next((t for t in _MAIN if t.name == told.table), None) or named_table(part, _MAIN)
            lists.append(_described(part.name, grid, table or main_table(grid), told))
    known = {each["table"] for each in lists}
    absent = [table.name for table in _MAIN if table.name not in known]
    if len(lists) == 1:
        return {"missing": absent}
    if not absent:
        lists = [each for each in lists if each["table"]]
    return {"lists": lists, "choices": _choices()} if lists else {}


def _described(name: str, grid: Grid, table: Table | None, told: Told) -> dict[str, Any]:
    headers = {each: find_header(top_of(grid), each, ErrorCollector(), told) for each in ([table] if table else _MAIN)}
    likely, header = max(headers.items(), key=lambda each: len(each[1].matches))
    if header.matches:
        grid, titles, body = header.grid, header.titles, header.body
    else:
        found = unknown_titles(grid := top_of(grid))
        titles, body = found.titles, found.body
    sure = table or len(header.matches) > min(len(each.matches) for each in headers.values())
    columns = []
    for at, title in enumerate(titles[:_MOST_COLUMNS]):
        values = [shown(cell) for cell in grid.columns[at][body:] if cell != ""][:_VALUES]
        match = header.matches.get(at) if sure else None
        by_title = isinstance(title, str) and shown(title) == title and any(map(str.isalnum, title))
        if values:
            columns.append(
                {
                    "header": title if by_title and titles.index(title) == at else column_letters(at + 1),
                    "first_values": values,
                    "means": _means(likely, match.column.name) if match and match.scale else None,
                }
            )
    return {"name": name, "table": table and table.name, "columns": columns}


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
