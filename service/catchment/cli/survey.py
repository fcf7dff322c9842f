"""`catchment survey`: forms for measuring shelves, and merging those that come back."""

from pathlib import Path

import click

from catchment.cli.common import existing_path, fail, refuse_to_overwrite, reporting_errors, save, say, say_notices
from catchment.cli.handover import format_of, target_path
from catchment.model.notice import text


@click.group()
def survey() -> None:
    """Hand out and merge forms for the capacity survey."""


@survey.command()
@click.argument("region", type=existing_path)
@click.option(
    "-r", "--retailer", "ids", multiple=True, metavar="ID", help="A shop to survey. The default is all open ones."
)
@click.option("--unsurveyed", is_flag=True, help="Leave out shops that already have shelves.")
@click.option(
    "-o", "--output", type=click.Path(dir_okay=False, path_type=Path), default="survey-form.xlsx", show_default=True
)
@click.option("--force", is_flag=True, help="Replace the output if it exists.")
def form(region: Path, ids: tuple[str, ...], unsurveyed: bool, output: Path, force: bool) -> None:
    """Write a form for some of the shops of REGION."""
    from catchment.operations.survey import make_form
    from catchment.outputs.sheets.survey_form import render_form
    from catchment.outputs.wording import counted

    with reporting_errors():
        if output.suffix.lower() != ".xlsx":
            fail(text("cli.unknown_ending", name=output, endings=".xlsx"))
        refuse_to_overwrite(output, [region])
        made = make_form(region, ids, unsurveyed=unsurveyed)
        content = render_form(made).content
        if not force and output.exists() and output.read_bytes() != content:
            fail(text("form.exists", name=output))
        save(output, content)
    say(text("form.written", name=output, shops=counted(len(made.visits), "shop")))


@survey.command()
@click.argument("region", type=existing_path)
@click.argument("forms", nargs=-1, required=True, type=existing_path)
@click.option("-o", "--output", type=target_path, default="merged.xlsx", show_default=True, help=".xlsx, .json or -.")
@click.option("--keep-typed", is_flag=True, help="Keep typed capacities, though they hide the new surveys.")
def merge(region: Path, forms: tuple[Path, ...], output: Path, keep_typed: bool) -> None:
    """Fold returned FORMS into a new copy of REGION. The newest survey of a shop wins, and conflicts are listed."""
    from catchment.operations.survey import merge_forms
    from catchment.outputs.results.survey_merge import conflicts, merge_headline, render_merged

    with reporting_errors():
        format = format_of(output, ("xlsx", "json"), [region, *forms])
        merged = merge_forms(region, [(path.name, path) for path in forms], keep_typed=keep_typed)
        save(output, render_merged(merged, format).content)
    piped = str(output) == "-"
    say(merge_headline(merged), err=piped)
    say_notices(conflicts(merged), err=piped)
    say_notices(merged.warnings)
    if not piped:
        say(text("cli.saved", name=output))
