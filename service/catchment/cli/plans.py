"""The commands that read a region and run one use case on it."""

from collections.abc import Callable
from pathlib import Path

import click

from catchment.cli.common import (
    OVER_CAPACITY,
    existing_path,
    fail,
    refuse_to_overwrite,
    reporting_errors,
    save,
    say,
    say_notices,
    set_option,
    watched,
)
from catchment.model.notice import text
from catchment.model.progress import Progress

SHOWN_WARNINGS = 8
PLAN_FORMATS = ("xlsx", "json", "csv", "csv-nl", "geojson")
STUDY_FORMATS = ("xlsx", "json")


def _format_of(output: Path | None, chosen: str | None, formats: tuple[str, ...]) -> str:
    """Settled before the work starts, so that a slip in the name wastes no run."""
    if chosen or output is None or str(output) == "-":
        return chosen or "json"
    if output.suffix.lower()[1:] not in formats:
        endings = ", ".join(f".{name}" for name in formats if "-" not in name)
        fail(text("cli.unknown_ending", name=output, endings=endings))
    return output.suffix.lower()[1:]


def _run(use_case: str, source: Path, output: Path | None, format_: str, overrides: dict[str, str]) -> None:
    from catchment import inputs, outputs, planning

    to_terminal = str(output) != "-"
    with reporting_errors():
        if output and to_terminal:
            refuse_to_overwrite(output, [source, *(source.iterdir() if source.is_dir() else ())])
            if not output.absolute().parent.is_dir():
                fail(text("cli.no_folder", name=output.absolute().parent))
        with watched() as (progress, stop):
            progress(Progress("reading", 0.0))
            result = getattr(planning, use_case)(inputs.read_region(source, overrides), progress=progress, stop=stop)
            if output:
                progress(Progress("writing", 0.0))
                save(output, outputs.render(result, format_).content)
    for line in outputs.summary_lines(result):
        say(line, err=not to_terminal)
    say_notices(result.warnings[:SHOWN_WARNINGS], err=not to_terminal)
    if len(result.warnings) > SHOWN_WARNINGS:
        say(text("cli.more_warnings", count=len(result.warnings) - SHOWN_WARNINGS), err=not to_terminal)
    if to_terminal:
        say(text("cli.saved", name=output) if output else text("cli.not_saved"))
    if getattr(getattr(result, "summary", None), "overloaded_retailers", 0):
        raise SystemExit(OVER_CAPACITY)


def _command(use_case: str, formats: tuple[str, ...], summary: str) -> Callable[..., None]:
    @click.command(use_case, help=f"{summary}\n\nINPUT is a workbook, a JSON file, or a folder or zip of CSV files.")
    @click.argument("source", metavar="INPUT", type=existing_path)
    @click.option("-o", "--output", type=click.Path(path_type=Path), help="The result's file, or - to print JSON.")
    @click.option("--format", "chosen", type=click.Choice(formats), help="By default the file's ending decides.")
    @set_option
    def command(source: Path, output: Path | None, chosen: str | None, overrides: dict[str, str]) -> None:
        _run(use_case, source, output, _format_of(output, chosen, formats), overrides)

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
