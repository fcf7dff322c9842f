"""Settings, from their table and from overrides, through one parser."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from catchment.inputs.cells import parse_column, python_values
from catchment.inputs.cells.parsed import trim
from catchment.inputs.error_collector import ErrorCollector, shown
from catchment.inputs.files.json_body import as_setting
from catchment.inputs.grid import Cell
from catchment.inputs.names import Match, closest, fold, hint, recognise, spellings
from catchment.inputs.tables.reader import report_cells
from catchment.inputs.tables.rows import Rows
from catchment.model.catalogue import active_language
from catchment.model.language import LANGUAGE, language_named, run_in
from catchment.model.schema import SETTINGS
from catchment.model.settings import (
    BEFORE_STYLES,
    DEFAULT_STYLE,
    SETTING_COLUMNS,
    STYLE_DEFAULTS,
    STYLED,
    Settings,
    written_without_styles,
)

_COLUMNS = tuple(SETTING_COLUMNS.values())
_DEFAULTS = Settings()
_NOTHING = {"none", "null", "geen", "no", "nee", "off", "uit"}
"""Switches off a limit or a cost, also one that the style would give."""
_AS_USUAL = {"area": ("all", "everything", "alle", "alles"), "plan_date": ("today", "vandaag")}
_CLEARABLE = {name for name, value in vars(_DEFAULTS).items() if value is None or (name in STYLED and not value)}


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
    rows: Mapping[str, int] = field(default_factory=dict)
    """The row of the table that names each setting, with or without a value."""
    overridden: tuple[str, ...] = ()


def parse_settings(overrides: Mapping[str, object]) -> Settings:
    """For input without a table of settings. Raises InputError."""
    problems = ErrorCollector()
    with run_in(language_among(overrides.items())):
        chosen = read_settings(Rows(SETTINGS), overrides, problems)
    problems.raise_errors()
    return chosen.settings


def read_settings(rows: Rows, overrides: Mapping[str, object], problems: ErrorCollector) -> Chosen:
    """An override replaces the table's value unseen, so it also gets round a faulty one."""
    if len(rows) and "value" not in rows.values:
        rows.report_absent(["value"], problems)
    given = [_override(name, value) for name, value in overrides.items() if name != DEFAULT_STYLE]
    replaced = {_name_of(entry.name) for entry in given} - {None}
    if DEFAULT_STYLE in overrides and not len(rows) and "style" not in replaced:
        given.append(replace(_override(DEFAULT_STYLE, overrides[DEFAULT_STYLE]), name="style"))
    entries = [entry for entry in _table_entries(rows) if _name_of(entry.name) not in replaced]
    values, places, refused = _parse([*entries, *given], problems)
    listed = {name: row for row, typed in enumerate(rows["setting"]) if typed and (name := _name_of(typed))}
    if written_without_styles(listed):
        prefilled = {name for name in STYLED if values.get(name) == getattr(_DEFAULTS, name) and name not in replaced}
        values = {name: value for name, value in values.items() if name not in prefilled or name not in BEFORE_STYLES}
    overridden = tuple(name for name in SETTING_COLUMNS if name in replaced)
    return Chosen(_in_style(values | {LANGUAGE: active_language()}), places, refused, listed, overridden)


def language_among(settings: Iterable[tuple[object, object]]) -> str | None:
    """What these names and values say of the language, if it is one. A fault in it is for `read_settings`."""
    named = (language_named(value) for name, value in settings if name and _name_of(str(name)) == LANGUAGE)
    return next(filter(None, named), None)


def _name_of(typed: str) -> str | None:
    match = recognise(typed, _COLUMNS)
    return match.column.name if match else None


def _in_style(values: Mapping[str, Any]) -> Settings:
    base = STYLE_DEFAULTS[values.get("style", _DEFAULTS.style)]
    usual = vars(base) | {"style": _DEFAULTS.style}
    return replace(base, **values, pinned=tuple(n for n in STYLED if n in values and values[n] == usual[n]))


def _override(name: str, value: object) -> Entry:
    return Entry(shown(name), as_setting(name, value), shown(name), shown(name))


def _table_entries(rows: Rows) -> Iterable[Entry]:
    """Rows without a value ask for the default, or are headings."""
    for row, (name, value) in enumerate(zip(rows["setting"], rows["value"], strict=True)):
        if name and trim(value) != "":
            if rows.origin and rows.origin.style == "json":
                yield Entry(name, value, *[f"{rows.origin.name}.{shown(name)}"] * 2)
            else:
                yield Entry(name, value, rows.locate(row, "setting"), rows.locate(row, "value"))


def _parse(
    entries: Iterable[Entry], problems: ErrorCollector
) -> tuple[dict[str, Any], dict[str, str | None], frozenset[str]]:
    """The values, where each was given, and the settings whose value was refused."""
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
        if trim(entry.value) == "":
            continue
        try:
            value = _value(entry, match, problems)
        except _Refused:
            refused.add(name)
        else:
            if values.setdefault(name, value) != value:
                problems.error("duplicate_setting", entry.name_place, name=shown(entry.name), other=places[name])
        places.setdefault(name, entry.value_place)
    return values, places, frozenset(refused)


class _Refused(Exception):
    """The value's problem has been reported."""


def _value(entry: Entry, match: Match, problems: ErrorCollector) -> object:
    column, default, cell = match.column, getattr(_DEFAULTS, match.column.name), trim(entry.value)
    if column.name in _CLEARABLE and isinstance(cell, str) and fold(cell) in _NOTHING:
        return default
    if fold(cell) in _AS_USUAL.get(column.name, ()):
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
