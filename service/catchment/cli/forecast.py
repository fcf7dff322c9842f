"""`catchment forecast`."""

from pathlib import Path

import click

from catchment.cli.common import TakesSettings, existing_path, fail, reporting_errors, save, say, set_option, watched
from catchment.cli.handover import format_of, hand_over, target_path
from catchment.model.notice import text


def _write_template(target: Path, example: bool) -> None:
    from catchment.operations.forecast import history_template

    if target.exists() or target.suffix.lower() != ".xlsx":
        fail(text("history.new_file", name=target))
    save(target, history_template(example).content)
    say(text("cli.saved", name=target))


@click.command(cls=TakesSettings)
@click.argument("history", nargs=-1, type=existing_path)
@click.option("--region", type=existing_path, help="Your region. All but its demand and reserved space is kept.")
@click.option("-o", "--output", type=target_path, help="The region with its demand: .xlsx, .json, or - to print JSON.")
@click.option("--template", type=target_path, help="Only write a blank workbook for scans and weekly totals.")
@click.option("--example", type=target_path, help="Only write that workbook, with simulated scans of the example town.")
@set_option
def forecast(
    history: tuple[Path, ...],
    region: Path | None,
    output: Path | None,
    template: Path | None,
    example: Path | None,
    overrides: dict[str, str],
) -> None:
    """Work out the busiest day's demand from parcel scans.

    HISTORY holds the tables scans and weeks: a workbook, a folder, a zip, JSON, or the files scans.csv and weeks.csv.
    """
    if sum(map(bool, (history, template, example))) != 1:
        raise click.UsageError(text("history.usage"))
    with reporting_errors():
        if target := template or example:
            _write_template(target, example is not None)
            return
        from catchment.operations.forecast import FORECAST, forecast_from

        format = format_of(output, FORECAST.formats, [*history, region] if region else history)
        with watched() as (progress, _):
            result = forecast_from(history, region, overrides, progress)
        hand_over(result, output, format)
