"""The commands that read a region and run one use case on it."""

from collections.abc import Callable
from pathlib import Path

import click

from catchment.cli.common import (
    OVER_CAPACITY,
    TakesSettings,
    existing_path,
    reporting_errors,
    save,
    say,
    say_notices,
    set_option,
    watched,
)
from catchment.cli.handover import format_of, say_outcome, target_path
from catchment.model.notice import InputError, text
from catchment.model.progress import Progress

PLAN_FORMATS = ("xlsx", "json", "csv", "csv-nl", "geojson")
STUDY_FORMATS = ("xlsx", "json")
_INPUT_HELP = "INPUT is a workbook, a JSON file, or a folder or zip of CSV files."


def _run(use_case: str, source: Path, output: Path | None, format: str, overrides: dict[str, str]) -> None:
    from catchment import api, inputs, outputs

    with watched() as (progress, stop):
        progress(Progress("reading", 0.0))
        result = getattr(api, use_case)(inputs.read_region(source, overrides), progress=progress, stop=stop)
        if output:
            progress(Progress("writing", 0.0))
            save(output, outputs.render(result, format).content)
    say_outcome(outputs.summary_lines(result), result.warnings, output, format)
    if hasattr(result, "summary") and result.summary.overloaded_retailers:
        raise SystemExit(OVER_CAPACITY)


def _command(use_case: str, formats: tuple[str, ...], summary: str) -> Callable[..., None]:
    @click.command(use_case, cls=TakesSettings, help=f"{summary}\n\n{_INPUT_HELP}")
    @click.argument("source", metavar="INPUT", type=existing_path)
    @click.option("-o", "--output", type=target_path, help="The result's file, or - to print JSON.")
    @click.option("--format", "chosen", type=click.Choice(formats), help="By default the file's ending decides.")
    @set_option
    def command(source: Path, output: Path | None, chosen: str | None, overrides: dict[str, str]) -> None:
        with reporting_errors():
            _run(use_case, source, output, format_of(output, formats, [source], chosen), overrides)

    return command


solve = _command("solve", PLAN_FORMATS, "Give every postcode a shop.")
evaluate = _command("evaluate", PLAN_FORMATS, "Score the current plan without changing it.")
advise = _command("advise", PLAN_FORMATS, "Solve, and show where more space or a new shop saves most.")
compare = _command("compare", STUDY_FORMATS, "Solve the scenarios side by side.")
bounds = _command("bounds", STUDY_FORMATS, "Prove how good any plan can be.")


@click.command(cls=TakesSettings, help=f"Check the input without solving.\n\n{_INPUT_HELP}")
@click.argument("source", metavar="INPUT", type=existing_path)
@click.option("-o", "--output", type=target_path, help="A file for the findings, .xlsx or .json, or - to print JSON.")
@set_option
def validate(source: Path, output: Path | None, overrides: dict[str, str]) -> None:
    from catchment import api, inputs
    from catchment.operations.validate import Validation, findings_file

    with reporting_errors():
        format = format_of(output, STUDY_FORMATS, [source])
        try:
            region = inputs.read_region(source, overrides)
            checked = Validation(len(region.retailers), len(region.postcodes), api.check(region))
        except InputError as error:
            if output:
                save(output, findings_file(error, format))
            raise
        if output:
            save(output, findings_file(checked, format))
    piped, count = str(output) == "-", len(checked.warnings)
    say_notices(checked.warnings, err=piped)
    say(text("cli.valid", retailers=checked.retailers, postcodes=checked.postcodes, count=count), err=piped)
