"""Every name that a user can type is in the docs."""

import re

import click

import catchment
from catchment.cli import main
from catchment.model.schema import REGION_TABLES
from catchment.model.settings import SETTING_COLUMNS
from catchment.operations.table import OPERATIONS
from tests.docs.pages import PAGES, code_spans, row_keys, sources

REFERENCE = "\n".join(text for page, text in PAGES.items() if page.startswith(("docs/reference/", "docs/admin/")))
VARIABLE = re.compile(r"CATCHMENT_[A-Z_]+")


def commands(group=main, path=()):
    context = click.Context(group)
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        if isinstance(command, click.Group):
            yield from commands(command, (*path, name))
        else:
            yield " ".join((*path, name)), command


def mentioned(word, text):
    return re.search(rf"(?<![\w-]){re.escape(word)}(?![\w-])", text)


def variables(*folders):
    return {name for file in sources(*folders) for name in VARIABLE.findall(file.read_text(encoding="utf-8"))}


def test_every_variable_has_a_row_and_no_other_is_named():
    product, own = variables("service/catchment", "excel_addin/catchment_excel"), variables("tests", "benchmarks")
    assert not product - row_keys(PAGES["docs/admin/service.md"])
    assert not own - product - row_keys(PAGES["docs/dev/development.md"])
    assert not set(VARIABLE.findall("\n".join(PAGES.values()))) - product - own


def test_every_format_has_a_row():
    formats = {format for operation in OPERATIONS.values() for format in operation.formats}
    assert not formats - row_keys(PAGES["docs/reference/results.md"])


def test_every_operation_has_a_row_and_its_parameters_are_named():
    routes = {f"/{name}" if found.method == "POST" else f"GET /{name}" for name, found in OPERATIONS.items()}
    assert not routes - row_keys(PAGES["docs/reference/api.md"])
    names = {field.name for operation in OPERATIONS.values() for field in (*operation.parameters, *operation.files)}
    assert not [name for name in names if not mentioned(name, " ".join(code_spans(REFERENCE)))]


def test_every_command_has_a_row_and_its_options_are_named():
    rows = row_keys(PAGES["docs/reference/python.md"])
    assert not [name for name, _ in commands() if not any(f"{row} ".startswith(f"{name} ") for row in rows)]
    options = [(name, p.opts) for name, command in commands() for p in command.params if isinstance(p, click.Option)]
    assert not [(name, flags) for name, flags in options if not any(mentioned(flag, REFERENCE) for flag in flags)]


def test_every_setting_table_and_column_is_named():
    page = PAGES["docs/reference/input.md"]
    columns = {column.name for table in REGION_TABLES for column in table.columns}
    assert not {*SETTING_COLUMNS, *columns, *(table.name for table in REGION_TABLES)} - set(code_spans(page))


def test_every_public_python_name_is_named():
    spans = " ".join(code_spans(PAGES["docs/reference/python.md"]))
    assert not [name for name in catchment.__all__ if not mentioned(name, spans)]
