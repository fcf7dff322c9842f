"""An operation as a command: its arguments, options and help, and from what was typed to its call."""

import os
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import click

from catchment.cli.plans import FileOrKeptPlan
from catchment.cli.running import Target, run_operation
from catchment.cli.scan_templates import with_scan_templates
from catchment.cli.wildcards import expanded
from catchment.model.catalogue import text
from catchment.model.language import LANGUAGE, LANGUAGES, language_named, run_in
from catchment.operations.operation import Operation
from catchment.operations.parameters import FileField, Parameter

_TARGET = click.Path(dir_okay=False, allow_dash=True, path_type=Path)


class _TakesFiles(click.Command):
    """A command whose input files may be given by wildcards."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        inputs = [param for param in self.params if str(param.name).startswith("file_")]
        options = [param for param in self.params if isinstance(param, click.Option) and not param.is_flag]
        others = {name for option in options if option not in inputs for name in option.opts}
        return super().parse_args(ctx, expanded(args, others) if inputs else args)


class _TakesSettings(_TakesFiles):
    """A command on which one --set may be followed by several pairs: `--set alpha=0.8 beta=0.9`."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        spelt_out: list[str] = []
        for arg in args:
            if spelt_out[-2:-1] == ["--set"] and re.match(r"\w+=", arg) and not os.path.exists(arg):
                spelt_out.append("--set")
            spelt_out.append(arg)
        return super().parse_args(ctx, spelt_out)


def command_for(operation: Operation) -> click.Command:
    params = [*_files(operation), *map(_option, operation.parameters), *_output_options(operation)]
    pairs = {"multiple": True, "callback": _pairs, "metavar": "NAME=VALUE", "help": text("option.set")}
    params += [
        click.Option(["--language"], type=click.Choice(LANGUAGES, case_sensitive=False), help=text("option.language")),
        click.Option(["--set", "overrides"], hidden=not operation.takes_settings, **pairs),  # type: ignore[arg-type]
    ]
    command = (_TakesSettings if operation.takes_settings else _TakesFiles)(
        operation.name.rpartition("/")[2], params=params, callback=partial(_run, operation), help=_help(operation)
    )
    return with_scan_templates(command) if operation.name == "forecast" else command


def _help(operation: Operation) -> str:
    arguments = [f"{_metavar(field)}: {field.help}" for field in operation.files if field.required]
    folders = [text("cli.folders")] if any(field.folders for field in operation.files) else []
    return "\n\n".join([f"{operation.summary}.", *arguments, *folders])


def _metavar(field: FileField) -> str:
    return field.metavar or field.name.upper()


def _files(operation: Operation) -> Iterator[click.Parameter]:
    """Only one argument can take any number of files: the last that may."""
    open_ended = [field for field in operation.files if field.required and field.many][-1:]
    for field in operation.files:
        kind = FileOrKeptPlan if field.kept else click.Path
        path, name = kind(exists=True, dir_okay=field.folders, path_type=Path), f"file_{field.name}"
        if not field.required:
            yield click.Option([f"--{field.name}", name], type=path, multiple=field.many, help=field.help)
        elif field in open_ended:
            yield click.Argument([name], type=path, required=True, nargs=-1, metavar=f"{_metavar(field)}...")
        else:
            yield click.Argument([name], type=path, metavar=_metavar(field))


def _option(parameter: Parameter) -> click.Option:
    """It takes any text: the operation checks the value, as it does for the route."""
    names = [*(parameter.flags or [f"--{parameter.name.replace('_', '-')}"]), f"given_{parameter.name}"]
    described = text(f"option.{parameter.name}") if parameter.flags else parameter.help
    if parameter.switch:
        return click.Option(names, is_flag=True, help=described)
    choices = f"[{'|'.join(parameter.choices)}]" if parameter.choices else None
    metavar = parameter.metavar or choices or ("INTEGER" if parameter.kind == "whole" else None)
    return click.Option(names, multiple=parameter.kind == "list", metavar=metavar, help=described)


def _output_options(operation: Operation) -> Iterator[click.Parameter]:
    output = operation.output
    if output.argument:
        yield click.Argument(["output"], type=_TARGET, metavar="FILE")
    else:
        described = text("option.output")
        yield click.Option(["-o", "--output"], type=_TARGET, default=output.default, show_default=True, help=described)
    formats = click.Choice(operation.formats, case_sensitive=False)
    yield click.Option(["--format"], type=formats, hidden=len(operation.formats) == 1, help=text("option.format"))
    if output.exists:
        yield click.Option(["--force"], is_flag=True, help=text("option.force"))


def _pairs(ctx: click.Context, option: click.Parameter, values: tuple[str, ...]) -> dict[str, str]:
    for value in values:
        if "=" not in value:
            raise click.BadParameter(text("cli.not_a_pair", value=value))
    return {name: value for name, _, value in (pair.partition("=") for pair in values)}


def _run(operation: Operation, /, **typed: Any) -> None:
    files = {
        field.name: paths if isinstance(paths, tuple) else (paths,)
        for field in operation.files
        if (paths := typed[f"file_{field.name}"])
    }
    given = {
        parameter.name: parameter.switch or value
        for parameter in operation.parameters
        if (value := typed[f"given_{parameter.name}"]) not in (None, False, ())
    }
    target = Target(typed["output"], typed["format"], typed.get("force", False))
    overrides = typed["overrides"] | ({LANGUAGE: typed["language"]} if typed["language"] else {})
    others = [name for name, value in overrides.items() if name != LANGUAGE or not language_named(value)]
    if others and not operation.takes_settings:
        raise click.BadParameter(text("cli.only_language"), param_hint="--set")
    with run_in(overrides.get(LANGUAGE)):
        run_operation(operation, files, given, overrides, target)
