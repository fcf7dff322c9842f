"""The commands that read a region and run one use case on it."""

from collections.abc import Callable
from pathlib import Path

import click

from catchment.cli.common import (
    OVER_CAPACITY,
    existing_path,
    reporting_errors,
    save,
    say,
    say_notices,
    set_option,
    watched,
)
from catchment.cli.handover import format_of, say_outcome, target_path
from catchment.model.notice import text
from catchment.model.progress import Progress

PLAN_FORMATS = ("xlsx", "json", "csv", "csv-nl", "geojson")
STUDY_FORMATS = ("xlsx", "json")


def _run(use_case: str, source: Path, output: Path | None, format: str, overrides: dict[str, str]) -> None:
    from catchment import inputs, outputs, planning

    with watched() as (progress, stop):
        progress(Progress("reading", 0.0))
        result = getattr(planning, use_case)(inputs.read_region(source, overrides), progress=progress, stop=stop)
        if output:
            progress(Progress("writing", 0.0))
            save(output, outputs.render(result, format).content)
    say_outcome(outputs.summary_lines(result), result.warnings, output, format)
    if hasattr(result, "summary") and result.summary.overloaded_retailers:
        raise SystemExit(OVER_CAPACITY)


def _command(use_case: str, formats: tuple[str, ...], summary: str) -> Callable[..., None]:
    @click.command(use_case, help=f"{summary}\n\nINPUT is a workbook, a JSON file, or a folder or zip of CSV files.")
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


@click.command()
@click.argument("source", metavar="INPUT", type=existing_path)
@set_option
def validate(source: Path, overrides: dict[str, str]) -> None:
    """Check the input without solving."""
    from catchment import inputs, planning

    with reporting_errors():
        region = inputs.read_region(source, overrides)
        warnings = planning.check(region)
    say_notices(warnings, err=False)
    say(text("cli.valid", retailers=len(region.retailers), postcodes=len(region.postcodes), count=len(warnings)))
