"""`catchment adopt`: a result becomes the current plan."""

from pathlib import Path

import click

from catchment.cli.common import existing_path, reporting_errors, save, say, say_notices
from catchment.cli.handover import format_of, target_path
from catchment.model.notice import text


@click.command()
@click.argument("result", type=existing_path)
@click.option("--region", type=existing_path, help="The region, if RESULT holds only the plan, as JSON and CSV do.")
@click.option("-o", "--output", type=target_path, default="adopted.xlsx", show_default=True, help=".xlsx, .json or -.")
def adopt(result: Path, region: Path | None, output: Path) -> None:
    """Make the Assignments of RESULT the current plan, in a new copy of the region."""
    from catchment.operations.adopt import adopt_result
    from catchment.outputs.results.adoption import adoption_headline, render_adoption

    with reporting_errors():
        format = format_of(output, ("xlsx", "json"), [result, region or result])
        adoption = adopt_result(result, region)
        save(output, render_adoption(adoption, format).content)
    piped = str(output) == "-"
    say(adoption_headline(adoption), err=piped)
    say_notices(adoption.warnings)
    if not piped:
        say(text("cli.saved", name=output))
