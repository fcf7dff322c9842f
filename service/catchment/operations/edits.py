"""Changes that come with a request. They are made in the user's workbook, and the run reads that."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Any

from catchment.inputs import Source, Upload, read_region
from catchment.inputs.error_collector import refusal, shown
from catchment.inputs.files.json_body import parse_json
from catchment.model.by_column import held_fields
from catchment.model.notice import InputError
from catchment.model.postcode_ranges import AreaIndex
from catchment.model.region import Region
from catchment.model.schema import BARRED, POSTCODES, RETAILERS, SETTINGS, SHELVES, Column, Table
from catchment.model.settings import SETTING_COLUMNS, names_style, values_for_style
from catchment.model.table_edit import TableEdit
from catchment.outputs import render
from catchment.outputs.formats.original import with_edits, with_space_refreshed

_KEYS = {RETAILERS: "retailer_id", POSTCODES: "postcode"}
"""Tables whose rows are changed, each with the column that finds a row. The others gain rows."""
_TABLES = {table.name: table for table in (*_KEYS, BARRED, SHELVES)}
_UNBARRED, _NEW_SHOPS = "unbarred", "new_retailers"
_PLACE = "edits"
_LARGEST = 1e15


def edited_region(source: Source, edits: Upload, overrides: Mapping[str, object]) -> Region:
    """Input that is no workbook which can be changed is first made one. Raises InputError."""
    asked = _parsed(edits)
    style = {name: value for name, value in asked.get(SETTINGS.name, {}).items() if name == "style" and value}
    overrides = {**overrides, **style}
    region = read_region(source, overrides, need_capacity=False)
    edited = with_edits(region, _table_edits(asked, region))
    if edited is None:
        copy = render(region, "original" if region.original and not region.original.content else "xlsx")
        region = read_region(Upload(copy.content), overrides, need_capacity=False)
        edited = with_edits(region, _table_edits(asked, region))
        edited = edited and replace(edited, notices=(*copy.notices, *edited.notices))
    if edited is None:
        raise refusal("bad_edits.no_room", _PLACE)
    region = read_region(Upload(edited.content), overrides)
    _check_shops(asked.get(RETAILERS.name, []), region)
    region = with_space_refreshed(region) if asked.keys() & {RETAILERS.name, SHELVES.name, _NEW_SHOPS} else region
    return replace(region, notices=(*region.notices, *edited.notices))


def _parsed(edits: Upload) -> dict[str, Any]:
    try:
        asked = parse_json(edits.content, _PLACE)
    except InputError:
        asked = None
    if not isinstance(asked, dict) or not all(_is_table(name, rows) for name, rows in asked.items()):
        raise refusal("bad_edits", _PLACE, tables=", ".join([*_TABLES, _UNBARRED, _NEW_SHOPS]))
    return asked


def _is_table(name: str, rows: object) -> bool:
    if name == SETTINGS.name:
        return isinstance(rows, dict)
    is_rows = isinstance(rows, list) and all(isinstance(row, dict) for row in rows)
    return is_rows and name in (*_TABLES, _UNBARRED, _NEW_SHOPS)


def _checked(row: Mapping[str, Any], columns: Sequence[Column], place: str) -> Mapping[str, Any]:
    """Only the form of a value is checked here. The reader judges the value, in the cell that it went to."""
    known = {column.name for column in columns if not column.computed}
    for name, value in row.items():
        is_cell = isinstance(value, str | None) or (isinstance(value, int | float) and abs(value) < _LARGEST)
        if name not in known or not is_cell:
            raise refusal("bad_edits.cell", place, name=shown(name), choices=", ".join(sorted(known)))
    days = {column.name for column in columns if column.kind == "date"}
    return {name: _as_day(value) if name in days else value for name, value in row.items()}


def _as_day(value: object) -> object:
    """So that the cell holds a date, and not text."""
    with suppress(ValueError):
        return date.fromisoformat(value) if isinstance(value, str) else value
    return value


def _table_edits(asked: Mapping[str, Any], region: Region) -> list[TableEdit]:
    edits = [_settings_edit(asked[SETTINGS.name], region)] if asked.get(SETTINGS.name) else []
    edits.append(_lifted_bars(asked.get(_UNBARRED, []), region))
    for name, table in _TABLES.items():
        rows = [_checked(row, table.columns, f"{_PLACE}.{name}[{n}]") for n, row in enumerate(asked.get(name, []))]
        edits.append(_changed_rows(table, rows, region) if table in _KEYS else TableEdit(name, added=tuple(rows)))
    return [*edits, _new_shops(asked.get(_NEW_SHOPS, []), region)]


def _new_shops(rows: Sequence[Mapping[str, Any]], region: Region) -> TableEdit:
    """In a list whose names serve as ids, a new shop's name is its id."""
    added = [dict(_checked(row, RETAILERS.columns, f"{_PLACE}.{_NEW_SHOPS}[{n}]")) for n, row in enumerate(rows)]
    columns = region.origins[RETAILERS.name].columns
    if columns.get("name") == columns.get("retailer_id"):
        for row in added:
            row["retailer_id"] = row.pop("name", None) or row.get("retailer_id")
    return TableEdit(RETAILERS.name, added=tuple(added))


