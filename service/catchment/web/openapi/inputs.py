"""Request bodies and query parameters, as JSON Schema."""

from typing import Any

from catchment.model.catalogue import text
from catchment.model.language import LANGUAGE
from catchment.model.schema import REGION_TABLES, SETTINGS, Column, Table
from catchment.model.settings import DEFAULT_STYLE, SETTING_COLUMNS, STYLED, Settings, setting_values
from catchment.operations.operation import Operation
from catchment.operations.parameters import MAIN_FILE, FileField, Parameter
from catchment.operations.sample import SAMPLE_REGION
from catchment.operations.table import OPERATIONS
from catchment.outputs.formats.table import XLSX

Schema = dict[str, Any]

BINARY: Schema = {"type": "string", "format": "binary"}
_KINDS: dict[str, Schema] = {
    "id": {"type": "string", "minLength": 1},
    "text": {"type": "string"},
    "postcode": {"type": "string", "pattern": "^[1-9][0-9]{3} ?[A-Za-z]{0,2}$"},
    "number": {"type": "number"},
    "whole": {"type": "integer"},
    "share": {"type": "number"},
    "yes_no": {"type": "boolean"},
    "date": {"type": "string", "format": "date"},
    "moment": {"type": "string", "description": "An ISO 8601 date and time."},
    "choice": {"type": "string"},
    "any": {},
}


def reference(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def column_schema(column: Column) -> Schema:
    schema = _KINDS[column.kind] | {"title": column.header, "description": column.help}
    if column.choices:
        schema["enum"] = list(column.choices)
    if schema.get("type") in ("number", "integer"):
        lowest = "exclusiveMinimum" if column.above_minimum else "minimum"
        limits = {lowest: column.minimum, "maximum": column.maximum}
        schema |= {name: limit for name, limit in limits.items() if limit is not None}
    return schema


def _settings() -> dict[str, Schema]:
    found = {}
    for name, default in setting_values(Settings()).items():
        schema = column_schema(SETTING_COLUMNS[name])
        if isinstance(default, tuple):
            items = {"type": "string", "enum": schema.pop("enum")}
            schema |= {"type": "array", "items": items, "minItems": 1, "uniqueItems": True}
        by_style = name in STYLED and name != "style"  # A client that filled in a default would undo the style.
        found[name] = schema if default is None or by_style else schema | {"default": default}
    return found


def _row_name(table: Table) -> str:
    return f"{table.name.title().replace('_', '')}Row"


def _row(table: Table) -> Schema:
    columns = [column for column in table.columns if not column.computed]
    return {
        "type": "object",
        "properties": {column.name: column_schema(column) for column in columns},
        "required": [column.name for column in columns if column.required],
    }


def _tables(tables: tuple[Table, ...]) -> Schema:
    rows = {
        table.name: {"type": "array", "description": table.help, "items": reference(_row_name(table))}
        for table in tables
    }
    return {
        "title": "Tables",
        "type": "object",
        "properties": rows | ({SETTINGS.name: reference("Settings")} if SETTINGS in tables else {}),
        "required": [table.name for table in tables if table.required],
    }


def _cell_grids() -> Schema:
    marked = [
        {"type": "object", "properties": {key: {"type": "string"}}, "required": [key]} for key in ("date", "error")
    ]
    cell = {"anyOf": [{"type": ["null", "number", "boolean", "string"]}, *marked]}
    grid = {"type": "array", "items": {"type": "array", "items": cell}}
    ranges = {"type": "array", "items": {"type": "string", "examples": ["G2:G3", "5:7"]}}
    looks = dict.fromkeys(("merged", "hidden", "struck"), ranges)
    formatting = {"properties": looks | {"number_formats": {"type": "object", "additionalProperties": ranges}}}
    return {
        "description": "A workbook's cells as the add-in sends them: rows from A1, by sheet name.",
        "type": "object",
        "properties": {
            "sheets": {"type": "object", "additionalProperties": grid},
            "formatting": {"type": "object", "additionalProperties": formatting},
            "runs": {"type": "object", "additionalProperties": {"type": "string"}},
            "format": {"type": "integer"},
        },
        "required": ["sheets"],
    }


def schemas() -> dict[str, Schema]:
    tables = [table for operation in OPERATIONS.values() for table in operation.tables if table is not SETTINGS]
    return {
        **{_row_name(table): _row(table) for table in reversed(tables)},
        "Settings": {"type": "object", "properties": _settings()},
        "CellGrids": _cell_grids(),
    }


def _file(field: FileField) -> Schema:
    return ({"type": "array", "items": BINARY} if field.many else BINARY) | {"description": field.help}


def request_body(operation: Operation) -> Schema:
    """A raw body will do wherever the main file is the only one needed."""
    required = [field.name for field in operation.files if field.required]
    content: Schema = {}
    if required == [MAIN_FILE] and operation.tables:
        content["application/json"] = {"schema": {"anyOf": [_tables(operation.tables), reference("CellGrids")]}}
        if operation.tables == REGION_TABLES:
            content["application/json"]["example"] = SAMPLE_REGION
    if required == [MAIN_FILE]:
        content |= {kind: {"schema": BINARY} for kind in (XLSX, "application/zip", "application/octet-stream")}
    required = [field.name for field in operation.files if field.required and not field.kept]
    form = {"type": "object", "properties": {field.name: _file(field) for field in operation.files}}
    return {"required": True, "content": content | {"multipart/form-data": {"schema": form | {"required": required}}}}


def parameter(name: str, schema: Schema, description: str = "", place: str = "query") -> Schema:
    described = {"name": name, "in": place, "description": description or schema["description"], "schema": schema}
    return described | {"required": place == "path"} | ({"explode": False} if schema.get("type") == "array" else {})


def _parameter_schema(own: Parameter) -> Schema:
    schema = _KINDS["text" if own.kind == "list" else own.kind] | {"title": own.label, "description": own.help}
    limits = {"minimum": 1, "maximum": own.maximum} if own.kind == "whole" else {}
    return schema | limits | ({"enum": list(own.choices)} if own.choices else {})


def query_parameters(operation: Operation) -> list[Schema]:
    """Settings have no default here: a client that filled it in would override the file's own value."""
    own = {own.name: _parameter_schema(own) for own in operation.parameters}
    settings = _settings() if operation.takes_settings else {LANGUAGE: _settings()[LANGUAGE]}
    if operation.files:
        settings[DEFAULT_STYLE] = column_schema(SETTING_COLUMNS["style"]) | {"description": text("style.default")}
    return [
        parameter(name, {key: value for key, value in schema.items() if key != "default"})
        for name, schema in (own | {name: settings[name] for name in settings if name not in own}).items()
    ]
