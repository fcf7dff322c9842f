"""`forecast --template FILE` and `forecast --example FILE`: other spellings of `template FILE --kind scans`."""

from pathlib import Path
from typing import Any

import click

from catchment.cli.common import fail
from catchment.cli.running import Target, run_operation
from catchment.model.catalogue import text
from catchment.model.language import LANGUAGE, run_in
from catchment.operations.table import OPERATIONS


def with_scan_templates(command: click.Command) -> click.Command:
    forecast, history = command.callback, command.params[0]
    history.required, history.metavar = False, f"[{history.human_readable_name.rstrip('.')}]..."
    path = click.Path(dir_okay=False, path_type=Path)
    command.params += [
        click.Option(["--template"], type=path, help=text("option.scans_template")),
        click.Option(["--example"], type=path, help=text("option.scans_example")),
    ]

    def run(template: Path | None, example: Path | None, **typed: Any) -> None:
        if sum(map(bool, (typed[str(history.name)], template, example))) != 1:
            raise click.UsageError(text("history.usage"))
        if file := template or example:
            if file.exists() or file.suffix.lower() != ".xlsx":
                fail(text("history.new_file", name=file))
            given = {"kind": "scans", "example": "true" if example else "false"}
            with run_in(typed[LANGUAGE] or typed["overrides"].get(LANGUAGE)):
                run_operation(OPERATIONS["template"], {}, given, {}, Target(file))
        elif forecast:
            forecast(**typed)

    command.callback = run
    return command