def _changed_rows(table: Table, rows: Sequence[Mapping[str, Any]], region: Region) -> TableEdit:
    key, keys = _KEYS[table], region.retailers.ids if table is RETAILERS else region.postcodes.codes
    places = {each: row for row, each in enumerate(keys)}
    cells: dict[str, dict[int, Any]] = {}
    for number, row in enumerate(rows):
        if row.get(key) not in places:
            raise refusal("bad_edits.row", f"{_PLACE}.{table.name}[{number}]", name=key, value=shown(row.get(key)))
        for name in row.keys() - {key}:
            cells.setdefault(name, {})[places[row[key]]] = row[name]
    return TableEdit(table.name, dict(sorted(cells.items())))


def _lifted_bars(rows: Sequence[Mapping[str, Any]], region: Region) -> TableEdit:
    """A bar on a wider area gives way to bars on the rest of its postcodes."""
    codes, ids = region.postcodes.codes, region.retailers.ids
    known = {"postcode": set(codes), "retailer_id": set(ids)}
    for number, row in enumerate(rows):
        _checked(row, BARRED.columns, place := f"{_PLACE}.{_UNBARRED}[{number}]")
        for name in (name for name, values in known.items() if row.get(name) not in values):
            raise refusal("bad_edits.row", place, name=name, value=shown(row.get(name)))
    lifted, index = {(row["postcode"], row["retailer_id"]) for row in rows}, AreaIndex(codes if rows else ())
    cells: dict[str, dict[int, Any]] = {"postcode": {}, "retailer_id": {}}
    added = []
    for number, bar in enumerate(region.barred):
        shop, touched = ids[bar.retailer], [codes[row] for row in index.touched_by(bar.area)]
        rest = [code for code in touched if (code, shop) not in lifted]
        if len(rest) < len(touched):
            cells["postcode"][number], cells["retailer_id"][number] = (rest[0], shop) if rest else (None, None)
            added += [{"postcode": code, "retailer_id": shop} for code in rest[1:]]
    return TableEdit(BARRED.name, cells, tuple(added))


def _settings_edit(values: Mapping[str, Any], region: Region) -> TableEdit:
    """A first table of settings names the style that applied without one."""
    values = _checked(values, tuple(SETTING_COLUMNS.values()), f"{_PLACE}.{SETTINGS.name}")
    rows = region.setting_rows
    if values.get("style") or (not rows and names_style(region.settings)):
        values = {**values_for_style(region.settings, rows), **values}
    cells = {row: values[name] for name, row in rows.items() if name in values}
    new = {name: value for name, value in values.items() if name not in rows and value is not None}
    added = tuple({"setting": SETTING_COLUMNS[name], "value": value} for name, value in new.items())
    return TableEdit(SETTINGS.name, {"value": cells}, added)


def _check_shops(rows: Sequence[Mapping[str, Any]], region: Region) -> None:
    """Something else in their sheet may overrule a cell, such as a status. The plan must not pass over an edit."""
    for row, name in _not_taken(rows, region):
        raise refusal("bad_edits.overruled", region.locate(RETAILERS.name, row, name), shop=region.retailers.label(row))


def _not_taken(rows: Sequence[Mapping[str, Any]], region: Region) -> Iterator[tuple[int, str]]:
    shops = region.retailers
    held = {each.column.name: getattr(shops, name) for name, each in held_fields(shops).items()}
    latest: dict[str, dict[str, Any]] = {}
    for edit in rows:
        latest.setdefault(edit["retailer_id"], {}).update(edit)
    for shop, edit in latest.items():
        row = shops.ids.index(shop)
        for name in ("closed", "capacity_m3"):
            if isinstance(value := edit.get(name), int | float) and not abs(float(held[name][row]) - value) < 1e-6:
                yield row, name
