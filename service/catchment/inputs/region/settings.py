"""Settings, from their table and from overrides, through one parser."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from catchment.inputs.cells import parse_column, python_values
from catchment.inputs.cells.parsed import trim
from catchment.inputs.error_collector import ErrorCollector, shown
from catchment.inputs.files.json_body import as_setting
from catchment.inputs.grid import Cell
from catchment.inputs.names import Match, closest, fold, hint, recognise, spellings
from catchment.inputs.tables.reader import report_cells
from catchment.inputs.tables.rows import Rows
from catchment.model.settings import SETTING_COLUMNS, STYLE_DEFAULTS, Settings

_COLUMNS = tuple(SETTING_COLUMNS.values())
_DEFAULTS = Settings()
_NOTHING = {"none", "null", "geen", "no", "nee", "off", "uit"}
"""For a setting that has no value by default."""


@dataclass(frozen=True)
class Entry:
    """One setting as the user gave it, with the places of its name and its value."""

    name: str
    value: Cell
    name_place: str | None
    value_place: str | None

    def locate(self, row: int | None = None, column: str | None = None) -> str | None:
        return self.value_place


@dataclass(frozen=True)
class Chosen:
    """`places` says where each setting was given, also if its value was refused and the default stands in."""

    settings: Settings
    places: Mapping[str, str | None]
    refused: frozenset[str] = frozenset()


def parse_settings(overrides: Mapping[str, object], base: Settings = _DEFAULTS) -> Settings:
    """`base` with these settings changed. Raises InputError."""
    problems = ErrorCollector()
    chosen = _apply(Chosen(base, {}), _override_entries(overrides), problems)
    problems.raise_errors()
    return chosen.settings


def read_settings(rows: Rows, overrides: Mapping[str, object], problems: ErrorCollector) -> Chosen:
    """An override replaces the table's value unseen, so it also gets round a faulty one."""
    if len(rows) and "value" not in rows.values:
        rows.report_absent(["value"], problems)
    replaced = {match.column for name in overrides if (match := recognise(name, _COLUMNS))}
    entries = [e for e in _table_entries(rows) if not ((m := recognise(e.name, _COLUMNS)) and m.column in replaced)]
    return _apply(Chosen(_DEFAULTS, {}), [*entries, *_override_entries(overrides)], problems)


def _override_entries(overrides: Mapping[str, object]) -> list[Entry]:
    return [Entry(shown(name), as_setting(value), shown(name), shown(name)) for name, value in overrides.items()]


def _table_entries(rows: Rows) -> Iterable[Entry]:
    """Rows without a value ask for the default, or are headings."""
    for row, (name, value) in enumerate(zip(rows["setting"], rows["value"], strict=True)):
        if name and trim(value) != "":
            if rows.origin and rows.origin.style == "json":
                yield Entry(name, value, *[f"{rows.origin.name}.{shown(name)}"] * 2)
            else:
                yield Entry(name, value, rows.locate(row, "setting"), rows.locate(row, "value"))


def _apply(start: Chosen, entries: Iterable[Entry], problems: ErrorCollector) -> Chosen:
    values: dict[str, Any] = {}
    places: dict[str, str | None] = {}
    refused = set()
    for entry in entries:
        match = recognise(entry.name, _COLUMNS)
        if match is None:
            known = {spelling: each.column.name for spelling, each in spellings(_COLUMNS).items()}
            advice = hint(closest(entry.name, known)) if problems.has_room else ""
            problems.error("unknown_setting", entry.name_place, name=shown(entry.name), hint=advice)
            continue
        name = match.column.name
        try:
            value = _value(entry, match, problems)
        except _Refused:
            refused.add(name)
        else:
            if values.setdefault(name, value) != value:
                problems.error("duplicate_setting", entry.name_place, name=shown(entry.name), other=places[name])
        places.setdefault(name, entry.value_place)
    base = start.settings if values.get("style") in (None, start.settings.style) else STYLE_DEFAULTS[values["style"]]
    return Chosen(replace(base, **values), places, frozenset(refused))


class _Refused(Exception):
    """The value's problem has been reported."""


def _value(entry: Entry, match: Match, problems: ErrorCollector) -> object:
    column, default, cell = match.column, getattr(_DEFAULTS, match.column.name), trim(entry.value)
    if cell == "" or (default is None and isinstance(cell, str) and fold(cell) in _NOTHING):
        return default
    if match.scale is None:
        problems.error("unknown_unit", entry.name_place, column=shown(entry.name), unit=column.unit)
        raise _Refused
    several = isinstance(default, tuple)
    if several and fold(cell) in ("all", "alle", "alles"):
        return default
    cells = (re.findall(r"pc ?\d|\w+", cell.lower()) if several and isinstance(cell, str) else []) or [cell]
    parsed = parse_column(cells, column, match.scale)
    report_cells(parsed, cells, column, shown(entry.name), entry, problems)
    if parsed.faults:
        raise _Refused
    if several:
        return tuple(choice for choice in column.choices if choice in parsed.values)
    return python_values(parsed.values, column)[0]
